/* The heading of a table's column, as wide as the fields below it. */
#include "app/panels/controls.h"

struct _BscFormHeading {
  BscFormControl parent_instance;
};

G_DEFINE_FINAL_TYPE(BscFormHeading, bsc_form_heading, BSC_TYPE_FORM_CONTROL)

static GtkWidget *build(BscFormControl *self, G_GNUC_UNUSED const BscControl *control) {
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.F, NULL);
  gtk_widget_add_css_class(label, "column-heading");
  adw_bin_set_child(ADW_BIN(self), label);
  return label;
}

static void show(BscFormControl *self, const BscControl *control, gboolean new_text) {
  GtkLabel *label = GTK_LABEL(adw_bin_get_child(ADW_BIN(self)));
  if (new_text)
    gtk_label_set_markup(label, control->text);
  gtk_label_set_width_chars(label, control->chars);
}

static void bsc_form_heading_class_init(BscFormHeadingClass *class) {
  BSC_FORM_CONTROL_CLASS(class)->build = build;
  BSC_FORM_CONTROL_CLASS(class)->show = show;
}

static void bsc_form_heading_init(G_GNUC_UNUSED BscFormHeading *self) {}
