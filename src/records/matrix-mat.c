/* The square real matrices of a MATLAB file, dense or sparse, also as fields of a struct. */
#include "base/error.h"
#include "base/memory.h"
#include "records/mat-file.h"
#include "records/matrix-format.h"

/* Until it is loaded, a sparse matrix of level 4 has the shape of its list of entries. */
static gboolean may_be_square(const matvar_t *variable) {
  const size_t *dims = variable->dims;
  return dims[0] == dims[1] ||
         (variable->class_type == MAT_C_SPARSE && !variable->data && dims[0] > 1 && dims[1] == 3);
}

static gboolean is_wanted(const BscMatLeaf *leaf, const BscMatrixShelf *shelf) {
  const matvar_t *variable = leaf->variable;
  return (variable->class_type == MAT_C_SPARSE || leaf->array.type.size > 0) &&
         variable->rank == 2 && variable->dims && variable->dims[0] > 0 &&
         bsc_shelf_wants(shelf, leaf->array.name) &&
         (shelf->wanted ||
          (may_be_square(variable) && !variable->isComplex && !variable->isLogical));
}

static gboolean take_dense(const BscMatLeaf *leaf, GArray *triplets, GError **error) {
  const size_t n = leaf->variable->dims[0], width = leaf->array.type.size;
  if (!leaf->array.data || leaf->variable->nbytes < n * n * width)
    return bsc_mat_fail_damaged(error);
  g_autofree double *column = g_new(double, n);
  for (size_t j = 0; j < n; j++) {
    bsc_samples_decode(leaf->array.type, leaf->array.data + j * n * width, width, n, column);
    for (size_t i = 0; i < n; i++)
      if (column[i] != 0)
        bsc_triplets_add(triplets, i, j, column[i]);
    if (j % 256 == 255 && !bsc_matrix_check_size((double)n, triplets->len, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean take_sparse(const matvar_t *variable, GArray *triplets, GError **error) {
  /* MATLAB stores whole numbers in the smallest type that holds them. */
  static const BscSampleType types[] = {
      [MAT_T_DOUBLE] = {BSC_SAMPLE_FLOAT, 8}, [MAT_T_SINGLE] = {BSC_SAMPLE_FLOAT, 4},
      [MAT_T_INT8] = {BSC_SAMPLE_SIGNED, 1},  [MAT_T_UINT8] = {BSC_SAMPLE_UNSIGNED, 1},
      [MAT_T_INT16] = {BSC_SAMPLE_SIGNED, 2}, [MAT_T_UINT16] = {BSC_SAMPLE_UNSIGNED, 2},
      [MAT_T_INT32] = {BSC_SAMPLE_SIGNED, 4}, [MAT_T_UINT32] = {BSC_SAMPLE_UNSIGNED, 4},
      [MAT_T_INT64] = {BSC_SAMPLE_SIGNED, 8}, [MAT_T_UINT64] = {BSC_SAMPLE_UNSIGNED, 8}};
  const mat_sparse_t *sparse = variable->data;
  const size_t n = variable->dims[0];
  if (!sparse || !sparse->jc || sparse->njc != n + 1 || variable->data_type >= G_N_ELEMENTS(types))
    return bsc_mat_fail_damaged(error);
  BscSampleType type = types[variable->data_type];
  type.big_endian = G_BYTE_ORDER == G_BIG_ENDIAN;
  const size_t count =
      sparse->ir && sparse->data && type.size ? MIN(sparse->nir, sparse->ndata) : 0;
  if (!bsc_matrix_check_size((double)n, (double)count, error))
    return FALSE;
  for (size_t j = 0; j < n; j++) {
    if (sparse->jc[j] > sparse->jc[j + 1] || sparse->jc[j + 1] > count)
      return bsc_mat_fail_damaged(error);
    for (size_t k = sparse->jc[j]; k < sparse->jc[j + 1]; k++) {
      double value = 0;
      if (sparse->ir[k] >= n)
        return bsc_mat_fail_damaged(error);
      bsc_samples_decode(type, (const char *)sparse->data + k * type.size, 0, 1, &value);
      bsc_triplets_add(triplets, sparse->ir[k], j, value);
    }
  }
  return TRUE;
}

static gboolean shelve(const BscMatLeaf *leaf, BscMatrixShelf *shelf, GError **error) {
  const matvar_t *variable = leaf->variable;
  if (variable->isComplex)
    return bsc_matrix_refuse_kind("complex", FALSE, error);
  g_autoptr(GArray) triplets = bsc_triplets_new();
  return bsc_matrix_check_square((double)variable->dims[0], (double)variable->dims[1], error) &&
         bsc_matrix_check_size((double)variable->dims[0], 0, error) &&
         (variable->class_type == MAT_C_SPARSE ? take_sparse(variable, triplets, error)
                                               : take_dense(leaf, triplets, error)) &&
         bsc_shelf_add(shelf, leaf->array.name, variable->dims[0], triplets, BSC_STORED_WHOLE);
}

static gboolean read_variable(BscMatFile *file, matvar_t *outline, BscMatrixShelf *shelf,
                              GError **error) {
  g_autoptr(GArray) leaves = bsc_mat_leaves(outline);
  gboolean wanted = FALSE;
  double claimed = 0;
  for (guint i = 0; i < leaves->len; i++) {
    const BscMatLeaf *leaf = &g_array_index(leaves, BscMatLeaf, i);
    wanted = wanted || is_wanted(leaf, shelf);
    if (leaf->variable->class_type != MAT_C_SPARSE)
      claimed += (double)bsc_mat_count(leaf->variable);
  }
  if (!wanted)
    return TRUE;
  if (claimed > (double)file->bytes)
    return bsc_mat_fail_damaged(error);
  if (!bsc_memory_check(8 * claimed, NULL, _("a matrix this large"), error))
    return FALSE;
  g_autoptr(GArray) filled = bsc_mat_load(file, outline, error);
  for (guint i = 0; filled && i < filled->len; i++) {
    const BscMatLeaf *leaf = &g_array_index(filled, BscMatLeaf, i);
    if (is_wanted(leaf, shelf) && !shelve(leaf, shelf, error))
      return FALSE;
  }
  return filled != NULL;
}

static gboolean read_mat(const BscSource *source, BscMatrixShelf *shelf, GError **error) {
  shelf->format = _("MATLAB file");
  g_autoptr(BscMatFile) file = bsc_mat_open(source, error);
  if (!file)
    return FALSE;
  for (guint i = 0; i < file->outlines->len; i++)
    if (!read_variable(file, file->outlines->pdata[i], shelf, error))
      return FALSE;
  return shelf->matrices->len > 0 || !file->is_suspect || bsc_mat_fail_damaged(error);
}

const BscMatrixFormat bsc_matrix_format_mat = {FALSE, bsc_mat_recognise, read_mat};
