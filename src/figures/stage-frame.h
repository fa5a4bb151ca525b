/* What the charts of a stage share: which moment is drawn, and what the axes show of it. */
#pragma once

#include "chart/figure.h"
#include "figures/symbol.h"
#include "teaching/stage-cycle.h"

/* A moment on the way from shot `index` - 1 to shot `index`. */
typedef struct {
  const BscCycle *cycle;
  size_t index;
  double progress; /* from 0 to 1 */
  size_t x, y;     /* entries of the clouds */
} BscStageMoment;

typedef struct {
  double low, high;
} BscSpan;

static inline BscStage bsc_moment_stage(const BscStageMoment *moment) {
  return moment->cycle->shots[moment->index].stage;
}

static inline const BscCloud *bsc_moment_after(const BscStageMoment *moment) {
  return moment->cycle->shots[moment->index].cloud;
}

static inline const BscCloud *bsc_moment_before(const BscStageMoment *moment) {
  return moment->cycle->shots[moment->index - (moment->index > 0)].cloud;
}

static inline double bsc_moment_blend(const BscStageMoment *moment, double before, double after) {
  return moment->progress >= 1 ? after : before + (after - before) * moment->progress;
}

static inline BscColor bsc_moment_color(const BscStageMoment *moment) {
  return bsc_filter_color(moment->cycle->scenario, moment->cycle->filter);
}

/* Amber, unless that is the filter's own colour. */
static inline BscColor bsc_moment_likelihood_color(const BscStageMoment *moment) {
  return bsc_color_series(bsc_moment_color(moment) == bsc_color_series(4) ? 5 : 4);
}

/* Rises from 0 to 1 during the first stage that uses the measurement. */
double bsc_moment_measured(const BscStageMoment *moment);

/* Of the two axes, the one on which the transforms disagree more; x if neither shows much. */
size_t bsc_moment_bent_entry(const BscStageMoment *moment);

/* A Gaussian in the plane of two entries. */
typedef struct {
  double weight, x, y, variance_x, covariance, variance_y;
} BscPlaneGaussian;

/* Gaussian `i` of a cloud, and the same on its way from the one that it descends from. */
BscPlaneGaussian bsc_plane_gaussian(const BscCloud *cloud, size_t i, size_t x, size_t y);
BscPlaneGaussian bsc_moment_gaussian(const BscStageMoment *moment, size_t i, size_t x, size_t y);

/* Draws the contour at two deviations. */
void bsc_chart_gaussian(BscChart *chart, BscPlaneGaussian gaussian, const BscStyle *style);

/* What an axis shows of an entry. A step may move a cloud by many times its width, and then the
 * axis goes along with it. */
BscSpan bsc_moment_span(const BscStageMoment *moment, size_t entry);
gboolean bsc_cycle_outruns_axis(const BscCycle *cycle, size_t entry);

/* The bulk of some clouds along an entry, with a margin. */
BscSpan bsc_clouds_span(BscCloud *const *clouds, size_t count, size_t entry);

/* Names an axis after an entry, and fixes its range. */
void bsc_chart_entry_axis(BscChart *chart, BscAxisId axis, const BscCycle *cycle, size_t entry,
                          BscSpan span);
char *bsc_entry_symbol(const BscCycle *cycle, size_t entry);
