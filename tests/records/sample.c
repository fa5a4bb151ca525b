#include "records/sample.h"

#include <glib/gstdio.h>
#include <string.h>

BscRecord *sample_read(const char *data, gssize size, const BscReadOptions *options,
                       GError **error) {
  g_autofree char *path = scratch_path("sample");
  g_unlink(path); /* Replacing a file waits for the disk. */
  g_assert_true(g_file_set_contents(path, data, size, NULL));
  return bsc_record_read(path, options, error);
}

static void append_values(GString *text, const double *values, size_t rows) {
  for (size_t row = 0; row < rows; row++)
    g_string_append_printf(text, "%c%.12g", row ? ' ' : '=', values[row]);
}

void assert_record(const BscRecord *record, const char *expected) {
  g_autoptr(GString) text = g_string_new(record->time ? "t" : "");
  if (record->time)
    append_values(text, record->time, record->rows);
  for (size_t i = 0; i < record->n_columns; i++) {
    const BscColumn *column = &record->columns[i];
    g_string_append_printf(text, "%s%s", text->len ? "|" : "", column->name);
    if (column->unit)
      g_string_append_printf(text, "[%s]", column->unit);
    append_values(text, column->values, record->rows);
  }
  g_assert_cmpstr(text->str, ==, expected);
}

void assert_reads(const char *data, gssize size, const BscReadOptions *options,
                  const char *expected) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscRecord) record = sample_read(data, size, options, &error);
  g_assert_no_error(error);
  if (record)
    assert_record(record, expected);
}

void assert_contains(const char *text, const char *part) {
  if (!strstr(text, part))
    g_test_fail_printf("“%s” lacks “%s”", text, part);
}

void assert_refused(const char *data, gssize size, const BscReadOptions *options,
                    const char *part) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscRecord) record = sample_read(data, size, options, &error);
  if (record)
    assert_record(record, part);
  else
    assert_contains(error->message, part);
}

void assert_noted(const BscRecord *record, const char *part) {
  g_autoptr(GString) notes = g_string_new(NULL);
  for (guint i = 0; i < record->notes->len; i++)
    g_string_append(notes, record->notes->pdata[i]);
  assert_contains(notes->str, part);
}
