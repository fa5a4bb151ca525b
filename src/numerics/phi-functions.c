#include "numerics/phi-functions.h"

#include "numerics/matrix.h"

#include <math.h>
#include <string.h>

/* With a norm of at most 1/2, the series' next term is below 1e-17. */
enum { TERMS = 15 };

static double inverse_factorial(size_t k) {
  double product = 1;
  for (size_t i = 2; i <= k; i++)
    product *= (double)i;
  return 1 / product;
}

BscPhiFunctions *bsc_phi_functions_new(BscArena *arena, size_t size, size_t columns, size_t order) {
  BscPhiFunctions *phi = BSC_NEW(arena, BscPhiFunctions, 1);
  const size_t pitch = bsc_pitch(size + order * columns);
  *phi = (BscPhiFunctions){size, columns, order, BSC_NEW(arena, double, (size * pitch)), pitch};
  for (size_t i = 0; i < G_N_ELEMENTS(phi->work); i++)
    phi->work[i] = BSC_NEW(arena, double, (size * pitch));
  return phi;
}

/* Horner's rule passes through every φ_k on its way down. */
static void sum_series(BscPhiFunctions *phi, const double *z) {
  const size_t n = phi->size, pitch = bsc_pitch(n);
  double *sum = phi->work[0], *next = phi->work[1];
  bsc_fill(sum, n * pitch, 0);
  for (size_t k = TERMS; k > 0; k--) {
    const double term = inverse_factorial(k);
    for (size_t i = 0; i < n; i++)
      sum[i * pitch + i] += term;
    for (size_t i = 0; k <= phi->order && i < n; i++)
      memcpy(phi->values + i * phi->pitch + n + (k - 1) * phi->columns,
             sum + i * pitch + n - phi->columns, phi->columns * sizeof *sum);
    BSC_KERNELS(bsc_matrix_kernels)->multiply(z, n, 1, n, n, sum, n, next);
    double *done = sum;
    sum = next;
    next = done;
  }
  for (size_t i = 0; i < n; i++)
    memcpy(phi->values + i * phi->pitch, sum + i * pitch, n * sizeof *sum);
}

/* φ_k(2Z) = (exp(Z) φ_k + Σ_{j ≤ k} φ_j / (k - j)!) / 2^k, from the highest k down. */
static void double_argument(BscPhiFunctions *phi) {
  const size_t n = phi->size, width = phi->columns;
  BSC_KERNELS(bsc_matrix_kernels)
      ->multiply(phi->values, phi->pitch, 1, n, n, phi->values, n + phi->order * width,
                 phi->work[0]);
  for (size_t i = 0; i < n; i++) {
    double *row = phi->values + i * phi->pitch, *product = phi->work[0] + i * phi->pitch;
    for (size_t k = phi->order; k > 0; k--) {
      double *own = row + n + (k - 1) * width, *sum = product + n + (k - 1) * width;
      for (size_t j = 1; j < k; j++) {
        const double factor = inverse_factorial(k - j);
        for (size_t c = 0; c < width; c++)
          sum[c] += factor * row[n + (j - 1) * width + c];
      }
      const double half = 1 / (double)((size_t)1 << k);
      for (size_t c = 0; c < width; c++)
        own[c] = half * (2 * own[c] + sum[c]);
    }
    for (size_t c = 0; c < n; c++)
      row[c] = 2 * row[c] + product[c];
  }
}

void bsc_phi_functions_compute(BscPhiFunctions *phi, const double *z) {
  const size_t n = phi->size;
  double norm = 0;
  for (size_t i = 0; i < n; i++) {
    double sum = 0;
    for (size_t j = 0; j < n; j++)
      sum += fabs(z[i * n + j]);
    norm = fmax(norm, sum);
  }
  const int doublings = isfinite(norm) && norm > .5 ? ilogb(norm) + 2 : 0;
  const double scale = ldexp(1, -doublings);
  for (size_t i = 0; i < n * n; i++)
    phi->work[2][i] = scale * z[i];
  sum_series(phi, phi->work[2]);
  for (int i = 0; i < doublings; i++)
    double_argument(phi);
}
