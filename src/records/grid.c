#include "records/grid.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/number.h"
#include "records/reader.h"

#include <string.h>

typedef struct {
  char separator, decimal;
  size_t margin; /* columns before the numbers: empty ones, and the rows' labels */
  gboolean labelled;
  size_t width;
  BscTextCursor header, data; /* `at` of the first is NULL if there is none */
} Shape;

/* In "1,1, 2,1, 5.0" a comma comes before each space, and in "1,5 2,5" none does. */
static char separator_of(const char *line) {
  const size_t length = strcspn(line, "\r\n");
  for (const char *candidate = ";\t|"; *candidate; candidate++)
    if (memchr(line, *candidate, length - (length > 0 && line[length - 1] == ';')) &&
        (*candidate != '\t' || !g_strstr_len(line, (gssize)length, ",\t")))
      return *candidate;
  size_t commas = 0, gaps = 0;
  for (size_t i = 0; i < length; i++) {
    const size_t spaces = strspn(line + i + 1, " ");
    const char next = line[i + 1 + spaces];
    commas += line[i] == ',';
    gaps += spaces > 0 && g_ascii_isdigit(line[i]) && (g_ascii_isdigit(next) || next == '-');
    i += spaces;
  }
  return commas > gaps + 1 || (commas && !gaps) ? ',' : BSC_SEPARATOR_SPACES;
}

static gboolean is_number(const BscCell *cell) {
  return bsc_cell_kind(cell) == BSC_CELL_NUMBER;
}

static gboolean is_remark(const BscRow *row) {
  return row->filled == 0 || bsc_row_is_comment(row, NULL) ||
         (row->cells[0].length > 0 && strchr("*$!", row->cells[0].text[0]));
}

/* The cells before the first number, if at most one is filled and most after it are numbers. */
static gboolean starts_data(const BscRow *row, size_t *margin) {
  size_t labels = 0, numbers = 0, texts = 0;
  for (*margin = 0; *margin < row->filled && !is_number(&row->cells[*margin]); ++*margin)
    labels += row->cells[*margin].length > 0;
  for (size_t i = *margin; i < row->filled; i++) {
    numbers += is_number(&row->cells[i]) != FALSE;
    texts += bsc_cell_kind(&row->cells[i]) == BSC_CELL_TEXT;
  }
  return labels <= 1 && numbers > texts;
}

static gboolean read_row(BscRow *row, BscTextCursor *cursor, char separator) {
  while (bsc_row_read(row, cursor, separator))
    if (!is_remark(row))
      return TRUE;
  return FALSE;
}

/* The last line of numbers knows the separator best, as a triangle's first holds only one. */
static char find_separator(BscTextCursor cursor) {
  enum { LINES_TRIED = 200 };
  char separator = BSC_SEPARATOR_SPACES;
  g_autoptr(BscRow) row = bsc_row_new();
  size_t widest = 0, margin = 0;
  for (int i = 0; i < LINES_TRIED && *cursor.at; i++) {
    const char candidate = separator_of(cursor.at);
    bsc_row_read(row, &cursor, candidate);
    if (!is_remark(row) && starts_data(row, &margin) && row->filled - margin >= widest)
      separator = candidate, widest = row->filled - margin;
  }
  return separator;
}

static gboolean find_shape(Shape *shape, BscRow *row, BscTextCursor cursor) {
  shape->separator = find_separator(cursor);
  for (;; shape->header = row->start) {
    if (!read_row(row, &cursor, shape->separator))
      return FALSE;
    if (!starts_data(row, &shape->margin))
      continue;
    const BscTextCursor first = row->start;
    const size_t width = row->filled;
    const gboolean labelled = shape->margin > 0 && row->cells[shape->margin - 1].length > 0;
    BscTextCursor ahead = cursor;
    const gboolean more = read_row(row, &ahead, shape->separator);
    const gboolean numbered = more && shape->margin > 0 && is_number(&row->cells[0]);
    const gboolean named = more && shape->margin > 0 && row->cells[shape->margin - 1].length > 0;
    /* Numbers head the columns, as in ",0,1,2" or "dof,1,2,3", if the next row starts with its own.
     * A row that is narrower than that is a title such as "Step 2". */
    if ((numbered || (named && !labelled)) && row->filled == width) {
      *shape = (Shape){shape->separator, 0, shape->margin, TRUE, 0, first, row->start};
      return TRUE;
    }
    if (labelled && more && (numbered || row->filled > width + 1)) {
      row->start = first;
      continue;
    }
    shape->data = first;
    shape->labelled = labelled;
    return TRUE;
  }
}

/* Sets the width and the decimal mark, and counts the rows. */
static gboolean survey(Shape *shape, BscRow *row, size_t *rows, GError **error) {
  g_autofree char *doubtful = NULL;
  size_t doubtful_line = 0;
  for (BscTextCursor cursor = shape->data; read_row(row, &cursor, shape->separator); ++*rows) {
    if (row->filled > BSC_RECORD_MAX_COLUMNS)
      return bsc_fail(error, _("line %zu has more than %d numbers; use a sparse format"),
                      row->start.line, BSC_RECORD_MAX_COLUMNS);
    shape->width = MAX(shape->width, row->filled - MIN(shape->margin, row->filled));
    for (size_t i = shape->margin; !shape->decimal && i < row->filled; i++) {
      const BscCell *cell = &row->cells[i];
      double with_point = 0, with_comma = 0;
      const gboolean point = bsc_number_parse(cell->text, cell->length, '.', &with_point);
      const gboolean comma = bsc_number_parse(cell->text, cell->length, ',', &with_comma);
      if (point != comma)
        shape->decimal = point ? '.' : ',';
      else if (with_point != with_comma && !doubtful)
        doubtful = bsc_excerpt(cell->text, cell->length), doubtful_line = row->start.line;
    }
  }
  if (shape->decimal)
    return TRUE;
  const gboolean has_comma = doubtful && strchr(doubtful, ',');
  shape->decimal = has_comma && shape->separator == ';' ? ',' : '.';
  return !has_comma || shape->separator == ';' || shape->separator == ',' ||
         bsc_fail(error,
                  _("line %zu: the comma in “%s” may mark decimals or thousands; write the "
                    "numbers with a point"),
                  doubtful_line, doubtful);
}

static void read_headings(BscGrid *grid, const Shape *shape, BscRow *row) {
  BscTextCursor cursor = shape->header;
  if (!cursor.at || !bsc_row_read(row, &cursor, shape->separator) || row->filled < shape->width ||
      row->filled > shape->margin + shape->width)
    return;
  for (size_t i = row->filled - shape->width; i < row->filled; i++)
    g_ptr_array_add(grid->headings, bsc_row_text(row, i));
}

static gboolean take_row(BscGrid *grid, const Shape *shape, const BscRow *row, GError **error) {
  for (size_t i = 0; i < shape->margin + shape->width; i++) {
    const BscCell cell = i < row->filled ? row->cells[i] : (BscCell){"", 0, FALSE};
    const gboolean is_label = shape->labelled && i + 1 == shape->margin;
    double value = NAN;
    if (is_label)
      g_ptr_array_add(grid->labels, bsc_row_text(row, i));
    else if (cell.length > 0 && i < shape->margin)
      return bsc_fail(error, _("line %zu starts further left than the rows before it"),
                      row->start.line);
    if (i < shape->margin)
      continue;
    if (cell.length > 0 &&
        !(bsc_number_parse(cell.text, cell.length, shape->decimal, &value) && isfinite(value))) {
      g_autofree char *shown = bsc_excerpt(cell.text, cell.length);
      return bsc_fail(error, _("line %zu: “%s” is not a number"), row->start.line, shown);
    }
    g_array_append_val(grid->values, value);
  }
  g_array_append_val(grid->lines, row->start.line);
  return TRUE;
}

gboolean bsc_grid_read(BscGrid *grid, BscTextCursor start, GError **error) {
  *grid = (BscGrid){0,
                    0,
                    g_array_new(FALSE, FALSE, sizeof(double)),
                    g_array_new(FALSE, FALSE, sizeof(size_t)),
                    g_ptr_array_new_with_free_func(g_free),
                    g_ptr_array_new_with_free_func(g_free)};
  g_autoptr(BscRow) row = bsc_row_new();
  Shape shape = {0};
  if (!find_shape(&shape, row, start))
    return bsc_fail(error, _("there are no rows of numbers"));
  if (!survey(&shape, row, &grid->rows, error))
    return FALSE;
  grid->columns = shape.width;
  const double count = (double)grid->rows * (double)grid->columns;
  if (count == 0)
    return bsc_fail(error, _("there are no rows of numbers"));
  if (!bsc_memory_check(count > G_MAXINT ? INFINITY : 16 * count, NULL, _("a matrix this large"),
                        error))
    return FALSE;
  read_headings(grid, &shape, row);
  for (BscTextCursor cursor = shape.data; read_row(row, &cursor, shape.separator);)
    if (!take_row(grid, &shape, row, error))
      return FALSE;
  return TRUE;
}

void bsc_grid_clear(BscGrid *grid) {
  g_clear_pointer(&grid->values, g_array_unref);
  g_clear_pointer(&grid->lines, g_array_unref);
  g_clear_pointer(&grid->headings, g_ptr_array_unref);
  g_clear_pointer(&grid->labels, g_ptr_array_unref);
}

gboolean bsc_grid_check_full(const BscGrid *grid, size_t first, GError **error) {
  for (size_t i = first; i < grid->rows; i++)
    for (size_t j = 0; j < grid->columns; j++)
      if (isnan(bsc_grid_at(grid, i, j)))
        return bsc_fail(error, _("line %zu lacks number %zu of the %zu that other lines have"),
                        bsc_grid_line(grid, i), j + 1, grid->columns);
  return TRUE;
}
