#include "app/export/printout.h"

#include "scenario/scenario-file.h"
#include "settings/json.h"

const char *bsc_printout_view(const BscFigure *figure) {
  const char *view = bsc_figure_subject(figure)->view;
  return view ? view : "";
}

gboolean bsc_printout_init(BscPrintout *self, const BscScene *scene, const BscFigure *figure,
                           const char *chart, JsonObject *entry, GError **error) {
  const BscSubject *subject = bsc_figure_subject(figure);
  const char *view = subject->view ? subject->view : "nameless";
  bsc_journal_describe(figure, chart, entry);
  if (subject->at_cursor && scene->cursor + 1 < scene->dataset->rows)
    json_object_set_member(
        entry, "row",
        bsc_json_number((double)bsc_dataset_record_row(scene->dataset, scene->cursor)));
  g_autoptr(BscScenario) described = bsc_scenario_with_figure(scene->scenario, view, entry, error);
  if (!described)
    return FALSE;
  const BscFigureOptions *options = bsc_scenario_figure(described, view);
  self->figure = bsc_journal_dress(figure, options, bsc_scenario_options(described)->title, error);
  if (!self->figure)
    return FALSE;
  self->options = bsc_journal_size(self->figure, options, BSC_FIGURE_SVG);
  self->metadata = bsc_scenario_print(subject->view ? described : scene->scenario, NULL);
  return TRUE;
}

void bsc_printout_clear(BscPrintout *self) {
  g_clear_pointer(&self->figure, bsc_figure_unref);
  g_clear_pointer(&self->metadata, g_free);
}
