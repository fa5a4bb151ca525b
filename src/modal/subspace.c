#include "modal/subspace.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_eigen.h>
#include <gsl/gsl_linalg.h>
#include <math.h>

enum { WINDOWS_AN_ORDER = 12, LOWEST_TOP = 14, USUAL_ORDER = 40, HIGHEST_ORDER = 60 };

typedef struct {
  const BscBand *band;
  BscArena *arena;
  size_t m, l, horizon, order; /* inputs, sensors, block rows, and the highest order */
  double *scales;              /* each channel's deviation in this band */
  /* Of the future outputs, once the future inputs are taken out: the covariance that the past
   * explains, the part of that due to past inputs, and the rest. In the basis' coordinates. */
  gsl_matrix explained, driven, unexplained;
  gsl_matrix basis; /* the extended observability matrix: orthonormal, the strongest first */
  double chance;    /* the most that explained over unexplained comes to in white noise */
} Problem;

static gsl_matrix matrix_new(BscArena *arena, size_t rows, size_t columns) {
  return gsl_matrix_view_array(BSC_NEW(arena, double, (rows * columns)), rows, columns).matrix;
}

static gsl_matrix part_of(gsl_matrix *matrix, size_t row, size_t column, size_t rows,
                          size_t columns) {
  return gsl_matrix_submatrix(matrix, row, column, rows, columns).matrix;
}

/* The Hankel matrix's rows go: future inputs, past inputs, past outputs, future outputs. */
static size_t hankel_row(const Problem *self, size_t channel, size_t lag) {
  const size_t window = 2 * self->horizon;
  return channel < self->m ? (lag + self->horizon) % window * self->m + channel
                           : window * self->m + lag * self->l + channel - self->m;
}

/* Along a diagonal, each sum differs from the one before by a term at either end. */
static void add_diagonal(const Problem *self, gsl_matrix *gram, size_t p, size_t q, size_t lag) {
  const BscBand *band = self->band;
  const size_t window = 2 * self->horizon;
  const double scale = 1 / (self->scales[p] * self->scales[q] * (double)band->windows);
  for (size_t s = 0; s < band->n_stretches; s++) {
    const size_t count = band->stretches[s].end - band->stretches[s].first + 1 - window;
    const double *a = band->channels[p]->values + band->stretches[s].first,
                 *b = band->channels[q]->values + band->stretches[s].first + lag;
    double sum = bsc_dot(a, b, count);
    for (size_t k = 0; k + lag < window; k++) {
      if (k > 0)
        sum += a[count + k - 1] * b[count + k - 1] - a[k - 1] * b[k - 1];
      const size_t i = hankel_row(self, p, k), j = hankel_row(self, q, k + lag);
      gram->data[MAX(i, j) * gram->tda + MIN(i, j)] += sum * scale;
    }
  }
}

static void find_scales(Problem *self) {
  const BscBand *band = self->band;
  for (size_t i = 0; i < self->m + self->l; i++) {
    double sum = 0, rows = 0;
    for (size_t s = 0; s < band->n_stretches; s++) {
      const double *values = band->channels[i]->values + band->stretches[s].first;
      const size_t count = band->stretches[s].end - band->stretches[s].first;
      sum += bsc_dot(values, values, count);
      rows += (double)count;
    }
    self->scales[i] = sqrt(fmax(sum / rows, 1e-12 * band->channels[i]->variance));
  }
}

/* The L of the Hankel matrix's LQ factors, as the Cholesky root of its Gram matrix. The ridge
 * stands for a faint noise, without which a clean or band-limited record has none. */
static gboolean factor(const Problem *self, gsl_matrix *root) {
  const size_t channels = self->m + self->l;
  for (size_t p = 0; p < channels; p++)
    for (size_t q = 0; q < channels; q++)
      for (size_t lag = q < p; lag < 2 * self->horizon; lag++)
        add_diagonal(self, root, p, q, lag);
  gsl_vector_view diagonal = gsl_matrix_diagonal(root);
  gsl_vector_add_constant(&diagonal.vector, 1e-10 * gsl_vector_max(&diagonal.vector));
  if (gsl_linalg_cholesky_decomp1(root) != GSL_SUCCESS)
    return FALSE;
  for (size_t i = 0; i < root->size1; i++)
    for (size_t j = i + 1; j < root->size2; j++)
      gsl_matrix_set(root, i, j, 0);
  return TRUE;
}

static gsl_matrix square_of(BscArena *arena, const gsl_matrix *rows) {
  gsl_matrix square = matrix_new(arena, rows->size1, rows->size1);
  for (size_t i = 0; i < rows->size1; i++)
    for (size_t j = 0; j <= i; j++)
      square.data[i * square.tda + j] = square.data[j * square.tda + i] =
          bsc_dot(rows->data + i * rows->tda, rows->data + j * rows->tda, rows->size2);
  return square;
}

static gsl_matrix in_basis(const Problem *self, gsl_matrix block) {
  gsl_matrix turned = matrix_new(self->arena, self->order, block.size2);
  gsl_blas_dgemm(CblasTrans, CblasNoTrans, 1, &self->basis, &block, 0, &turned);
  return square_of(self->arena, &turned);
}

static gboolean project(Problem *self) {
  const size_t inputs = self->m * self->horizon, future = self->l * self->horizon;
  const size_t past = inputs + future, size = 2 * past;
  gsl_matrix root = matrix_new(self->arena, size, size);
  if (!factor(self, &root))
    return FALSE;
  const gsl_matrix projection = part_of(&root, size - future, inputs, future, past);
  gsl_matrix square = square_of(self->arena, &projection),
             vectors = matrix_new(self->arena, future, future);
  gsl_vector_view values = gsl_vector_view_array(BSC_NEW(self->arena, double, future), future);
  gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(future);
  gsl_eigen_symmv(&square, &values.vector, &vectors, workspace);
  gsl_eigen_symmv_free(workspace);
  gsl_eigen_symmv_sort(&values.vector, &vectors, GSL_EIGEN_SORT_VAL_DESC);
  self->basis = part_of(&vectors, 0, 0, future, self->order);
  self->explained = in_basis(self, projection);
  self->unexplained = in_basis(self, part_of(&root, size - future, size - future, future, future));
  self->driven = inputs > 0 ? in_basis(self, part_of(&root, size - future, inputs, future, inputs))
                            : matrix_new(self->arena, self->order, self->order);
  /* The edge of the Marchenko–Pastur law. */
  self->chance = pow(sqrt((double)past) + sqrt((double)future), 2) /
                 (double)(self->band->windows - past - inputs);
  return TRUE;
}

static double variance_along(const gsl_matrix *covariance, const double complex *row, size_t size) {
  double sum = 0;
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j < size; j++)
      sum += covariance->data[i * covariance->tda + j] *
             (creal(row[i]) * creal(row[j]) + cimag(row[i]) * cimag(row[j]));
  return sum;
}

/* `right` and `left` are its eigenvectors, with a product of 1. */
static BscPole describe(const Problem *self, BscArena *arena, const double complex *right,
                        const double complex *left, size_t order) {
  const double explained = variance_along(&self->explained, left, order);
  BscPole pole = {.order = order,
                  .shape = BSC_NEW(arena, double complex, self->l),
                  .driven = variance_along(&self->driven, left, order) / explained,
                  .significant =
                      explained > self->chance * variance_along(&self->unexplained, left, order)};
  for (size_t i = 0; i < self->l; i++) {
    for (size_t j = 0; j < order; j++)
      pole.shape[i] += gsl_matrix_get(&self->basis, i, j) * right[j];
    pole.shape[i] *= self->scales[self->m + i] / sqrt(self->band->channels[self->m + i]->variance);
    pole.share = fmax(pole.share, 2 * bsc_squared_magnitude(pole.shape[i]) * explained);
  }
  return pole;
}

/* The rows of the inverse of the matrix whose columns are the eigenvectors; NULL if it has none. */
static double complex *left_vectors(BscArena *arena, const BscEigenvectors *found) {
  const size_t n = found->count;
  double complex *left = BSC_NEW(arena, double complex, (n * n));
  gsl_matrix_complex_view inverse = gsl_matrix_complex_view_array((double *)left, n, n);
  gsl_matrix_complex_const_view right =
      gsl_matrix_complex_const_view_array((const double *)found->vectors, n, n);
  gsl_permutation pivots = {n, BSC_NEW(arena, size_t, n)};
  int sign;
  gsl_matrix_complex_transpose_memcpy(&inverse.matrix, &right.matrix);
  gsl_linalg_complex_LU_decomp(&inverse.matrix, &pivots, &sign);
  return gsl_linalg_complex_LU_invx(&inverse.matrix, &pivots) == GSL_SUCCESS ? left : NULL;
}

static void add_poles(const Problem *self, const gsl_matrix *transition, BscArena *arena,
                      GArray *poles) {
  const size_t order = transition->size1;
  g_autoptr(BscArena) scratch = bsc_arena_new();
  const BscEigenvectors found = bsc_eigenvectors(scratch, transition->data, order);
  const double complex *left = found.count > 0 ? left_vectors(scratch, &found) : NULL;
  for (size_t i = 0; left && i < order; i++) {
    const BscMode mode = bsc_mode_of_root(clog(found.values[i]) / self->band->dt);
    if (!(cimag(found.values[i]) > 0) || mode.frequency < self->band->low ||
        mode.frequency > self->band->high)
      continue;
    BscPole pole = describe(self, arena, found.vectors + i * order, left + i * order, order);
    pole.mode = mode;
    pole.doubt = bsc_band_doubt(self->band, mode);
    g_array_append_val(poles, pole);
  }
}

/* A shifts the observability matrix by one block row. Its normal equations for each order are the
 * leading part of those for the highest, and so is their Cholesky root. */
static size_t solve_orders(Problem *self, BscArena *arena, GArray *poles,
                           GCancellable *cancellable) {
  const size_t rows = self->l * (self->horizon - 1), most = self->order;
  const gsl_matrix upper = part_of(&self->basis, 0, 0, rows, most),
                   lower = part_of(&self->basis, self->l, 0, rows, most);
  gsl_matrix normal = matrix_new(self->arena, most, most),
             shifted = matrix_new(self->arena, most, most);
  gsl_matrix_set_identity(&normal);
  gsl_blas_dgemm(CblasTrans, CblasNoTrans, 1, &upper, &upper, 1e-12, &normal);
  gsl_blas_dgemm(CblasTrans, CblasNoTrans, 1, &upper, &lower, 0, &shifted);
  if (gsl_linalg_cholesky_decomp1(&normal) != GSL_SUCCESS)
    return 0;
  const size_t step = most < USUAL_ORDER / 2 ? 1 : 2;
  size_t count = 0;
  for (size_t order = 2; order <= most && !g_cancellable_is_cancelled(cancellable); order += step) {
    const gsl_matrix root = part_of(&normal, 0, 0, order, order),
                     right = part_of(&shifted, 0, 0, order, order);
    gsl_matrix transition = matrix_new(self->arena, order, order);
    gsl_linalg_cholesky_solve_mat(&root, &right, &transition);
    add_poles(self, &transition, arena, poles);
    count++;
  }
  return count;
}

BscSubspace bsc_subspace_solve(BscArena *arena, const BscBand *band, GCancellable *cancellable) {
  g_autoptr(BscArena) scratch = bsc_arena_new();
  const size_t l = band->n_sensors;
  Problem self = {band,
                  scratch,
                  band->n_inputs,
                  l,
                  band->horizon,
                  MIN(l * (band->horizon - 1), CLAMP(band->windows / WINDOWS_AN_ORDER, LOWEST_TOP,
                                                     l > 4 ? HIGHEST_ORDER : USUAL_ORDER)),
                  BSC_NEW(scratch, double, band->n_inputs + l)};
  BscSubspace found = {g_array_new(FALSE, FALSE, sizeof(BscPole))};
  find_scales(&self);
  if (!project(&self))
    return found;
  /* Overlapping windows spread chance wider than the law for independent ones does. */
  for (size_t i = 0; i < self.order; i++)
    found.predictable |= gsl_matrix_get(&self.explained, i, i) >
                         3 * self.chance * gsl_matrix_get(&self.unexplained, i, i);
  found.n_orders = solve_orders(&self, arena, found.poles, cancellable);
  return found;
}
