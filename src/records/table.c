#include "records/table.h"

#include "base/error.h"
#include "base/file.h"
#include "base/number.h"

#include <math.h>
#include <string.h>

static char separator_of(BscTableFormat format) {
  return format == BSC_TABLE_CSV_SEMICOLON ? ';' : ',';
}

void bsc_table_append_text(GString *text, const char *name) {
  const char first = name[strspn(name, " ")];
  const gboolean formula = first && strchr("=+-@\t\r", first);
  if (!formula && !strpbrk(name, ",;\t\"\r\n") && *name != ' ' && *name != '#') {
    g_string_append(text, name);
    return;
  }
  g_string_append(text, formula ? "\"'" : "\"");
  for (const char *c = name; *c; c++) {
    if (*c == '"')
      g_string_append_c(text, '"');
    g_string_append_c(text, *c);
  }
  g_string_append_c(text, '"');
}

void bsc_table_append_names(const BscTable *table, BscTableFormat format, GString *text) {
  for (size_t i = 0; i < table->n_columns; i++) {
    if (i > 0)
      g_string_append_c(text, separator_of(format));
    bsc_table_append_text(text, table->columns[i].name);
  }
  g_string_append_c(text, '\n');
}

void bsc_table_append_row(const BscTable *table, BscTableFormat format, size_t row, GString *text) {
  const size_t start = text->len;
  g_string_set_size(text, start + (table->n_columns + 1) * (BSC_NUMBER_SIZE + 1));
  char *end = text->str + start;
  for (size_t i = 0; i < table->n_columns; i++) {
    const double value = table->columns[i].values[row];
    if (i > 0)
      *end++ = separator_of(format);
    if (isnan(value))
      continue;
    const size_t length = bsc_number_format(value, end);
    char *point = format == BSC_TABLE_CSV_SEMICOLON ? memchr(end, '.', length) : NULL;
    if (point)
      *point = ',';
    end += length;
  }
  if (end ==
      text->str + start) /* A blank line would be skipped, and the later rows would move up. */
    end = g_stpcpy(end, "\"\"");
  *end++ = '\n';
  g_string_truncate(text, (size_t)(end - text->str));
}

typedef struct {
  const BscTable *table;
  BscTableFormat format;
} Csv;

static void write_csv(FILE *stream, gconstpointer data) {
  enum { CHUNK = 1 << 16 };
  const Csv *csv = data;
  g_autoptr(GString) text = g_string_new(NULL);
  bsc_table_append_names(csv->table, csv->format, text);
  size_t row = 0;
  do {
    while (row < csv->table->rows && text->len < CHUNK)
      bsc_table_append_row(csv->table, csv->format, row++, text);
    fwrite(text->str, 1, text->len, stream);
    g_string_truncate(text, 0);
  } while (row < csv->table->rows && !ferror(stream));
}

/* MathWorks, "MAT-File Format", level 5. libmatio writes only to a path and needs to seek, so it
 * could not go through base/file.h. */
enum { MI_INT8 = 1, MI_INT32 = 5, MI_UINT32 = 6, MI_DOUBLE = 9, MI_MATRIX = 14, MX_DOUBLE = 6 };
enum { MAT_NAME_SIZE = 64, MAT_MAX_ROWS = (G_MAXINT32 - 256) / sizeof(double) };

static char *matlab_name(const char *name, GHashTable *taken) {
  static const char *const keywords[] = {
      "break",      "case",   "catch",  "classdef", "continue", "else",      "elseif",
      "end",        "for",    "global", "function", "if",       "otherwise", "parfor",
      "persistent", "return", "spmd",   "switch",   "try",      "while",     NULL};
  g_autofree char *valid = g_utf8_make_valid(name, -1);
  g_autofree char *ascii = g_str_to_ascii(valid, "C");
  g_strcanon(ascii, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS, '_');
  const char *prefix = g_ascii_isalpha(*ascii) && !g_strv_contains(keywords, ascii) ? "" : "x";
  char *unique = g_strdup_printf("%s%.56s", prefix, ascii);
  for (unsigned copy = 2; g_hash_table_contains(taken, unique); copy++) {
    g_free(unique);
    unique = g_strdup_printf("%s%.56s_%u", prefix, ascii, copy);
  }
  g_hash_table_add(taken, unique);
  return unique;
}

static void write_mat(FILE *stream, gconstpointer data) {
  const BscTable *table = data;
  const guint16 version_and_order[] = {0x0100, 'M' << 8 | 'I'};
  fprintf(stream, "%-124s", "MATLAB 5.0 MAT-file, written by Bayescope");
  fwrite(version_and_order, sizeof version_and_order, 1, stream);
  g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (size_t i = 0; i < table->n_columns; i++) {
    char name[MAT_NAME_SIZE] = {0};
    g_strlcpy(name, matlab_name(table->columns[i].name, taken), sizeof name);
    const guint32 length = (guint32)strlen(name), padded = (length + 7) / 8 * 8;
    const guint32 rows = (guint32)table->rows, size = rows * (guint32)sizeof(double);
    const guint32 head[][2] = {{MI_MATRIX, 48 + padded + size},
                               {MI_UINT32, 8},
                               {MX_DOUBLE, 0},
                               {MI_INT32, 8},
                               {rows, 1},
                               {MI_INT8, length}};
    const guint32 tag[] = {MI_DOUBLE, size};
    fwrite(head, sizeof head, 1, stream);
    fwrite(name, padded, 1, stream);
    fwrite(tag, sizeof tag, 1, stream);
    if (size > 0)
      fwrite(table->columns[i].values, size, 1, stream);
  }
}

gboolean bsc_table_write(const BscTable *table, BscTableFormat format, const char *path,
                         GError **error) {
  if (format == BSC_TABLE_MAT && table->rows > MAT_MAX_ROWS)
    return bsc_fail(error, _("%s: too many rows for a MAT file"), path);
  if (format == BSC_TABLE_MAT)
    return bsc_file_write_with(path, write_mat, table, error);
  return bsc_file_write_with(path, write_csv, &(Csv){table, format}, error);
}
