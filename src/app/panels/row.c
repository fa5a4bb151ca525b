#include "app/panels/row.h"

#include "app/panels/controls.h"
#include "app/toolkit/widgets.h"

enum { INDENT = 8 };

struct _BscFormRow {
  GtkBox parent;
  char *key;
  gboolean open;
  GtkWidget *line, *texts, *title, *detail, *help, *fault, *button, *arrow;
  BscFormControl *controls[BSC_ROW_CONTROLS];
};

G_DEFINE_FINAL_TYPE(BscFormRow, bsc_form_row, GTK_TYPE_BOX)

static guint toggled_signal;

static void finalize(GObject *object) {
  g_free(BSC_FORM_ROW(object)->key);
  G_OBJECT_CLASS(bsc_form_row_parent_class)->finalize(object);
}

static void bsc_form_row_class_init(BscFormRowClass *class) {
  G_OBJECT_CLASS(class)->finalize = finalize;
  gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "formrow");
  toggled_signal = g_signal_new("toggled", BSC_TYPE_FORM_ROW, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 2, G_TYPE_STRING, G_TYPE_BOOLEAN);
}

static void bsc_form_row_init(BscFormRow *self) {
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
}

static GtkWidget *append(GtkWidget *box, GtkWidget *child) {
  gtk_box_append(GTK_BOX(box), child);
  return child;
}

static GtkWidget *new_label(const char *css_class) {
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.F, "wrap", TRUE, "wrap-mode",
                                  PANGO_WRAP_WORD_CHAR, "use-markup", TRUE, NULL);
  gtk_widget_add_css_class(label, css_class);
  return label;
}

static void toggle(BscFormRow *self) {
  g_signal_emit(self, toggled_signal, 0, self->key, !self->open);
}

/* The whole of a group's title is the button that opens it. */
static void build_opener(BscFormRow *self, BscRowStyle style) {
  GtkWidget *inside = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
  self->arrow = append(inside, g_object_new(GTK_TYPE_IMAGE, "accessible-role",
                                            GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
  self->texts = append(inside, gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
  gtk_widget_set_valign(self->texts, GTK_ALIGN_CENTER);
  self->title = append(self->texts, new_label("row-title"));
  self->detail = append(inside, new_label("row-detail"));
  g_object_set(self->detail, "wrap", FALSE, "ellipsize", PANGO_ELLIPSIZE_END, "xalign", 1.F, NULL);
  g_object_set(self->title, "wrap", FALSE, "ellipsize",
               style == BSC_ROW_PANEL ? PANGO_ELLIPSIZE_NONE : PANGO_ELLIPSIZE_END, "hexpand", TRUE,
               NULL);
  self->button = append(self->line, g_object_new(GTK_TYPE_BUTTON, "child", inside, "has-frame",
                                                 FALSE, "hexpand", TRUE, NULL));
  gtk_widget_add_css_class(self->button, "opener");
  g_signal_connect_swapped(self->button, "clicked", G_CALLBACK(toggle), self);
}

static void build_title(BscFormRow *self, const BscRow *row) {
  self->texts = GTK_WIDGET(self);
  self->title = new_label("row-title");
  gtk_widget_set_hexpand(self->title, row->style != BSC_ROW_TABLE);
  gtk_label_set_wrap(GTK_LABEL(self->title), row->style != BSC_ROW_TABLE);
  gtk_label_set_xalign(GTK_LABEL(self->title), row->style == BSC_ROW_CAPTION ? 1.F : 0.F);
  gtk_box_prepend(GTK_BOX(row->style == BSC_ROW_STACKED ? self->texts : self->line), self->title);
  if (row->detail) {
    self->detail = append(self->line, new_label("row-detail"));
    gtk_label_set_wrap(GTK_LABEL(self->detail), FALSE);
  }
}

static void set_markup(GtkWidget *label, const char *markup) {
  if (!label)
    return;
  if (markup)
    bsc_update_markup(label, markup);
  gtk_widget_set_visible(label, markup != NULL);
}

static void show_fault(BscFormRow *self, const char *message) {
  if (message && !self->fault) {
    self->fault = new_label("row-fault");
    gtk_box_insert_child_after(GTK_BOX(self), self->fault, self->line);
  }
  g_autofree char *markup = message ? g_markup_escape_text(message, -1) : NULL;
  set_markup(self->fault, markup);
}

static GType type_for(BscControlKind kind) {
  switch (kind) {
  case BSC_CONTROL_NUMBER:
  case BSC_CONTROL_TEXT:
    return BSC_TYPE_FORM_FIELD;
  case BSC_CONTROL_SWITCH:
  case BSC_CONTROL_CHECK:
    return BSC_TYPE_TOGGLE;
  case BSC_CONTROL_SLIDER:
    return BSC_TYPE_SLIDER;
  case BSC_CONTROL_HEADING:
    return BSC_TYPE_FORM_HEADING;
  default:
    return BSC_TYPE_FORM_BUTTON;
  }
}

/* As in a spreadsheet, Enter goes on down the column. */
static void go_down(BscFormControl *field) {
  BscFormRow *self = BSC_FORM_ROW(gtk_widget_get_ancestor(GTK_WIDGET(field), BSC_TYPE_FORM_ROW));
  GtkWidget *below = gtk_widget_get_next_sibling(GTK_WIDGET(self));
  if (!below || !gtk_widget_has_css_class(below, "table") || !bsc_control_commit(field))
    return;
  for (size_t i = 0; i < BSC_ROW_CONTROLS; i++)
    if (self->controls[i] == field)
      gtk_widget_child_focus(GTK_WIDGET(BSC_FORM_ROW(below)->controls[i]), GTK_DIR_TAB_FORWARD);
}

GtkWidget *bsc_form_row_new(const BscControlHost *host, const BscRow *row) {
  static const char *const classes[] = {"plain",   "stacked", "column", "notice",
                                        "between", "group",   "panel",  "table"};
  BscFormRow *self = g_object_new(BSC_TYPE_FORM_ROW, NULL);
  GtkWidget *widget = GTK_WIDGET(self);
  self->key = g_strdup(row->key);
  gtk_widget_add_css_class(widget, classes[row->style]);
  gtk_widget_set_hexpand(widget, FALSE);
  self->line =
      append(widget, gtk_box_new(GTK_ORIENTATION_HORIZONTAL, row->style == BSC_ROW_TABLE ? 0 : 6));
  if (row->style == BSC_ROW_GROUP || row->style == BSC_ROW_PANEL)
    build_opener(self, row->style);
  else if (row->title)
    build_title(self, row);
  else
    gtk_widget_add_css_class(widget, "bare");
  for (size_t i = 0; i < BSC_ROW_CONTROLS; i++) {
    const BscControlKind kind = row->controls[i].kind;
    if (kind == BSC_CONTROL_NONE)
      continue;
    self->controls[i] = bsc_control_new(type_for(kind), host, &row->controls[i]);
    GtkWidget *control =
        append(kind == BSC_CONTROL_SLIDER ? widget : self->line, GTK_WIDGET(self->controls[i]));
    if (row->style == BSC_ROW_TABLE && kind == BSC_CONTROL_NUMBER)
      g_signal_connect_swapped(bsc_form_field_get_entry(BSC_FORM_FIELD(control)), "activate",
                               G_CALLBACK(go_down), control);
    g_signal_connect_object(control, "fault", G_CALLBACK(show_fault), self, G_CONNECT_SWAPPED);
    gtk_widget_set_hexpand(control, row->style == BSC_ROW_TABLE
                                        ? kind != BSC_CONTROL_CHECK
                                        : i == 0 && (row->style == BSC_ROW_STACKED || !row->title));
  }
  return widget;
}

void bsc_form_row_update(BscFormRow *self, const BscRow *row, size_t depth, gboolean open) {
  GtkWidget *widget = GTK_WIDGET(self);
  if (row->help && !self->help)
    self->help = append(self->texts, new_label("row-help"));
  set_markup(self->title, row->title);
  set_markup(self->detail, row->detail);
  set_markup(self->help, row->help);
  if (g_strcmp0(gtk_widget_get_tooltip_text(widget), row->tooltip) != 0)
    gtk_widget_set_tooltip_text(widget, row->tooltip);
  bsc_set_style(widget, "nested", depth > 0);
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    gtk_widget_set_margin_start(child, depth > 1 ? INDENT * ((int)depth - 1) : 0);

  const char *title = self->title ? gtk_label_get_text(GTK_LABEL(self->title)) : "";
  for (size_t i = 0; i < BSC_ROW_CONTROLS; i++)
    if (self->controls[i])
      bsc_control_update(self->controls[i], &row->controls[i], title);
  if (!self->button)
    return;
  if (open != self->open || !gtk_image_get_icon_name(GTK_IMAGE(self->arrow)))
    gtk_image_set_from_icon_name(GTK_IMAGE(self->arrow),
                                 open ? "pan-down-symbolic" : "pan-end-symbolic");
  self->open = open;
  bsc_set_accessible_name(self->button, title);
  gtk_accessible_update_state(GTK_ACCESSIBLE(self->button), GTK_ACCESSIBLE_STATE_EXPANDED, open,
                              -1);
}

const char *bsc_form_row_get_key(BscFormRow *self) {
  return self->key;
}

BscFormControl *bsc_form_row_get_control(BscFormRow *self, size_t index) {
  return self->controls[index];
}
