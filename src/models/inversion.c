#include "models/inversion.h"

#include "numerics/dot.h"
#include "numerics/eigenvectors.h"
#include "numerics/phi-functions.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

void bsc_linear_balance(BscLinearModel *linear) {
  const size_t n = linear->n_states, r = linear->n_inputs;
  g_autofree double *scales = g_new(double, n);
  gsl_matrix_view a = gsl_matrix_view_array(linear->a, n, n);
  gsl_vector_view diagonal = gsl_vector_view_array(scales, n);
  gsl_linalg_balance_matrix(&a.matrix, &diagonal.vector);
  for (size_t k = 0; k < n * r; k++)
    linear->b[k] /= scales[k / r];
  for (size_t k = 0; k < linear->n_outputs * n; k++)
    linear->c[k] *= scales[k % n];
}

BscLinearModel bsc_linear_sample(BscArena *arena, const BscLinearModel *linear, double dt) {
  const size_t n = linear->n_states, r = linear->n_inputs;
  BscLinearModel sampled = *linear;
  sampled.a = BSC_NEW(arena, double, (n * n));
  sampled.b = BSC_NEW(arena, double, (n * r));
  bsc_add_multiple(dt, linear->a, n * n, sampled.a);
  BscPhiFunctions *phi = bsc_phi_functions_new(arena, n, n, 1);
  bsc_phi_functions_compute(phi, sampled.a);
  for (size_t i = 0; i < n; i++)
    for (size_t k = 0; k < n; k++) {
      sampled.a[i * n + k] = bsc_phi_change(phi, i, k) + (i == k);
      bsc_add_multiple(dt * bsc_phi(phi, 1, i, k), linear->b + k * r, r, sampled.b + i * r);
    }
  return sampled;
}

double complex *bsc_linear_transfer(BscArena *arena, const BscLinearModel *linear,
                                    double complex s) {
  const size_t n = linear->n_states, r = linear->n_inputs, m = linear->n_outputs;
  g_autofree double complex *entries = g_new(double complex, (n * n)),
                            *x = g_new(double complex, n);
  g_autofree size_t *order = g_new(size_t, n);
  for (size_t k = 0; k < n * n; k++)
    entries[k] = (k % (n + 1) == 0 ? s : 0) - linear->a[k];
  gsl_matrix_complex_view matrix = gsl_matrix_complex_view_array((double *)entries, n, n);
  gsl_vector_complex_view vector = gsl_vector_complex_view_array((double *)x, n);
  gsl_permutation permutation = {n, order};
  gsl_linalg_complex_LU_decomp(&matrix.matrix, &permutation, &(int){0});
  for (size_t i = 0; i < n; i++)
    if (!isnormal(cabs(entries[i * (n + 1)])))
      return NULL;
  double complex *transfer = BSC_NEW(arena, double complex, (r * m));
  for (size_t j = 0; j < r; j++) {
    for (size_t i = 0; i < n; i++)
      x[i] = linear->b[i * r + j];
    gsl_linalg_complex_LU_svx(&matrix.matrix, &permutation, &vector.vector);
    for (size_t i = 0; i < m; i++) {
      transfer[j * m + i] = linear->d[i * r + j];
      for (size_t k = 0; k < n; k++)
        transfer[j * m + i] += linear->c[i * n + k] * x[k];
    }
  }
  return transfer;
}

static double complex inner(const double complex *a, const double complex *b, size_t size) {
  double complex sum = 0;
  for (size_t i = 0; i < size; i++)
    sum += conj(a[i]) * b[i];
  return sum;
}

/* Gram–Schmidt, with that input last. */
double bsc_transfer_own_part(const BscLinearModel *linear, const double complex *transfer,
                             const double complex *weights, size_t input, double *whole) {
  const size_t r = linear->n_inputs, m = linear->n_outputs;
  g_autofree double complex *rows = g_new(double complex, (r * m));
  double before = 0, after = 0;
  for (size_t j = 0; j < r; j++) {
    double complex *row = rows + j * m;
    for (size_t i = 0; i < m; i++)
      row[i] = weights[i] * transfer[(input + 1 + j) % r * m + i];
    before = sqrt(creal(inner(row, row, m)));
    for (size_t k = 0; k < 2 * j; k++) {
      const double complex *other = rows + k % j * m, share = inner(other, row, m);
      for (size_t i = 0; i < m; i++)
        row[i] -= share * other[i];
    }
    after = sqrt(creal(inner(row, row, m)));
    for (size_t i = 0; i < m; i++)
      row[i] = after > 1e-13 * before ? row[i] / after : 0;
  }
  if (whole)
    *whole = before;
  return after;
}

double complex *bsc_transfer_even_weights(BscArena *arena, const BscLinearModel *linear,
                                          const double complex *transfer) {
  double complex *weights = BSC_NEW(arena, double complex, linear->n_outputs);
  for (size_t i = 0; i < linear->n_outputs; i++) {
    double largest = 0;
    for (size_t j = 0; j < linear->n_inputs; j++)
      largest = fmax(largest, cabs(transfer[j * linear->n_outputs + i]));
    weights[i] = largest > 0 ? 1 / largest : 0;
  }
  return weights;
}

/* A − B pinv(D) C, the motion under the input that best cancels the direct part of the outputs. The
 * zeros are among its eigenvalues. NULL if there is no such input. */
static double *invert(BscArena *arena, const BscLinearModel *linear) {
  const size_t n = linear->n_states, r = linear->n_inputs, m = linear->n_outputs;
  double *d = BSC_NEW(arena, double, (r * m)), *b = BSC_NEW(arena, double, (r * n));
  double *a = BSC_NEW(arena, double, (n * n)), *weights = BSC_NEW(arena, double, m);
  for (size_t k = 0; k < m * r; k++)
    weights[k / r] = fmax(weights[k / r], fabs(linear->d[k]));
  memcpy(a, linear->a, n * n * sizeof *a);
  /* The inputs are mixed until the columns of D are orthogonal. */
  for (size_t j = 0; j < r; j++) {
    double *own_d = d + j * m, *own_b = b + j * n;
    for (size_t i = 0; i < m; i++)
      own_d[i] = weights[i] > 0 ? linear->d[i * r + j] / weights[i] : 0;
    for (size_t i = 0; i < n; i++)
      own_b[i] = linear->b[i * r + j];
    const double whole = bsc_dot(own_d, own_d, m);
    for (size_t k = 0; k < j; k++) {
      const double share = bsc_dot(d + k * m, own_d, m) / bsc_dot(d + k * m, d + k * m, m);
      bsc_add_multiple(-share, d + k * m, m, own_d);
      bsc_add_multiple(-share, b + k * n, n, own_b);
    }
    const double square = bsc_dot(own_d, own_d, m);
    if (!(square > 1e-16 * whole))
      return NULL;
    for (size_t i = 0; i < m; i++)
      for (size_t k = 0; weights[i] > 0 && k < n; k++)
        bsc_add_multiple(-own_b[k] * own_d[i] / (weights[i] * square), linear->c + i * n, n,
                         a + k * n);
  }
  return a;
}

/* Whether some input's own part vanishes there, against what it is close by. */
static gboolean is_zero(BscArena *arena, const BscLinearModel *linear, double complex z) {
  const double complex *at = bsc_linear_transfer(arena, linear, z);
  const double complex *near =
      bsc_linear_transfer(arena, linear, z * (1 + (cabs(z) - 1) / cabs(z)));
  if (!at || !near)
    return FALSE;
  const double complex *weights = bsc_transfer_even_weights(arena, linear, near);
  for (size_t j = 0; j < linear->n_inputs; j++)
    if (bsc_transfer_own_part(linear, at, weights, j, NULL) <
        1e-4 * bsc_transfer_own_part(linear, near, weights, j, NULL))
      return TRUE;
  return FALSE;
}

double bsc_linear_unstable_zero(BscArena *arena, const BscLinearModel *linear) {
  enum { MOST_TRIED = 6 };
  const double *inverse = invert(arena, linear);
  if (!inverse)
    return 0;
  const BscEigenvectors roots = bsc_eigenvectors(arena, inverse, linear->n_states);
  double ceiling = INFINITY;
  for (int tried = 0; tried < MOST_TRIED; tried++) {
    double complex largest = 0;
    /* Rounding splits the double zero that an accelerometer has at 1. */
    for (size_t i = 0; i < roots.count; i++) {
      const double complex z = roots.values[i];
      if (cabs(z) < ceiling && cabs(z) > fmax(cabs(largest), 1 + 1e-6) && cabs(z - 1) > 1e-4)
        largest = z;
    }
    ceiling = cabs(largest);
    if (ceiling == 0 || is_zero(arena, linear, largest))
      return ceiling;
  }
  return 0;
}
