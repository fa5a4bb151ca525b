/* The report's figures. A large model's are of a selection, and their captions say so. */
#include "figures/diagnostics.h"
#include "figures/identifiability.h"
#include "figures/journal.h"
#include "figures/signals.h"
#include "report/section.h"

enum { MOST_CHARTS = 8, MOST_FIGURES = 3 };

/* Takes the figure, which may be NULL. */
static void add_figure(const BscReport *report, BscFigure *taken, const char *caption) {
  g_autoptr(BscFigure) figure = taken;
  if (figure)
    bsc_paper_figure(report->paper, figure, caption);
}

static void add_signals(const BscReport *report, const GArray *signals, size_t most_figures,
                        const BscFigureOptions *look, const char *caption) {
  const size_t shown = MIN(signals->len, most_figures * MOST_CHARTS);
  const size_t figures = (shown + MOST_CHARTS - 1) / MOST_CHARTS;
  g_autofree char *whole =
      shown < signals->len
          ? g_strdup_printf(_("%s Of %u signals, %zu are shown."), caption, signals->len, shown)
          : g_strdup(caption);
  for (size_t f = 0; f < figures; f++) {
    g_autoptr(GArray) part = g_array_new(FALSE, FALSE, sizeof(size_t));
    for (size_t i = f * shown / figures; i < (f + 1) * shown / figures; i++)
      g_array_append_val(part, g_array_index(signals, size_t, i * signals->len / shown));
    g_autoptr(BscFigure) figure = bsc_figure_signals(report->scene, part, NULL);
    g_autoptr(BscFigure) dressed = bsc_journal_dress(figure, look, NULL, NULL);
    bsc_paper_dressed_figure(report->paper, dressed, whole);
  }
}

static GArray *list_signals(const BscReport *report, BscList list) {
  GArray *signals = g_array_new(FALSE, FALSE, sizeof(size_t));
  for (size_t i = 0; i < bsc_scenario_n_listed(report->scenario, list); i++)
    g_array_append_val(signals, (size_t){bsc_scenario_listed(report->scenario, list, i)});
  return signals;
}

static void add_list(const BscReport *report, BscList list, size_t most_figures,
                     const BscFigureOptions *look, const char *caption) {
  g_autoptr(GArray) signals = list_signals(report, list);
  add_signals(report, signals, most_figures, look, caption);
}

/* One filter's error is held against its band. Those of several would hide each other. */
static BscErrorPanel panel_for(const BscReport *report) {
  return report->scene->n_tracks > 1 ? BSC_PANEL_RMS : BSC_PANEL_DIFFERENCE;
}

static void add_states(const BscReport *report) {
  g_autoptr(GArray) states = g_array_new(FALSE, FALSE, sizeof(size_t));
  for (size_t i = 0; i < report->scene->model->n_states; i++)
    g_array_append_val(states, i);
  const gboolean known = report->scene->dataset->truth[0] != NULL;
  add_signals(report, states, 1,
              &(BscFigureOptions){.error = known ? panel_for(report) : BSC_PANEL_NONE},
              known ? _("The states, and the errors of their estimates.")
                    : _("The estimates of the states."));
}

static void add_diagnostics(const BscReport *report) {
  BscDiagnostics *diagnostics = report->diagnostics[report->leader];
  const gboolean few = diagnostics->result->n_innovations <= (size_t)2 * MOST_CHARTS;
  add_figure(report,
             bsc_figure_diagnostics(report->scene, diagnostics,
                                    few ? BSC_CHECK_INNOVATIONS : BSC_CHECK_NIS, NULL),
             _("The innovations, against the limits that the filter predicts. About 19 in 20 "
               "should lie within them."));
  if (diagnostics->identifiability && diagnostics->identifiability->count > 1)
    add_figure(report, bsc_figure_identifiability(report->scene, diagnostics, NULL),
               _("What the data can tell: how much of each parameter’s prior deviation remains, "
                 "and which parameters are hard to tell apart."));
}

void bsc_section_figures(const BscReport *report) {
  const BscFigureOptions plain = {0}, enlarged = {.inset = BSC_INSET_AUTO},
                         scored = {.inset = BSC_INSET_AUTO, .error = panel_for(report)};
  add_list(report, BSC_LIST_UNKNOWN, MOST_FIGURES, report->scene->n_tracks > 1 ? &enlarged : &plain,
           _("The unknowns, as each filter learns them."));
  add_list(report, BSC_LIST_HELD_OUT, 1, &scored,
           _("The held-out sensors, which no filter saw, against their estimates."));
  add_list(report, BSC_LIST_REPORT, 1, &plain, _("The virtual sensors."));
  add_list(report, BSC_LIST_MEASURED, 1, &enlarged,
           _("The measured signals, against their estimates."));
  add_states(report);
  add_diagnostics(report);
}
