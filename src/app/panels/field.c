/* A field for a number or a text. It applies on Enter or when left, and Escape takes back what was
 * typed. An empty field stands for the default, which it shows in grey. */
#include "app/panels/form-private.h"

#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "base/number.h"
#include "settings/json.h"

#include <math.h>
#include <string.h>

GtkWidget *bsc_field_get_entry(GtkWidget *widget) {
  return GTK_IS_OVERLAY(widget) && bsc_control_get(widget)
             ? gtk_overlay_get_child(GTK_OVERLAY(widget))
             : NULL;
}

static const char *stored_text(GtkWidget *widget) {
  const char *text = bsc_control_get(widget)->text;
  return text ? text : "";
}

static gboolean is_typed_in(GtkWidget *widget) {
  return g_object_get_data(G_OBJECT(widget), "typed") != NULL;
}

static void show_stored(GtkWidget *widget) {
  GtkEditable *entry = GTK_EDITABLE(bsc_field_get_entry(widget));
  if (!g_str_equal(gtk_editable_get_text(entry), stored_text(widget)))
    gtk_editable_set_text(entry, stored_text(widget));
  g_object_set_data(G_OBJECT(widget), "typed", NULL);
}

gboolean bsc_field_revert(GtkWidget *widget) {
  const gboolean typed = is_typed_in(widget);
  show_stored(widget);
  return typed;
}

gboolean bsc_field_commit(GtkWidget *widget) {
  if (!is_typed_in(widget) || !gtk_widget_get_mapped(widget))
    return TRUE;
  g_autofree char *text =
      g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(bsc_field_get_entry(widget)))));
  const gboolean is_number = bsc_control_get(widget)->kind == BSC_CONTROL_NUMBER;
  double number = 0;
  if (*text && is_number && !bsc_parse_entry(text, &number)) {
    g_autofree char *fault =
        g_strdup_printf(bsc_number_parse(text, strlen(text), ',', &number) && isfinite(number)
                            ? _("“%s” can be read in two ways; write it without the comma")
                            : _("“%s” is not a number; write one as 0.5 or 1e-9"),
                        text);
    bsc_control_set_fault(widget, fault);
    return FALSE;
  }
  JsonNode *value = !*text ? NULL : is_number ? bsc_json_number(number) : bsc_json_text(text);
  if (!bsc_control_submit(widget, value, NULL))
    return FALSE;
  g_object_set_data(G_OBJECT(widget), "typed", NULL);
  return TRUE;
}

static void on_changed(GtkWidget *widget) {
  g_object_set_data(G_OBJECT(widget), "typed", widget);
  bsc_control_set_fault(widget, NULL);
}

static gboolean on_key(GtkWidget *widget, guint key) {
  return key == GDK_KEY_Escape && bsc_field_revert(widget);
}

GtkWidget *bsc_field_new(void) {
  GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", 4, "max-width-chars", 4, NULL);
  GtkWidget *widget = g_object_new(GTK_TYPE_OVERLAY, "child", entry, NULL);
  g_signal_connect_swapped(entry, "changed", G_CALLBACK(on_changed), widget);
  g_signal_connect_swapped(entry, "activate", G_CALLBACK(bsc_field_commit), widget);
  GtkEventController *focus = gtk_event_controller_focus_new();
  g_signal_connect_swapped(focus, "leave", G_CALLBACK(bsc_field_commit), widget);
  gtk_widget_add_controller(entry, focus);
  GtkEventController *keys = gtk_event_controller_key_new();
  g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), widget);
  gtk_widget_add_controller(entry, keys);
  return widget;
}

/* The unit stands inside the field, and the text stops short of it. */
static void show_unit(GtkWidget *widget, const char *unit) {
  GtkWidget *entry = bsc_field_get_entry(widget), *label = gtk_widget_get_next_sibling(entry);
  if (g_str_equal(label ? gtk_label_get_text(GTK_LABEL(label)) : "", unit))
    return;
  if (!label) {
    label = g_object_new(GTK_TYPE_LABEL, "halign", GTK_ALIGN_END, "can-target", FALSE, NULL);
    gtk_widget_add_css_class(label, "unit");
    gtk_overlay_add_overlay(GTK_OVERLAY(widget), label);
  }
  gtk_label_set_text(GTK_LABEL(label), unit);
  int width = 0;
  gtk_widget_measure(label, GTK_ORIENTATION_HORIZONTAL, -1, NULL, &width, NULL, NULL);
  gtk_widget_set_margin_end(GTK_WIDGET(gtk_editable_get_delegate(GTK_EDITABLE(entry))),
                            MAX(width - 6, 0));
  gtk_accessible_update_property(GTK_ACCESSIBLE(entry), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, unit,
                                 -1);
}

void bsc_field_update(GtkWidget *widget, const BscControl *control, gboolean value_changed) {
  GtkEntry *entry = GTK_ENTRY(bsc_field_get_entry(widget));
  if (value_changed || !is_typed_in(widget))
    show_stored(widget);
  if (g_strcmp0(gtk_entry_get_placeholder_text(entry), control->placeholder) != 0)
    gtk_entry_set_placeholder_text(entry, control->placeholder);
  show_unit(widget, control->unit ? control->unit : "");
  /* A number must never be clipped, since its exponent comes last. */
  const char *number = control->text ? control->text : control->placeholder;
  if (control->kind == BSC_CONTROL_NUMBER && number)
    gtk_editable_set_width_chars(GTK_EDITABLE(entry), (int)g_utf8_strlen(number, -1));
}
