/* NumPy's NPY, and NPZ: the named arrays of numpy.savez, or the parts of one sparse matrix as
 * scipy.sparse.save_npz writes them. */
#include "base/error.h"
#include "records/matrix-format.h"
#include "records/npy.h"
#include "records/zip.h"

#include <math.h>
#include <string.h>

typedef struct {
  size_t shape[2];
  double *values;
} Array;

static void clear_array(Array *array) {
  g_free(array->values);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Array, clear_array)

static size_t count_of(const Array *array) {
  return array->shape[0] * array->shape[1];
}

static gboolean shelve(const Array *array, const char *name, BscMatrixShelf *shelf,
                       GError **error) {
  const size_t n = array->shape[0];
  size_t filled = 0;
  for (size_t k = 0; k < count_of(array); k++)
    filled += array->values[k] != 0;
  return bsc_matrix_check_square((double)n, (double)array->shape[1], error) &&
         bsc_matrix_check_size((double)n, (double)filled, error) &&
         bsc_shelf_take(shelf, name, bsc_sparse_new_dense(n, array->values));
}

static gboolean recognise_npy(const BscSource *source) {
  return bsc_format_npy.recognise(source);
}

static gboolean read_npy(const BscSource *source, BscMatrixShelf *shelf, GError **error) {
  shelf->format = _("NumPy array");
  g_auto(Array) array = {0};
  array.values = bsc_npy_read_plain(source, FALSE, array.shape, error);
  return array.values && shelve(&array, "", shelf, error);
}

const BscMatrixFormat bsc_matrix_format_npy = {FALSE, recognise_npy, read_npy};

static const GString *find_member(const GPtrArray *members, const char *name) {
  for (guint i = 0; i < members->len; i++) {
    const BscZipMember *member = members->pdata[i];
    if (g_str_equal(member->name, name))
      return member->contents;
  }
  return NULL;
}

static gboolean fail_parts(GError **error) {
  bsc_fail(error, _("the parts of the sparse matrix do not fit together"));
  return FALSE;
}

static gboolean read_member(const GString *contents, gboolean fold, Array *array, GError **error) {
  if (!contents)
    return fail_parts(error);
  const BscSource source = {.bytes = contents->str, .size = contents->len};
  array->values = bsc_npy_read_plain(&source, fold, array->shape, error);
  return array->values != NULL;
}

static gboolean read_part(const GPtrArray *members, const char *name, Array *array,
                          GError **error) {
  return read_member(find_member(members, name), TRUE, array, error);
}

typedef struct {
  const GPtrArray *members;
  size_t size;
  Array data;
  GArray *triplets;
} Parts;

static gboolean read_coordinates(const Parts *parts, GError **error) {
  g_auto(Array) rows = {0}, columns = {0};
  if (!read_part(parts->members, "row.npy", &rows, error) ||
      !read_part(parts->members, "col.npy", &columns, error))
    return FALSE;
  if (count_of(&rows) != count_of(&parts->data) || count_of(&columns) != count_of(&rows))
    return fail_parts(error);
  for (size_t k = 0; k < count_of(&rows); k++) {
    const double entry[] = {rows.values[k], columns.values[k], parts->data.values[k]};
    if (!bsc_triplets_add_checked(parts->triplets, entry, 0, parts->size, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean read_compressed(const Parts *parts, gboolean by_column, GError **error) {
  g_auto(Array) starts = {0}, indices = {0};
  if (!read_part(parts->members, "indptr.npy", &starts, error) ||
      !read_part(parts->members, "indices.npy", &indices, error))
    return FALSE;
  /* BSR's entries are blocks, row by row; those of CSR and CSC are blocks of one. */
  const size_t count = count_of(&indices), lines = count_of(&starts) - 1;
  if (count_of(&starts) < 2 || parts->size % lines || starts.values[0] != 0)
    return fail_parts(error);
  const size_t height = parts->size / lines;
  const size_t width = count ? count_of(&parts->data) / count / height : 1;
  if (width == 0 || count * height * width != count_of(&parts->data))
    return fail_parts(error);
  for (size_t i = 0, k = 0; i < lines; i++) {
    if (!(starts.values[i + 1] >= (double)k && starts.values[i + 1] <= (double)count))
      return fail_parts(error);
    for (; (double)k < starts.values[i + 1]; k++)
      for (size_t b = 0; b < height * width; b++) {
        const size_t line = i * height + b / width;
        const double place = indices.values[k] * (double)width + (double)(b % width);
        const double entry[] = {by_column ? place : (double)line, by_column ? (double)line : place,
                                parts->data.values[k * height * width + b]};
        if (!bsc_triplets_add_checked(parts->triplets, entry, 0, parts->size, error))
          return FALSE;
      }
  }
  return TRUE;
}

static gboolean read_diagonals(const Parts *parts, GError **error) {
  g_auto(Array) offsets = {0};
  if (!read_part(parts->members, "offsets.npy", &offsets, error))
    return FALSE;
  const size_t count = count_of(&parts->data), diagonals = count_of(&offsets);
  if (count && (!diagonals || count % diagonals))
    return fail_parts(error);
  for (size_t k = 0; k < count; k++) {
    const size_t length = count / diagonals, which = k / length;
    const double column = (double)(k % length), row = column - offsets.values[which];
    const double entry[] = {row, column, parts->data.values[k]};
    if (row >= 0 && fmax(row, column) < (double)parts->size &&
        !bsc_triplets_add_checked(parts->triplets, entry, 0, parts->size, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean read_sparse(const GPtrArray *members, const GString *format, BscMatrixShelf *shelf,
                            GError **error) {
  g_auto(Array) shape = {0}, data = {0};
  if (!read_part(members, "shape.npy", &shape, error) ||
      !read_part(members, "data.npy", &data, error))
    return FALSE;
  if (count_of(&shape) != 2)
    return fail_parts(error);
  if (!bsc_matrix_check_square(shape.values[0], shape.values[1], error) ||
      !bsc_matrix_check_size(shape.values[0], (double)count_of(&data), error))
    return FALSE;
  g_autoptr(GArray) triplets = bsc_triplets_new();
  const Parts parts = {members, (size_t)shape.values[0], data, triplets};
  /* "csc" and "csr" differ in their last letter, which may be padded as UTF-32. */
  size_t end = format->len;
  while (end > 0 && !format->str[end - 1])
    end--;
  const gboolean by_column = end > 0 && format->str[end - 1] == 'c';
  return (find_member(members, "indptr.npy")    ? read_compressed(&parts, by_column, error)
          : find_member(members, "offsets.npy") ? read_diagonals(&parts, error)
                                                : read_coordinates(&parts, error)) &&
         bsc_shelf_add(shelf, "", parts.size, triplets, BSC_STORED_WHOLE);
}

static gboolean recognise_npz(const BscSource *source) {
  return g_str_has_prefix(source->bytes, "PK\x03\x04");
}

static gboolean read_npz(const BscSource *source, BscMatrixShelf *shelf, GError **error) {
  shelf->format = "NumPy NPZ";
  g_autoptr(GPtrArray) members = bsc_zip_unpack(source, error);
  if (!members)
    return FALSE;
  if (find_member(members, "xl/workbook.xml"))
    return bsc_fail(error, _("a matrix is not read from a workbook; save its sheet as CSV"));
  const GString *format = find_member(members, "format.npy");
  if (format && find_member(members, "shape.npy"))
    return read_sparse(members, format, shelf, error);
  for (guint i = 0; i < members->len; i++) {
    const BscZipMember *member = members->pdata[i];
    if (!g_str_has_suffix(member->name, ".npy"))
      continue;
    g_autofree char *name = g_strndup(member->name, strlen(member->name) - strlen(".npy"));
    if (!bsc_shelf_wants(shelf, name))
      continue;
    /* Other arrays are no fault, unless one was asked for by name. */
    g_auto(Array) array = {0};
    if (!shelf->wanted &&
        (!read_member(member->contents, FALSE, &array, NULL) || array.shape[0] != array.shape[1]))
      continue;
    if ((!array.values && !read_member(member->contents, FALSE, &array, error)) ||
        !shelve(&array, name, shelf, error))
      return FALSE;
  }
  return TRUE;
}

const BscMatrixFormat bsc_matrix_format_npz = {FALSE, recognise_npz, read_npz};
