#include "filters/innovation.h"

#include "numerics/matrix.h"

#include <math.h>

double bsc_innovation_set(BscFilter *filter, double *residual, double *covariance) {
  BscMoments *moments = &filter->moments;
  const size_t m = filter->measurement.count;
  for (size_t i = 0; i < m; i++) {
    moments->innovation[i] = residual[i];
    moments->innovation_variance[i] = MAX(covariance[i * bsc_pitch(m) + i], 0);
  }
  BSC_KERNELS(bsc_matrix_kernels)->cholesky(covariance, m);
  return bsc_root_whiten(covariance, m, m, residual, &moments->nis);
}

void bsc_innovation_from_sums(BscFilter *filter, const BscMixture *noise, double total,
                              double *errors, double *products) {
  const size_t m = filter->measurement.count;
  const double *r = filter->measurement.variance;
  double offset, scale, spread;
  bsc_mixture_moments(noise, &offset, &scale, &spread);
  for (size_t i = 0; i < m; i++) {
    double *row = products + i * bsc_pitch(m);
    for (size_t j = i; j < m; j++)
      row[j] = (row[j] - errors[i] * errors[j] / total) / total + spread * sqrt(r[i] * r[j]);
    row[i] = MAX(row[i], 0) + scale * r[i];
    errors[i] = -errors[i] / total - offset * sqrt(r[i]);
  }
  bsc_innovation_set(filter, errors, products);
}
