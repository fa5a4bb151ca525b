/* Small dense algebra, vectorised along rows.
 *
 * A matrix of size n has rows bsc_pitch(n) apart. A symmetric one holds its upper triangle. A
 * Cholesky root L is held transposed, so row j is column j of L, with zeros before the diagonal. */
#pragma once

#include "numerics/simd.h"

static inline size_t bsc_pitch(size_t size) {
  return bsc_round_up(size, 8);
}

/* A pivot below this fraction of its diagonal entry is rounding noise. Being relative, the test
 * does not depend on units. */
#define BSC_PIVOT_FLOOR 2e-15

typedef struct {
  /* Replaces a symmetric matrix by its root. A direction with no variance gets a zero column.
   * Returns the number of repairs: pivots that were negative and were taken as zero. */
  size_t (*cholesky)(double *matrix, size_t size);
  /* The same, faster, if every pivot keeps six digits or so; one that is a small difference of
   * large entries does not. Otherwise returns FALSE, and leaves the matrix in disorder. */
  gboolean (*try_cholesky)(double *matrix, size_t size);
  /* Row i of `out` = sum over k below `depth` of a[i * row_step + k * depth_step] * row k of `b`,
   * for `rows` rows. `b` and `out` have the pitch of `size`. */
  void (*multiply)(const double *a, size_t row_step, size_t depth_step, size_t rows, size_t depth,
                   const double *b, size_t size, double *out);
  /* The diagonal of L L', into a row of that pitch. */
  void (*variances)(const double *root, size_t size, double *out);
  /* Row i of `out` = sum over k of L[i][k] * row k of `in`. */
  void (*apply_root)(const double *root, size_t size, BscBatch in, BscBatch out);
  /* The inverse of apply_root, in place; a zero column gives a zero row. */
  void (*solve_root)(const double *root, size_t size, BscBatch batch);
  /* deviations = values - their weighted mean, which is returned. The weights sum to 1. */
  double (*centre)(const double *values, const double *weights, size_t lanes, double *deviations);
  /* The same for `count` chosen rows of `values`, and its inverse. */
  void (*centre_rows)(BscBatch values, const size_t *rows, size_t count, const double *weights,
                      double *means, BscBatch deviations);
  void (*shift_rows)(BscBatch deviations, const double *means, size_t count, BscBatch values,
                     const size_t *rows);
  /* out[i][j] = sum over the first `points` lanes of weight * row i * row j. `scratch` holds
   * points * bsc_pitch(size) values. */
  void (*gram)(BscBatch rows, size_t size, const double *weights, size_t points, double *scratch,
               double *out);
  /* sum of weight * (a - a_centre) * (b - b_centre) */
  double (*comoment)(const double *weights, const double *a, double a_centre, const double *b,
                     double b_centre, size_t lanes);
  /* out = values + offset */
  void (*shift)(const double *values, double offset, size_t lanes, double *out);
  /* out = the sum of v v' over `count` vectors, which have the pitch of `size`. */
  void (*squares)(const double *vectors, size_t count, size_t size, double *out);
} BscMatrixKernels;

BSC_DECLARE_KERNELS(BscMatrixKernels, bsc_matrix_kernels);

/* Solves the first `count` columns of L w = vector in place, and takes their share out of the rest
 * of the vector. Returns the log of the normal density of those `count` entries, and their squared
 * length w'w in `distance`. Zero columns are skipped. */
double bsc_root_whiten(const double *root, size_t size, size_t count, double *vector,
                       double *distance);

/* L L' += v v', by Givens rotations, which subtract no squares. Overwrites the vector. */
void bsc_root_update(double *root, size_t size, double *vector);

/* Entry (i, j) of L L'. */
double bsc_root_covariance(const double *root, size_t size, size_t i, size_t j);

/* A sum of logarithms that takes one logarithm for many terms. Start from {1, 0}. */
typedef struct {
  double product, sum;
} BscLogSum;

double bsc_log_sum_value(BscLogSum total);

static inline void bsc_log_sum_add(BscLogSum *total, double factor) {
  if (total->product < 1e-100 || total->product > 1e100)
    *total = (BscLogSum){1, bsc_log_sum_value(*total)};
  total->product *= factor;
}

/* log(exp(a) + exp(b)) */
double bsc_log_add(double a, double b);

#define BSC_LOG_2PI 1.8378770664093454836
