/* Innovations and their NIS, for filters whose prediction of y is not one Gaussian. Matrices are
 * over the entries of the filter's present measurement, and are overwritten. */
#pragma once

#include "filters/filter.h"
#include "models/mixture.h"

/* From y - ŷ and its covariance, R included. Returns the residual's normal log-density. */
double bsc_innovation_set(BscFilter *filter, double *residual, double *covariance);

/* From Σ w, Σ w e and Σ w e e' of the errors e = H(x) - y, and the sensors' noise. */
void bsc_innovation_from_sums(BscFilter *filter, const BscMixture *noise, double total,
                              double *errors, double *products);
