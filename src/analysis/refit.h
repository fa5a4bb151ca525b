/* Which few changes make a record likeliest: a factor on all of Q, one on each R, and one on the
 * parameters that set the model's frequencies. It is coarse, as it only has to point the way. */
#pragma once

#include "analysis/probe.h"

typedef struct {
  size_t rows;         /* that it looked at */
  double own_shortage; /* of the result's log-likelihood, below that of a UKF with the same noise */
  double noise_gain;   /* in log-likelihood, by changing Q and R */
  /* The likeliest frequencies over the model's, or 1 if they explain nothing that Q and R do not.
   */
  double frequency;
  double likeliest; /* the log-likelihood that the best of those changes reaches */
} BscRefit;

/* Leaves the likeliest factors in the probe, with 1 for any that the record does not insist on.
 * FALSE if the model is too large to try, or a UKF does worse on it than the result's filter. */
gboolean bsc_refit(BscProbe *probe, BscRefit *refit);

/* How many modes make a structure's record far likelier than all that `refit` has tried with its
 * own, or 0. `probe` is the one that was refitted. */
size_t bsc_refit_modes(BscProbe *probe, const BscRefit *refit);
