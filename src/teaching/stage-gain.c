#include "teaching/stage-gain.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

/* A sensor reads its signal plus its bias. */
static double with_reading(const BscCloud *cloud, size_t entry, const BscReading *reading) {
  return bsc_cloud_covariance(cloud, entry, reading->entry) +
         (reading->bias != BSC_NONE ? bsc_cloud_covariance(cloud, entry, reading->bias) : 0);
}

static double between_readings(const BscCycle *cycle, const BscCloud *cloud, size_t i, size_t j) {
  const BscReading *a = &cycle->readings[i], *b = &cycle->readings[j];
  return cycle->reading_noise[i * cycle->n_readings + j] + with_reading(cloud, a->entry, b) +
         (a->bias != BSC_NONE ? with_reading(cloud, a->bias, b) : 0);
}

double bsc_cycle_innovation(const BscCycle *cycle, size_t reading) {
  const BscCloud *before = cycle->shots[bsc_cycle_find(cycle, BSC_STAGE_OBSERVED)].cloud;
  const BscCloud *after = cycle->shots[bsc_cycle_find(cycle, BSC_STAGE_CORRECTED)].cloud;
  const BscReading *own = &cycle->readings[reading];
  /* The value has had the corrected bias taken off. */
  return own->value - bsc_cloud_mean(before, own->entry) +
         (own->bias != BSC_NONE
              ? bsc_cloud_mean(after, own->bias) - bsc_cloud_mean(before, own->bias)
              : 0);
}

double bsc_cycle_innovation_variance(const BscCycle *cycle, const BscCloud *cloud, size_t reading) {
  return between_readings(cycle, cloud, reading, reading);
}

static void solve(const BscCycle *cycle, const BscCloud *prior, const gsl_matrix *root,
                  size_t entry, double *gain) {
  for (size_t i = 0; i < cycle->n_readings; i++)
    gain[i] = with_reading(prior, entry, &cycle->readings[i]);
  gsl_vector_view vector = gsl_vector_view_array(gain, cycle->n_readings);
  gsl_linalg_cholesky_svx(root, &vector.vector);
}

static gboolean explains_move(const BscCycle *cycle, const BscShot *corrected, size_t entry,
                              const double *gain) {
  const BscCloud *prior = corrected[-1].cloud;
  const double before = bsc_cloud_mean(prior, entry);
  double expected = 0;
  for (size_t i = 0; i < cycle->n_readings; i++)
    expected += gain[i] * bsc_cycle_innovation(cycle, i);
  return fabs(bsc_cloud_mean(corrected->cloud, entry) - before - expected) <=
         1e-3 * fabs(expected) + 1e-6 * bsc_cloud_deviation(prior, entry) + 1e-12 * fabs(before);
}

gboolean bsc_cycle_gain(const BscCycle *cycle, size_t entry, double *gain) {
  const BscShot *corrected = &cycle->shots[bsc_cycle_find(cycle, BSC_STAGE_CORRECTED)];
  const size_t n = cycle->n_readings;
  if (n == 0 || corrected->stage != BSC_STAGE_CORRECTED || corrected->cloud->is_particles)
    return FALSE;
  const BscCloud *prior = corrected[-1].cloud;
  g_autofree double *cells = g_new(double, n *n);
  for (size_t i = 0; i < n * n; i++)
    cells[i] = between_readings(cycle, prior, i / n, i % n);
  gsl_matrix_view root = gsl_matrix_view_array(cells, n, n);
  if (gsl_linalg_cholesky_decomp1(&root.matrix) != GSL_SUCCESS)
    return FALSE;
  for (size_t state = 0; state < prior->size; state++) {
    if (bsc_cycle_signal(cycle, state)->role != BSC_ROLE_STATE)
      continue;
    solve(cycle, prior, &root.matrix, state, gain);
    if (!explains_move(cycle, corrected, state, gain))
      return FALSE;
  }
  solve(cycle, prior, &root.matrix, entry, gain);
  return TRUE;
}
