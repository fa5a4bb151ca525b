/* The unknown parameters as the filters leave them, and the scores. */
#include "figures/symbol.h"
#include "models/structure/state.h"
#include "report/section.h"

static void write_parameters(const BscReport *report) {
  const BscScene *scene = report->scene;
  const size_t last = scene->dataset->rows - 1;
  g_autoptr(BscPaperTable) table =
      bsc_paper_table_new("llrlrr", BSC_HEADS(_("Parameter"), _("Filter"), _("Mean ± deviation"),
                                              _("Unit"), _("Truth"), _("Error")));
  gboolean any = FALSE;
  for (size_t i = 0; i < bsc_scenario_n_listed(report->scenario, BSC_LIST_UNKNOWN); i++) {
    const size_t signal = bsc_scenario_listed(report->scenario, BSC_LIST_UNKNOWN, i);
    const BscSignal *described = &scene->model->signals[signal];
    const double truth = scene->dataset->truth[signal] ? scene->dataset->truth[signal][last] : NAN;
    for (size_t f = 0; described->role == BSC_ROLE_PARAMETER && f < scene->n_tracks; f++) {
      const BscResult *result = scene->tracks[f].result;
      const BscEstimate *estimate = result->failure ? NULL : bsc_result_find(result, signal);
      bsc_paper_table_take(table, f == 0 ? bsc_signal_symbol(report->scenario, signal) : NULL);
      bsc_paper_table_add(table, bsc_filter_label(report->scenario, f));
      bsc_paper_table_take(
          table, estimate ? bsc_word_estimate(estimate->mean[last], estimate->sd[last], NULL)
                          : g_strdup(_("diverged")));
      bsc_paper_table_add(table, described->unit);
      bsc_paper_table_take(table, isnan(truth) ? NULL : bsc_word_number(truth, 5, NULL));
      bsc_paper_table_take(
          table, estimate && isnormal(truth)
                     ? bsc_word_number(100 * (estimate->mean[last] - truth) / fabs(truth), 2, "%")
                     : NULL);
      any = TRUE;
    }
  }
  if (!any)
    return;
  bsc_paper_subheading(report->paper, _("Parameters, in the last row"));
  /* Numbers that the data cannot support must not be read without that. */
  const GArray *verdicts = report->diagnostics[report->leader]->verdicts;
  for (guint i = 0; i < verdicts->len; i++) {
    const BscVerdict *verdict = &g_array_index(verdicts, BscVerdict, i);
    if (bsc_check_is_on_parameters(verdict->check) && !verdict->ok)
      bsc_paper_text(report->paper, BSC_TEXT_WARNING, "%s", verdict->message);
  }
  bsc_paper_table(report->paper, table);
}

static void write_scores(const BscReport *report) {
  const char *heads[1 + BSC_N_MEASURES] = {_("Filter")};
  char alignments[2 + BSC_N_MEASURES] = "l";
  for (size_t m = 0; m < BSC_N_MEASURES; m++) {
    heads[1 + m] = _(bsc_measures[m].label);
    alignments[1 + m] = 'r';
  }
  g_autoptr(BscPaperTable) table = bsc_paper_table_new(alignments, heads);
  for (size_t f = 0; f < report->scene->n_tracks; f++) {
    const BscTrack *track = &report->scene->tracks[f];
    bsc_paper_table_add(table, track->diverged_label ? track->diverged_label
                                                     : bsc_track_style(track).label);
    for (BscMeasure m = 0; m < BSC_N_MEASURES; m++)
      bsc_paper_table_take(table, track->diverged_label || isnan(track->measures[m])
                                      ? NULL
                                      : bsc_measure_format(m, track->measures[m]));
  }
  bsc_paper_subheading(report->paper, _("Scores"));
  bsc_paper_table(report->paper, table);
  if (bsc_model_structure(report->scene->model))
    bsc_paper_text(report->paper, BSC_TEXT_NOTE, "%s",
                   _("The modal coordinates count together as one state, and so do their rates."));
  bsc_paper_text(report->paper, BSC_TEXT_NOTE, "%s",
                 _("A signal’s error is its RMS error over its own deviation, and a parameter’s is "
                   "relative. The worst state, input and parameter are given. Coverage is how "
                   "often the 95 % band holds the truth."));
}

static void write_held_out(const BscReport *report) {
  const BscScene *scene = report->scene;
  g_autoptr(BscPaperTable) table = bsc_paper_table_new(
      "llrr", BSC_HEADS(_("Signal"), _("Filter"), _("RMS error"), _("Of its deviation")));
  for (size_t i = 0; i < bsc_scenario_n_listed(report->scenario, BSC_LIST_HELD_OUT); i++) {
    const size_t signal = bsc_scenario_listed(report->scenario, BSC_LIST_HELD_OUT, i);
    for (size_t f = 0; f < scene->n_tracks; f++) {
      const BscResult *result = scene->tracks[f].result;
      if (result->failure)
        continue;
      const BscFit fit = bsc_fit(bsc_result_find(result, signal), scene->dataset->recorded[signal],
                                 0, result->rows);
      bsc_paper_table_take(table, bsc_signal_symbol(report->scenario, signal));
      bsc_paper_table_add(table, bsc_filter_label(report->scenario, f));
      bsc_paper_table_take(table, bsc_word_number(fit.rmse, 3, scene->model->signals[signal].unit));
      bsc_paper_table_take(table, bsc_measure_format(BSC_MEASURE_HELD_OUT_ERROR, fit.nrmse));
    }
  }
  bsc_paper_subheading(report->paper, _("Sensors that the filters never saw"));
  bsc_paper_table(report->paper, table);
}

void bsc_section_estimates(const BscReport *report) {
  write_parameters(report);
  write_scores(report);
  write_held_out(report);
}
