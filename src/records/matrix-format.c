#include "records/matrix-format.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/number.h"

gboolean bsc_matrix_check_size(double size, double entries, GError **error) {
  if (!(size >= 1 && size == floor(size) && entries >= 0 && entries == floor(entries)))
    return bsc_fail(error, _("the size of the matrix is not a positive whole number"));
  if (size > BSC_SPARSE_MAX_SIZE || entries > G_MAXINT / 2) {
    g_set_error(error, BSC_ERROR, BSC_ERROR_LIMIT,
                _("a matrix of %g rows and %g entries is more than can be read"), size, entries);
    return FALSE;
  }
  /* Both triangles, as a list that has grown by doubling, sorted twice and compressed. */
  return bsc_memory_check(16 * size + 128 * entries, NULL, _("a matrix this large"), error);
}

gboolean bsc_matrix_check_square(double rows, double columns, GError **error) {
  return rows == columns ||
         bsc_fail(error, _("the matrix is not square: it has %g rows and %g columns"), rows,
                  columns);
}

gboolean bsc_matrix_refuse_kind(const char *kind, gboolean is_pattern, GError **error) {
  if (is_pattern)
    return bsc_fail(
        error, _("a matrix of the kind “%s” has the places of its entries, but no values"), kind);
  return bsc_fail(error, _("the matrix is of the kind “%s”; a real symmetric one is needed"), kind);
}

BscSparse *bsc_shelf_take(BscMatrixShelf *shelf, const char *name, BscSparse *matrix) {
  BscNamedMatrix *named = g_new(BscNamedMatrix, 1);
  *named = (BscNamedMatrix){g_strdup(name), shelf->format, matrix};
  g_ptr_array_add(shelf->matrices, named);
  return matrix;
}

BscSparse *bsc_shelf_add(BscMatrixShelf *shelf, const char *name, size_t size, GArray *triplets,
                         BscStorage storage) {
  g_autoptr(BscSparse) stored = bsc_sparse_new(size, triplets);
  gboolean whole = storage == BSC_STORED_WHOLE;
  for (size_t i = 0; !whole && i < size; i++)
    for (size_t k = stored->starts[i]; k < stored->starts[i + 1]; k++) {
      const size_t j = stored->columns[k];
      if (bsc_sparse_get(stored, j, i) == 0)
        bsc_triplets_add(triplets, j, i, stored->values[k]);
      else if (i != j && storage == BSC_STORED_UNSTATED)
        whole = TRUE;
    }
  return bsc_shelf_take(shelf, name,
                        whole ? g_steal_pointer(&stored) : bsc_sparse_new(size, triplets));
}

gboolean bsc_triplets_add_checked(GArray *triplets, const double entry[3], double base, size_t size,
                                  GError **error) {
  for (int k = 0; k < 2; k++)
    if (!(entry[k] >= base && entry[k] < base + (double)size && entry[k] == floor(entry[k])))
      return bsc_fail(error, _("there is no entry (%g, %g): rows and columns count from %g to %g"),
                      entry[0], entry[1], base, base + (double)size - 1);
  if (!isfinite(entry[2]))
    return bsc_fail(error, _("entry (%g, %g) is not a finite number"), entry[0], entry[1]);
  bsc_triplets_add(triplets, (size_t)(entry[0] - base), (size_t)(entry[1] - base), entry[2]);
  return TRUE;
}

gboolean bsc_matrix_number(const char *text, size_t length, double *value) {
  enum { LONGEST = 64 };
  const char *end = text + length, *stop = bsc_number_scan(text, end, '.', value);
  if (stop && stop < end && length < LONGEST && (*stop == '+' || *stop == '-') &&
      memchr(text, '.', (size_t)(stop - text))) {
    char spelt[LONGEST + 1];
    const int size = g_snprintf(spelt, sizeof spelt, "%.*sE%.*s", (int)(stop - text), text,
                                (int)(end - stop), stop);
    return bsc_number_scan(spelt, spelt + size, '.', value) == spelt + size && isfinite(*value);
  }
  return stop == end && isfinite(*value);
}

gboolean bsc_error_at_line(GError **error, size_t line) {
  g_prefix_error(error, _("line %zu: "), line);
  return FALSE;
}
