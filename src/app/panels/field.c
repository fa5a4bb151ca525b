/* A field for a number or a text. It applies on Enter or when left, and Escape takes back what was
 * typed. An empty field stands for the default, which it shows in grey. */
#include "app/panels/controls.h"

#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "base/number.h"
#include "settings/json.h"

#include <math.h>
#include <string.h>

struct _BscFormField {
  BscFormControl parent_instance;
  GtkWidget *entry, *unit; /* the second is made when first needed */
  gboolean typed;          /* its text is not yet in the document */
};

G_DEFINE_FINAL_TYPE(BscFormField, bsc_form_field, BSC_TYPE_FORM_CONTROL)

GtkEditable *bsc_form_field_get_entry(BscFormField *self) {
  return GTK_EDITABLE(self->entry);
}

static const char *stored_text(BscFormField *self) {
  const char *text = bsc_control_get(BSC_FORM_CONTROL(self))->text;
  return text ? text : "";
}

static void show_stored(BscFormField *self) {
  GtkEditable *entry = GTK_EDITABLE(self->entry);
  if (!g_str_equal(gtk_editable_get_text(entry), stored_text(self)))
    gtk_editable_set_text(entry, stored_text(self));
  self->typed = FALSE;
}

static gboolean revert(BscFormControl *base) {
  BscFormField *self = BSC_FORM_FIELD(base);
  const gboolean typed = self->typed;
  show_stored(self);
  return typed;
}

static gboolean commit(BscFormControl *base) {
  BscFormField *self = BSC_FORM_FIELD(base);
  if (!self->typed || !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return TRUE;
  g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(self->entry))));
  const gboolean is_number = bsc_control_get(base)->kind == BSC_CONTROL_NUMBER;
  double number = 0;
  if (*text && is_number && !bsc_parse_entry(text, &number)) {
    g_autofree char *fault =
        g_strdup_printf(bsc_number_parse(text, strlen(text), ',', &number) && isfinite(number)
                            ? _("“%s” can be read in two ways; write it without the comma")
                            : _("“%s” is not a number; write one as 0.5 or 1e-9"),
                        text);
    bsc_control_set_fault(base, fault);
    return FALSE;
  }
  JsonNode *value = !*text ? NULL : is_number ? bsc_json_number(number) : bsc_json_text(text);
  if (!bsc_control_submit(base, value, NULL))
    return FALSE;
  self->typed = FALSE;
  return TRUE;
}

static void on_changed(BscFormField *self) {
  self->typed = TRUE;
  bsc_control_set_fault(BSC_FORM_CONTROL(self), NULL);
}

static gboolean on_key(BscFormControl *base, guint key) {
  return key == GDK_KEY_Escape && revert(base);
}

static void show_fault(BscFormField *self, const char *message) {
  if (gtk_widget_has_css_class(self->entry, "error") == (message != NULL))
    return;
  bsc_set_style(self->entry, "error", message != NULL);
  gtk_accessible_update_state(GTK_ACCESSIBLE(self->entry), GTK_ACCESSIBLE_STATE_INVALID,
                              message ? GTK_ACCESSIBLE_INVALID_TRUE : GTK_ACCESSIBLE_INVALID_FALSE,
                              -1);
}

static GtkWidget *build(BscFormControl *base, G_GNUC_UNUSED const BscControl *control) {
  BscFormField *self = BSC_FORM_FIELD(base);
  self->entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", 4, "max-width-chars", 4, NULL);
  adw_bin_set_child(ADW_BIN(self), g_object_new(GTK_TYPE_OVERLAY, "child", self->entry, NULL));
  g_signal_connect(self, "fault", G_CALLBACK(show_fault), NULL);
  g_signal_connect_swapped(self->entry, "changed", G_CALLBACK(on_changed), self);
  g_signal_connect_swapped(self->entry, "activate", G_CALLBACK(commit), self);
  GtkEventController *focus = gtk_event_controller_focus_new();
  g_signal_connect_swapped(focus, "leave", G_CALLBACK(commit), self);
  gtk_widget_add_controller(self->entry, focus);
  GtkEventController *keys = gtk_event_controller_key_new();
  g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
  gtk_widget_add_controller(self->entry, keys);
  return self->entry;
}

/* The unit stands inside the field, and the text stops short of it. */
static void show_unit(BscFormField *self, const char *unit) {
  GtkWidget *entry = self->entry, *label = self->unit;
  if (g_str_equal(label ? gtk_label_get_text(GTK_LABEL(label)) : "", unit))
    return;
  if (!label) {
    self->unit = label =
        g_object_new(GTK_TYPE_LABEL, "halign", GTK_ALIGN_END, "can-target", FALSE, NULL);
    gtk_widget_add_css_class(label, "unit");
    gtk_overlay_add_overlay(GTK_OVERLAY(adw_bin_get_child(ADW_BIN(self))), label);
  }
  gtk_label_set_text(GTK_LABEL(label), unit);
  int width = 0;
  gtk_widget_measure(label, GTK_ORIENTATION_HORIZONTAL, -1, NULL, &width, NULL, NULL);
  gtk_widget_set_margin_end(GTK_WIDGET(gtk_editable_get_delegate(GTK_EDITABLE(entry))),
                            MAX(width - 6, 0));
  gtk_accessible_update_property(GTK_ACCESSIBLE(entry), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, unit,
                                 -1);
}

static void show(BscFormControl *base, const BscControl *control, gboolean value_changed) {
  BscFormField *self = BSC_FORM_FIELD(base);
  GtkEntry *entry = GTK_ENTRY(self->entry);
  if (value_changed || !self->typed)
    show_stored(self);
  if (g_strcmp0(gtk_entry_get_placeholder_text(entry), control->placeholder) != 0)
    gtk_entry_set_placeholder_text(entry, control->placeholder);
  show_unit(self, control->unit ? control->unit : "");
  /* A number must never be clipped, since its exponent comes last. */
  const char *number = control->text ? control->text : control->placeholder;
  if (control->kind == BSC_CONTROL_NUMBER && number)
    gtk_editable_set_width_chars(GTK_EDITABLE(entry),
                                 MAX(control->chars, (int)g_utf8_strlen(number, -1)));
}

static void bsc_form_field_class_init(BscFormFieldClass *class) {
  BSC_FORM_CONTROL_CLASS(class)->build = build;
  BSC_FORM_CONTROL_CLASS(class)->show = show;
  BSC_FORM_CONTROL_CLASS(class)->commit = commit;
  BSC_FORM_CONTROL_CLASS(class)->revert = revert;
}

static void bsc_form_field_init(G_GNUC_UNUSED BscFormField *self) {}
