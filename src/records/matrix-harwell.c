/* Harwell-Boeing and Rutherford-Boeing, as ANSYS's HBMAT writes the first: a title, the counts of
 * lines, the kind and size, and the Fortran formats of the three lists of compressed columns. */
#include "base/error.h"
#include "records/matrix-format.h"

#include <math.h>
#include <string.h>

enum { STARTS, ROWS, VALUES, LISTS, KIND_LINE = 3 };

static BscTextCursor line_of(const BscSource *source, size_t line) {
  BscTextCursor cursor = {source->text, 1};
  while (cursor.line < line)
    bsc_text_cursor_skip_line(&cursor);
  return cursor;
}

static gboolean recognise_harwell(const BscSource *source) {
  BscTextCursor cursor = line_of(source, KIND_LINE);
  g_autofree char *kind = bsc_text_cursor_read_line(&cursor);
  return cursor.at[strspn(cursor.at, " ")] == '(' &&
         g_regex_match_simple("^[RCPIQ][SUHZR][AE]\\s+\\d", kind, G_REGEX_CASELESS, 0);
}

/* The width of a field in each of "(16I5)", "(I14)" and "(1P,4D20.12)". */
static gboolean read_widths(BscTextCursor *cursor, size_t widths[LISTS], GError **error) {
  g_autofree char *line = bsc_text_cursor_read_line(cursor);
  g_autoptr(GRegex) regex =
      g_regex_new("\\([^)]*?[IEDFG]S?([1-9][0-9]?)[^)]*\\)", G_REGEX_CASELESS, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  g_regex_match(regex, line, 0, &match);
  for (size_t i = 0; i < LISTS; i++, g_match_info_next(match, NULL)) {
    if (!g_match_info_matches(match))
      return bsc_fail(error, _("line %zu should hold three Fortran formats, such as (16I5)"),
                      cursor->line - 1);
    g_autofree char *digits = g_match_info_fetch(match, 1);
    widths[i] = g_ascii_strtoull(digits, NULL, 10);
  }
  return TRUE;
}

/* A sign starts the next number if that has a point, and else is an exponent that lacks its E. */
static size_t number_length(const char *text) {
  size_t i = 1;
  while (!strchr(" \t\r\n", text[i]) && !(strchr("+-", text[i]) && g_ascii_isdigit(text[i - 1]) &&
                                          text[i + 1 + strspn(text + i + 1, "0123456789")] == '.'))
    i++;
  return i;
}

/* Some writers keep to no width, and SciPy's fields are narrower than it says. So spaces and signs
 * part the numbers wherever they can. */
static gboolean read_spaced(const char *c, const char *end, size_t width, GArray *numbers) {
  const guint before = numbers->len;
  while ((c += strspn(c, " \t")) < end) {
    const size_t length = number_length(c);
    double value = 0;
    if (length > width || !bsc_matrix_number(c, length, &value)) {
      g_array_set_size(numbers, before);
      return FALSE;
    }
    g_array_append_val(numbers, value);
    c += length;
  }
  return TRUE;
}

static gboolean read_fixed(const char *c, const char *end, size_t width, GArray *numbers,
                           GError **error) {
  for (; c < end; c += MIN(width, (size_t)(end - c))) {
    g_autofree char *field = g_strstrip(g_strndup(c, MIN(width, (size_t)(end - c))));
    double value = 0;
    if (*field && !bsc_matrix_number(field, strlen(field), &value)) {
      g_autofree char *shown = bsc_excerpt(field, strlen(field));
      return bsc_fail(error, _("“%s” is not a number"), shown);
    }
    g_array_append_vals(numbers, &value, *field != '\0');
  }
  return TRUE;
}

/* Each number must lie from 1 to `most`, unless that is 0. */
static GArray *read_list(BscTextCursor *cursor, size_t width, size_t count, double most,
                         GError **error) {
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
  while (numbers->len < count && *cursor->at) {
    const guint before = numbers->len;
    const char *start = cursor->at, *end = bsc_text_cursor_skip_line(cursor);
    gboolean sound =
        read_spaced(start, end, width, numbers) || read_fixed(start, end, width, numbers, error);
    for (guint i = before; sound && most > 0 && i < MIN(numbers->len, count); i++) {
      const double index = g_array_index(numbers, double, i);
      if (index < 1 || index > most || index != floor(index))
        sound = bsc_fail(error, _("the index %g is not one from 1 to %g"), index, most);
    }
    if (!sound) {
      bsc_error_at_line(error, cursor->line - 1);
      return NULL;
    }
  }
  if (numbers->len >= count)
    return g_steal_pointer(&numbers);
  bsc_fail(error, _("the file ends after %u of the %zu values that its header promises"),
           numbers->len, count);
  return NULL;
}

static gboolean read_columns(BscTextCursor *cursor, const size_t widths[LISTS], size_t size,
                             size_t count, GArray *triplets, GError **error) {
  const size_t line = cursor->line;
  g_autoptr(GArray) starts = read_list(cursor, widths[STARTS], size + 1, (double)count + 1, error);
  g_autoptr(GArray) rows =
      starts ? read_list(cursor, widths[ROWS], count, (double)size, error) : NULL;
  g_autoptr(GArray) values = rows ? read_list(cursor, widths[VALUES], count, 0, error) : NULL;
  if (!values)
    return FALSE;
  const double *start = (const double *)starts->data;
  for (size_t j = 0; j < size; j++) {
    if (start[0] != 1 || start[size] != (double)count + 1 || start[j + 1] < start[j])
      return bsc_fail(error, _("line %zu: the starts of the columns do not rise from 1 to %zu"),
                      line, count + 1);
    for (size_t k = (size_t)start[j] - 1; k + 1 < (size_t)start[j + 1]; k++)
      bsc_triplets_add(triplets, (size_t)g_array_index(rows, double, k) - 1, j,
                       g_array_index(values, double, k));
  }
  return TRUE;
}

/* The numbers that start a line, and 0 for those that it lacks. */
static void read_counts(const char *line, double *counts, size_t wanted) {
  g_autofree char *copy = g_strndup(line, strcspn(line, "\r\n"));
  char *c = copy;
  for (size_t i = 0; i < wanted; i++)
    counts[i] = (double)g_ascii_strtoll(c, &c, 10);
}

static gboolean read_harwell(const BscSource *source, BscMatrixShelf *shelf, GError **error) {
  shelf->format = "Harwell-Boeing";
  BscTextCursor cursor = line_of(source, KIND_LINE);
  g_autofree char *kind = g_ascii_strup(cursor.at, 3);
  if (!strchr("RI", kind[0]) || kind[1] == 'Z' || kind[2] != 'A')
    return bsc_matrix_refuse_kind(kind, strchr("PQ", kind[0]) != NULL, error) ||
           bsc_error_at_line(error, KIND_LINE);
  double lines[5], sizes[3];
  read_counts(line_of(source, KIND_LINE - 1).at, lines, G_N_ELEMENTS(lines));
  read_counts(cursor.at + 3, sizes, G_N_ELEMENTS(sizes));
  if (!bsc_matrix_check_square(sizes[0], sizes[1], error) ||
      !bsc_matrix_check_size(sizes[0], sizes[2], error))
    return bsc_error_at_line(error, KIND_LINE);
  bsc_text_cursor_skip_line(&cursor);
  size_t widths[LISTS] = {0};
  if (!read_widths(&cursor, widths, error))
    return FALSE;
  /* A fifth line describes right-hand sides, which follow the matrix. */
  if (lines[4] > 0 || g_ascii_isalpha(*cursor.at))
    bsc_text_cursor_skip_line(&cursor);
  g_autoptr(GArray) triplets = bsc_triplets_new();
  return read_columns(&cursor, widths, (size_t)sizes[0], (size_t)sizes[2], triplets, error) &&
         bsc_shelf_add(shelf, "", (size_t)sizes[0], triplets,
                       strchr("SH", kind[1]) ? BSC_STORED_SYMMETRIC : BSC_STORED_WHOLE);
}

const BscMatrixFormat bsc_matrix_format_harwell = {TRUE, recognise_harwell, read_harwell};
