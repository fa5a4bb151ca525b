/* The fatigue of each signal that the scenario lists under "fatigue". */
#include "figures/fatigue.h"
#include "analysis/fatigue-words.h"
#include "figures/symbol.h"
#include "report/section.h"

static void write_table(const BscReport *report, const BscFatigue *fatigue) {
  g_autoptr(GPtrArray) lines = bsc_fatigue_table(fatigue);
  g_autofree char *alignments = g_strnfill(g_strv_length(lines->pdata[0]), 'r');
  alignments[0] = 'l';
  g_autoptr(BscPaperTable) table = bsc_paper_table_new(alignments, lines->pdata[0]);
  for (guint i = 1; i < lines->len; i++)
    for (char **cells = lines->pdata[i], **cell = cells; *cell; cell++)
      bsc_paper_table_take(table,
                           cell == cells ? g_strdup(*cell) : bsc_word_typeset(g_strdup(*cell)));
  bsc_paper_table(report->paper, table);
}

/* Returns whether it has a band. */
static gboolean write_signal(const BscReport *report, size_t signal) {
  const BscScene *scene = report->scene;
  const BscTrack *track = &scene->tracks[report->leader];
  g_autofree char *symbol = bsc_signal_symbol(report->scenario, signal);
  g_autoptr(GError) error = NULL;
  g_autoptr(BscFatigue) fatigue = bsc_fatigue_new(
      &(BscFatigueRequest){(BscScenario *)report->scenario, scene->dataset, track->result, signal},
      &error);
  bsc_paper_subheading(report->paper, symbol);
  if (!fatigue) {
    bsc_paper_text(report->paper, BSC_TEXT_WARNING, "%s", error->message);
    return FALSE;
  }
  g_autofree char *outcome = bsc_word_typeset(bsc_fatigue_describe(fatigue));
  bsc_paper_text(report->paper, BSC_TEXT_BODY, "%s", outcome);
  for (guint i = 0; i < fatigue->notes->len; i++)
    bsc_paper_text(report->paper, BSC_TEXT_WARNING, "%s", (const char *)fatigue->notes->pdata[i]);
  write_table(report, fatigue);
  g_autoptr(BscFigure) figure = bsc_figure_fatigue(fatigue, track);
  bsc_paper_figure(report->paper, figure,
                   _("The signal that is counted, its cycles, and their damage."));
  return fatigue->draws > 0;
}

void bsc_section_fatigue(const BscReport *report) {
  const BscKeys *signals = &report->options->fatigue.keys;
  gboolean any_band = FALSE;
  for (size_t i = 0; i < signals->count; i++)
    any_band |= write_signal(report, bsc_model_find(report->scene->model, signals->names[i]));
  if (signals->count > 0)
    bsc_word_append(
        report->methods, " ",
        g_strdup(_("Cycles were counted by the rainflow method of ASTM E1049, with the "
                   "residue as half cycles, and their damage was summed by Miner’s rule.")));
  if (any_band)
    bsc_word_append(
        report->methods, " ",
        g_strdup(_("Its band comes from whole paths, sampled backwards through the gains "
                   "of the smoother.")));
}
