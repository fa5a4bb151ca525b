#include "records/reader.h"

#include "base/error.h"
#include "base/file.h"
#include "base/text.h"

#include <math.h>

BscRecord *bsc_record_read(const char *path, const BscReadOptions *options, GError **error) {
  g_autoptr(GBytes) bytes = bsc_file_read(path, BSC_RECORD_MAX_BYTES, error);
  g_autofree char *text = bytes ? bsc_text_decode(bytes, error) : NULL;
  if (!text)
    return NULL;
  g_auto(GStrv) lines = g_strsplit(g_strstrip(text), "\n", -1);
  if (g_strv_length(lines) < 2) {
    bsc_fail(error, _("%s: there are no rows of numbers"), path);
    return NULL;
  }
  g_autoptr(BscRecord) record = bsc_record_new(g_strv_length(lines) - 1);
  g_auto(GStrv) names = g_strsplit(lines[0], ",", -1);
  const size_t width = g_strv_length(names);
  const char *time = options && options->time_column ? options->time_column : "t";
  g_autofree double **targets = g_new(double *, width);
  for (size_t i = 0; i < width; i++)
    targets[i] = g_str_equal(g_strstrip(g_strdelimit(names[i], "\"", ' ')), time)
                     ? bsc_record_add_time(record)
                     : bsc_record_add_column(record, names[i], NULL);
  for (size_t row = 0; row < record->rows; row++) {
    g_auto(GStrv) cells = g_strsplit(lines[row + 1], ",", -1);
    for (size_t i = 0; i < width && cells[i]; i++) {
      char *end = g_strstrip(cells[i]);
      targets[i][row] = *end ? g_ascii_strtod(cells[i], &end) : NAN;
      if (*end) {
        bsc_fail(error, _("%s: line %zu: “%s” is not a number"), path, row + 2, cells[i]);
        return NULL;
      }
    }
  }
  return g_steal_pointer(&record);
}
