#include "figures/stage-notes.h"

#include "base/error.h"
#include "figures/stage-caption.h"
#include "teaching/stage-algorithm.h"

void bsc_stage_annotate(BscFigure *figure, const BscStageMoment *moment, gboolean comparing) {
  const BscCycle *cycle = moment->cycle;
  const BscStage stage = bsc_moment_stage(moment);
  const size_t row = bsc_dataset_record_row(cycle->dataset, cycle->row);
  BscAlgorithmLine lines[BSC_N_STAGES];
  const size_t count = bsc_algorithm_lines(cycle, lines);
  size_t line = 0;
  while (line + 1 < count && lines[line].stage != stage)
    line++;
  g_autofree char *heading = g_strdup_printf(_("%s, row %zu, stage %zu of %zu: %s"),
                                             bsc_filter_label(cycle->scenario, cycle->filter), row,
                                             line + 1, count, _(lines[line].text));
  g_autofree char *caption = (comparing ? bsc_transform_caption : bsc_stage_caption)(moment);
  g_autofree char *signals = g_strconcat(bsc_cycle_signal(cycle, moment->x)->name, ",",
                                         bsc_cycle_signal(cycle, moment->y)->name, NULL);
  bsc_figure_set_captions(
      figure, &(BscCaptions){.heading = heading,
                             .equation = comparing ? bsc_transform_equation : lines[line].equation,
                             .caption = caption});
  bsc_figure_set_subject(figure,
                         &(BscSubject){comparing ? "transforms" : "step", signals,
                                       bsc_scenario_filter_name(cycle->scenario, cycle->filter),
                                       comparing ? NULL : bsc_stage_name(stage), row, TRUE});
}
