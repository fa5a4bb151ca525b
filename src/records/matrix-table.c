/* Whatever text no other format claims: a whole matrix or its triangle, as in CSV, or a line for
 * each entry, as Abaqus writes: "row column value", or "node, direction, node, direction, value".
 */
#include "base/error.h"
#include "records/dof-labels.h"
#include "records/grid.h"
#include "records/matrix-format.h"
#include "records/pattern.h"

#include <math.h>
#include <string.h>

enum { BY_INDEX = 3, BY_NODE = 5, DIRECTIONS = 6 };

static gboolean recognise_table(G_GNUC_UNUSED const BscSource *source) {
  return TRUE;
}

/* Whether each row starts with the place of an entry, and some entry is on the diagonal. */
static gboolean could_be_list(const BscGrid *grid) {
  const size_t n = grid->columns;
  gboolean has_diagonal = FALSE;
  for (size_t i = 0; i < grid->rows; i++) {
    for (size_t j = 0; j + 1 < n; j++) {
      const double index = bsc_grid_at(grid, i, j);
      const double most = n == BY_INDEX ? BY_INDEX : j % 2 ? DIRECTIONS : INFINITY;
      if (!(index != 0 && index <= most && index == floor(index)) ||
          (index < 0 && (n == BY_INDEX || j % 2)))
        return FALSE;
    }
    has_diagonal = has_diagonal || bsc_grid_at(grid, i, 0) == bsc_grid_at(grid, i, n / 2);
  }
  return has_diagonal;
}

/* Of the square that starts at the column `left`, to the digits that a file may have. */
static gboolean is_symmetric(const BscGrid *grid, size_t left) {
  for (size_t i = 0; i < grid->rows; i++)
    for (size_t j = 0; j < i; j++) {
      const double below = bsc_grid_at(grid, i, left + j), above = bsc_grid_at(grid, j, left + i);
      if (fabs(below - above) > 1e-5 * fmax(fabs(below), 1))
        return FALSE;
    }
  return TRUE;
}

/* Whether the first `count` values, `stride` apart, are 0, 1, 2… or 1, 2, 3… */
static gboolean counts_up(const BscGrid *grid, size_t count, size_t stride) {
  const double *values = (const double *)grid->values->data;
  gboolean counts = values[0] == 0 || values[0] == 1;
  for (size_t k = 1; counts && k < count; k++)
    counts = values[k * stride] == values[0] + (double)k;
  return counts;
}

static gboolean read_square(const BscGrid *grid, size_t first, size_t left, BscMatrixShelf *shelf,
                            GError **error) {
  shelf->format = _("Table");
  const size_t n = grid->columns - left;
  if (!bsc_matrix_check_size((double)n, (double)(n * n), error))
    return FALSE;
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (size_t i = 0; i < n; i++)
    for (size_t j = 0; j < n; j++) {
      /* An empty cell is its mirror image. */
      const double given = bsc_grid_at(grid, first + i, left + j);
      const double value = isnan(given) ? bsc_grid_at(grid, first + j, left + i) : given;
      if (isnan(value))
        return bsc_fail(error, _("line %zu lacks number %zu of the %zu that other lines have"),
                        bsc_grid_line(grid, first + i), left + j + 1, left + n);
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

/* What finite-element programs write beside their matrices, and would pass for a table. */
static gboolean check_not_other(const char *text, GError **error) {
  static struct {
    BscPattern line;
    const char *message;
  } others[] = {
      {{"^\\*user element"},
       N_("this is the output for an element or a substructure, which is not read; write the "
          "assembled matrices with *MATRIX GENERATE and *MATRIX OUTPUT")},
      {{"^\\*cload"},
       N_("these are Abaqus’s loads; take the files with MASS and STIF in their names")},
      {{"^(begin (bulk|super)|\\$title +=|grid[ *,] *\\d)"},
       N_("this Nastran file has no DMIG entries; punch the matrices with PARAM,EXTOUT,DMIGPCH")},
      {{"^( +-?\\d+){4}[a-z]\\w* *1P,\\d+[ED]\\d"},
       N_("this is Nastran’s OP4, which is not read; punch the matrices with "
          "PARAM,EXTOUT,DMIGPCH")},
      {{"^ {4}-1 *$"}, N_("this is a Universal File, which gives a model its shapes, not M or K")},
  };
  enum { LINES_TRIED = 200, LONGEST = 80 };
  for (BscTextCursor cursor = {text, 1}; *cursor.at && cursor.line <= LINES_TRIED;) {
    const char *start = cursor.at;
    const size_t length = (size_t)(bsc_text_cursor_skip_line(&cursor) - start);
    g_autofree char *line = g_utf8_make_valid(start, (gssize)MIN(length, LONGEST));
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++)
      if (bsc_pattern_occurs(&others[i].line, line))
        return bsc_fail(error, "%s", _(others[i].message)) ||
               bsc_error_at_line(error, cursor.line - 1);
  }
  return TRUE;
}

static gboolean read_table(const BscSource *source, BscMatrixShelf *shelf, GError **error) {
  g_auto(BscGrid) grid = {0};
  if (!check_not_other(source->text, error) ||
      !bsc_grid_read(&grid, (BscTextCursor){source->text, 1}, BSC_GRID_BOTH_LABELLED, error))
    return FALSE;
  const size_t width = entry_width(&grid), rows = grid.rows, columns = grid.columns;
  /* A short list has the shape of a matrix, with or without the numbers that pandas adds. */
  const gboolean listed = width == columns && could_be_list(&grid);
  if (rows == columns + 1 && !listed && counts_up(&grid, columns, 1))
    return read_square(&grid, 1, 0, shelf, error);
  if (rows + 1 == columns && !listed && counts_up(&grid, rows, columns) &&
      (!width || is_symmetric(&grid, 1)))
    return read_square(&grid, 0, 1, shelf, error);
  if (rows == columns && (!listed || is_symmetric(&grid, 0)))
    return read_square(&grid, 0, 0, shelf, error);
  if (!width)
    return bsc_fail(
        error,
        _("lines %zu to %zu are no square matrix: they have %zu rows and %zu columns of numbers"),
        bsc_grid_line(&grid, 0), bsc_grid_line(&grid, rows - 1), rows, columns);
  for (size_t i = 0; width < grid.columns && i < grid.rows; i++)
    if (!isnan(bsc_grid_at(&grid, i, grid.columns - 1)))
      return bsc_fail(error, _("line %zu should hold %zu numbers, but has %zu"),
                      bsc_grid_line(&grid, i), width, grid.columns);
  return bsc_grid_check_full(&grid, 0, error) &&
         (width == BY_INDEX ? read_by_index : read_by_node)(&grid, shelf, error);
}

const BscMatrixFormat bsc_matrix_format_table = {TRUE, recognise_table, read_table};
