#include "models/response.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_linalg.h>
#include <math.h>
#include <string.h>

/* The same system with A in Hessenberg's form, in which a frequency costs n² and not n³
 * It is balanced first, as the turn mixes states of unlike units. */
static BscLinearModel to_hessenberg(BscArena *arena, const BscLinearModel *linear) {
  const size_t n = linear->n_states, m = linear->n_inputs, l = linear->n_outputs;
  const BscLinearModel turned = {n,
                                 m,
                                 l,
                                 BSC_NEW(arena, double, (n * n)),
                                 BSC_NEW(arena, double, (n * m)),
                                 BSC_NEW(arena, double, (l * n)),
                                 linear->d};
  double *scales = BSC_NEW(arena, double, n), *turn = BSC_NEW(arena, double, (n * n));
  memcpy(turned.a, linear->a, n * n * sizeof(double));
  gsl_matrix_view a = gsl_matrix_view_array(turned.a, n, n), u = gsl_matrix_view_array(turn, n, n);
  gsl_vector_view balance = gsl_vector_view_array(scales, n),
                  tau = gsl_vector_view_array(BSC_NEW(arena, double, n), n);
  gsl_linalg_balance_matrix(&a.matrix, &balance.vector);
  gsl_linalg_hessenberg_decomp(&a.matrix, &tau.vector);
  gsl_linalg_hessenberg_unpack(&a.matrix, &tau.vector, &u.matrix);
  gsl_linalg_hessenberg_set_zero(&a.matrix);
  for (size_t i = 0; i < n; i++)
    for (size_t k = 0; k < n; k++) {
      for (size_t j = 0; j < m; j++)
        turned.b[i * m + j] += turn[k * n + i] * linear->b[k * m + j] / scales[k];
      for (size_t j = 0; j < l; j++)
        turned.c[j * n + i] += linear->c[j * n + k] * scales[k] * turn[k * n + i];
    }
  return turned;
}

/* Solves the rows [sI − A, B] in place, which leaves the solution where B was. */
static void eliminate(double complex *rows, size_t n, size_t width) {
  for (size_t i = 0; i + 1 < n; i++) {
    double complex *upper = rows + i * width, *lower = upper + width;
    const gboolean swap = cabs(lower[i]) > cabs(upper[i]);
    for (size_t j = i; swap && j < width; j++) {
      const double complex kept = upper[j];
      upper[j] = lower[j];
      lower[j] = kept;
    }
    const double complex factor = lower[i] / upper[i];
    for (size_t j = i; j < width; j++)
      lower[j] -= factor * upper[j];
  }
  for (size_t i = n; i-- > 0;)
    for (size_t j = n; j < width; j++) {
      for (size_t k = i + 1; k < n; k++)
        rows[i * width + j] -= rows[i * width + k] * rows[k * width + j];
      rows[i * width + j] /= rows[i * width + i];
    }
}

static void respond(const BscLinearModel *turned, double complex s, double complex *rows,
                    double complex *out) {
  const size_t n = turned->n_states, m = turned->n_inputs, width = n + m;
  for (size_t i = 0; i < n; i++)
    for (size_t j = 0; j < width; j++)
      rows[i * width + j] =
          j < n ? (i == j ? s : 0) - turned->a[i * n + j] : turned->b[i * m + j - n];
  eliminate(rows, n, width);
  for (size_t i = 0; i < turned->n_outputs; i++)
    for (size_t j = 0; j < m; j++) {
      out[i * m + j] = turned->d[i * m + j];
      for (size_t k = 0; k < n; k++)
        out[i * m + j] += turned->c[i * n + k] * rows[k * width + n + j];
    }
}

double complex *bsc_linear_response(BscArena *arena, const BscLinearModel *linear, double dt,
                                    const double *frequencies, size_t count) {
  const size_t n = linear->n_states, size = linear->n_outputs * linear->n_inputs;
  double complex *response = BSC_NEW(arena, double complex, (count * size));
  g_autoptr(BscArena) scratch = bsc_arena_new();
  const BscLinearModel turned = to_hessenberg(scratch, linear);
  double complex *rows = BSC_NEW(scratch, double complex, (n * (n + linear->n_inputs)));
  for (size_t k = 0; k < count; k++) {
    const double complex s = 2 * M_PI * frequencies[k] * I;
    respond(&turned, dt > 0 ? cexp(s * dt) : s, rows, response + k * size);
  }
  return response;
}
