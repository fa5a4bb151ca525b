/* Whatever text no other format claims: a whole matrix or its triangle, as in CSV, or a line for
 * each entry, as Abaqus writes: "row column value", or "node, direction, node, direction, value".
 */
#include "base/error.h"
#include "records/dof-labels.h"
#include "records/grid.h"
#include "records/matrix-format.h"

#include <math.h>
#include <string.h>

enum { BY_INDEX = 3, BY_NODE = 5, DIRECTIONS = 6 };

static gboolean recognise_table(G_GNUC_UNUSED const BscSource *source) {
  return TRUE;
}

/* Whether a grid of 3 × 3 or 5 × 5 is a list of entries rather than the matrix itself. */
static gboolean is_short_list(const BscGrid *grid) {
  const size_t n = grid->columns;
  gboolean symmetric = TRUE, has_diagonal = FALSE;
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j + 1 < n; j++) {
      const double index = bsc_grid_at(grid, i, j);
      const double most = n == BY_INDEX ? BY_INDEX : j % 2 ? DIRECTIONS : INFINITY;
      if (!(index >= 1 && index <= most && index == floor(index)))
        return FALSE;
      symmetric = symmetric && index == bsc_grid_at(grid, j, i);
    }
    has_diagonal = has_diagonal || bsc_grid_at(grid, i, 0) == bsc_grid_at(grid, i, n / 2);
  }
  return has_diagonal && !symmetric;
}

/* As pandas heads the columns of an array. */
static gboolean is_headed_by_numbers(const BscGrid *grid) {
  gboolean headed = grid->rows == grid->columns + 1;
  for (size_t j = 0; headed && j < grid->columns; j++)
    headed = bsc_grid_at(grid, 0, j) == (double)j;
  return headed;
}

static gboolean read_square(const BscGrid *grid, size_t first, BscMatrixShelf *shelf,
                            GError **error) {
  shelf->format = _("Table");
  const size_t n = grid->columns;
  if (!bsc_matrix_check_size((double)n, (double)(n * n), error))
    return FALSE;
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (size_t i = 0; i < n; i++)
    for (size_t j = 0; j < n; j++) {
      /* An empty cell is its mirror image. */
      const double given = bsc_grid_at(grid, first + i, j);
      const double value = isnan(given) ? bsc_grid_at(grid, first + j, i) : given;
      if (isnan(value))
        return bsc_fail(error, _("line %zu lacks number %zu of the %zu that other lines have"),
                        bsc_grid_line(grid, first + i), j + 1, n);
      if (value != 0)
        bsc_triplets_add(triplets, i, j, value);
    }
  return bsc_shelf_add(shelf, "", n, triplets, BSC_STORED_WHOLE) != NULL;
}

static gboolean read_by_index(const BscGrid *grid, BscMatrixShelf *shelf, GError **error) {
  shelf->format = _("Coordinates");
  const double *entries = (const double *)grid->values->data;
  double size = 1;
  for (size_t i = 0; i < grid->rows; i++)
    size = fmax(size, floor(fmax(entries[BY_INDEX * i], entries[BY_INDEX * i + 1])));
  /* Matrix Market without its banner starts with the size and the number of entries. */
  const gboolean sized = grid->rows > BY_INDEX && entries[0] == size && entries[1] == size &&
                         entries[2] == (double)grid->rows - 1;
  if (!bsc_matrix_check_size(size, (double)grid->rows, error))
    return FALSE;
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (size_t i = sized ? 1 : 0; i < grid->rows; i++)
    if (!bsc_triplets_add_checked(triplets, entries + BY_INDEX * i, 1, (size_t)size, error))
      return bsc_error_at_line(error, bsc_grid_line(grid, i));
  bsc_shelf_add(shelf, "", (size_t)size, triplets, BSC_STORED_UNSTATED)->open_ended = !sized;
  return TRUE;
}

static gboolean read_by_node(const BscGrid *grid, BscMatrixShelf *shelf, GError **error) {
  shelf->format = _("Abaqus, by node");
  if (!bsc_matrix_check_size(1, (double)grid->rows, error))
    return FALSE;
  g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(BscKeyedEntry));
  for (size_t i = 0; i < grid->rows; i++) {
    const double *line = &g_array_index(grid->values, double, (BY_NODE * i));
    BscKeyedEntry entry = {.value = line[4]};
    if (!bsc_dof_key(line[0], line[1], &entry.row, error) ||
        !bsc_dof_key(line[2], line[3], &entry.column, error))
      return bsc_error_at_line(error, bsc_grid_line(grid, i));
    g_array_append_val(entries, entry);
  }
  g_autoptr(GArray) triplets = bsc_triplets_new();
  GStrv labels = bsc_dof_number(entries, triplets);
  bsc_shelf_add(shelf, "", g_strv_length(labels), triplets, BSC_STORED_UNSTATED)->labels = labels;
  return TRUE;
}

/* How many numbers the first row has, if they start as an entry's do; else 0. */
static size_t entry_width(const BscGrid *grid) {
  size_t width = 0;
  while (width < grid->columns && !isnan(bsc_grid_at(grid, 0, width)))
    width++;
  for (size_t j = 0; j + 1 < width; j++)
    if (bsc_grid_at(grid, 0, j) != floor(bsc_grid_at(grid, 0, j)))
      return 0;
  return (width == BY_INDEX || width == BY_NODE) && !grid->labels->len ? width : 0;
}

static gboolean read_table(const BscSource *source, BscMatrixShelf *shelf, GError **error) {
  if (strstr(source->text, "*USER ELEMENT") || strstr(source->text, "*User Element"))
    return bsc_fail(error, _("this is Abaqus’s output for elements; write the assembled matrices "
                             "with *MATRIX GENERATE and *MATRIX OUTPUT"));
  g_auto(BscGrid) grid = {0};
  if (!bsc_grid_read(&grid, (BscTextCursor){source->text, 1}, error))
    return FALSE;
  const size_t width = entry_width(&grid);
  if (is_headed_by_numbers(&grid))
    return read_square(&grid, 1, shelf, error);
  if (grid.rows == grid.columns && !(width == grid.columns && is_short_list(&grid)))
    return read_square(&grid, 0, shelf, error);
  if (!width)
    return bsc_matrix_check_square((double)grid.rows, (double)grid.columns, error);
  for (size_t i = 0; width < grid.columns && i < grid.rows; i++)
    if (!isnan(bsc_grid_at(&grid, i, grid.columns - 1)))
      return bsc_fail(error, _("line %zu should hold %zu numbers, but has %zu"),
                      bsc_grid_line(&grid, i), width, grid.columns);
  return bsc_grid_check_full(&grid, 0, error) &&
         (width == BY_INDEX ? read_by_index : read_by_node)(&grid, shelf, error);
}

const BscMatrixFormat bsc_matrix_format_table = {TRUE, recognise_table, read_table};
