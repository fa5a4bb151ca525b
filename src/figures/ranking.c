#include "figures/ranking.h"

#include "base/error.h"
#include "figures/curves.h"
#include "figures/posterior.h"

#include <math.h>

static gboolean any_ranked(const BscRanking *ranking, gboolean by_evidence) {
  for (size_t i = 0; i < ranking->count; i++)
    if (by_evidence ? ranking->entries[i].evidence_rank : ranking->entries[i].held_out_rank)
      return TRUE;
  return FALSE;
}

static char *format_fixed(const char *format, double value) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  return g_strdup(
      g_ascii_formatd(text, sizeof text, fabs(value) < 1e7 ? format : "%.3g", value + 0.));
}

static void add_bar(BscChart *chart, const BscRanked *entry, double place, gboolean by_evidence) {
  const size_t rank = by_evidence ? entry->evidence_rank : entry->held_out_rank;
  const BscStyle muted = {.color = BSC_COLOR_MUTED};
  if (!rank) {
    bsc_chart_text(chart, NAN, place - .2, entry->failure ? _("Failed") : _("Not ranked"), &muted);
    return;
  }
  const BscPosterior *posterior = entry->posterior;
  const double length = by_evidence ? -entry->shortfall : 100 * posterior->held_out_error;
  BscStyle style = {.color = rank == 1 ? bsc_color_series(0) : BSC_COLOR_MUTED,
                    .opacity = rank == 1 ? .7 : .3};
  if (posterior->unmixed)
    style = (BscStyle){
        .label = _("The sampler has not mixed"), .color = BSC_COLOR_WARNING, .opacity = .5};
  bsc_chart_bars(chart, BSC_AXIS_Y, BSC_VALUE(place), BSC_VALUE(length), .6, &style);
  if (by_evidence && rank == 1)
    bsc_chart_text(chart, NAN, place - .2, _("Best"), BSC_STYLE(.color = bsc_color_series(0)));
}

/* The lead over a close second would not show beside that over a poor model, but for a logarithmic
 * axis. */
static void scale_evidence(BscChart *chart, const BscRanking *ranking) {
  double most = 0;
  for (size_t i = 0; i < ranking->count; i++)
    most = fmax(most, -ranking->entries[i].shortfall);
  const gboolean wide = most > 10 * BSC_STRONG_EVIDENCE;
  bsc_chart_log(chart, BSC_AXIS_X, wide);
  bsc_chart_range(chart, BSC_AXIS_X, wide ? .1 : 0, NAN);
  bsc_chart_rule(chart, BSC_AXIS_X, BSC_STRONG_EVIDENCE,
                 BSC_STYLE(.label = _("Strongly rejected beyond"), .color = BSC_COLOR_MUTED,
                           .dash = BSC_DASH_DASHED));
}

BscFigure *bsc_figure_ranking(const BscRanking *ranking, GError **error) {
  if (!any_ranked(ranking, TRUE) && !any_ranked(ranking, FALSE))
    return bsc_figure_refuse(error, _("No model could be ranked."));
  g_autofree const char **names = g_new0(const char *, ranking->count + 1);
  for (size_t i = 0; i < ranking->count; i++)
    names[ranking->count - 1 - i] = ranking->entries[i].name;
  BscFigure *figure = bsc_figure_new(NULL);
  for (int by_evidence = 1; by_evidence >= 0; by_evidence--) {
    if (!any_ranked(ranking, by_evidence))
      continue;
    BscChart *chart = bsc_figure_add(figure, by_evidence ? "ranking/evidence" : "ranking/held-out",
                                     0, bsc_figure_count(figure));
    bsc_chart_axis(chart, BSC_AXIS_X,
                   by_evidence ? _("Log-evidence short of the best") : _("Held-out error"),
                   by_evidence ? NULL : "%");
    bsc_chart_range(chart, BSC_AXIS_X, 0, NAN);
    if (by_evidence)
      scale_evidence(chart, ranking);
    bsc_chart_categories(chart, BSC_AXIS_Y, names);
    for (size_t i = 0; i < ranking->count; i++)
      add_bar(chart, &ranking->entries[i], (double)(ranking->count - 1 - i), by_evidence);
  }
  return figure;
}

static char *format_rank(size_t rank) {
  return rank ? g_strdup_printf("%zu", rank) : g_strdup("–");
}

static void add_entry(BscTextTable *table, const BscRanked *entry, gboolean held_out) {
  const BscPosterior *posterior = entry->posterior;
  bsc_text_table_start_line(table, entry->evidence_rank == 1 ? BSC_LINE_STRONG : BSC_LINE_PLAIN);
  bsc_text_table_take(table, format_rank(entry->evidence_rank));
  bsc_text_table_take(table, posterior && posterior->unmixed
                                 ? g_strdup_printf(_("%s (not mixed)"), entry->name)
                                 : g_strdup(entry->name));
  if (!posterior) {
    bsc_text_table_add(table, _("Failed"));
    return;
  }
  bsc_text_table_take(table, g_strdup_printf("%zu", posterior->prior->count));
  bsc_text_table_take(table, bsc_evidence_format(posterior->draws));
  g_autofree char *percent = format_fixed("%.1f", 100 * entry->probability);
  bsc_text_table_take(table,
                      entry->evidence_rank ? g_strconcat(percent, " %", NULL) : g_strdup("–"));
  if (!held_out)
    return;
  bsc_text_table_take(table,
                      bsc_measure_format(BSC_MEASURE_HELD_OUT_ERROR, posterior->held_out_error));
  bsc_text_table_take(table, format_rank(entry->held_out_rank));
}

BscTextTable *bsc_ranking_table(const BscRanking *ranking) {
  const char *const headings[] = {_("Rank"),         _("Model"),       _("Parameters"),
                                  _("Log-evidence"), _("Probability"), _("Held-out error"),
                                  _("Its rank")};
  const gboolean held_out = any_ranked(ranking, FALSE);
  BscTextTable *table = bsc_text_table_new(2);
  bsc_text_table_start_line(table, BSC_LINE_HEADING);
  for (size_t i = 0; i < G_N_ELEMENTS(headings) - (held_out ? 0 : 2); i++)
    bsc_text_table_add(table, headings[i]);
  for (size_t i = 0; i < ranking->count; i++)
    add_entry(table, &ranking->entries[i], held_out);
  return table;
}
