/* Statistical linearisation splits f into A ξ, with A = Σ W (f − f̄) ξ', and a residual of
 * covariance Ω. With N the noise, the joint covariance is then a sum of squares,
 *
 *   [Pyy  Pyx]   [√(Ω + N)  A] [√(Ω + N)  A]'
 *   [Pxy  P  ] = [0         L] [0         L]
 *
 * whose columns are rotated into a triangle one by one. */
#include "filters/square-root.h"

#include "numerics/rotations.h"

#include <math.h>
#include <string.h>

/* The least pivot of a prediction, against its deviation and its mean. Below these a direction is
 * rounding noise, which a smoother would amplify on its way back through a decay. */
static const double least_of_deviation = 1e-11, least_of_mean = 1e-13;
/* A decay about a mean of 0 stops here, well before its square underflows. */
static const double least_of_all = 1e-130;

BscSquareRoot bsc_square_root_new(BscArena *arena, const BscRule *rule, size_t size) {
  return (BscSquareRoot){
      bsc_arena_batch(arena, size, rule->count), BSC_NEW(arena, double, (size * rule->size)),
      BSC_NEW(arena, double, (size * bsc_pitch(size))), BSC_NEW(arena, double, size + rule->size),
      BSC_NEW(arena, double, (rule->count * bsc_pitch(size)))};
}

static void linearise(BscSquareRoot *work, const BscTransition *transition) {
  const BscMatrixKernels *matrix = BSC_KERNELS(bsc_matrix_kernels);
  const BscRule *rule = transition->rule;
  const size_t lanes = rule->points.lanes;
  for (size_t i = 0; i < transition->size; i++) {
    const double *y = bsc_batch_row(transition->deviations, i);
    double *residual = memcpy(bsc_batch_row(work->residuals, i), y, lanes * sizeof *y);
    for (size_t k = 0; k < rule->size; k++) {
      const double *xi = bsc_batch_row(rule->points, k);
      const double slope = matrix->comoment(rule->covariance_weights, y, 0, xi, 0, lanes);
      work->slopes[k * transition->size + i] = slope;
      for (size_t point = 0; point < lanes; point++)
        residual[point] -= slope * xi[point];
    }
  }
}

/* Without a negative weight, Ω is semi-definite, and only rounding makes a pivot negative. */
static size_t factor_noise(BscSquareRoot *work, const BscTransition *transition) {
  const BscMatrixKernels *matrix = BSC_KERNELS(bsc_matrix_kernels);
  const BscRule *rule = transition->rule;
  const size_t m = transition->size;
  matrix->gram(work->residuals, m, rule->covariance_weights, rule->count, work->scratch,
               work->noise_root);
  bsc_covariance_add(transition->noise, transition->entries, m, transition->noise_factor,
                     work->noise_root, bsc_pitch(m));
  const size_t repairs = matrix->cholesky(work->noise_root, m);
  return rule->covariance_weights[0] < 0 ? repairs : 0;
}

static double least_pivot(double mean) {
  return least_of_mean * fabs(mean) + least_of_all;
}

gboolean bsc_root_nears_rounding(const double *root, size_t size, const double *mean) {
  gboolean nears = FALSE;
  for (size_t j = 0; j < size; j++) {
    const double pivot = root[j * bsc_pitch(size) + j];
    nears |= pivot > 0 && pivot < least_pivot(mean[j]);
  }
  return nears;
}

void bsc_root_raise_pivots(double *root, size_t size, size_t count, const double *mean,
                           double *scratch) {
  for (size_t j = 0; j < count; j++) {
    const double deviation = sqrt(bsc_root_covariance(root, size, j, j));
    const double least = least_of_deviation * deviation + least_pivot(mean[j]);
    if (deviation == 0 || root[j * bsc_pitch(size) + j] >= least)
      continue;
    bsc_fill(scratch, size, 0);
    scratch[j] = least;
    bsc_root_update(root, size, scratch);
  }
}

size_t bsc_square_root_factor(BscSquareRoot *work, const BscTransition *transition, double *out) {
  const size_t m = transition->size, n = transition->rule->size,
               size = m + (transition->root ? n : 0);
  linearise(work, transition);
  const size_t repairs = factor_noise(work, transition);
  bsc_fill(out, size * bsc_pitch(size), 0);
  for (size_t j = 0; j < m; j++)
    memcpy(out + j * bsc_pitch(size), work->noise_root + j * bsc_pitch(m), m * sizeof *out);
  for (size_t k = 0; k < n; k++) {
    memcpy(work->column, work->slopes + k * m, m * sizeof *out);
    if (transition->root)
      memcpy(work->column + m, transition->root + k * bsc_pitch(n), n * sizeof *out);
    bsc_root_update(out, size, work->column);
  }
  if (transition->mean)
    bsc_root_raise_pivots(out, size, m, transition->mean, work->column);
  return repairs;
}

void bsc_root_of_columns(double *columns, size_t count, size_t size, const BscCovariance *noise,
                         double scale, double *root) {
  const size_t pitch = bsc_pitch(size);
  bsc_fill(root, size * pitch, 0);
  for (size_t i = 0; i < noise->size; i++)
    for (size_t j = bsc_covariance_first(noise, i); j <= i; j++)
      root[j * pitch + i] = scale * bsc_covariance_root_at(noise, i, j);
  BSC_KERNELS(bsc_rotation_kernels)->update(root, size, columns, count);
}
