/* The text that Octave's `save` writes by default, also into a ".mat": lines such as "# name: K",
 * "# type: sparse matrix" and "# rows: 3" before the numbers of each variable. */
#include "base/error.h"
#include "records/matrix-format.h"

#include <string.h>

typedef struct {
  char *name, *type;
  double rows, columns, entries;
} Variable;

static void clear_variable(Variable *variable) {
  g_free(variable->name);
  g_free(variable->type);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Variable, clear_variable)

static gboolean recognise_octave(const BscSource *source) {
  return bsc_format_octave.recognise(source);
}

static void read_header(BscTextCursor *cursor, Variable *variable) {
  while (*cursor->at == '#' && !(variable->name && g_str_has_prefix(cursor->at, "# name:"))) {
    g_autofree char *line = bsc_text_cursor_read_line(cursor);
    char *value = strchr(line, ':');
    value = value ? g_strstrip(value + 1) : line;
    if (g_str_has_prefix(line, "# name:"))
      variable->name = g_strdup(value);
    else if (g_str_has_prefix(line, "# type:") && !variable->type)
      variable->type = g_strdup(value + (g_str_has_prefix(value, "global ") ? 7 : 0));
    else if (g_str_has_prefix(line, "# rows:"))
      variable->rows = g_ascii_strtod(value, NULL);
    else if (g_str_has_prefix(line, "# columns:"))
      variable->columns = g_ascii_strtod(value, NULL);
    else if (g_str_has_prefix(line, "# nnz:"))
      variable->entries = g_ascii_strtod(value, NULL);
  }
}

static gboolean read_variable(BscTextCursor *cursor, const Variable *variable,
                              BscMatrixShelf *shelf, GError **error) {
  const gboolean sparse = g_str_equal(variable->type, "sparse matrix");
  const gboolean diagonal = g_str_equal(variable->type, "diagonal matrix");
  if ((!sparse && !diagonal && !g_str_equal(variable->type, "matrix")) ||
      (!shelf->wanted && (variable->rows != variable->columns || variable->rows == 0)))
    return TRUE;
  const double count =
      sparse ? variable->entries : variable->rows * (diagonal ? 1 : variable->rows);
  if (!bsc_matrix_check_square(variable->rows, variable->columns, error) ||
      !bsc_matrix_check_size(variable->rows, count, error))
    return bsc_error_at_line(error, cursor->line - 1);
  const size_t n = (size_t)variable->rows, wanted = (size_t)count * (sparse ? 3 : 1);
  const size_t line = cursor->line;
  g_autoptr(GArray) numbers = g_array_new(FALSE, FALSE, sizeof(double));
  if (!bsc_text_cursor_read_numbers(cursor, wanted, numbers, &(size_t){0}, error))
    return FALSE;
  if (numbers->len < wanted)
    return bsc_fail(error, _("the file ends after %u of the %zu values that its header promises"),
                    numbers->len, wanted);
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (size_t k = 0; k < (size_t)count; k++) {
    const size_t row = sparse || diagonal ? k : k / n;
    const double *at = &g_array_index(numbers, double, sparse ? 3 * k : k);
    const double entry[] = {(double)row + 1, (double)(k % n) + 1, *at};
    if (!bsc_triplets_add_checked(triplets, sparse ? at : entry, 1, n, error))
      return bsc_error_at_line(error, line + row);
  }
  return bsc_shelf_add(shelf, variable->name, n, triplets, BSC_STORED_WHOLE) != NULL;
}

static gboolean read_octave(const BscSource *source, BscMatrixShelf *shelf, GError **error) {
  shelf->format = "Octave";
  for (BscTextCursor cursor = {source->text, 1}; *cursor.at;) {
    g_auto(Variable) variable = {0};
    if (*cursor.at != '#')
      bsc_text_cursor_skip_line(&cursor);
    read_header(&cursor, &variable);
    if (variable.name && variable.type && bsc_shelf_wants(shelf, variable.name) &&
        !read_variable(&cursor, &variable, shelf, error))
      return FALSE;
  }
  return TRUE;
}

const BscMatrixFormat bsc_matrix_format_octave = {TRUE, recognise_octave, read_octave};
