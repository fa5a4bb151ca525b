/* One signal's distribution within a cloud. */
#pragma once

#include "filters/cloud.h"

/* The weight in each of `bins` equal bins from low to high. A cloud of sigma points counts as its
 * Gaussian, and a particle that carries a spread as a normal. */
void bsc_marginal_histogram(const BscCloud *cloud, size_t entry, double low, double high,
                            size_t bins, double *out);

/* For particles. `scratch` holds twice as many values as the cloud has points. */
double bsc_marginal_quantile(const BscCloud *cloud, size_t entry, double probability,
                             double *scratch);

/* The highest peak of a kernel density estimate, from `ess` effective particles with that mean and
 * deviation. */
double bsc_marginal_mode(const BscCloud *cloud, size_t entry, double mean, double deviation,
                         double ess);
