#include "figures/identifiability.h"

#include "base/error.h"
#include "figures/curves.h"
#include "figures/symbol.h"

#include <math.h>

enum { MOST_PAIRS = 10 };

static char *symbol_of(const BscScene *scene, const BscIdentifiability *found, size_t parameter) {
  return bsc_signal_symbol(scene->scenario, found->parameters[parameter].signal);
}

/* A few bars must not fill the chart. */
static double bar_width(size_t count) {
  return fmin(.6, .12 * (double)count);
}

static BscStyle bar_style(void) {
  return (BscStyle){
      .label = _("By the data’s information"), .color = BSC_COLOR_MUTED, .opacity = .6};
}

static void draw_deviations(BscChart *chart, const BscScene *scene,
                            const BscDiagnostics *diagnostics) {
  const BscIdentifiability *found = diagnostics->identifiability;
  const size_t count = found->count;
  g_auto(GStrv) names = g_new0(char *, count + 1);
  g_autofree double *places = g_new(double, count), *allowed = g_new(double, count),
                    *claimed = g_new(double, count);
  for (size_t i = 0; i < count; i++) {
    names[i] = symbol_of(scene, found, i);
    places[i] = (double)i;
    allowed[i] = 100 * found->remaining[i];
    claimed[i] =
        100 * bsc_identifiability_claimed(found, i, diagnostics->result, diagnostics->rows);
  }
  const BscStyle filter = bsc_track_style(&scene->tracks[diagnostics->result->index]);
  const BscStyle bars = bar_style();
  bsc_chart_title(chart, _("Deviation that remains"));
  bsc_chart_categories(chart, BSC_AXIS_X, (const char *const *)names);
  bsc_chart_axis(chart, BSC_AXIS_Y, _("Of the prior’s (%)"), NULL);
  bsc_chart_range(chart, BSC_AXIS_Y, 0, NAN);
  bsc_chart_bars(chart, BSC_AXIS_X, bsc_values(places, count), bsc_values(allowed, count),
                 bar_width(count), &bars);
  bsc_chart_markers(chart, bsc_values(places, count), bsc_values(claimed, count), &filter);
}

static void draw_correlations(BscChart *chart, const BscScene *scene,
                              const BscIdentifiability *found) {
  g_autoptr(GArray) pairs = bsc_identifiability_pairs(found);
  const size_t count = MIN(pairs->len, MOST_PAIRS);
  g_auto(GStrv) names = g_new0(char *, count + 1);
  double places[MOST_PAIRS], correlations[MOST_PAIRS];
  for (size_t i = 0; i < count; i++) {
    const BscParameterPair *pair = &g_array_index(pairs, BscParameterPair, count - 1 - i);
    g_autofree char *first = symbol_of(scene, found, pair->first),
                    *second = symbol_of(scene, found, pair->second);
    names[i] = g_strconcat(first, ", ", second, NULL);
    places[i] = (double)i;
    correlations[i] = pair->correlation;
  }
  const BscStyle bars = bar_style();
  bsc_chart_title(chart, count < pairs->len ? _("Strongest correlations") : _("Correlations"));
  bsc_chart_categories(chart, BSC_AXIS_Y, (const char *const *)names);
  bsc_chart_axis(chart, BSC_AXIS_X, _("Correlation"), NULL);
  bsc_chart_range(chart, BSC_AXIS_X, -1, 1);
  bsc_chart_bars(chart, BSC_AXIS_Y, bsc_values(places, count), bsc_values(correlations, count),
                 bar_width(count), &bars);
}

BscFigure *bsc_figure_identifiability(const BscScene *scene, const BscDiagnostics *diagnostics,
                                      GError **error) {
  const BscIdentifiability *found = diagnostics->identifiability;
  if (!found || found->status != BSC_IDENTIFIABILITY_FOUND)
    return bsc_figure_refuse(error, found ? _("The parameters could not be examined.")
                                          : _("No parameter is unknown."));
  BscFigure *figure = bsc_figure_new(NULL);
  bsc_figure_set_subject(figure,
                         &(BscSubject){"identifiability", .filter = diagnostics->result->name});
  draw_deviations(bsc_figure_add(figure, "identifiability/deviations", 0, 0), scene, diagnostics);
  if (found->count > 1)
    draw_correlations(bsc_figure_add(figure, "identifiability/correlations", 0, 1), scene, found);
  return figure;
}
