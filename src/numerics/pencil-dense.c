/* All modes, from the flexibility F = inv(K + σ M) at the degrees of freedom with mass. With
 * F = G G', the values θ are those of the symmetric G' M G. */
#include "numerics/pencil.h"

#include "base/error.h"
#include "base/memory.h"
#include "numerics/arena.h"
#include "numerics/matrix.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

typedef struct {
  BscPencil *pencil;
  size_t count, pitch;
  size_t *dofs;   /* those with mass */
  double *root;   /* row j is column j of G */
  double *vector; /* of the pencil's size */
} Dense;

static gboolean find_root(const Dense *self, const BscStop *stop, GError **error) {
  for (size_t i = 0; i < self->count; i++) {
    if (bsc_stop_is_due(stop, error))
      return FALSE;
    memset(self->vector, 0, self->pencil->size * sizeof *self->vector);
    self->vector[self->dofs[i]] = 1;
    bsc_factor_solve(self->pencil->factor, self->vector);
    for (size_t j = i; j < self->count; j++)
      self->root[i * self->pitch + j] = self->vector[self->dofs[j]];
  }
  BSC_KERNELS(bsc_matrix_kernels)->cholesky(self->root, self->count);
  return TRUE;
}

static void project_mass(const Dense *self, BscArena *arena, double *out) {
  const size_t m = self->count, n = self->pencil->size;
  double *product = BSC_NEW(arena, double, n), *gathered = BSC_NEW(arena, double, m);
  for (size_t j = 0; j < m; j++) {
    memset(self->vector, 0, n * sizeof *self->vector);
    for (size_t k = j; k < m; k++)
      self->vector[self->dofs[k]] = self->root[j * self->pitch + k];
    bsc_sparse_multiply(self->pencil->mass, self->vector, product);
    for (size_t k = j; k < m; k++)
      gathered[k] = product[self->dofs[k]];
    for (size_t i = j; i < m; i++)
      out[i * m + j] = out[j * m + i] =
          bsc_dot(self->root + i * self->pitch + i, gathered + i, m - i);
  }
}

/* The shape is G z where there is mass. The forces inv(G') z cause that, and give it elsewhere. */
static void expand(const Dense *self, double *z, double *shape) {
  const size_t m = self->count;
  for (size_t j = m; j-- > 0;) {
    const double *column = self->root + j * self->pitch;
    z[j] = column[j] > 0 ? (z[j] - bsc_dot(column + j + 1, z + j + 1, m - j - 1)) / column[j] : 0;
    shape[self->dofs[j]] = z[j];
  }
  bsc_factor_solve(self->pencil->factor, shape);
}

gboolean bsc_pencil_solve_dense(BscPencil *pencil, const BscStop *stop, GError **error) {
  const size_t m = pencil->massive, n = pencil->size;
  if (!bsc_memory_check(8 * (double)m * (double)(3 * m + 2 * n), "modes", _("the modes"), error))
    return FALSE;
  g_autoptr(BscArena) arena = bsc_arena_new();
  const Dense self = {pencil,
                      m,
                      bsc_pitch(m),
                      BSC_NEW(arena, size_t, m),
                      BSC_NEW(arena, double, (m * bsc_pitch(m))),
                      BSC_NEW(arena, double, n)};
  for (size_t i = 0, k = 0; i < n; i++)
    if (bsc_sparse_get(pencil->mass, i, i) > 0)
      self.dofs[k++] = i;
  if (!find_root(&self, stop, error))
    return FALSE;
  double *projected = BSC_NEW(arena, double, (m * m)), *z = BSC_NEW(arena, double, m);
  project_mass(&self, arena, projected);
  /* GSL does not scale, and its iteration never ends on a number that has overflowed. */
  for (size_t i = 0; i < m * m; i++) {
    projected[i] *= pencil->scale;
    if (!(fabs(projected[i]) < 1e100))
      return bsc_fail_at(error, "K", _("the entries of K and M span too many orders of magnitude"));
  }
  gsl_matrix_view matrix = gsl_matrix_view_array(projected, m, m);
  gsl_matrix_view vectors = gsl_matrix_view_array(BSC_NEW(arena, double, (m * m)), m, m);
  gsl_vector_view thetas = gsl_vector_view_array(BSC_NEW(arena, double, m), m);
  gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(m);
  gsl_eigen_symmv(&matrix.matrix, &thetas.vector, &vectors.matrix, workspace);
  gsl_eigen_symmv_free(workspace);
  gsl_eigen_symmv_sort(&thetas.vector, &vectors.matrix, GSL_EIGEN_SORT_VAL_DESC);
  pencil->shapes = g_new0(double, (m * n));
  for (size_t j = 0; j < m && thetas.vector.data[j] * BSC_PENCIL_INFINITY > 1; j++) {
    if (bsc_stop_is_due(stop, error))
      return FALSE;
    for (size_t i = 0; i < m; i++)
      z[i] = vectors.matrix.data[i * m + j];
    expand(&self, z, pencil->shapes + pencil->found++ * n);
  }
  return TRUE;
}
