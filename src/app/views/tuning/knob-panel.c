#include "app/views/tuning/knob-row.h"
#include "base/error.h"

enum { PANEL_WIDTH = 316 };

static GtkWidget *new_caption(const char *text, int width) {
  GtkWidget *label =
      g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 1.0, "width-request", width, NULL);
  gtk_widget_add_css_class(label, "caption");
  gtk_widget_add_css_class(label, "dim-label");
  return label;
}

GtkWidget *bsc_knob_panel_new(BscTuningView *self) {
  GtkBox *panel =
      g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand", FALSE, NULL);
  GtkBox *captions = g_object_new(GTK_TYPE_BOX, "spacing", 3, "margin-start",
                                  BSC_KNOB_SYMBOL_WIDTH + 10, "margin-top", 3, NULL);
  gtk_widget_add_css_class(GTK_WIDGET(captions), "knob-captions");
  gtk_box_append(captions, new_caption(_("Variance"), BSC_KNOB_FIELD_WIDTH));
  gtk_box_append(captions, new_caption(_("Deviation"), BSC_KNOB_FIELD_WIDTH));
  self->knob_box = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                "margin-start", 12, "margin-end", 12, NULL);
  gtk_box_append(panel, GTK_WIDGET(captions));
  gtk_box_append(panel, g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", self->knob_box,
                                     "hscrollbar-policy", GTK_POLICY_NEVER, "width-request",
                                     PANEL_WIDTH, "vexpand", TRUE, NULL));
  return GTK_WIDGET(panel);
}

static void add_heading(BscTuningView *self, BscNoise noise) {
  static const char *const titles[] = {N_("Process noise Q"), N_("Measurement noise R"),
                                       N_("Initial variance P₀")};
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", _(titles[noise]), "xalign", 0.0,
                                  "margin-top", 3, "margin-bottom", 4, NULL);
  gtk_widget_add_css_class(label, "heading");
  gtk_box_append(GTK_BOX(self->knob_box), label);
}

static char *describe_layout(const BscScenario *scenario, const GArray *knobs) {
  GString *layout = g_string_new(bsc_value_text(bsc_scenario_root(scenario), "model.type"));
  for (guint i = 0; i < knobs->len; i++) {
    const BscKnob *knob = &g_array_index(knobs, BscKnob, i);
    const char *unit = bsc_scenario_model(scenario)->signals[knob->signal].unit;
    g_autofree char *path = bsc_knob_path(scenario, knob);
    g_string_append_printf(layout, " %s %s", path, unit ? unit : "");
  }
  return g_string_free(layout, FALSE);
}

void bsc_knob_panel_update(BscTuningView *self) {
  const BscScenario *scenario = bsc_tuning_view_scenario(self);
  const size_t filter = self->filter < bsc_scenario_n_filters(scenario) ? self->filter : BSC_NONE;
  g_autoptr(GArray) knobs = bsc_knobs_list(scenario, filter, TRUE);
  g_autofree char *before = self->knob_layout;
  self->knob_layout = describe_layout(scenario, knobs);
  if (g_strcmp0(before, self->knob_layout) == 0) {
    for (guint i = 0; i < knobs->len; i++)
      bsc_knob_row_update(self->knob_rows->pdata[i], &g_array_index(knobs, BscKnob, i));
    return;
  }
  g_ptr_array_set_size(self->knob_rows, 0);
  for (GtkWidget *child; (child = gtk_widget_get_first_child(self->knob_box)) != NULL;) {
    gtk_widget_hide(child); /* first, so that a field that loses the focus submits nothing */
    gtk_box_remove(GTK_BOX(self->knob_box), child);
  }
  for (guint i = 0; i < knobs->len; i++) {
    const BscKnob *knob = &g_array_index(knobs, BscKnob, i);
    BscKnobRow *row = bsc_knob_row_new(self, knob);
    if (i == 0 || knob[-1].noise != knob->noise)
      add_heading(self, knob->noise);
    gtk_box_append(GTK_BOX(self->knob_box), GTK_WIDGET(row));
    g_ptr_array_add(self->knob_rows, row);
  }
}
