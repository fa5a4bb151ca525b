/* Matrix Market, which ANSYS and SciPy write: a banner, comments, the size, and then either a row,
 * a column and a value on each line, or every value column by column. */
#include "base/error.h"
#include "records/matrix-format.h"

#include <math.h>
#include <string.h>

typedef struct {
  BscTextCursor cursor;
  size_t line; /* of the numbers last read */
  gboolean symmetric;
  size_t size;
  GArray *triplets;
} Reader;

static const char *banner_of(const BscSource *source) {
  const char *start = source->text + strspn(source->text, " \t\r\n"), *word = start;
  word += strspn(word, "% ");
  return word > start && g_ascii_strncasecmp(word, "MatrixMarket", 12) == 0 ? word : NULL;
}

static gboolean recognise_market(const BscSource *source) {
  return banner_of(source) != NULL;
}

/* Moves to the next line with numbers, if there is one. */
static gboolean find_numbers(Reader *reader) {
  BscTextCursor *cursor = &reader->cursor;
  while (*cursor->at && strchr("%\r\n\x1a", cursor->at[strspn(cursor->at, " \t")]))
    bsc_text_cursor_skip_line(cursor);
  reader->line = cursor->line;
  return *cursor->at != '\0';
}

static gboolean read_numbers(Reader *reader, size_t count, double *numbers, GError **error) {
  const char *c = reader->cursor.at, *end = bsc_text_cursor_skip_line(&reader->cursor);
  size_t found = 0;
  for (; (c += strspn(c, " \t")) < end; found++) {
    const size_t length = strcspn(c, " \t\r\n");
    if (found < count && !bsc_matrix_number(c, length, numbers + found)) {
      g_autofree char *shown = bsc_excerpt(c, length);
      return bsc_fail(error, _("line %zu: “%s” is not a number"), reader->line, shown);
    }
    c += length;
  }
  return found == count || bsc_fail(error, _("line %zu should hold %zu numbers, but has %zu"),
                                    reader->line, count, found);
}

static gboolean read_entries(Reader *reader, gboolean dense, size_t count, GError **error) {
  double entry[3] = {1, 1, 0};
  for (size_t k = 0; k < count; k++) {
    if (!find_numbers(reader))
      return bsc_fail(error, _("the file ends after %u of the %zu values that its header promises"),
                      (unsigned)k, count);
    if (!read_numbers(reader, dense ? 1 : 3, dense ? entry + 2 : entry, error))
      return FALSE;
    if (!bsc_triplets_add_checked(reader->triplets, entry, 1, reader->size, error))
      return bsc_error_at_line(error, reader->line);
    if (dense && ++entry[0] > (double)reader->size) {
      entry[1]++;
      entry[0] = reader->symmetric ? entry[1] : 1;
    }
  }
  return !find_numbers(reader) ||
         bsc_fail(error, _("line %zu: there are more than the %zu values that the header promises"),
                  reader->line, count);
}

static gboolean read_market(const BscSource *source, BscMatrixShelf *shelf, GError **error) {
  shelf->format = "Matrix Market";
  const char *start = banner_of(source);
  g_autofree char *banner = g_ascii_strdown(start, (gssize)strcspn(start, "\r\n"));
  static const char *const refused[] = {"complex", "pattern", "skew"};
  for (size_t i = 0; i < G_N_ELEMENTS(refused); i++)
    if (strstr(banner, refused[i]))
      return bsc_matrix_refuse_kind(refused[i], g_str_equal(refused[i], "pattern"), error);
  g_autoptr(GArray) triplets = bsc_triplets_new();
  Reader reader = {.cursor = {source->text, 1},
                   .symmetric = strstr(banner, "symmetric") || strstr(banner, "hermitian"),
                   .triplets = triplets};
  const gboolean dense = strstr(banner, "array") != NULL;
  double sizes[3] = {0};
  if (!find_numbers(&reader))
    return bsc_fail(error, _("there are no rows of numbers"));
  if (!read_numbers(&reader, dense ? 2 : 3, sizes, error))
    return FALSE;
  if (dense)
    sizes[2] = sizes[0] * (reader.symmetric ? (sizes[0] + 1) / 2 : sizes[0]);
  if (!bsc_matrix_check_square(sizes[0], sizes[1], error) ||
      !bsc_matrix_check_size(sizes[0], sizes[2], error))
    return bsc_error_at_line(error, reader.line);
  reader.size = (size_t)sizes[0];
  return read_entries(&reader, dense, (size_t)sizes[2], error) &&
         bsc_shelf_add(shelf, "", reader.size, triplets,
                       reader.symmetric ? BSC_STORED_SYMMETRIC : BSC_STORED_WHOLE);
}

const BscMatrixFormat bsc_matrix_format_market = {TRUE, recognise_market, read_market};
