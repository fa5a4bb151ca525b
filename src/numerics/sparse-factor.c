#include "numerics/sparse-factor.h"

#include "base/error.h"
#include "base/library.h"
#include "base/memory.h"
#include "numerics/dot.h"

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
  X(cholmod_factorize) X(cholmod_free_factor)

static struct { FUNCTIONS(BSC_SYMBOL_MEMBER) } library;

#define SYMBOL(function) BSC_SYMBOL(library, function)
static const BscSymbol SYMBOLS[] = {FUNCTIONS(SYMBOL){0}};

/* A pivot below this share of its diagonal entry is what rounding left of a zero. */
#define PIVOT_FLOOR 1e-14

struct BscFactor {
  size_t size;
  cholmod_common common;
  cholmod_factor *factor;
  double *permuted, *gathered;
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

static gboolean decompose(BscFactor *factor, cholmod_sparse *upper, GError **error) {
  /* METIS, which may order the rows, has one random generator for the process. */
  static pthread_mutex_t ordering = PTHREAD_MUTEX_INITIALIZER;
  if (upper) {
    pthread_mutex_lock(&ordering);
    factor->factor = library.cholmod_analyze(upper, &factor->common);
    pthread_mutex_unlock(&ordering);
  }
  if (factor->factor) {
    if (!bsc_memory_check(12 * (double)factor->factor->xsize, NULL, _("the factor of the matrix"),
                          error))
      return FALSE;
    library.cholmod_factorize(upper, factor->factor, &factor->common);
  }
  if (factor->factor && factor->common.status >= CHOLMOD_OK)
    return TRUE;
  g_set_error(error, BSC_ERROR, BSC_ERROR_LIMIT,
              _("a matrix of %zu rows is too large to be factorised here"), factor->size);
  return FALSE;
}

/* Columns of the triangle that have the same rows, as one dense block. Its first rows are theirs.
 */
typedef struct {
  size_t width, height;
  const int *rows;
  const double *values; /* column by column */
} Block;

static Block block_at(const cholmod_factor *factor, size_t index) {
  const int *columns = factor->super, *rows = factor->pi, *values = factor->px;
  return (Block){(size_t)(columns[index + 1] - columns[index]),
                 (size_t)(rows[index + 1] - rows[index]), (const int *)factor->s + rows[index],
                 (const double *)factor->x + values[index]};
}

/* The first column of the factor whose pivot was lost, or the size. */
static size_t lost_pivot(const cholmod_factor *factor, const BscSparse *matrix) {
  const int *order = factor->Perm;
  for (size_t index = 0; factor->minor == factor->n && index < factor->nsuper; index++) {
    const Block block = block_at(factor, index);
    for (size_t j = 0; j < block.width; j++) {
      const size_t dof = (size_t)order[block.rows[j]];
      const double root = block.values[j * block.height + j];
      if (!(root * root > PIVOT_FLOOR * bsc_sparse_get(matrix, dof, dof)))
        return (size_t)block.rows[j];
    }
  }
  return factor->minor;
}

BscFactor *bsc_factor_new(const BscSparse *matrix, size_t *weak, GError **error) {
  if (!bsc_library_load(BSC_CHOLMOD_LIBRARY, SYMBOLS, error))
    return NULL;
  keep_to_one_thread();
  g_autoptr(BscFactor) factor = g_new0(BscFactor, 1);
  factor->size = matrix->size;
  factor->permuted = g_new0(double, matrix->size + 1);
  factor->gathered = g_new0(double, matrix->size + 1);
  library.cholmod_start(&factor->common);
  factor->common.print = 0;
  factor->common.supernodal = CHOLMOD_SUPERNODAL;
  cholmod_sparse *upper = upper_triangle(matrix, &factor->common);
  const gboolean done = decompose(factor, upper, error);
  library.cholmod_free_sparse(&upper, &factor->common);
  if (!done)
    return NULL;
  const size_t lost = lost_pivot(factor->factor, matrix);
  if (lost == matrix->size)
    return g_steal_pointer(&factor);
  *weak = (size_t)((const int *)factor->factor->Perm)[lost];
  return NULL;
}

void bsc_factor_free(BscFactor *factor) {
  if (!factor)
    return;
  library.cholmod_free_factor(&factor->factor, &factor->common);
  library.cholmod_finish(&factor->common);
  g_free(factor->permuted);
  g_free(factor->gathered);
  g_free(factor);
}

/* The substitutions are most of a search for modes, and are bound by memory. CHOLMOD's own go
 * through BLAS, and the reference one reads a column at a time; these read a panel of them. */
enum { PANEL = 8 };

static void forward_block(Block block, double *restrict x) {
  for (size_t first = 0; first < block.width; first += PANEL) {
    const size_t end = MIN(first + PANEL, block.width);
    const size_t below = end == first + PANEL ? end : block.height;
    const double *restrict panel = block.values + first * block.height;
    double known[PANEL] = {0};
    for (size_t j = first; j < end; j++) {
      const double *column = block.values + j * block.height;
      known[j - first] = x[j] /= column[j];
      bsc_add_multiple(-x[j], column + j + 1, below - j - 1, x + j + 1);
    }
    for (size_t i = below; i < block.height; i++) {
      double sum = 0;
      for (size_t k = 0; k < PANEL; k++)
        sum += known[k] * panel[k * block.height + i];
      x[i] -= sum;
    }
  }
}

static void backward_block(Block block, double *restrict x) {
  for (size_t panels = (block.width + PANEL - 1) / PANEL; panels-- > 0;) {
    const size_t first = panels * PANEL, end = MIN(first + PANEL, block.width);
    const size_t below = end == first + PANEL ? end : block.height;
    const double *restrict panel = block.values + first * block.height;
    double sums[PANEL] = {0};
    for (size_t i = below; i < block.height; i++)
      for (size_t k = 0; k < PANEL; k++)
        sums[k] += x[i] * panel[k * block.height + i];
    for (size_t j = end; j-- > first;) {
      const double *column = block.values + j * block.height;
      x[j] -= sums[j - first] + bsc_dot(column + j + 1, x + j + 1, below - j - 1);
      x[j] /= column[j];
    }
  }
}

void bsc_factor_forward(BscFactor *factor, double *x) {
  const int *order = factor->factor->Perm;
  double *y = factor->permuted, *part = factor->gathered;
  for (size_t i = 0; i < factor->size; i++)
    y[i] = x[order[i]];
  for (size_t index = 0; index < factor->factor->nsuper; index++) {
    const Block block = block_at(factor->factor, index);
    for (size_t i = 0; i < block.height; i++)
      part[i] = y[block.rows[i]];
    forward_block(block, part);
    for (size_t i = 0; i < block.height; i++)
      y[block.rows[i]] = part[i];
  }
  memcpy(x, y, factor->size * sizeof *x);
}

void bsc_factor_backward(BscFactor *factor, double *x) {
  const int *order = factor->factor->Perm;
  double *y = memcpy(factor->permuted, x, factor->size * sizeof *x), *part = factor->gathered;
  for (size_t index = factor->factor->nsuper; index-- > 0;) {
    const Block block = block_at(factor->factor, index);
    for (size_t i = 0; i < block.height; i++)
      part[i] = y[block.rows[i]];
    backward_block(block, part);
    for (size_t j = 0; j < block.width; j++)
      y[block.rows[j]] = part[j];
  }
  for (size_t i = 0; i < factor->size; i++)
    x[order[i]] = y[i];
}

void bsc_factor_solve(BscFactor *factor, double *x) {
  bsc_factor_forward(factor, x);
  bsc_factor_backward(factor, x);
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
