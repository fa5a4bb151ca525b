#include "figures/sweep.h"

#include "analysis/estimates.h"
#include "base/error.h"
#include "figures/curves.h"
#include "figures/symbol.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

/* The file has them all. */
enum { MOST_PARAMETERS = 3 };

/* Where the points go along x. */
typedef struct {
  const BscSweep *sweep;
  gboolean numeric;
  double *x;
  size_t *order; /* by ascending x */
} Places;

/* A score, or from BSC_N_MEASURES on a parameter's estimate. */
typedef size_t Quantity;

static const BscSweepRun *run_at(const Places *places, size_t place, size_t filter) {
  const BscSweepPoint *point = &places->sweep->points[places->order[place]];
  return filter < bsc_scenario_n_filters(point->scenario) &&
                 !bsc_scenario_filter(point->scenario, filter)->hidden
             ? &point->runs[filter]
             : NULL;
}

static gboolean is_fraction(Quantity quantity) {
  return quantity < BSC_N_MEASURES && quantity != BSC_MEASURE_LOG_LIKELIHOOD &&
         quantity != BSC_MEASURE_SECONDS;
}

static double value_of(const BscSweepRun *run, Quantity quantity) {
  if (!run)
    return NAN;
  return quantity >= BSC_N_MEASURES ? run->mean[quantity - BSC_N_MEASURES]
                                    : run->measures[quantity] * (is_fraction(quantity) ? 100 : 1);
}

/* The key may change a filter's very name. Returns NULL past the last filter. */
static char *name_filter(const BscSweep *sweep, size_t filter, BscColor *color) {
  const char *label = NULL;
  for (const BscSweepPoint *point = sweep->points; point < sweep->points + sweep->count; point++) {
    if (filter >= bsc_scenario_n_filters(point->scenario))
      continue;
    if (label && !g_str_equal(label, bsc_filter_label(point->scenario, filter)))
      return g_strdup_printf(_("Filter %zu"), filter + 1);
    *color = label ? *color : bsc_filter_color(point->scenario, filter);
    label = bsc_filter_label(point->scenario, filter);
  }
  return g_strdup(label);
}

static void add_curves(BscChart *chart, const Places *places, Quantity quantity) {
  const size_t count = places->sweep->count;
  g_autofree double *y = g_new(double, 4 * count);
  const double filters = (double)bsc_scenario_n_filters(places->sweep->points->scenario);
  double *low = y + count, *high = low + count, *across = high + count, least = INFINITY, most = 0;
  for (size_t f = 0;; f++) {
    BscStyle style = {0};
    g_autofree char *label = name_filter(places->sweep, f, &style.color);
    if (!label)
      break;
    gboolean any = FALSE;
    for (size_t i = 0; i < count; i++) {
      const BscSweepRun *run = run_at(places, i, f);
      const double sd = run && quantity >= BSC_N_MEASURES ? run->sd[quantity - BSC_N_MEASURES] : 0;
      /* At a named value, the filters stand side by side. */
      across[i] = places->x[i] + (places->numeric ? 0 : .6 * (((double)f + .5) / filters - .5));
      y[i] = value_of(run, quantity);
      low[i] = y[i] - 2 * sd;
      high[i] = y[i] + 2 * sd;
      least = fmin(least, y[i]);
      most = fmax(most, y[i]);
      any |= !isnan(y[i]);
    }
    if (!any)
      continue;
    const BscSeries x = bsc_values(across, count);
    style.label = label;
    if (places->numeric)
      bsc_chart_line(chart, x, bsc_values(y, count), &style);
    style.dash = BSC_DASH_SOLID;
    if (quantity >= BSC_N_MEASURES)
      bsc_chart_segments(chart, x, bsc_values(low, count), x, bsc_values(high, count), &style);
    style.width = 3;
    style.marker = (BscMarker)(f % (BSC_MARKER_DIAMOND + 1));
    bsc_chart_markers(chart, x, bsc_values(y, count), &style);
  }
  bsc_chart_log(chart, BSC_AXIS_Y,
                is_fraction(quantity) && quantity != BSC_MEASURE_COVERAGE && least > 0 &&
                    most > 20 * least);
}

/* A filter that has lost track would flatten the others, so its curve leaves the chart. */
static void limit_likelihood(BscChart *chart, const Places *places) {
  g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
  for (size_t i = 0; i < places->sweep->count; i++)
    for (size_t f = 0; f < BSC_MAX_FILTERS; f++) {
      const double value = value_of(run_at(places, i, f), BSC_MEASURE_LOG_LIKELIHOOD);
      g_array_append_vals(values, &value, isfinite(value) ? 1 : 0);
    }
  if (values->len < 3)
    return;
  double *sorted = &g_array_index(values, double, 0);
  gsl_sort(sorted, 1, values->len);
  const double best = sorted[values->len - 1], usual = best - sorted[(values->len - 1) / 2];
  if (usual > 0 && best - sorted[0] > 20 * usual)
    bsc_chart_range(chart, BSC_AXIS_Y, best - 5 * usual, best + usual / 4);
}

static void set_axes(BscChart *chart, const Places *places, Quantity quantity) {
  const BscSweep *sweep = places->sweep;
  const BscSetting *setting =
      bsc_value_at(bsc_scenario_root(sweep->points->scenario), sweep->key).setting;
  g_autofree const char **names = g_new0(const char *, sweep->count + 1);
  for (size_t i = 0; i < sweep->count; i++)
    names[i] = sweep->points[i].text;
  bsc_chart_axis(chart, BSC_AXIS_X, sweep->key, setting && places->numeric ? setting->unit : NULL);
  bsc_chart_link(chart, BSC_AXIS_X, BSC_KEY("sweep/%s", sweep->key));
  if (places->numeric)
    bsc_chart_log(chart, BSC_AXIS_X,
                  places->x[0] > 0 && places->x[sweep->count - 1] >= 30 * places->x[0]);
  else
    bsc_chart_categories(chart, BSC_AXIS_X, names);
  if (quantity == BSC_MEASURE_LOG_LIKELIHOOD)
    limit_likelihood(chart, places);
  if (quantity < BSC_N_MEASURES) {
    bsc_chart_axis(chart, BSC_AXIS_Y, _(bsc_measures[quantity].label),
                   is_fraction(quantity)             ? "%"
                   : quantity == BSC_MEASURE_SECONDS ? "s"
                                                     : NULL);
    return;
  }
  const size_t signal = sweep->parameters[quantity - BSC_N_MEASURES];
  g_autofree char *symbol = bsc_signal_symbol(sweep->scenario, signal);
  bsc_chart_axis(chart, BSC_AXIS_Y, symbol,
                 bsc_scenario_model(sweep->scenario)->signals[signal].unit);
}

static size_t list_quantities(const BscSweep *sweep, Quantity *quantities) {
  size_t count = 0;
  for (BscMeasure measure = 0; measure < BSC_N_MEASURES; measure++)
    if (bsc_sweep_has(sweep, measure) && measure != BSC_MEASURE_MONTE_CARLO_ERROR)
      quantities[count++] = measure;
  for (size_t i = 0; count > 0 && i < MIN(sweep->n_parameters, MOST_PARAMETERS); i++)
    quantities[count++] = BSC_N_MEASURES + i;
  return count;
}

BscFigure *bsc_figure_sweep(const BscSweep *sweep, GError **error) {
  Quantity quantities[BSC_N_MEASURES + MOST_PARAMETERS];
  const size_t count = list_quantities(sweep, quantities);
  if (count == 0)
    return bsc_figure_refuse(error, _("Every run of the sweep failed."));
  g_autofree double *x = g_new(double, sweep->count);
  g_autofree size_t *order = g_new(size_t, sweep->count);
  Places places = {sweep, TRUE, x, order};
  for (size_t i = 0; i < sweep->count; i++)
    places.numeric &= !isnan(sweep->points[i].number);
  for (size_t i = 0; i < sweep->count; i++)
    x[i] = places.numeric ? sweep->points[i].number : (double)i;
  gsl_sort_index(order, x, 1, sweep->count);
  gsl_sort(x, 1, sweep->count);
  const size_t columns = count == 4 ? 2 : count == 7 || count == 8 ? 4 : 3;
  BscFigure *figure = bsc_figure_new(NULL);
  for (size_t i = 0; i < count; i++) {
    BscChart *chart = bsc_figure_add(figure, BSC_KEY("sweep/%s/%zu", sweep->key, quantities[i]),
                                     i / columns, i % columns);
    set_axes(chart, &places, quantities[i]);
    if (i + columns < count)
      bsc_chart_bare(chart, BSC_AXIS_X);
    add_curves(chart, &places, quantities[i]);
  }
  return figure;
}

BscTextTable *bsc_sweep_table(const BscSweep *sweep, gboolean typeset) {
  Quantity quantities[BSC_N_MEASURES + MOST_PARAMETERS];
  const size_t count = list_quantities(sweep, quantities);
  BscTextTable *table = bsc_text_table_new(2);
  bsc_text_table_start_line(table, BSC_LINE_HEADING);
  bsc_text_table_add(table, sweep->key);
  bsc_text_table_add(table, _("Filter"));
  for (const Quantity *quantity = quantities; quantity < quantities + count; quantity++) {
    if (*quantity < BSC_N_MEASURES) {
      bsc_text_table_add(table, _(bsc_measures[*quantity].label));
      continue;
    }
    const size_t index = sweep->parameters[*quantity - BSC_N_MEASURES];
    const BscSignal *signal = &bsc_scenario_model(sweep->scenario)->signals[index];
    g_autofree char *name =
        typeset ? bsc_signal_symbol(sweep->scenario, index) : g_strdup(signal->name);
    bsc_text_table_take(table, g_strconcat(name, *signal->unit ? ", " : "", signal->unit, NULL));
  }
  for (const BscSweepPoint *point = sweep->points; point < sweep->points + sweep->count; point++)
    for (size_t f = 0; f < bsc_scenario_n_filters(point->scenario); f++) {
      const BscSweepRun *run = &point->runs[f];
      bsc_text_table_start_line(table, BSC_LINE_PLAIN);
      bsc_text_table_add(table, point->text);
      bsc_text_table_add(table, typeset ? bsc_filter_label(point->scenario, f)
                                        : bsc_scenario_filter_name(point->scenario, f));
      if (run->failure)
        bsc_text_table_add(table, _("Failed"));
      for (size_t i = 0; !run->failure && i < count; i++) {
        const size_t parameter = quantities[i] - BSC_N_MEASURES;
        bsc_text_table_take(
            table, quantities[i] < BSC_N_MEASURES
                       ? bsc_measure_format((BscMeasure)quantities[i], run->measures[quantities[i]])
                   : isnan(run->mean[parameter])
                       ? g_strdup("–")
                       : bsc_estimate_format(run->mean[parameter], run->sd[parameter], NULL));
      }
    }
  return table;
}
