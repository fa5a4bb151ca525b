/* A table of numbers with no time: a matrix, a list of its entries, or modes. */
#pragma once

#include "records/cells.h"

typedef struct {
  size_t rows, columns;
  GArray *values;      /* of double, row by row; NaN for an empty cell */
  GArray *lines;       /* of size_t: each row's line */
  GPtrArray *headings; /* of the columns, or empty */
  GPtrArray *labels;   /* of the rows, or empty */
} BscGrid;

/* Finds the separator and the decimal mark. Passes over titles, comments and empty rows. */
gboolean bsc_grid_read(BscGrid *grid, BscTextCursor start, GError **error);
void bsc_grid_clear(BscGrid *grid);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscGrid, bsc_grid_clear)

static inline double bsc_grid_at(const BscGrid *grid, size_t row, size_t column) {
  return g_array_index(grid->values, double, (row * grid->columns) + column);
}

static inline size_t bsc_grid_line(const BscGrid *grid, size_t row) {
  return g_array_index(grid->lines, size_t, row);
}

/* Names the first empty cell from row `first` on. */
gboolean bsc_grid_check_full(const BscGrid *grid, size_t first, GError **error);
