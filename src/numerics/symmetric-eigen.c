#include "numerics/symmetric-eigen.h"

#include <gsl/gsl_eigen.h>
#include <math.h>

void bsc_symmetric_eigen(double *matrix, size_t size, double *values, double *vectors) {
  /* GSL's iteration would never end on a NaN. */
  for (size_t i = 0; i < size * size; i++)
    matrix[i] = isfinite(matrix[i]) ? matrix[i] : 0;
  gsl_matrix_view a = gsl_matrix_view_array(matrix, size, size),
                  v = gsl_matrix_view_array(vectors, size, size);
  gsl_vector_view lambda = gsl_vector_view_array(values, size);
  gsl_eigen_symmv_workspace *workspace = gsl_eigen_symmv_alloc(size);
  gsl_eigen_symmv(&a.matrix, &lambda.vector, &v.matrix, workspace);
  gsl_eigen_symmv_free(workspace);
  gsl_eigen_symmv_sort(&lambda.vector, &v.matrix, GSL_EIGEN_SORT_VAL_ASC);
  gsl_matrix_transpose(&v.matrix);
}
