/* Bayes' rule for one reading of one signal, with numbers that a class may change. A second signal,
 * which the sensor does not read, follows through its correlation with the first. */
#pragma once

#include "teaching/stage-cycle.h"

/* The first four can be dragged. The last two are the ends of the axis. */
typedef enum {
  BSC_WHAT_IF_PRIOR,
  BSC_WHAT_IF_PRIOR_SD,
  BSC_WHAT_IF_READING,
  BSC_WHAT_IF_NOISE_SD,
  BSC_WHAT_IF_FROM,
  BSC_WHAT_IF_TO,
  BSC_N_WHAT_IF_VALUES,
} BscWhatIfValue;

enum { BSC_WHAT_IF_HANDLES = BSC_WHAT_IF_FROM };

/* Their keys in a lesson's "drag". */
extern const char *const bsc_what_if_keys[BSC_N_WHAT_IF_VALUES];

typedef struct {
  double values[BSC_N_WHAT_IF_VALUES];
  size_t entry, other; /* in the cycle's clouds; `other` is BSC_NONE if there is no second signal */
  double other_mean, other_sd, correlation;
} BscWhatIf;

typedef struct {
  double gain, mean, variance;
  double other_mean, other_variance, covariance;
} BscWhatIfPosterior;

/* Starts from the row's prediction and its reading of `entry`, which must have one. Those of
 * `given` that are not NaN take the place of the row's own values. */
BscWhatIf bsc_what_if_of(const BscCycle *cycle, size_t entry, size_t other,
                         const double given[BSC_N_WHAT_IF_VALUES]);

BscWhatIfPosterior bsc_what_if_posterior(const BscWhatIf *what_if);

/* Where a handle stands on the axis: at a mean, or two deviations from it. */
double bsc_what_if_handle(const BscWhatIf *what_if, BscWhatIfValue handle);

/* Both keep the handle on the axis, and a deviation above 0. */
void bsc_what_if_drag(BscWhatIf *what_if, BscWhatIfValue handle, double position);
void bsc_what_if_nudge(BscWhatIf *what_if, BscWhatIfValue handle, int steps);
