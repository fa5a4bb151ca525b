/* The joint input-state filter, for its own files. jis.c has the algorithm. */
#pragma once

#include "filters/kalman.h"

typedef struct {
  BscFilter filter;
  BscSigma sigma;
  BscFreeInputs inputs;
  BscGaussian estimate;
  BscGaussian predicted; /* with the inputs held, unless there is a `kalman`, which has its own */
  BscKalman *kalman;     /* for a linear system; else NULL */
  BscGaussian shown;     /* scratch */
} BscJis;

static inline const BscGaussian *bsc_jis_prior(const BscJis *jis) {
  return jis->kalman ? bsc_kalman_prior(jis->kalman) : &jis->predicted;
}

/* In jis-stages.c: */
void bsc_jis_snapshot(BscFilter *filter, BscCloud *cloud);
void bsc_jis_show_propagated(BscFilter *filter, BscCloud *cloud);
void bsc_jis_show_prior(BscFilter *filter, BscCloud *cloud);
void bsc_jis_show_input(BscFilter *filter, BscCloud *cloud);
void bsc_jis_describe(const BscFilterOptions *options, BscStageLine *lines);
