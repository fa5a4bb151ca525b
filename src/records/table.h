/* Writes columns of numbers for a spreadsheet, a script or MATLAB. */
#pragma once

#include <glib.h>

typedef struct {
  const char *name;
  const double *values;
} BscTableColumn;

/* Borrows its columns. */
typedef struct {
  size_t rows, n_columns;
  const BscTableColumn *columns;
} BscTable;

typedef enum {
  BSC_TABLE_CSV,
  BSC_TABLE_CSV_SEMICOLON, /* with decimal commas */
  BSC_TABLE_MAT,           /* level 5; one column vector a column, under a valid MATLAB name */
} BscTableFormat;

/* Atomic and streamed. Numbers round-trip. In CSV, NaN is an empty cell, and a name that a
 * spreadsheet would run as a formula gets a leading apostrophe, which our reader takes off. */
gboolean bsc_table_write(const BscTable *table, BscTableFormat format, const char *path,
                         GError **error);

/* A cell of text in a CSV file, quoted and guarded as a column's name is. */
void bsc_table_append_text(GString *text, const char *name);

/* One line each of what that writes, in a format other than MAT. */
void bsc_table_append_names(const BscTable *table, BscTableFormat format, GString *text);
void bsc_table_append_row(const BscTable *table, BscTableFormat format, size_t row, GString *text);
