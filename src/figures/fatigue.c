#include "figures/fatigue.h"

#include "analysis/fatigue-words.h"
#include "base/error.h"
#include "figures/curves.h"
#include "figures/symbol.h"

#include <math.h>

enum { LAST_RANK = 4 };

/* Lower is earlier. */
static int rank_signal(const BscScenario *scenario, size_t signal) {
  const BscSignal *own = &bsc_scenario_model(scenario)->signals[signal];
  if (bsc_keys_find(&bsc_scenario_options(scenario)->fatigue.keys, own->name) != BSC_NONE)
    return 0;
  if (!isnan(bsc_fatigue_modulus(scenario, signal)))
    return bsc_scenario_lists(scenario, BSC_LIST_MEASURED, signal) ? 2 : 1;
  return own->role == BSC_ROLE_OUTPUT ? 3 : LAST_RANK;
}

GArray *bsc_signals_countable(const BscScene *scene) {
  GArray *signals = g_array_new(FALSE, FALSE, sizeof(size_t));
  for (int rank = 0; rank <= LAST_RANK; rank++)
    for (size_t i = 0; i < scene->model->n_signals; i++) {
      const gboolean estimated = scene->n_tracks > 0 && bsc_result_find(scene->tracks[0].result, i);
      if (scene->model->signals[i].role != BSC_ROLE_PARAMETER &&
          (estimated || scene->dataset->recorded[i]) && rank_signal(scene->scenario, i) == rank)
        g_array_append_val(signals, i);
    }
  return signals;
}

typedef struct {
  const BscFatigue *fatigue;
  BscStyle counts[BSC_N_COUNTED], draws;
} Styles;

static void add_history(BscChart *chart, const Styles *styles) {
  static const BscCounted order[] = {BSC_COUNTED_RECORD, BSC_COUNTED_TRUTH, BSC_COUNTED_MEAN};
  const BscFatigue *fatigue = styles->fatigue;
  const size_t rows = fatigue->dataset->rows;
  g_autofree char *symbol = bsc_signal_symbol(fatigue->scenario, fatigue->signal);
  g_autofree char *title =
      fatigue->of_stress ? g_strdup_printf(_("Stress at %s"), symbol) : g_strdup(symbol);
  g_autofree double *scaled = g_new(double, rows);
  bsc_chart_title(chart, title);
  bsc_chart_time_axis(chart);
  bsc_chart_axis(chart, BSC_AXIS_Y, fatigue->of_stress ? BSC_ITALIC("σ") : symbol, fatigue->unit);
  for (size_t i = 0; i < G_N_ELEMENTS(order); i++) {
    const double *values = fatigue->counts[order[i]].values;
    for (size_t row = 0; values && row < rows; row++)
      scaled[row] = fatigue->rule.scale * values[row];
    if (values)
      bsc_chart_line(chart, bsc_values(fatigue->dataset->time, rows), bsc_values(scaled, rows),
                     &styles->counts[order[i]]);
  }
}

/* A logarithmic axis takes no prefix by itself. */
static BscSeries in_axis_unit(const BscFatigue *fatigue, const double *ranges, size_t count,
                              double *room) {
  for (size_t i = 0; i < count; i++)
    room[i] = fatigue->of_stress ? ranges[i] / 1e6 : ranges[i];
  return bsc_values(room, count);
}

static void add_curve(BscChart *chart, const BscFatigue *fatigue, double top) {
  const BscSnCurve *curve = &fatigue->rule.curve;
  const double end = curve->cut_off > 0 ? curve->cut_off : curve->strength / 2;
  const double ranges[] = {top, fmax(curve->knee, end), end, end};
  double cycles[G_N_ELEMENTS(ranges)], room[G_N_ELEMENTS(ranges)];
  for (size_t i = 0; i < G_N_ELEMENTS(ranges); i++)
    cycles[i] = 1 / bsc_sn_damage(curve, ranges[i]);
  cycles[3] *= 10;
  const size_t count = curve->cut_off > 0 ? 4 : 3;
  g_autofree char *label = bsc_sn_describe(&fatigue->options);
  bsc_chart_line(chart, bsc_values(cycles, count), in_axis_unit(fatigue, ranges, count, room),
                 BSC_STYLE(.label = label, .key = "/curve", .color = BSC_COLOR_WARNING,
                           .dash = BSC_DASH_DASHED));
}

static void add_spectrum(BscChart *chart, const Styles *styles) {
  const BscFatigue *fatigue = styles->fatigue;
  const BscSeries levels = bsc_values(fatigue->levels, BSC_SPECTRUM_LEVELS);
  const double largest = bsc_fatigue_best(fatigue)->score.largest;
  const double least = fmin(largest, fatigue->rule.curve.strength) / 30;
  double low[BSC_SPECTRUM_LEVELS], high[BSC_SPECTRUM_LEVELS];
  bsc_chart_title(chart, _("Rainflow cycles"));
  bsc_chart_message(chart, _("The signal has no cycles"));
  bsc_chart_axis(chart, BSC_AXIS_X, _("Cycles that reach the range"), NULL);
  bsc_chart_axis(chart, BSC_AXIS_Y, _("Cycle’s range"), fatigue->of_stress ? "MPa" : fatigue->unit);
  bsc_chart_log(chart, BSC_AXIS_X, TRUE);
  bsc_chart_log(chart, BSC_AXIS_Y, TRUE);
  /* Smaller cycles are noise, and do no damage. */
  if (largest > 0)
    bsc_chart_range(chart, BSC_AXIS_Y, *in_axis_unit(fatigue, &least, 1, low).values, NAN);
  if (fatigue->draws > 0)
    bsc_chart_between(
        chart, levels,
        in_axis_unit(fatigue, fatigue->band[BSC_BAND_LOW].spectrum, BSC_SPECTRUM_LEVELS, low),
        in_axis_unit(fatigue, fatigue->band[BSC_BAND_HIGH].spectrum, BSC_SPECTRUM_LEVELS, high),
        &styles->draws);
  for (BscCounted counted = 0; counted < BSC_N_COUNTED; counted++)
    if (fatigue->counts[counted].values)
      bsc_chart_line(
          chart, levels,
          in_axis_unit(fatigue, fatigue->counts[counted].spectrum, BSC_SPECTRUM_LEVELS, low),
          &styles->counts[counted]);
  if (!isnan(fatigue->rule.curve.strength))
    add_curve(chart, fatigue, 1.5 * fmax(largest, fatigue->rule.curve.strength));
}

static void add_histogram(BscChart *chart, const double *sorted, size_t count,
                          const BscStyle *style) {
  enum { BINS = 16 };
  const double low = sorted[0], width = (sorted[count - 1] - low) / BINS;
  double centres[BINS], shares[BINS] = {0};
  if (!(width > 1e-9 * low))
    return;
  for (size_t bin = 0; bin < BINS; bin++)
    centres[bin] = low + ((double)bin + .5) * width;
  for (size_t i = 0; i < count; i++)
    shares[MIN((size_t)((sorted[i] - low) / width), BINS - 1)]++;
  bsc_chart_bars(chart, BSC_AXIS_X, bsc_values(centres, BINS), bsc_values(shares, BINS), .9 * width,
                 style);
}

static char *name_outcome(const BscFatigue *fatigue, gboolean of_damage) {
  const BscFatigueCount *band = fatigue->band;
  if (of_damage)
    return bsc_fatigue_name_damage(fatigue);
  g_autofree char *range =
      bsc_fatigue_format_range(band[BSC_BAND_MEDIAN].score.equivalent, fatigue->unit);
  return g_strdup_printf(_("Equivalent range %s"), range);
}

/* Of the damage, or where there is none of the equivalent range. */
static void add_outcome(BscChart *chart, const Styles *styles) {
  const BscFatigue *fatigue = styles->fatigue;
  const gboolean of_damage = fatigue->band[BSC_BAND_HIGH].score.damage > 0;
  g_autofree char *title = name_outcome(fatigue, of_damage);
  bsc_chart_title(chart, title);
  bsc_chart_axis(chart, BSC_AXIS_X, of_damage ? _("Miner’s sum") : _("Equivalent range"),
                 of_damage ? NULL : fatigue->unit);
  bsc_chart_axis(chart, BSC_AXIS_Y, _("Draws"), NULL);
  BscStyle bars = styles->draws;
  bars.opacity = .45;
  add_histogram(chart, of_damage ? fatigue->damages : fatigue->equivalents, fatigue->draws, &bars);
  for (BscCounted counted = 0; counted < BSC_N_COUNTED; counted++) {
    const BscFatigueScore score = fatigue->counts[counted].score;
    const double value = of_damage ? score.damage : score.equivalent;
    BscStyle style = styles->counts[counted];
    style.width = 2;
    if (fatigue->counts[counted].values)
      bsc_chart_line(chart, bsc_values((const double[]){value, value}, 2),
                     bsc_values((const double[]){(double)fatigue->draws / 4, 0}, 2), &style);
  }
}

BscFigure *bsc_figure_fatigue(const BscFatigue *fatigue, const BscTrack *track) {
  const BscStyle filter = fatigue->result ? bsc_track_style(track) : (BscStyle){0};
  g_autofree char *mean = filter.label ? g_strdup_printf(_("Mean of %s"), filter.label) : NULL;
  g_autofree char *draws = g_strdup_printf(_("%zu draws of the smoothed path"), fatigue->draws);
  const Styles styles = {
      fatigue,
      {bsc_curves_truth_style(),
       {.label = _("Record"), .key = "/recorded", .color = BSC_COLOR_MEASUREMENT},
       {.label = mean, .key = "/mean", .color = filter.color}},
      {.label = draws, .key = "/draws", .color = filter.color}};
  BscFigure *figure = bsc_figure_new(NULL);
  bsc_figure_set_subject(
      figure,
      &(BscSubject){"fatigue", bsc_scenario_model(fatigue->scenario)->signals[fatigue->signal].name,
                    fatigue->result ? fatigue->result->name : NULL});
  BscChart *history = bsc_figure_add(figure, "fatigue/history", 0, 0);
  add_history(history, &styles);
  add_spectrum(bsc_figure_add(figure, "fatigue/cycles", 1, 0), &styles);
  bsc_figure_row_weight(figure, 1, 1.6);
  bsc_figure_heighten(figure, fatigue->draws > 0 ? 1.3 : .6);
  if (fatigue->draws > 0) {
    bsc_chart_cells(history, 1, 2);
    add_outcome(bsc_figure_add(figure, "fatigue/damage", 1, 1), &styles);
  }
  return figure;
}
