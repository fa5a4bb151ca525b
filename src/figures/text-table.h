/* A table for people to read, in a terminal or in the window. */
#pragma once

#include <glib.h>

typedef enum { BSC_LINE_PLAIN, BSC_LINE_HEADING, BSC_LINE_STRONG, BSC_LINE_MINOR } BscLineStyle;

/* Cells may carry the marks of chart/label.h. The first `n_names` columns are set flush left. */
typedef struct {
  size_t n_names, columns;
  GPtrArray *lines; /* each a GPtrArray of strings, which may be short of the columns */
  GArray *styles;   /* BscLineStyle */
} BscTextTable;

BscTextTable *bsc_text_table_new(size_t n_names);
void bsc_text_table_free(BscTextTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscTextTable, bsc_text_table_free)

void bsc_text_table_start_line(BscTextTable *table, BscLineStyle style);
void bsc_text_table_add(BscTextTable *table, const char *text);
void bsc_text_table_take(BscTextTable *table, char *text);

const char *bsc_text_table_cell(const BscTextTable *table, size_t line, size_t column);
