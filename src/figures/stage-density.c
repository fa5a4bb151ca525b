#include "figures/stage-density.h"

#include "base/error.h"

#include <math.h>

enum { CURVE_POINTS = 241, BINS = 48 };

size_t bsc_moment_sensor(const BscStageMoment *moment) {
  const BscCycle *cycle = moment->cycle;
  if (cycle->n_readings == 0 || bsc_cycle_reading(cycle, moment->y))
    return moment->y;
  return bsc_cycle_reading(cycle, moment->x) ? moment->x : cycle->readings->entry;
}

static double bell(double x, double mean, double variance) {
  return variance > 0 ? exp(-(x - mean) * (x - mean) / (2 * variance)) : x == mean;
}

void bsc_chart_bell(BscChart *chart, BscSpan span, double mean, double variance, double height,
                    const BscStyle *style) {
  /* A curve far narrower than the axis still gets all the points. */
  const double reach = fmax(5 * sqrt(variance), 1e-4 * (span.high - span.low));
  const double low = fmax(span.low, mean - reach), high = fmin(span.high, mean + reach);
  double x[CURVE_POINTS], y[CURVE_POINTS];
  for (size_t i = 0; i < CURVE_POINTS; i++) {
    x[i] = low + (high - low) * (double)i / (CURVE_POINTS - 1);
    y[i] = height * bell(x[i], mean, fmax(variance, reach * reach / 25));
  }
  if (low < high)
    bsc_chart_line(chart, bsc_values(x, CURVE_POINTS), bsc_values(y, CURVE_POINTS), style);
}

/* Returns the tallest. */
static double fill_bins(BscSpan span, const BscCloud *cloud, size_t entry, double heights[BINS]) {
  const double width = (span.high - span.low) / BINS;
  double tallest = 0;
  bsc_fill(heights, BINS, 0);
  for (size_t j = 0; cloud->is_particles && j < cloud->count; j++) {
    const double bin = (bsc_cloud_values(cloud, entry)[j] - span.low) / width;
    if (bin >= 0 && bin < BINS) {
      heights[(size_t)bin] += cloud->weights[j] * sqrt(2 * G_PI) / width;
      tallest = fmax(tallest, heights[(size_t)bin]);
    }
  }
  return tallest;
}

void bsc_chart_bins(BscChart *chart, BscSpan span, const BscCloud *cloud, size_t entry, double peak,
                    const BscStyle *style) {
  const double width = (span.high - span.low) / BINS;
  double centres[BINS], heights[BINS];
  fill_bins(span, cloud, entry, heights);
  for (size_t i = 0; i < BINS; i++) {
    centres[i] = span.low + ((double)i + .5) * width;
    heights[i] /= peak;
  }
  bsc_chart_bars(chart, BSC_AXIS_X, bsc_values(centres, BINS), bsc_values(heights, BINS), width,
                 style);
}

static double peak_of(BscPlaneGaussian gaussian, BscSpan span) {
  return gaussian.weight / fmax(sqrt(gaussian.variance_x), 1e-4 * (span.high - span.low));
}

/* The components, their sum and the particles, with the tallest at 1. */
static void draw_mixture(BscChart *chart, const BscStageMoment *moment, size_t entry,
                         BscSpan span) {
  const size_t count = bsc_moment_after(moment)->gaussians->len;
  double x[CURVE_POINTS], y[CURVE_POINTS] = {0}, bins[BINS];
  double top = bsc_moment_blend(moment, fill_bins(span, bsc_moment_before(moment), entry, bins),
                                fill_bins(span, bsc_moment_after(moment), entry, bins));
  for (size_t k = 0; k < CURVE_POINTS; k++)
    x[k] = span.low + (span.high - span.low) * (double)k / (CURVE_POINTS - 1);
  for (size_t i = 0; i < count; i++) {
    const BscPlaneGaussian part = bsc_moment_gaussian(moment, i, entry, entry);
    for (size_t k = 0; part.weight > 0 && k < CURVE_POINTS; k++) {
      y[k] += peak_of(part, span) * bell(x[k], part.x, part.variance_x);
      top = fmax(top, fmax(y[k], peak_of(part, span)));
    }
  }
  BscStyle style = {.color = bsc_moment_color(moment),
                    .dash = BSC_DASH_SOLID,
                    .width = 1.2,
                    .label = _("Components")};
  if (bsc_moment_after(moment)->count > 0 && moment->progress > 0)
    bsc_chart_bins(chart, span, bsc_moment_after(moment), entry, top,
                   BSC_STYLE(.color = style.color,
                             .opacity = .35 * (bsc_moment_stage(moment) == BSC_STAGE_REFITTED
                                                   ? 1
                                                   : moment->progress)));
  for (size_t i = 0; i < count; i++) {
    const BscPlaneGaussian part = bsc_moment_gaussian(moment, i, entry, entry);
    if (part.weight > 0)
      bsc_chart_bell(chart, span, part.x, part.variance_x, peak_of(part, span) / top, &style);
  }
  for (size_t k = 0; k < CURVE_POINTS; k++)
    y[k] /= top;
  bsc_chart_line(
      chart, bsc_values(x, CURVE_POINTS), bsc_values(y, CURVE_POINTS),
      BSC_STYLE(.label = _("Their sum"), .color = style.color, .dash = BSC_DASH_SOLID, .width = 3));
}

static void draw_single(BscChart *chart, const BscStageMoment *moment, size_t entry, BscSpan span) {
  const BscStage stage = bsc_moment_stage(moment);
  const BscPlaneGaussian now = bsc_moment_gaussian(moment, 0, entry, entry);
  const BscPlaneGaussian before = bsc_plane_gaussian(bsc_moment_before(moment), 0, entry, entry);
  const BscReading *reading = bsc_cycle_reading(moment->cycle, entry);
  const BscColor color = bsc_moment_color(moment);
  if (stage == BSC_STAGE_INPUT_UPDATED || stage == BSC_STAGE_CORRECTED ||
      stage == BSC_STAGE_PREDICTED || stage == BSC_STAGE_SMOOTHED)
    bsc_chart_bell(chart, span, before.x, before.variance_x, 1,
                   BSC_STYLE(.label = _("Before"), .color = BSC_COLOR_MUTED, .width = 1.2,
                             .dash = BSC_DASH_DOTTED));
  if (reading && stage == BSC_STAGE_OBSERVED)
    bsc_chart_bell(chart, span, now.x, now.variance_x + moment->progress * reading->variance, 1,
                   BSC_STYLE(.color = color, .dash = BSC_DASH_DASHED));
  if (reading && stage == BSC_STAGE_CORRECTED)
    bsc_chart_bell(chart, span, reading->value, reading->variance, 1,
                   BSC_STYLE(.label = _("Likelihood"), .key = "likelihood",
                             .color = bsc_moment_likelihood_color(moment), .dash = BSC_DASH_SOLID,
                             .width = 2));
  bsc_chart_bell(chart, span, now.x, now.variance_x, 1,
                 BSC_STYLE(.color = color, .dash = BSC_DASH_SOLID, .width = 2.2));
}

/* A light component can be many times wider than the mixture. */
static BscSpan mixture_span(const BscStageMoment *moment, size_t entry) {
  const BscCloud *before = bsc_moment_before(moment), *after = bsc_moment_after(moment);
  const double middle =
      bsc_moment_blend(moment, bsc_cloud_mean(before, entry), bsc_cloud_mean(after, entry));
  const double reach = 2.6 * bsc_moment_blend(moment, bsc_cloud_deviation(before, entry),
                                              bsc_cloud_deviation(after, entry));
  return reach > 1e-9 * fabs(middle) ? (BscSpan){middle - reach, middle + reach}
                                     : bsc_moment_span(moment, entry);
}

static size_t choose_entry(const BscStageMoment *moment) {
  const BscStage stage = bsc_moment_stage(moment);
  const size_t input = bsc_cycle_unknown(moment->cycle, BSC_ROLE_INPUT);
  if (bsc_cycle_fits_mixture(moment->cycle))
    return moment->x;
  if (bsc_cycle_has(moment->cycle, BSC_STAGE_INPUT_UPDATED) && input != BSC_NONE &&
      stage < BSC_STAGE_OBSERVED)
    return input;
  return stage == BSC_STAGE_SMOOTHED && input != BSC_NONE ? input : bsc_moment_sensor(moment);
}

void bsc_draw_stage_density(BscChart *chart, const BscStageMoment *moment) {
  const size_t entry = choose_entry(moment);
  const BscReading *reading = bsc_cycle_reading(moment->cycle, entry);
  const BscCloud *cloud = bsc_moment_after(moment);
  const double measured = reading ? bsc_moment_measured(moment) : 0;
  BscSpan span = bsc_cycle_fits_mixture(moment->cycle) && !reading ? mixture_span(moment, entry)
                                                                   : bsc_moment_span(moment, entry);
  const double room =
      .15 * (span.high - span.low) + (reading ? measured * sqrt(reading->variance) : 0);
  span = (BscSpan){span.low - room, span.high + room};
  bsc_chart_entry_axis(chart, BSC_AXIS_X, moment->cycle, entry, span);
  bsc_chart_title(chart, reading && bsc_moment_stage(moment) == BSC_STAGE_OBSERVED
                             ? _("Dashed: with sensor noise")
                             : _("Density"));
  bsc_chart_axis(chart, BSC_AXIS_Y, _("Relative height"), NULL);
  bsc_chart_range(chart, BSC_AXIS_Y, 0, 1.08);
  (cloud->is_particles ? draw_mixture : draw_single)(chart, moment, entry, span);
  if (reading && measured > 0)
    bsc_chart_rule(chart, BSC_AXIS_X, reading->value,
                   BSC_STYLE(.label = _("Measured"), .color = BSC_COLOR_INK, .width = 1,
                             .dash = BSC_DASH_DASHED, .opacity = measured));
}
