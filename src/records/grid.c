#include "records/grid.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/number.h"
#include "records/reader.h"

#include <string.h>

enum { HOLDS_WORDS = 1, HOLDS_VALUES = 2 };

typedef struct {
  char separator, decimal;
  size_t margin; /* columns before the numbers: empty ones, and the rows' labels */
  gboolean labelled;
  size_t width;
  BscTextCursor above, header, data;    /* `at` of the first two is NULL if there is none */
  gboolean cornered;                    /* numbers are both the headings and the labels */
  guint8 holds[BSC_RECORD_MAX_COLUMNS]; /* for each column after the margin */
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

/* "NaN" or "#REF!", which stands where a number should. */
static gboolean is_lost(const BscCell *cell) {
  const BscCellKind kind = bsc_cell_kind(cell);
  return kind == BSC_CELL_GAP || kind == BSC_CELL_ERROR;
}

static gboolean is_word(const BscCell *cell) {
  return cell->length > 0 && g_unichar_isalpha(g_utf8_get_char(cell->text)) &&
         bsc_cell_kind(cell) == BSC_CELL_TEXT;
}

static gboolean is_remark(const BscRow *row) {
  return row->filled == 0 || bsc_row_is_comment(row, NULL) ||
         (row->cells[0].length > 0 && strchr("*$!`", row->cells[0].text[0]));
}

/* The cells before the first number, if at most one is filled and most after it are numbers. */
static gboolean starts_data(const BscRow *row, size_t *margin) {
  size_t labels = 0, numbers = 0, texts = 0;
  for (*margin = 0; *margin < row->filled && !is_number(&row->cells[*margin]); ++*margin) {
    if (labels == 1 && is_lost(&row->cells[*margin]))
      break;
    labels += row->cells[*margin].length > 0;
  }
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

/* Whether a row's numbers could name degrees of freedom. A matrix's row seldom does: it has zeros,
 * negative numbers, or the same one twice. */
static gboolean could_be_headings(const BscRow *row, size_t margin) {
  double before = NAN;
  for (const BscCell *cell = row->cells + margin; cell < row->cells + row->filled; cell++) {
    double value = 0;
    if (!bsc_number_parse(cell->text, cell->length, '.', &value) &&
        !bsc_number_parse(cell->text, cell->length, ',', &value))
      continue;
    if (value < 0 || value == before || (value == 0 && !isnan(before)))
      return FALSE;
    before = value;
  }
  return TRUE;
}

/* Takes a row that has numbers as the first of the values, or as their headings. FALSE for a title.
 */
static gboolean take_start(Shape *shape, BscRow *row, BscTextCursor next, BscGridCorner corner) {
  const BscTextCursor first = row->start;
  const size_t width = row->filled, margin = shape->margin;
  const gboolean labelled = margin > 0 && row->cells[margin - 1].length > 0;
  const gboolean lost = labelled && is_lost(&row->cells[margin - 1]);
  const gboolean heads = could_be_headings(row, margin);
  const gboolean more = read_row(row, &next, shape->separator);
  const gboolean numbered = more && margin > 0 && is_number(&row->cells[0]);
  const gboolean named = more && margin > 0 && !numbered && row->cells[margin - 1].length > 0;
  const gboolean as_wide = row->filled == width;
  shape->data = first;
  shape->labelled = labelled;
  /* Numbers head the columns, as in ",0,1,2" or "dof,1,2,3", if the next row has a label. */
  if (as_wide && ((named && !labelled) || (numbered && heads && corner != BSC_GRID_LABELLED))) {
    shape->header = first;
    shape->data = row->start;
    shape->labelled = named || corner == BSC_GRID_BOTH_LABELLED;
    shape->margin = shape->labelled ? margin : 0;
    shape->cornered = numbered && shape->labelled;
  } else if (as_wide && numbered && (!labelled || lost)) {
    shape->margin = 0;
    shape->labelled = FALSE;
  } else if (!as_wide && labelled && more && (numbered || row->filled > width + 1)) {
    /* A title such as "Step 2" is narrower than what follows. */
    return FALSE;
  }
  return TRUE;
}

/* NumPy's savetxt writes its header as a comment. */
static BscTextCursor last_comment(const Shape *shape, BscRow *row, BscTextCursor cursor) {
  BscTextCursor body = {0};
  while (cursor.at < shape->data.at && bsc_row_read(row, &cursor, shape->separator))
    bsc_row_is_comment(row, &body);
  return body;
}

static gboolean find_shape(Shape *shape, BscRow *row, BscTextCursor start, BscGridCorner corner) {
  shape->separator = find_separator(start);
  for (BscTextCursor cursor = start; read_row(row, &cursor, shape->separator);) {
    const BscTextCursor line = row->start;
    if (starts_data(row, &shape->margin) && take_start(shape, row, cursor, corner)) {
      if (shape->header.at == line.at)
        shape->above.at = NULL;
      if (!shape->header.at)
        shape->header = last_comment(shape, row, start);
      return TRUE;
    }
    shape->above = shape->header;
    shape->header = line;
  }
  return FALSE;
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
    for (size_t i = shape->margin; i < row->filled; i++)
      if (row->cells[i].length > 0)
        shape->holds[i - shape->margin] |= is_word(&row->cells[i]) ? HOLDS_WORDS : HOLDS_VALUES;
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
  /* In a lone row, a word is as likely a slip. */
  if (*rows == 1)
    memset(shape->holds, HOLDS_VALUES, sizeof shape->holds);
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

static void add_texts(GPtrArray *texts, const Shape *shape, const BscRow *row, size_t first) {
  for (size_t j = 0; j < shape->width; j++)
    if (shape->holds[j] != HOLDS_WORDS)
      g_ptr_array_add(texts, bsc_row_text(row, first + j));
}

/* Reads a line, and tells whether it has a cell for each column. */
static gboolean read_across(BscRow *row, BscTextCursor cursor, const Shape *shape) {
  return cursor.at && bsc_row_read(row, &cursor, shape->separator) && row->filled >= shape->width &&
         row->filled <= shape->margin + shape->width;
}

static void read_headings(BscGrid *grid, const Shape *shape, BscRow *row) {
  if (read_across(row, shape->above, shape))
    add_texts(grid->above, shape, row, row->filled - shape->width);
  if (read_across(row, shape->header, shape))
    add_texts(grid->headings, shape, row, row->filled - shape->width);
  else if (grid->above->len > 0) /* units, of which the last are missing */
    add_texts(grid->headings, shape, row, shape->margin);
  if (shape->cornered)
    grid->corner = bsc_row_text(row, shape->margin - 1);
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
    if (i < shape->margin || shape->holds[i - shape->margin] == HOLDS_WORDS)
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

gboolean bsc_grid_read(BscGrid *grid, BscTextCursor start, BscGridCorner corner, GError **error) {
  *grid = (BscGrid){.values = g_array_new(FALSE, FALSE, sizeof(double)),
                    .lines = g_array_new(FALSE, FALSE, sizeof(size_t)),
                    .headings = g_ptr_array_new_with_free_func(g_free),
                    .above = g_ptr_array_new_with_free_func(g_free),
                    .labels = g_ptr_array_new_with_free_func(g_free)};
  g_autoptr(BscRow) row = bsc_row_new();
  Shape shape = {0};
  if (!find_shape(&shape, row, start, corner))
    return bsc_fail(error, _("there are no rows of numbers"));
  if (!survey(&shape, row, &grid->rows, error))
    return FALSE;
  for (size_t j = 0; j < shape.width; j++)
    grid->columns += shape.holds[j] != HOLDS_WORDS;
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
  g_clear_pointer(&grid->above, g_ptr_array_unref);
  g_clear_pointer(&grid->labels, g_ptr_array_unref);
  g_clear_pointer(&grid->corner, g_free);
}

gboolean bsc_grid_check_full(const BscGrid *grid, size_t first, GError **error) {
  for (size_t i = first; i < grid->rows; i++)
    for (size_t j = 0; j < grid->columns; j++)
      if (isnan(bsc_grid_at(grid, i, j)))
        return bsc_fail(error, _("line %zu lacks number %zu of the %zu that other lines have"),
                        bsc_grid_line(grid, i), j + 1, grid->columns);
  return TRUE;
}
