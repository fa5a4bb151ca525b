#include "figures/stage-frame.h"

#include "figures/symbol.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

enum { SAMPLED_FOR_SPAN = 2000 };

static const BscSpan empty = {INFINITY, -INFINITY};

double bsc_moment_measured(const BscStageMoment *moment) {
  const size_t first = bsc_cycle_find(moment->cycle, BSC_STAGE_PREDICTED) + 1;
  return moment->index == first ? moment->progress : moment->index > first;
}

static double disagreement(const BscCycle *cycle, size_t entry) {
  const BscCloud *curved = cycle->transforms[BSC_TRANSFORM_UNSCENTED],
                 *straight = cycle->transforms[BSC_TRANSFORM_LINEARISED];
  const double deviation = bsc_cloud_deviation(curved, entry);
  return hypot(bsc_cloud_mean(curved, entry) - bsc_cloud_mean(straight, entry),
               deviation - bsc_cloud_deviation(straight, entry)) /
         deviation;
}

size_t bsc_moment_bent_entry(const BscStageMoment *moment) {
  return disagreement(moment->cycle, moment->y) > disagreement(moment->cycle, moment->x) + 1e-3
             ? moment->y
             : moment->x;
}

BscPlaneGaussian bsc_plane_gaussian(const BscCloud *cloud, size_t i, size_t x, size_t y) {
  const BscCloudGaussian *gaussian = bsc_cloud_gaussian(cloud, i);
  const double *p = gaussian->covariance;
  const size_t n = cloud->size;
  return (BscPlaneGaussian){gaussian->weight,      gaussian->mean[x], gaussian->mean[y],
                            fmax(p[x * n + x], 0), p[x * n + y],      fmax(p[y * n + y], 0)};
}

BscPlaneGaussian bsc_moment_gaussian(const BscStageMoment *moment, size_t i, size_t x, size_t y) {
  const BscCloud *before = bsc_moment_before(moment), *after = bsc_moment_after(moment);
  const BscPlaneGaussian to = bsc_plane_gaussian(after, i, x, y);
  const size_t had = before->gaussians->len;
  const size_t source = bsc_moment_stage(moment) == BSC_STAGE_COPIED
                            ? moment->cycle->parents[i]
                            : i * had / after->gaussians->len;
  if (source >= had)
    return to;
  const BscPlaneGaussian from = bsc_plane_gaussian(before, source, x, y);
  return (BscPlaneGaussian){bsc_moment_blend(moment, from.weight, to.weight),
                            bsc_moment_blend(moment, from.x, to.x),
                            bsc_moment_blend(moment, from.y, to.y),
                            bsc_moment_blend(moment, from.variance_x, to.variance_x),
                            bsc_moment_blend(moment, from.covariance, to.covariance),
                            bsc_moment_blend(moment, from.variance_y, to.variance_y)};
}

void bsc_chart_gaussian(BscChart *chart, BscPlaneGaussian gaussian, const BscStyle *style) {
  bsc_chart_ellipse(chart, gaussian.x, gaussian.y, gaussian.variance_x, gaussian.covariance,
                    gaussian.variance_y, 2, style);
}

static BscSpan join(BscSpan a, BscSpan b) {
  return (BscSpan){fmin(a.low, b.low), fmax(a.high, b.high)};
}

static BscSpan around(double centre, double reach) {
  return isfinite(centre + reach) ? (BscSpan){centre - reach, centre + reach} : empty;
}

static double width(BscSpan span) {
  return span.high - span.low;
}

/* Leaves out the outermost particles, so that one stray cannot flatten the rest. */
static BscSpan bulk(const BscCloud *cloud, size_t entry) {
  double sample[SAMPLED_FOR_SPAN];
  size_t count = 0;
  for (size_t j = 0; j < cloud->count; j += cloud->count / SAMPLED_FOR_SPAN + 1) {
    sample[count] = bsc_cloud_values(cloud, entry)[j];
    count += isfinite(sample[count]) && (!cloud->is_particles || cloud->weights[j] > 0);
  }
  gsl_sort(sample, 1, count);
  const size_t strays = cloud->is_particles ? count / 250 : 0;
  BscSpan span = count > 0 ? (BscSpan){sample[strays], sample[count - 1 - strays]} : empty;
  for (size_t i = 0; i < cloud->gaussians->len; i++) {
    const BscPlaneGaussian gaussian = bsc_plane_gaussian(cloud, i, entry, entry);
    if (gaussian.weight > 1e-4)
      span = join(span, around(gaussian.x, 2.4 * sqrt(gaussian.variance_x)));
  }
  return span;
}

static BscSpan with_margin(BscSpan span) {
  if (!isfinite(width(span)))
    return (BscSpan){-1, 1};
  const double centre = span.low + width(span) / 2;
  const double least = 1e-9 * fabs(centre), reach = fmax(0.58 * width(span), least);
  return around(centre, reach > 0 ? reach : 1);
}

BscSpan bsc_clouds_span(BscCloud *const *clouds, size_t count, size_t entry) {
  BscSpan span = empty;
  for (size_t i = 0; i < count; i++)
    span = join(span, bulk(clouds[i], entry));
  return with_margin(span);
}

static BscSpan over_stages(const BscCycle *cycle, BscStage first, BscStage last, size_t entry) {
  BscSpan span = empty;
  for (size_t i = 0; i < cycle->count; i++)
    if (cycle->shots[i].stage >= first && cycle->shots[i].stage <= last)
      span = join(span, bulk(cycle->shots[i].cloud, entry));
  return span;
}

static BscSpan at_start(const BscCycle *cycle, size_t entry) {
  return over_stages(cycle, BSC_STAGE_PRIOR, BSC_STAGE_DRAWN, entry);
}

static BscSpan once_moved(const BscCycle *cycle, size_t entry) {
  return cycle->row == 0 ? at_start(cycle, entry)
                         : over_stages(cycle, BSC_STAGE_PROPAGATED, BSC_STAGE_PREDICTED, entry);
}

gboolean bsc_cycle_outruns_axis(const BscCycle *cycle, size_t entry) {
  const BscSpan start = at_start(cycle, entry), moved = once_moved(cycle, entry);
  return width(join(start, moved)) > 3 * fmax(width(start), width(moved));
}

static BscSpan span_of_shot(const BscCycle *cycle, size_t index, size_t entry) {
  const BscStage stage = cycle->shots[index].stage;
  const BscSpan start = at_start(cycle, entry), moved = once_moved(cycle, entry);
  if (stage == BSC_STAGE_SMOOTHED)
    return with_margin(over_stages(cycle, BSC_STAGE_CORRECTED, stage, entry));
  if (stage > BSC_STAGE_PREDICTED) {
    const BscReading *reading = bsc_cycle_reading(cycle, entry);
    const BscSpan later =
        over_stages(cycle, BSC_STAGE_INPUT_UPDATED, MAX(stage, BSC_STAGE_COPIED), entry);
    const BscSpan seen = reading ? around(reading->value, sqrt(reading->variance)) : empty;
    return with_margin(join(join(moved, later), seen));
  }
  if (!bsc_cycle_outruns_axis(cycle, entry))
    return with_margin(join(start, moved));
  const BscSpan own = stage <= BSC_STAGE_DRAWN ? start : moved;
  return with_margin(around(own.low + width(own) / 2, fmax(width(start), width(moved)) / 2));
}

BscSpan bsc_moment_span(const BscStageMoment *moment, size_t entry) {
  const BscSpan to = span_of_shot(moment->cycle, moment->index, entry);
  if (moment->index == 0 || moment->progress >= 1)
    return to;
  const BscSpan from = span_of_shot(moment->cycle, moment->index - 1, entry);
  return (BscSpan){bsc_moment_blend(moment, from.low, to.low),
                   bsc_moment_blend(moment, from.high, to.high)};
}

char *bsc_entry_symbol(const BscCycle *cycle, size_t entry) {
  return bsc_signal_symbol(cycle->scenario, cycle->shots->cloud->channels[entry].signal);
}

void bsc_chart_entry_axis(BscChart *chart, BscAxisId axis, const BscCycle *cycle, size_t entry,
                          BscSpan span) {
  g_autofree char *symbol = bsc_entry_symbol(cycle, entry);
  bsc_chart_axis(chart, axis, symbol, bsc_cycle_signal(cycle, entry)->unit);
  bsc_chart_range(chart, axis, span.low, span.high);
}
