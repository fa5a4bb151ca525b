#include "numerics/sparse-factor.h"

#include "base/error.h"
#include "base/library.h"
#include "base/memory.h"

#include <cholmod.h>
#include <math.h>
#include <pthread.h>

/* These have the same form in SuiteSparse 5 and 7. */
#define FUNCTIONS(X)                                                                               \
  X(cholmod_start)                                                                                 \
  X(cholmod_finish)                                                                                \
  X(cholmod_allocate_sparse)                                                                       \
  X(cholmod_free_sparse)                                                                           \
  X(cholmod_analyze)                                                                               \
  X(cholmod_factorize)                                                                             \
  X(cholmod_free_factor) X(cholmod_solve2) X(cholmod_free_dense)

static struct { FUNCTIONS(BSC_SYMBOL_MEMBER) } library;

#define SYMBOL(function) BSC_SYMBOL(library, function)
static const BscSymbol SYMBOLS[] = {FUNCTIONS(SYMBOL){0}};

/* A pivot below this share of its diagonal entry is what rounding left of a zero. */
#define PIVOT_FLOOR 1e-14

struct BscFactor {
  size_t size;
  cholmod_common common;
  cholmod_factor *factor;
  cholmod_dense *solution, *workspace[2];
  double *permuted;
};

/* CHOLMOD starts four OpenMP threads for its copying, on any machine, and they spin while BLAS
 * works. The setting belongs to the calling thread. A build without OpenMP lacks the function. */
static void keep_to_one_thread(void) {
  void (*set_levels)(int) = NULL;
  const BscSymbol symbols[] = {{"omp_set_max_active_levels", (gpointer *)&set_levels}, {0}};
  if (bsc_library_load(BSC_CHOLMOD_LIBRARY, symbols, NULL) && set_levels)
    set_levels(0);
}

/* The rows of a lower triangle are the columns of an upper one. */
static cholmod_sparse *upper_triangle(const BscSparse *matrix, cholmod_common *common) {
  const size_t n = matrix->size;
  size_t count = 0;
  for (size_t i = 0; i < n; i++)
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
      count += matrix->columns[k] <= i;
  cholmod_sparse *upper =
      library.cholmod_allocate_sparse(n, n, count, TRUE, TRUE, 1, CHOLMOD_REAL, common);
  if (!upper)
    return NULL;
  int *starts = upper->p, *rows = upper->i, at = 0;
  double *values = upper->x;
  for (size_t i = 0; i < n; i++) {
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1] && matrix->columns[k] <= i; k++) {
      rows[at] = (int)matrix->columns[k];
      values[at++] = matrix->values[k];
    }
    starts[i + 1] = at;
  }
  starts[0] = 0;
  return upper;
}

static gboolean decompose(BscFactor *self, cholmod_sparse *upper, GError **error) {
  /* METIS, which may order the rows, has one random generator for the process. */
  static pthread_mutex_t ordering = PTHREAD_MUTEX_INITIALIZER;
  if (upper) {
    pthread_mutex_lock(&ordering);
    self->factor = library.cholmod_analyze(upper, &self->common);
    pthread_mutex_unlock(&ordering);
  }
  if (self->factor) {
    const double entries = fmax((double)self->factor->xsize, self->common.lnz);
    if (!bsc_memory_check(12 * entries, NULL, _("the factor of the matrix"), error))
      return FALSE;
    library.cholmod_factorize(upper, self->factor, &self->common);
  }
  if (self->factor && self->common.status >= CHOLMOD_OK)
    return TRUE;
  g_set_error(error, BSC_ERROR, BSC_ERROR_LIMIT,
              _("a matrix of %zu rows is too large to be factorised here"), self->size);
  return FALSE;
}

/* The first column of the factor whose pivot was lost, or the size. */
static size_t lost_pivot(const cholmod_factor *factor, const BscSparse *matrix) {
  if (factor->minor < factor->n)
    return factor->minor;
  const int *order = factor->Perm, *first = factor->super, *rows = factor->pi;
  const int *starts = factor->is_super ? factor->px : factor->p;
  const double *values = factor->x;
  for (size_t j = 0, node = 0; j < factor->n; j++) {
    size_t at = 0;
    if (factor->is_super) {
      node += j == (size_t)first[node + 1];
      at = (size_t)starts[node] +
           (j - (size_t)first[node]) * (size_t)(rows[node + 1] - rows[node] + 1);
    } else {
      at = (size_t)starts[j];
    }
    const size_t dof = (size_t)order[j];
    if (!(values[at] * values[at] > PIVOT_FLOOR * bsc_sparse_get(matrix, dof, dof)))
      return j;
  }
  return factor->n;
}

BscFactor *bsc_factor_new(const BscSparse *matrix, size_t *weak, GError **error) {
  if (!bsc_library_load(BSC_CHOLMOD_LIBRARY, SYMBOLS, error))
    return NULL;
  keep_to_one_thread();
  g_autoptr(BscFactor) self = g_new0(BscFactor, 1);
  self->size = matrix->size;
  self->permuted = g_new0(double, matrix->size + 1);
  library.cholmod_start(&self->common);
  self->common.print = 0;
  self->common.final_ll = TRUE;
  cholmod_sparse *upper = upper_triangle(matrix, &self->common);
  const gboolean done = decompose(self, upper, error);
  library.cholmod_free_sparse(&upper, &self->common);
  if (!done)
    return NULL;
  const size_t lost = lost_pivot(self->factor, matrix);
  if (lost == matrix->size)
    return g_steal_pointer(&self);
  *weak = (size_t)((const int *)self->factor->Perm)[lost];
  return NULL;
}

void bsc_factor_free(BscFactor *self) {
  if (!self)
    return;
  library.cholmod_free_factor(&self->factor, &self->common);
  library.cholmod_free_dense(&self->solution, &self->common);
  library.cholmod_free_dense(&self->workspace[0], &self->common);
  library.cholmod_free_dense(&self->workspace[1], &self->common);
  library.cholmod_finish(&self->common);
  g_free(self->permuted);
  g_free(self);
}

static const double *solved(BscFactor *self, int system, double *values) {
  cholmod_dense right = {.nrow = self->size,
                         .ncol = 1,
                         .nzmax = self->size,
                         .d = self->size,
                         .xtype = CHOLMOD_REAL,
                         .dtype = CHOLMOD_DOUBLE};
  right.x = values;
  if (!library.cholmod_solve2(system, self->factor, &right, NULL, &self->solution, NULL,
                              &self->workspace[0], &self->workspace[1], &self->common))
    g_error("CHOLMOD has no memory for a vector");
  return self->solution->x;
}

void bsc_factor_solve(BscFactor *self, double *x) {
  memcpy(x, solved(self, CHOLMOD_A, x), self->size * sizeof *x);
}

void bsc_factor_forward(BscFactor *self, double *x) {
  const int *order = self->factor->Perm;
  for (size_t i = 0; i < self->size; i++)
    self->permuted[i] = x[order[i]];
  memcpy(x, solved(self, CHOLMOD_L, self->permuted), self->size * sizeof *x);
}

void bsc_factor_backward(BscFactor *self, double *x) {
  const int *order = self->factor->Perm;
  const double *solution = solved(self, CHOLMOD_Lt, x);
  for (size_t i = 0; i < self->size; i++)
    x[order[i]] = solution[i];
}

gboolean bsc_sparse_check_diagonal(const BscSparse *matrix, const char *name, GError **error) {
  double largest = 0;
  for (size_t i = 0; i < matrix->size; i++)
    largest = MAX(largest, bsc_sparse_get(matrix, i, i));
  for (size_t i = 0; i < matrix->size; i++) {
    const double value = bsc_sparse_get(matrix, i, i);
    if (value < -1e-15 * largest) {
      g_autofree char *dof = bsc_sparse_name_dof(matrix, i);
      return bsc_fail(error, _("%s has the negative value %g at degree of freedom %s"), name, value,
                      dof);
    }
  }
  return TRUE;
}

/* The matrix with its diagonal raised by a share of itself, and rows of zeros made harmless. */
static BscSparse *raised(const BscSparse *matrix, double share) {
  double largest = 0;
  for (size_t i = 0; i < matrix->size; i++)
    largest = MAX(largest, bsc_sparse_get(matrix, i, i));
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (size_t i = 0; i < matrix->size; i++) {
    const double value = bsc_sparse_get(matrix, i, i);
    bsc_triplets_add(triplets, i, i, value > 0 ? share * value : MAX(2e-15 * largest, 1e-300));
  }
  g_autoptr(BscSparse) diagonal = bsc_sparse_new(matrix->size, triplets);
  return bsc_sparse_add(matrix, 1, diagonal);
}

static gboolean is_diagonally_dominant(const BscSparse *matrix) {
  for (size_t i = 0; i < matrix->size; i++) {
    double margin = 0;
    for (size_t k = matrix->starts[i]; k < matrix->starts[i + 1]; k++)
      margin += matrix->columns[k] == i ? matrix->values[k] : -fabs(matrix->values[k]);
    if (margin < 0)
      return FALSE;
  }
  return TRUE;
}

gboolean bsc_sparse_check_definite(const BscSparse *matrix, const char *name, GError **error) {
  if (!bsc_sparse_check_diagonal(matrix, name, error))
    return FALSE;
  if (is_diagonally_dominant(matrix))
    return TRUE;
  g_autoptr(BscSparse) lenient = raised(matrix, fmax(1e-10, 20 * bsc_sparse_precision(matrix)));
  size_t weak = SIZE_MAX;
  g_autoptr(BscFactor) factor = bsc_factor_new(lenient, &weak, error);
  if (factor || weak == SIZE_MAX)
    return factor != NULL;
  g_autofree char *dof = bsc_sparse_name_dof(matrix, weak);
  return bsc_fail(error,
                  _("%s is indefinite: a motion that includes degree of freedom %s has negative "
                    "energy. Check the signs there, and that enough digits were written"),
                  name, dof);
}
