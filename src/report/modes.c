/* The modes of the model as the likeliest filter leaves it, beside those that the record shows. */
#include "figures/modes.h"
#include "base/number.h"
#include "figures/symbol.h"
#include "report/section.h"

enum { MOST_UNPAIRED = 12 };

static void add_mode(BscPaperTable *table, const BscMode *mode) {
  bsc_paper_table_take(table,
                       mode ? bsc_word_fixed(BSC_KEY("%%.%df", bsc_decimals(mode->frequency, 4)),
                                             mode->frequency, "Hz")
                            : NULL);
  bsc_paper_table_take(table, mode ? bsc_word_fixed("%.2f", 100 * mode->damping, "%") : NULL);
}

/* Either may be missing. */
static void add_pair(BscPaperTable *table, size_t number, const BscMatchedMode *own,
                     const BscRecordMode *found) {
  bsc_paper_table_take(table, own ? g_strdup_printf("%zu", number) : NULL);
  add_mode(table, own ? &own->mode : NULL);
  add_mode(table, found ? &found->mode : NULL);
  bsc_paper_table_take(
      table, own && found ? bsc_word_fixed("%+.2f", 100 * bsc_match_error(own), "%") : NULL);
  bsc_paper_table_take(table, own && found && !isnan(own->agreement)
                                  ? bsc_word_fixed("%.3f", own->agreement, NULL)
                                  : NULL);
}

static void write_table(const BscReport *report, const BscModalSurvey *survey) {
  const BscModeMatch *match = bsc_modal_survey_best(survey);
  const size_t found = survey->record ? survey->record->n_modes : 0;
  g_autofree gboolean *paired = g_new0(gboolean, found + 1);
  g_autoptr(BscPaperTable) table = bsc_paper_table_new(
      "lrrrrrr", BSC_HEADS(_("Mode"), _("Frequency"), _("Damping"), _("Record’s frequency"),
                           _("Record’s damping"), _("Difference"), "MAC"));
  for (size_t i = 0; i < match->count; i++) {
    const BscMatchedMode *mode = &match->modes[i];
    if (mode->partner && survey->record)
      paired[mode->partner - survey->record->modes] = TRUE;
    if (mode->partner || i < MOST_UNPAIRED)
      add_pair(table, bsc_match_number(match, mode), mode, mode->partner);
  }
  for (size_t i = 0; i < found; i++)
    if (!paired[i])
      add_pair(table, 0, NULL, &survey->record->modes[i]);
  bsc_paper_table(report->paper, table);
}

void bsc_section_modes(const BscReport *report) {
  const BscScene *scene = report->scene;
  BscResult *result = scene->tracks[report->leader].result;
  g_autoptr(BscModalSurvey) survey =
      bsc_modal_survey_new(scene->scenario, scene->dataset, result, report->record, NULL);
  if (bsc_modal_survey_best(survey)->count == 0)
    return;
  const BscMatchVerdict verdict = bsc_modal_survey_judge(survey);
  g_autofree char *message = verdict.message;
  bsc_paper_text(report->paper,
                 !verdict.ok            ? BSC_TEXT_WARNING
                 : isnan(verdict.worst) ? BSC_TEXT_BODY
                                        : BSC_TEXT_ALL_WELL,
                 "%s", message);
  write_table(report, survey);
  if (survey->result)
    bsc_paper_text(report->paper, BSC_TEXT_NOTE, _("The model is as %s leaves it."),
                   bsc_filter_label(report->scenario, report->leader));
  if (!survey->record || survey->record->n_modes == 0)
    return;
  g_autoptr(BscFigure) response = bsc_figure_response(survey, NULL, NULL);
  if (response)
    bsc_paper_figure(report->paper, response, _("The model against the record, over frequency."));
  bsc_word_append(
      report->methods, " ",
      g_strdup_printf(_("The record’s own modes were identified by a subspace method [%zu], "
                        "and set beside those of the linearised model."),
                      bsc_cite(report->bibliography, BSC_WORK_SUBSPACE)));
}
