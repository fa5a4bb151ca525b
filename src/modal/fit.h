/* Values of a model's parameters with which its linearisation has a record's modes. */
#pragma once

#include "modal/match.h"

enum { BSC_MOST_STATES_TO_FIT = 120 };

typedef struct {
  size_t signal;
  double low, high; /* bounds, which may be infinite */
  double spread;    /* set by the fit: the deviation of its logarithm */
} BscFitParameter;

/* Whether the parameter changes the linearised model, and not only in a sliver about rest as
 * friction does. `values` has one for each signal. */
gboolean bsc_parameter_moves_modes(const BscModel *model, const double *values, size_t signal,
                                   BscPorts ports);

/* Changes those parameters among the values, which may start many decades off, or at 0. They keep
 * their signs. Frequencies count most, then the shapes, the size of the response and the damping;
 * what none of these tells stays in the proportions with which it started. */
void bsc_fit_modes(const BscIdentification *record, const BscModel *model,
                   BscFitParameter *parameters, size_t count, double *values,
                   GCancellable *cancellable);
