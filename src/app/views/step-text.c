/* The algorithm's lines beside the charts, and the equation and the caption below them. */
#include "app/views/step-private.h"

#include "app/toolkit/widgets.h"
#include "base/error.h"
#include "figures/stage-caption.h"
#include "figures/symbol.h"
#include "teaching/stage-algorithm.h"

static GtkWidget *new_text(const char *class) {
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                                  "xalign", 0.0, "max-width-chars", 1, "hexpand", TRUE, NULL);
  gtk_widget_add_css_class(label, class);
  return label;
}

static void set_marked(GtkWidget *label, const char *text) {
  g_autofree char *markup = bsc_label_markup(text);
  bsc_update_markup(label, markup);
}

static void on_line_activated(BscStepView *self, GtkListBoxRow *row) {
  BscAlgorithmLine lines[BSC_N_STAGES];
  if (self->cycle &&
      (size_t)gtk_list_box_row_get_index(row) < bsc_algorithm_lines(self->cycle, lines))
    bsc_step_go_to(self, lines[gtk_list_box_row_get_index(row)].stage);
}

GtkWidget *bsc_step_new_algorithm(BscStepView *self) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  self->heading = new_text("heading");
  self->lines = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);
  bsc_set_accessible_name(self->lines, _("The algorithm"));
  for (int i = 0; i < BSC_N_STAGES; i++) {
    GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
    g_autofree char *number = g_strdup_printf("%d", i + 1);
    gtk_box_append(GTK_BOX(line), g_object_new(GTK_TYPE_LABEL, "label", number, "yalign", 0.0,
                                               "opacity", 0.7, NULL));
    gtk_box_append(GTK_BOX(line), new_text("line"));
    gtk_list_box_append(GTK_LIST_BOX(self->lines), line);
  }
  g_signal_connect_object(self->lines, "row-activated", G_CALLBACK(on_line_activated), self,
                          G_CONNECT_SWAPPED);
  gtk_box_append(GTK_BOX(box), self->heading);
  gtk_box_append(GTK_BOX(box), self->lines);
  GtkWidget *scroller = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy",
                                     GTK_POLICY_NEVER, "child", box, "hexpand", FALSE, NULL);
  gtk_widget_add_css_class(scroller, "algorithm");
  return scroller;
}

GtkWidget *bsc_step_new_caption(BscStepView *self) {
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  GtkWidget *row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  gtk_widget_add_css_class(box, "stage-caption");
  self->equation = new_text("equation");
  self->caption = new_text("sentence");
  gtk_label_set_yalign(GTK_LABEL(self->caption), 0);
  self->resampling_button =
      g_object_new(GTK_TYPE_BUTTON, "label", _("Find the Next Resampling"), "action-name",
                   "win.stage-resampling", "valign", GTK_ALIGN_START, NULL);
  self->compare_button = g_object_new(
      GTK_TYPE_TOGGLE_BUTTON, "label", _("Compare Transforms"), "action-name", "win.stage-compare",
      "tooltip-text", _("The unscented transform against linearisation and Monte Carlo"), "valign",
      GTK_ALIGN_START, NULL);
  gtk_box_append(GTK_BOX(row), self->caption);
  gtk_box_append(GTK_BOX(row), self->resampling_button);
  gtk_box_append(GTK_BOX(row), self->compare_button);
  gtk_box_append(GTK_BOX(box), self->equation);
  gtk_box_append(GTK_BOX(box), row);
  return box;
}

static void write_lines(BscStepView *self) {
  const BscCycle *cycle = self->cycle;
  BscAlgorithmLine lines[BSC_N_STAGES];
  const size_t count = bsc_algorithm_lines(cycle, lines);
  for (size_t i = 0; i < BSC_N_STAGES; i++) {
    GtkListBoxRow *row = gtk_list_box_get_row_at_index(GTK_LIST_BOX(self->lines), (int)i);
    gtk_widget_set_visible(GTK_WIDGET(row), i < count);
    if (i >= count)
      continue;
    const gboolean current = lines[i].stage == bsc_moment_stage(&self->moment);
    set_marked(gtk_widget_get_last_child(gtk_list_box_row_get_child(row)), _(lines[i].text));
    gtk_widget_set_sensitive(GTK_WIDGET(row),
                             cycle->shots[bsc_cycle_find(cycle, lines[i].stage)].stage ==
                                 lines[i].stage);
    bsc_set_style(GTK_WIDGET(row), "current", current);
    if (!current)
      continue;
    g_autofree char *equation = bsc_equation_markup(
        bsc_step_is_comparing(self) ? bsc_transform_equation : lines[i].equation);
    bsc_update_markup(self->equation, equation);
  }
}

void bsc_step_write(BscStepView *self) {
  const BscCycle *cycle = self->cycle;
  const BscStage stage = bsc_moment_stage(&self->moment);
  g_autofree char *heading =
      g_strdup_printf(_("%s, row %zu"), bsc_filter_label(cycle->scenario, cycle->filter),
                      cycle->dataset->first_row + cycle->row);
  g_autofree char *caption =
      (bsc_step_is_comparing(self) ? bsc_transform_caption : bsc_stage_caption)(&self->moment);
  g_autofree char *whole =
      g_strjoin(" ", caption, self->none_resamples ? _("No later row resamples.") : NULL, NULL);
  set_marked(self->heading, heading);
  set_marked(self->caption, whole);
  write_lines(self);
  gtk_widget_set_visible(self->resampling_button,
                         stage == BSC_STAGE_SELECTED && !cycle->parents && !self->none_resamples);
  gtk_widget_set_visible(self->compare_button,
                         stage == BSC_STAGE_PROPAGATED && cycle->transforms[0]);
}
