#include "models/structure/matrices.h"

#include "base/error.h"
#include "base/file.h"
#include "numerics/sparse-factor.h"
#include "records/matrix-file.h"

#include <math.h>

/* NULL for a C that is not given. */
static const BscMatrixOptions *matrix_at(const BscStructureOptions *options, size_t index) {
  if (index >= BSC_FIRST_PART)
    return &options->parts.items[index - BSC_FIRST_PART].stiffness;
  const BscMatrixOptions *const own[] = {&options->mass, &options->stiffness,
                                         options->has_damping ? &options->damping : NULL};
  return own[index];
}

static const char *symbol_of(size_t index) {
  return index == BSC_MASS ? "M" : index == BSC_DAMPING ? "C" : "K";
}

static GStrv list_keys(const BscStructureOptions *options) {
  char **keys = g_new0(char *, BSC_FIRST_PART + options->parts.count + 1);
  for (size_t i = 0; i < BSC_FIRST_PART + options->parts.count; i++)
    keys[i] = i < BSC_FIRST_PART ? g_strdup(symbol_of(i))
                                 : g_strdup_printf("parts.%zu.K", i - BSC_FIRST_PART);
  return keys;
}

static BscSparse *from_rows(const BscMatrixOptions *matrix) {
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (size_t i = 0; i < matrix->rows.count; i++)
    for (size_t j = 0; j < matrix->rows.count; j++)
      bsc_triplets_add(triplets, i, j, matrix->rows.items[i].items[j]);
  return bsc_sparse_new(matrix->rows.count, triplets);
}

/* `size` is 0 if there has been no other. */
static gboolean check_matrix(const BscMatrixOptions *matrix, const char *symbol, size_t size,
                             GError **error) {
  const size_t rows = matrix->rows.count;
  if ((matrix->file != NULL) == (rows > 0))
    return bsc_fail(error, _("must be a list of rows, or a file"));
  if (matrix->file)
    return TRUE;
  if (matrix->name)
    return bsc_fail_at(error, "name", _("has no effect without “%s”"), "file");
  for (size_t i = 0; i < rows; i++)
    if (matrix->rows.items[i].count != rows)
      return bsc_fail(error, _("is not square: row %zu has a length of %zu, not %zu"), i + 1,
                      matrix->rows.items[i].count, rows);
  if (size > 0 && rows != size)
    return bsc_fail(error, _("has a size of %zu, where the matrices before it have %zu"), rows,
                    size);
  g_autoptr(BscSparse) sparse = from_rows(matrix);
  return bsc_sparse_check_symmetric(sparse, symbol, error);
}

gboolean bsc_matrices_check(const BscStructureOptions *options, size_t *size, GError **error) {
  g_auto(GStrv) keys = list_keys(options);
  gboolean files = FALSE;
  size_t rows = 0;
  for (size_t i = 0; keys[i]; i++) {
    const BscMatrixOptions *matrix = matrix_at(options, i);
    if (!matrix)
      continue;
    if (!check_matrix(matrix, symbol_of(i), rows, error))
      return bsc_error_nest(error, keys[i]);
    files = files || matrix->file;
    rows = MAX(rows, matrix->rows.count);
  }
  *size = files ? 0 : rows;
  return TRUE;
}

static gboolean read_all(const BscStructureOptions *options, const char *folder, char *const *keys,
                         BscSparse **out, const BscStop *stop, GError **error) {
  size_t count = 0;
  for (; keys[count]; count++) {
    const BscMatrixOptions *matrix = matrix_at(options, count);
    if (!matrix)
      continue;
    if (bsc_stop_is_due(stop, error))
      return FALSE;
    g_autofree char *path = matrix->file ? bsc_file_resolve(folder, matrix->file) : NULL;
    out[count] = path ? bsc_matrix_file_read(path, matrix->name, error) : from_rows(matrix);
    if (!out[count])
      return bsc_error_blame(error, keys[count]);
  }
  if (!bsc_matrices_align(out, (const char *const *)keys, count, error))
    return FALSE;
  /* The eigenproblem checks M and K. */
  for (size_t i = BSC_DAMPING; i < count; i++)
    if (out[i] &&
        (bsc_stop_is_due(stop, error) || !bsc_sparse_check_symmetric(out[i], symbol_of(i), error) ||
         !bsc_sparse_check_definite(out[i], symbol_of(i), error)))
      return bsc_error_blame(error, keys[i]);
  return TRUE;
}

gboolean bsc_matrices_read(const BscStructureOptions *options, const char *folder, BscSparse **out,
                           const BscStop *stop, GError **error) {
  g_auto(GStrv) keys = list_keys(options);
  if (read_all(options, folder, keys, out, stop, error))
    return TRUE;
  for (size_t i = 0; keys[i]; i++)
    g_clear_pointer(&out[i], bsc_sparse_unref);
  return FALSE;
}

gboolean bsc_shapes_check(const BscShapesOptions *shapes, size_t *size, GError **error) {
  const BscShapeOptions *modes = shapes->list.items;
  if ((shapes->file != NULL) == (shapes->list.count > 0))
    return bsc_fail_at(error, "shapes", _("must be a list of modes, or a file"));
  *size = shapes->file ? 0 : modes[0].shape.count;
  for (size_t i = 1; i < shapes->list.count; i++) {
    if (modes[i].shape.count != *size)
      return bsc_fail_at(error, BSC_KEY("shapes.list.%zu.shape", i),
                         _("has a length of %zu, where the first shape has %zu"),
                         modes[i].shape.count, *size);
    if (modes[i].frequency < modes[i - 1].frequency)
      return bsc_fail_at(error, BSC_KEY("shapes.list.%zu.frequency", i),
                         _("is below the one before it; list the lowest mode first"));
  }
  return TRUE;
}

BscModeSet *bsc_shapes_read(const BscShapesOptions *shapes, const char *folder, GError **error) {
  if (shapes->file) {
    g_autofree char *path = bsc_file_resolve(folder, shapes->file);
    BscModeSet *set = bsc_mode_file_read(path, error);
    if (!set)
      bsc_error_blame(error, "shapes");
    return set;
  }
  const size_t size = shapes->list.items[0].shape.count, count = shapes->list.count;
  BscModeSet *set = g_new0(BscModeSet, 1);
  *set = (BscModeSet){size, count, g_new(double, count), g_new(double, count),
                      g_new(double, (count * size))};
  for (size_t j = 0; j < count; j++) {
    const BscShapeOptions *mode = &shapes->list.items[j];
    set->frequencies[j] = mode->frequency;
    set->damping[j] = mode->damping;
    for (size_t i = 0; i < size; i++)
      set->shapes[j * size + i] = mode->shape.items[i] / sqrt(mode->mass);
  }
  return set;
}
