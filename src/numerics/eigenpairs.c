#include "numerics/eigenpairs.h"

#include "base/error.h"
#include "numerics/pencil.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

enum {
  ALWAYS_DENSE = 150, /* degrees of freedom with mass */
  LEAST_MODES = 8,    /* enough to see past a free body's six */
};

/* Takes the first `count` modes out of a displacement, given M times it. */
static void remove_modes(const BscPencil *pencil, size_t count, const double *momentum, double *x) {
  const size_t n = pencil->size;
  for (size_t j = 0; j < count; j++) {
    const double *shape = pencil->shapes + j * n;
    bsc_add_multiple(-bsc_dot(shape, momentum, n), shape, n, x);
  }
}

/* The solvers' errors lean towards the lowest modes, so Gram–Schmidt in order removes them. */
static gboolean orthonormalise(BscPencil *pencil, const BscStop *stop, GError **error) {
  const size_t n = pencil->size;
  g_autofree double *momentum = g_new(double, n);
  for (size_t j = 0; j < pencil->found; j++) {
    if (bsc_stop_is_due(stop, error))
      return FALSE;
    double *shape = pencil->shapes + j * n;
    bsc_sparse_multiply(pencil->mass, shape, momentum);
    remove_modes(pencil, j, momentum, shape);
    /* Of entries that are equal by symmetry, rounding must not choose which gives the sign. */
    size_t largest = 0;
    for (size_t i = 0; i < n; i++)
      if (fabs(shape[i]) > (1 + 1e-6) * fabs(shape[largest]))
        largest = i;
    const double factor =
        copysign(1 / sqrt(bsc_sparse_form(pencil->mass, shape, shape)), shape[largest]);
    for (size_t i = 0; i < n; i++)
      shape[i] *= factor;
  }
  return TRUE;
}

/* |x|' |K| |x|: the energy if nothing cancelled. */
static double gross_energy(const BscSparse *stiffness, const double *x) {
  double sum = 0;
  for (size_t i = 0; i < stiffness->size; i++)
    for (size_t k = stiffness->starts[i]; k < stiffness->starts[i + 1]; k++)
      sum += fabs(x[i] * stiffness->values[k] * x[stiffness->columns[k]]);
  return sum;
}

/* Rayleigh's quotient, whose error is the square of the shape's. */
static void evaluate(BscEigenpairs *pairs, const BscSparse *stiffness, double precision) {
  BscPencil *pencil = pairs->pencil;
  const size_t n = pairs->size, found = pencil->found;
  g_autofree double *values = g_new(double, found + 1), *unsorted = pencil->shapes;
  g_autofree size_t *order = g_new(size_t, found + 1);
  for (size_t j = 0; j < found; j++)
    values[j] = bsc_sparse_form(stiffness, unsorted + j * n, unsorted + j * n);
  gsl_sort_index(order, values, 1, found);
  pairs->shapes = pencil->shapes = g_new(double, (found * n) + 1);
  pairs->values = g_renew(double, pairs->values, found + 1);
  pairs->rounding = g_renew(double, pairs->rounding, found + 1);
  for (size_t j = 0; j < found; j++) {
    memcpy(pairs->shapes + j * n, unsorted + order[j] * n, n * sizeof(double));
    pairs->values[j] = values[order[j]];
    /* The second term is for a loose mass, whose shape touches K only by its own error. */
    pairs->rounding[j] =
        precision * gross_energy(stiffness, pairs->shapes + j * n) + 1e-22 * pencil->scale;
  }
}

/* A rigid mode's value is within the errors of K, and far below the next: the first mode of a very
 * fine mesh is the one but not the other. Assembling leaves errors of many last digits. */
static size_t count_rigid(const BscEigenpairs *pairs, double precision) {
  const double slack = fmax(1, 1e-13 / precision);
  const size_t found = pairs->pencil->found;
  size_t rigid = 0;
  double largest = 0;
  for (size_t j = 0; j < found && pairs->values[j] <= slack * pairs->rounding[j]; j++) {
    largest = fmax(largest, fabs(pairs->values[j]));
    if (j + 1 == found || pairs->values[j] <= 0 || pairs->values[j + 1] > 100 * largest)
      rigid = j + 1;
  }
  return rigid;
}

static gboolean check_stable(const BscEigenpairs *pairs, const BscSparse *stiffness,
                             double precision, GError **error) {
  for (size_t j = 0; j < pairs->pencil->found; j++)
    if (!isfinite(pairs->values[j]))
      return bsc_fail_at(error, "K", _("the entries of K and M span too many orders of magnitude"));
  if (!pairs->pencil->found)
    return bsc_fail_at(error, "M", _("no degree of freedom has mass"));
  if (pairs->values[0] >= -fmax(4, 1e-11 / precision) * pairs->rounding[0])
    return TRUE;
  size_t most = 0;
  double largest = 0;
  for (size_t i = 0; i < pairs->size; i++) {
    const double share = bsc_sparse_get(pairs->pencil->mass, i, i) * pow(pairs->shapes[i], 2);
    if (share > largest)
      largest = share, most = i;
  }
  g_autofree char *dof = bsc_sparse_name_dof(stiffness, most);
  return bsc_fail_at(error, "K",
                     _("%s is indefinite: a motion that includes degree of freedom %s has negative "
                       "energy. Check the signs there, and that enough digits were written"),
                     "K", dof);
}

static gboolean refuse_count(size_t massive, size_t most, GError **error) {
  g_set_error(error, BSC_ERROR, BSC_ERROR_LIMIT,
              _("of a model with %zu degrees of freedom, at most the lowest %zu modes can be kept; "
                "say how many"),
              massive, most);
  return bsc_error_blame(error, "modes");
}

BscEigenpairs *bsc_eigenpairs_new(const BscSparse *stiffness, const BscSparse *mass, size_t count,
                                  const BscStop *stop, GError **error) {
  g_autoptr(BscEigenpairs) pairs = g_new0(BscEigenpairs, 1);
  BscPencil *pencil = pairs->pencil = bsc_pencil_new(stiffness, mass, error);
  if (!pencil || bsc_stop_is_due(stop, error))
    return NULL;
  pairs->size = pencil->size;
  count = count ? count : pencil->massive;
  const size_t most = MIN(pencil->massive / 3, BSC_EIGEN_MAX_MODES);
  const gboolean dense = pencil->massive <= ALWAYS_DENSE || count > most;
  if (dense && pencil->massive > BSC_EIGEN_MAX_DENSE) {
    refuse_count(pencil->massive, most, error);
    return NULL;
  }
  /* The dense method needs every θ above its rounding. Lanczos needs the largest ones apart, and so
   * the least shift that outweighs the rounding of K. */
  const double precision = bsc_sparse_precision(stiffness);
  if (!bsc_pencil_factorise(pencil, stiffness, dense ? 1 : fmax(1e-12, 30 * precision), error) ||
      bsc_stop_is_due(stop, error))
    return NULL;
  for (size_t wanted = MAX(count, LEAST_MODES);; wanted *= 2) {
    if (dense ? !bsc_pencil_solve_dense(pencil, stop, error)
              : !bsc_pencil_solve_lanczos(pencil, wanted, stop, error))
      return NULL;
    if (!orthonormalise(pencil, stop, error))
      return NULL;
    evaluate(pairs, stiffness, precision);
    if (!check_stable(pairs, stiffness, precision, error))
      return NULL;
    pairs->rigid = count_rigid(pairs, precision);
    /* Deflections need every rigid mode, also those that were not asked for. */
    if (dense || pairs->rigid < wanted || 2 * wanted > most)
      break;
  }
  memset(pairs->values, 0, pairs->rigid * sizeof *pairs->values);
  pairs->count = MIN(count, pencil->found);
  pairs->rigid = MIN(pairs->rigid, pairs->count);
  return g_steal_pointer(&pairs);
}

void bsc_eigenpairs_free(BscEigenpairs *pairs) {
  if (!pairs)
    return;
  g_free(pairs->values);
  g_free(pairs->rounding);
  bsc_pencil_free(pairs->pencil);
  g_free(pairs);
}

/* The modes found from `first` on give their shares exactly. For the rest, x ← inv(K + σ M)
 * (load + σ M x) converges by σ / (λ + σ) a step, with λ the first mode not found. */
static void deflect_beyond(BscEigenpairs *pairs, size_t first, const double *load, double *out) {
  const BscPencil *pencil = pairs->pencil;
  const size_t n = pairs->size, found = pencil->found;
  g_autofree double *shares = g_new(double, found), *rest = g_new(double, n);
  g_autofree double *step = g_new0(double, n), *momentum = g_new(double, n);
  for (size_t j = 0; j < found; j++) {
    shares[j] = bsc_dot(pairs->shapes + j * n, load, n);
    bsc_add_multiple(shares[j], pairs->shapes + j * n, n, step);
  }
  bsc_sparse_multiply(pencil->mass, step, momentum);
  for (size_t i = 0; i < n; i++)
    rest[i] = step[i] = load[i] - momentum[i];
  memset(out, 0, n * sizeof *out);
  for (int iteration = 0; iteration < 1000; iteration++) {
    bsc_factor_solve(pencil->factor, step);
    bsc_sparse_multiply(pencil->mass, step, momentum);
    remove_modes(pencil, found, momentum, step);
    bsc_add_multiple(1, step, n, out);
    if (!(fabs(bsc_dot(step, rest, n)) > 1e-13 * fabs(bsc_dot(out, rest, n))))
      break;
    bsc_sparse_multiply(pencil->mass, step, momentum);
    for (size_t i = 0; i < n; i++)
      step[i] = pencil->shift * momentum[i];
  }
  for (size_t j = first; j < found; j++)
    if (pairs->values[j] > 0)
      bsc_add_multiple(shares[j] / pairs->values[j], pairs->shapes + j * n, n, out);
}

void bsc_eigenpairs_deflect(BscEigenpairs *pairs, const double *load, double *out) {
  deflect_beyond(pairs, 0, load, out);
}

void bsc_eigenpairs_residual(BscEigenpairs *pairs, const double *load, double *out) {
  deflect_beyond(pairs, pairs->count, load, out);
}
