/* The algorithm's lines beside the charts, and the equation and the caption below them. */
#include "app/views/step-private.h"

#include "app/paragraph.h"
#include "app/toolkit/widgets.h"
#include "app/views/number-strip.h"
#include "base/error.h"
#include "figures/stage-caption.h"
#include "figures/symbol.h"
#include "teaching/stage-algorithm.h"

static void set_marked(GtkWidget *label, const char *text) {
  g_autofree char *markup = bsc_label_markup(text);
  bsc_update_markup(label, markup);
}

void bsc_step_add_lines(BscStepView *self) {
  for (int i = 0; i < BSC_N_STAGES; i++) {
    GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
    g_autofree char *number = g_strdup_printf("%d", i + 1);
    gtk_box_append(GTK_BOX(line), g_object_new(GTK_TYPE_LABEL, "label", number, "yalign", 0.0,
                                               "opacity", 0.7, NULL));
    bsc_append_paragraph(line, "", "line");
    gtk_list_box_append(GTK_LIST_BOX(self->lines), line);
  }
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
    bsc_paragraph_set_formula(BSC_PARAGRAPH(self->equation), bsc_step_is_comparing(self)
                                                                 ? bsc_transform_equation
                                                                 : lines[i].equation);
  }
}

void bsc_step_write(BscStepView *self) {
  const BscCycle *cycle = self->cycle;
  const BscStage stage = bsc_moment_stage(&self->moment);
  g_autofree char *heading =
      g_strdup_printf(_("%s, row %zu"), bsc_filter_label(cycle->scenario, cycle->filter),
                      bsc_dataset_record_row(cycle->dataset, cycle->row));
  g_autofree char *caption =
      (bsc_step_is_comparing(self) ? bsc_transform_caption : bsc_stage_caption)(&self->moment);
  g_autofree char *whole =
      g_strjoin(" ", caption, self->none_resamples ? _("No later row resamples.") : NULL, NULL);
  set_marked(self->heading, heading);
  set_marked(self->caption, whole);
  write_lines(self);
  g_auto(BscNumbers) numbers = bsc_stage_numbers(&self->moment);
  bsc_number_strip_show(self->numbers, &numbers);
  /* The comparison has three sets of numbers, which its caption gives. */
  gtk_widget_set_visible(gtk_widget_get_ancestor(self->numbers, GTK_TYPE_SCROLLED_WINDOW),
                         !bsc_step_is_comparing(self));
  gtk_widget_set_visible(self->resampling_button,
                         stage == BSC_STAGE_SELECTED && !cycle->parents && !self->none_resamples);
  gtk_widget_set_visible(self->compare_button,
                         stage == BSC_STAGE_PROPAGATED && cycle->transforms[0]);
}
