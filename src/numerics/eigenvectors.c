#include "numerics/eigenvectors.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

BscEigenvectors bsc_eigenvectors(BscArena *arena, const double *matrix, size_t size) {
  BscEigenvectors found = {0, BSC_NEW(arena, double complex, size),
                           BSC_NEW(arena, double complex, (size * size))};
  for (size_t i = 0; i < size * size; i++)
    if (!(fabs(matrix[i]) < 1e150))
      return found;
  if (size == 0)
    return found;
  g_autofree double *copy = g_memdup2(matrix, size * size * sizeof(double));
  gsl_matrix_view view = gsl_matrix_view_array(copy, size, size);
  gsl_vector_complex_view values = gsl_vector_complex_view_array((double *)found.values, size);
  gsl_matrix_complex_view vectors =
      gsl_matrix_complex_view_array((double *)found.vectors, size, size);
  gsl_eigen_nonsymmv_workspace *workspace = gsl_eigen_nonsymmv_alloc(size);
  gsl_eigen_nonsymmv_params(1, workspace);
  if (gsl_eigen_nonsymmv(&view.matrix, &values.vector, &vectors.matrix, workspace) == GSL_SUCCESS)
    found.count = size;
  gsl_eigen_nonsymmv_free(workspace);
  gsl_matrix_complex_transpose(&vectors.matrix);
  return found;
}

double bsc_shape_agreement(const double complex *a, const double complex *b, size_t size) {
  double complex product = 0;
  double first = 0, second = 0;
  for (size_t i = 0; i < size; i++) {
    product += conj(a[i]) * b[i];
    first += bsc_squared_magnitude(a[i]);
    second += bsc_squared_magnitude(b[i]);
  }
  return first * second > 0 ? bsc_squared_magnitude(product) / (first * second) : 0;
}

void bsc_shape_normalise(double complex *shape, size_t size) {
  double complex largest = 0;
  for (size_t i = 0; i < size; i++)
    largest = cabs(shape[i]) > cabs(largest) ? shape[i] : largest;
  for (size_t i = 0; largest != 0 && i < size; i++)
    shape[i] /= largest;
}
