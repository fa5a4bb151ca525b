/* Writes and reads a million rows by ten columns, with every digit of each number. */
#include "base/number.h"
#include "records/reader.h"
#include "records/table.h"

#include <glib/gstdio.h>
#include <math.h>
#include <time.h>

enum { ROWS = 1000000, COLUMNS = 10, FORMATTED = 50000, REPEATS = 3 };

static double cpu_seconds(void) {
  return (double)clock() / CLOCKS_PER_SEC;
}

static void time_formatting(const double *values) {
  double best = INFINITY;
  for (int i = 0; i < REPEATS; i++) {
    char text[BSC_NUMBER_SIZE];
    const double start = cpu_seconds();
    for (size_t j = 0; j < FORMATTED; j++)
      bsc_number_format(values[j], text);
    best = fmin(best, cpu_seconds() - start);
  }
  g_print("format %d numbers: %.1f ms\n", FORMATTED, 1e3 * best);
}

static void time_file(const BscTable *table, BscTableFormat format, const char *name,
                      const char *folder) {
  g_autofree char *path = g_build_filename(folder, name, NULL);
  double writing = INFINITY, reading = INFINITY;
  for (int i = 0; i < REPEATS; i++) {
    const double start = cpu_seconds();
    g_assert_true(bsc_table_write(table, format, path, NULL));
    const double written = cpu_seconds();
    g_autoptr(BscRecord) record = bsc_record_read(path, NULL, NULL);
    reading = fmin(reading, cpu_seconds() - written);
    writing = fmin(writing, written - start);
    g_unlink(path);
    g_assert_cmpmem(record->columns[0].values, record->rows * sizeof(double),
                    table->columns[1].values, ROWS * sizeof(double));
  }
  g_print("%s: write %.2f s, read %.2f s\n", name, writing, reading);
}

int main(void) {
  static const char *const names[COLUMNS] = {"t", "a", "b", "c", "d", "e", "f", "g", "h", "i"};
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(BscRecord) record = bsc_record_new(ROWS);
  BscTableColumn columns[COLUMNS];
  for (size_t i = 0; i < COLUMNS; i++) {
    double *values = bsc_record_add_column(record, names[i], NULL);
    for (size_t row = 0; row < ROWS; row++)
      values[row] = i == 0 ? (double)row / 200 : g_rand_double_range(random, -1, 1);
    columns[i] = (BscTableColumn){names[i], values};
  }
  const BscTable table = {ROWS, COLUMNS, columns};
  g_autofree char *folder = g_dir_make_tmp("bayescope-XXXXXX", NULL);
  time_formatting(columns[1].values);
  time_file(&table, BSC_TABLE_CSV, "commas.csv", folder);
  time_file(&table, BSC_TABLE_CSV_SEMICOLON, "semicolons.csv", folder);
  time_file(&table, BSC_TABLE_MAT, "table.mat", folder);
  return g_rmdir(folder) != 0;
}
