/* Lets an observer see the stages inside a filter's cycle. Watching changes no result, and a filter
 * that nobody watches pays one test for each stage. */
#pragma once

#include "filters/filter.h"

/* In the order of a cycle. Each filter has some of them. */
typedef enum {
  BSC_STAGE_PRIOR,         /* opens row 0, which has no prediction */
  BSC_STAGE_STARTED,       /* opens any other row, with what the row before left */
  BSC_STAGE_DRAWN,         /* the points of a rule */
  BSC_STAGE_PROPAGATED,    /* those points through G */
  BSC_STAGE_PREDICTED,     /* the outcome of the time update */
  BSC_STAGE_INPUT_UPDATED, /* DKF-UKF and JIS */
  BSC_STAGE_OBSERVED,      /* the points through H */
  BSC_STAGE_CORRECTED,     /* each Gaussian after its Kalman update */
  BSC_STAGE_SAMPLED,       /* particles drawn from a proposal that has seen y */
  BSC_STAGE_WEIGHED,
  BSC_STAGE_REFITTED, /* by EM */
  BSC_STAGE_SELECTED, /* the parents, or the decision to keep all particles */
  BSC_STAGE_COPIED,   /* this and the rest happen as the next row's prediction begins */
  BSC_STAGE_REGULARISED,
  BSC_STAGE_REPLACED,
  BSC_STAGE_MUTATED,
  BSC_STAGE_MOVED,    /* by Metropolis */
  BSC_STAGE_SMOOTHED, /* by later rows; no filter reports it, but a fixed-lag smoother's cycle has
                         it */
  BSC_N_STAGES,
} BscStage;

/* A stage as a line of the algorithm in the Step view. The texts are marked with N_(). */
struct BscStageLine {
  const char *text;     /* NULL if the filter has no such stage */
  const char *equation; /* as bsc_equation_markup reads it */
  const char *remark;   /* what the caption says of this filter in particular, or NULL */
};

/* Parts two equations of one line. */
#define BSC_GAP "\u2003\u2003"

/* Particles are moved and weighed in one pass, so from CORRECTED on they have their new weights. */
typedef struct {
  BscStage stage;
  size_t row;              /* whose cycle this is part of */
  BscCloud *cloud;         /* made for this report; take a reference to keep it */
  const uint32_t *parents; /* of each particle, if SELECTED resamples; otherwise NULL */
} BscStageReport;

/* Set filter->observer to watch, and to NULL to stop, between any two calls. It is called on the
 * caller's thread. */
struct BscObserver {
  void (*see)(BscObserver *observer, const BscStageReport *report);
};

/* The rest is for filters. A BscShow fills an empty cloud, and may touch only scratch. */
typedef void (*BscShow)(BscFilter *filter, BscCloud *cloud);

void bsc_stage_report(BscFilter *filter, BscStage stage, BscShow show, const uint32_t *parents);

static inline void bsc_stage(BscFilter *filter, BscStage stage, BscShow show) {
  if (G_UNLIKELY(filter->observer))
    bsc_stage_report(filter, stage, show, NULL);
}
