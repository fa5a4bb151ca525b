/* Nastran's DMIG entries, in a punch file or in bulk data. Each matrix has a header entry, and one
 * for each column: its node and direction, then a node, a direction and two parts for each value.
 * Fields are 8 wide, or 16 after a "*", or parted by commas. */
#include "base/error.h"
#include "records/dof-labels.h"
#include "records/matrix-format.h"

#include <string.h>

enum { SMALL = 8, LAST_COLUMN = 72, GROUP = 4 };
enum { FORM_UNSTATED, FORM_SQUARE, FORM_SYMMETRIC = 6 };

typedef struct {
  char text[32];
  size_t line;
} Field;

typedef struct {
  char *name;
  size_t line; /* where it first appears */
  double form;
  size_t complex_line; /* of the first value with an imaginary part, or 0 */
  GArray *entries;     /* of BscKeyedEntry */
} Matrix;

static void free_matrix(gpointer data) {
  Matrix *matrix = data;
  g_free(matrix->name);
  g_array_unref(matrix->entries);
  g_free(matrix);
}

static gboolean starts_entry(const char *line) {
  return g_ascii_strncasecmp(line, "DMIG", 4) == 0 && line[4] && strchr(" \t*,", line[4]);
}

static gboolean recognise_dmig(const BscSource *source) {
  for (BscTextCursor cursor = {source->text, 1}; *cursor.at; bsc_text_cursor_skip_line(&cursor))
    if (starts_entry(cursor.at))
      return TRUE;
  return FALSE;
}

static void add_field(GArray *fields, const char *text, size_t length, size_t line) {
  Field field = {.line = line};
  for (; length > 0 && g_ascii_isspace(*text); length--)
    text++;
  while (length > 0 && g_ascii_isspace(text[length - 1]))
    length--;
  if (length < sizeof field.text)
    memcpy(field.text, text, length);
  else
    g_snprintf(field.text, sizeof field.text, "%.20s...", text);
  g_array_append_val(fields, field);
}

static void split_free(const char *text, gboolean large, size_t line, GArray *fields) {
  g_auto(GStrv) parts = g_strsplit(text, ",", -1);
  const size_t usual = large ? GROUP : 2 * GROUP, count = g_strv_length(parts) - 1;
  /* One more than usual is the mark of a continuation; a longer line continues by itself. */
  for (size_t i = 0; i < (count > usual + 1 ? count : usual); i++)
    add_field(fields, i < count ? parts[i + 1] : "", i < count ? strlen(parts[i + 1]) : 0, line);
}

static void split_line(BscTextCursor *cursor, GArray *fields) {
  const size_t line = cursor->line;
  g_autofree char *text = bsc_text_cursor_read_line(cursor);
  text[strcspn(text, "$")] = '\0';
  const gboolean large = text[0] == '*' || (starts_entry(text) && text[4] == '*');
  if (strchr(text, ',')) {
    split_free(text, large, line, fields);
    return;
  }
  char card[LAST_COLUMN + SMALL];
  memset(card, ' ', sizeof card);
  for (size_t i = 0, column = 0; text[i] && column < LAST_COLUMN; i++)
    if (text[i] == '\t')
      column += SMALL - column % SMALL;
    else
      card[column++] = text[i];
  const size_t width = large ? 2 * SMALL : SMALL;
  for (size_t column = SMALL; column < LAST_COLUMN; column += width)
    add_field(fields, card + column, width, line);
}

/* The fields of the entry at the cursor, with those of the lines that continue it. */
static void read_entry(BscTextCursor *cursor, GArray *fields) {
  g_array_set_size(fields, 0);
  split_line(cursor, fields);
  while (*cursor->at && strchr("*+, \t$\r\n", *cursor->at))
    if (*cursor->at == '$' || bsc_text_line_is_blank(cursor->at))
      bsc_text_cursor_skip_line(cursor);
    else
      split_line(cursor, fields);
  while (fields->len % GROUP)
    add_field(fields, "", 0, cursor->line - 1);
}

/* An empty field is 0. */
static gboolean read_numbers(const Field *fields, size_t count, double *numbers, GError **error) {
  for (size_t i = 0; i < count; i++) {
    numbers[i] = 0;
    if (*fields[i].text &&
        !bsc_matrix_number(fields[i].text, strlen(fields[i].text), numbers + i)) {
      g_autofree char *shown = bsc_excerpt(fields[i].text, strlen(fields[i].text));
      return bsc_fail(error, _("line %zu: “%s” is not a number"), fields[i].line, shown);
    }
  }
  return TRUE;
}

static gboolean take_entry(Matrix *matrix, const GArray *card, GError **error) {
  const Field *fields = (const Field *)card->data;
  double head[2], term[GROUP];
  BscKeyedEntry entry = {0};
  if (!read_numbers(fields + 1, 2, head, error))
    return FALSE;
  if (head[0] == 0) {
    /* Each superelement of a file has its own KAAX, and their sum is no structure. */
    if (matrix->form != FORM_UNSTATED)
      return bsc_fail(error,
                      _("line %zu: a second matrix is named “%s”; give each a file of its own"),
                      fields->line, matrix->name);
    matrix->form = head[1];
    return TRUE;
  }
  if (!bsc_dof_key(head[0], head[1], &entry.column, error))
    return bsc_error_at_line(error, fields->line);
  for (const Field *group = fields + GROUP; group < fields + card->len; group += GROUP) {
    if (!*group[0].text && !*group[1].text && !*group[2].text)
      continue;
    if (!read_numbers(group, GROUP, term, error))
      return FALSE;
    if (!*group[0].text || !*group[2].text)
      return bsc_fail(error, _("line %zu lacks a node or a value"), group->line);
    if (term[3] != 0 && !matrix->complex_line)
      matrix->complex_line = group->line;
    if (!bsc_dof_key(term[0], term[1], &entry.row, error))
      return bsc_error_at_line(error, group->line);
    entry.value = term[2];
    g_array_append_val(matrix->entries, entry);
  }
  return TRUE;
}

static gboolean shelve(const Matrix *matrix, BscMatrixShelf *shelf, GError **error) {
  if (matrix->form == FORM_UNSTATED)
    return bsc_fail(error, _("line %zu: the matrix “%s” has no header entry"), matrix->line,
                    matrix->name);
  if ((matrix->form != FORM_SQUARE && matrix->form != FORM_SYMMETRIC) || !matrix->entries->len ||
      matrix->complex_line)
    return TRUE;
  if (!bsc_matrix_check_size(1, matrix->entries->len, error))
    return FALSE;
  g_autoptr(GArray) triplets = bsc_triplets_new();
  GStrv labels = bsc_dof_number(matrix->entries, triplets);
  bsc_shelf_add(shelf, matrix->name, g_strv_length(labels), triplets,
                matrix->form == FORM_SQUARE ? BSC_STORED_WHOLE : BSC_STORED_SYMMETRIC)
      ->labels = labels;
  return TRUE;
}

static gboolean read_dmig(const BscSource *source, BscMatrixShelf *shelf, GError **error) {
  shelf->format = "Nastran DMIG";
  g_autoptr(GPtrArray) matrices = g_ptr_array_new_with_free_func(free_matrix);
  g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);
  g_autoptr(GArray) fields = g_array_new(FALSE, FALSE, sizeof(Field));
  for (BscTextCursor cursor = {source->text, 1}; *cursor.at;) {
    if (!starts_entry(cursor.at)) {
      bsc_text_cursor_skip_line(&cursor);
      continue;
    }
    read_entry(&cursor, fields);
    const Field *first = &g_array_index(fields, Field, 0);
    g_autofree char *name = g_utf8_make_valid(first->text, -1);
    Matrix *matrix = g_hash_table_lookup(by_name, name);
    if (!matrix) {
      matrix = g_new(Matrix, 1);
      *matrix = (Matrix){g_steal_pointer(&name), first->line, FORM_UNSTATED, 0,
                         g_array_new(FALSE, FALSE, sizeof(BscKeyedEntry))};
      g_ptr_array_add(matrices, matrix);
      g_hash_table_insert(by_name, matrix->name, matrix);
    }
    if (bsc_shelf_wants(shelf, matrix->name) && !take_entry(matrix, fields, error))
      return FALSE;
  }
  for (guint i = 0; i < matrices->len; i++) {
    const Matrix *matrix = matrices->pdata[i];
    if (bsc_shelf_wants(shelf, matrix->name) && !shelve(matrix, shelf, error))
      return FALSE;
  }
  /* A complex matrix is a fault only where there is no other to take. */
  for (guint i = 0; shelf->matrices->len == 0 && i < matrices->len; i++) {
    const Matrix *matrix = matrices->pdata[i];
    if (matrix->complex_line)
      return bsc_fail(error, _("line %zu: the matrix “%s” is complex"), matrix->complex_line,
                      matrix->name);
  }
  return TRUE;
}

const BscMatrixFormat bsc_matrix_format_dmig = {TRUE, recognise_dmig, read_dmig};
