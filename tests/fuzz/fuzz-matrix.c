/* Every reader of matrices, and the eigensolver on what they accept. */
#include "fuzz/fuzz.h"
#include "numerics/eigenpairs.h"
#include "records/matrix-file.h"

#include <math.h>

static void solve(const BscSparse *stiffness, const BscSparse *mass) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscEigenpairs) pairs = bsc_eigenpairs_new(stiffness, mass, 0, NULL, &error);
  g_assert_true((pairs == NULL) == (error != NULL));
  for (size_t j = 0; pairs && j < pairs->count; j++)
    g_assert_true(pairs->values[j] >= 0 && isfinite(pairs->values[j]));
}

gboolean fuzz_target(const uint8_t *data, size_t size) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) matrices = bsc_matrix_file_list(fuzz_file(data, size), &error);
  g_assert_true((matrices == NULL) == (error != NULL));
  g_assert_true(matrices || g_utf8_validate(error->message, -1, NULL));
  for (guint m = 0; matrices && m < matrices->len; m++) {
    const BscNamedMatrix *named = matrices->pdata[m];
    const BscSparse *matrix = named->matrix;
    g_assert_true(g_utf8_validate(named->name, -1, NULL));
    g_assert_true(!matrix->labels || g_strv_length(matrix->labels) == matrix->size);
    if (matrix->size > 20)
      continue;
    g_autoptr(GArray) ones = bsc_triplets_new();
    for (size_t i = 0; i < matrix->size; i++)
      bsc_triplets_add(ones, i, i, 1);
    g_autoptr(BscSparse) identity = bsc_sparse_new(matrix->size, ones);
    solve(matrix, identity);
    solve(identity, matrix);
  }
  return matrices != NULL;
}
