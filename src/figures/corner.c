#include "figures/corner.h"

#include "base/error.h"
#include "figures/curves.h"
#include "figures/posterior.h"
#include "figures/symbol.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { FEWEST_BINS = 10, MOST_BINS = 1280, CURVE_POINTS = 81 };

/* The contour that holds 90 % of a Gaussian in two dimensions: √(−2 ln 0.1) deviations. */
static const double contour = 2.146;

/* An axis stretches beyond the draws by at most this many times their range, on each side. */
static const double most_stretch = 1;

/* One quantity's axis. The limits are on its own scale, which may be that of the logarithm. */
typedef struct {
  size_t index;
  gboolean logarithmic;
  double first, last; /* of the draws */
  double low, high;
} Side;

static double to_scale(const Side *side, double value) {
  return side->logarithmic ? log(value) : value;
}

static double from_scale(const Side *side, double x) {
  return side->logarithmic ? exp(x) : x;
}

/* NULL if the filter has none to show for that quantity. */
static const BscAnswer *answer_of(const BscPosterior *posterior, size_t filter, size_t index) {
  return posterior->answers && index < posterior->prior->n_parameters &&
                 !posterior->answers[filter].failure &&
                 !bsc_scenario_filter(posterior->scenario, filter)->hidden
             ? &posterior->answers[filter]
             : NULL;
}

static double reach(const Side *side) {
  return most_stretch * (side->last - side->first);
}

static gboolean is_in_reach(const Side *side, double value) {
  return to_scale(side, value) > side->first - reach(side) &&
         to_scale(side, value) < side->last + reach(side);
}

static void stretch(Side *side, double value) {
  side->low = fmax(fmin(side->low, to_scale(side, value)), side->first - reach(side));
  side->high = fmin(fmax(side->high, to_scale(side, value)), side->last + reach(side));
}

static Side find_side(const BscPosterior *posterior, size_t index) {
  const BscMarginal *marginal = &posterior->marginals[index];
  Side side = {index, posterior->prior->quantities[index].prior.logarithm &&
                          marginal->high > 4 * marginal->low};
  gsl_stats_minmax(&side.first, &side.last, marginal->draws, 1, posterior->draws->count);
  /* A few draws far out in a tail would squeeze the rest. */
  const double low = to_scale(&side, marginal->low), high = to_scale(&side, marginal->high);
  side.first = fmax(to_scale(&side, side.first), low - (high - low));
  side.last = fmin(to_scale(&side, side.last), high + (high - low));
  if (!(side.last > side.first)) {
    const double half = side.first != 0 ? .01 * fabs(side.first) : 1;
    side.first -= half;
    side.last += half;
  }
  side.low = side.first;
  side.high = side.last;
  if (is_in_reach(&side, marginal->truth))
    stretch(&side, marginal->truth);
  for (size_t f = 0; f < bsc_scenario_n_filters(posterior->scenario); f++) {
    const BscAnswer *answer = answer_of(posterior, f, index);
    if (!answer || !is_in_reach(&side, answer->mean[index]))
      continue;
    stretch(&side, answer->mean[index] - contour * answer->sd[index]);
    stretch(&side, answer->mean[index] + contour * answer->sd[index]);
  }
  const double margin = .04 * (side.high - side.low);
  side.low -= margin;
  side.high += margin;
  return side;
}

static void set_axis(BscChart *chart, BscAxisId axis, const BscPosterior *posterior,
                     const Side *side, gboolean outer) {
  const BscInferred *quantity = &posterior->prior->quantities[side->index];
  g_autofree char *symbol = bsc_inferred_symbol(posterior, side->index),
                  *key = g_strconcat("posterior/", quantity->name, NULL);
  bsc_chart_axis(chart, axis, symbol, *quantity->unit ? quantity->unit : NULL);
  bsc_chart_log(chart, axis, side->logarithmic);
  bsc_chart_range(chart, axis, from_scale(side, side->low), from_scale(side, side->high));
  bsc_chart_link(chart, axis, key);
  if (!outer)
    bsc_chart_bare(chart, axis);
}

static BscStyle draws_style(double opacity) {
  return (BscStyle){
      .label = _("Posterior"), .key = "/posterior", .color = BSC_COLOR_MUTED, .opacity = opacity};
}

static BscStyle answer_style(const BscPosterior *posterior, size_t filter) {
  return (BscStyle){.label = bsc_filter_label(posterior->scenario, filter),
                    .key = bsc_scenario_filter_name(posterior->scenario, filter),
                    .color = bsc_filter_color(posterior->scenario, filter)};
}

/* Returns the cost of Shimazaki and Shinomoto (2007), which estimates the squared error of a
 * histogram with so many bins. It is doubled in its noise term, to prefer a smooth one. */
static double count_draws(const BscPosterior *posterior, const Side *side, size_t bins,
                          double *counts) {
  const double *draws = posterior->marginals[side->index].draws;
  bsc_fill(counts, bins, 0);
  for (size_t j = 0; j < posterior->draws->count; j++) {
    const double share = (to_scale(side, draws[j]) - side->first) / (side->last - side->first);
    if (share >= 0 && share < 1 + 1e-9)
      counts[MIN((size_t)(share * (double)bins), bins - 1)]++;
  }
  const double mean = gsl_stats_mean(counts, 1, bins);
  return (4 * mean - gsl_stats_variance_with_fixed_mean(counts, 1, bins, mean)) *
         (double)(bins * bins);
}

/* Narrow peaks that lie far apart need many, or they would look wider than a filter that has one of
 * them right. */
static size_t choose_bins(const BscPosterior *posterior, const Side *side, double *counts) {
  size_t best = FEWEST_BINS;
  double least = INFINITY;
  for (size_t bins = FEWEST_BINS; bins <= MOST_BINS; bins *= 2) {
    const double cost = count_draws(posterior, side, bins, counts);
    best = cost < least ? bins : best;
    least = fmin(least, cost);
  }
  return MAX(best, posterior->draws->count >= 1000 ? 2 * (size_t)FEWEST_BINS : FEWEST_BINS);
}

/* Drawn through the middles of its bins. Returns the greatest density, which the chart takes as its
 * unit. */
static double add_histogram(BscChart *chart, const BscPosterior *posterior, const Side *side) {
  double counts[MOST_BINS], x[MOST_BINS + 2], y[MOST_BINS + 2], zeros[MOST_BINS + 2] = {0};
  const size_t bins = choose_bins(posterior, side, counts);
  count_draws(posterior, side, bins, counts);
  const double most = gsl_stats_max(counts, 1, bins),
               width = (side->last - side->first) / (double)bins;
  for (size_t i = 0; i < bins + 2; i++) {
    x[i] = from_scale(side, side->first + width * CLAMP((double)i - .5, 0, (double)bins));
    y[i] = counts[CLAMP(i, 1, bins) - 1] / most;
  }
  BscStyle style = draws_style(1.1);
  bsc_chart_between(chart, bsc_values(x, bins + 2), bsc_values(zeros, bins + 2),
                    bsc_values(y, bins + 2), &style);
  style = draws_style(.8);
  style.dash = BSC_DASH_SOLID;
  style.width = 1;
  bsc_chart_line(chart, bsc_values(x, bins + 2), bsc_values(y, bins + 2), &style);
  return most / (double)posterior->draws->count / width;
}

/* The filter's mean and deviation, as a normal density. Returns its height. */
static double add_bell(BscChart *chart, const Side *side, double mean, double sd, double unit,
                       const BscStyle *style) {
  const double from = fmax(mean - 4 * sd, from_scale(side, side->low)),
               to = fmin(mean + 4 * sd, from_scale(side, side->high));
  double x[CURVE_POINTS], y[CURVE_POINTS];
  if (sd < 1e-3 * (from_scale(side, side->high) - from_scale(side, side->low))) {
    bsc_chart_rule(chart, BSC_AXIS_X, mean, style);
    return 0;
  }
  for (size_t i = 0; i < CURVE_POINTS; i++) {
    x[i] = from + (to - from) * (double)i / (CURVE_POINTS - 1);
    y[i] = to > from ? gsl_ran_gaussian_pdf(x[i] - mean, sd) * (side->logarithmic ? x[i] : 1) / unit
                     : NAN;
  }
  bsc_chart_line(chart, bsc_values(x, CURVE_POINTS), bsc_values(y, CURVE_POINTS), style);
  return gsl_stats_max(y, 1, CURVE_POINTS);
}

/* An arrow at the edge for a value that lies beyond it. `line` counts those so far. */
static void point_beyond(BscChart *chart, const Side *side, double value, double top, size_t *line,
                         BscStyle style) {
  if (isnan(value) || is_in_reach(side, value))
    return;
  const gboolean right = to_scale(side, value) > side->last;
  const double edge = right ? side->high : side->low,
               inward = (right ? -1 : 1) * (side->high - side->low),
               y = top * (.92 - .12 * (double)((*line)++ % 7));
  style.arrow = TRUE;
  style.dash = BSC_DASH_SOLID;
  bsc_chart_segments(chart, BSC_VALUE(from_scale(side, edge + .16 * inward)), BSC_VALUE(y),
                     BSC_VALUE(from_scale(side, edge + .01 * inward)), BSC_VALUE(y), &style);
}

static void draw_marginal(BscChart *chart, const BscPosterior *posterior, const Side *side) {
  const size_t index = side->index, filters = bsc_scenario_n_filters(posterior->scenario);
  const double unit = add_histogram(chart, posterior, side),
               truth = posterior->marginals[index].truth;
  const BscStyle truth_style = bsc_curves_truth_style();
  double top = 1;
  for (size_t f = 0; f < filters; f++) {
    const BscAnswer *answer = answer_of(posterior, f, index);
    const BscStyle style = answer_style(posterior, f);
    if (answer)
      top = fmax(top, add_bell(chart, side, answer->mean[index], answer->sd[index], unit, &style));
  }
  top = 1.08 * fmin(top, 1.8);
  if (!isnan(truth))
    bsc_chart_rule(chart, BSC_AXIS_X, truth, &truth_style);
  size_t line = 0;
  point_beyond(chart, side, truth, top, &line, truth_style);
  for (size_t f = 0; f < filters; f++)
    if (answer_of(posterior, f, index))
      point_beyond(chart, side, posterior->answers[f].mean[index], top, &line,
                   answer_style(posterior, f));
  bsc_chart_axis(chart, BSC_AXIS_Y, _("Relative density"), NULL);
  bsc_chart_range(chart, BSC_AXIS_Y, 0, top);
  bsc_chart_bare(chart, BSC_AXIS_Y);
}

static void draw_pair(BscChart *chart, const BscPosterior *posterior, size_t x, size_t y) {
  const BscMarginal *across = &posterior->marginals[x], *up = &posterior->marginals[y];
  const size_t count = posterior->draws->count;
  BscStyle style = draws_style(.6);
  style.width = 1.1;
  bsc_chart_cloud(chart, bsc_values(across->draws, count), bsc_values(up->draws, count),
                  BSC_NO_SERIES, &style);
  style = bsc_curves_truth_style();
  if (!isnan(across->truth))
    bsc_chart_rule(chart, BSC_AXIS_X, across->truth, &style);
  if (!isnan(up->truth))
    bsc_chart_rule(chart, BSC_AXIS_Y, up->truth, &style);
  for (size_t f = 0; f < bsc_scenario_n_filters(posterior->scenario); f++) {
    const BscAnswer *answer = answer_of(posterior, f, MAX(x, y));
    if (!answer)
      continue;
    const double sx = answer->sd[x], sy = answer->sd[y];
    style = answer_style(posterior, f);
    bsc_chart_ellipse(chart, answer->mean[x], answer->mean[y], sx * sx,
                      answer->correlation[x * posterior->prior->n_parameters + y] * sx * sy,
                      sy * sy, contour, &style);
    style.marker = BSC_MARKER_PLUS;
    bsc_chart_markers(chart, BSC_VALUE(answer->mean[x]), BSC_VALUE(answer->mean[y]), &style);
  }
}

BscFigure *bsc_figure_corner(const BscPosterior *drawn, BscScenario *scenario,
                             const size_t *quantities, size_t count) {
  BscPosterior shown = *drawn;
  const BscPosterior *posterior = &shown;
  shown.scenario = scenario;
  /* An exported figure must carry its own warning. */
  BscFigure *figure = bsc_figure_new(posterior->unmixed ? _("The sampler has not mixed") : NULL);
  g_autoptr(GString) names = g_string_new(NULL);
  for (size_t i = 0; i < count; i++)
    g_string_append_printf(names, i ? ",%s" : "%s",
                           posterior->prior->quantities[quantities[i]].name);
  bsc_figure_set_subject(figure, &(BscSubject){"posterior", names->str});
  g_autofree Side *sides = g_new(Side, count);
  for (size_t row = 0; row < count; row++) {
    sides[row] = find_side(posterior, quantities[row]);
    for (size_t column = 0; column <= row; column++) {
      g_autofree char *id =
          g_strdup_printf("posterior/%s/%s", posterior->prior->quantities[quantities[column]].name,
                          posterior->prior->quantities[quantities[row]].name);
      BscChart *chart = bsc_figure_add(figure, id, row, column);
      set_axis(chart, BSC_AXIS_X, posterior, &sides[column], row + 1 == count);
      if (column == row) {
        draw_marginal(chart, posterior, &sides[row]);
        continue;
      }
      set_axis(chart, BSC_AXIS_Y, posterior, &sides[row], column == 0);
      draw_pair(chart, posterior, quantities[column], quantities[row]);
    }
  }
  return figure;
}
