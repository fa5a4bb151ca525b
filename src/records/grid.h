/* A table of numbers with no time: a matrix, a list of its entries, or modes. */
#pragma once

#include "records/cells.h"

typedef struct {
  size_t rows, columns;
  GArray *values;      /* of double, row by row; NaN for an empty cell */
  GArray *lines;       /* of size_t: each row's line */
  GPtrArray *headings; /* of the columns, or empty */
  GPtrArray *above;  /* the line before the headings, if it has a cell for each column; or empty */
  GPtrArray *labels; /* of the rows, or empty */
  char *corner;      /* where numbers head the columns and label the rows: the cell before both */
} BscGrid;

/* What to make of a first row such as "dof,1,2,3", if the next starts with a number. */
typedef enum {
  BSC_GRID_BOTH_LABELLED, /* headings, and the first column has labels */
  BSC_GRID_HEADED,        /* headings, also of the first column */
  BSC_GRID_LABELLED,      /* values, and the first column has labels */
} BscGridCorner;

/* Finds the separator and the decimal mark. Passes over titles, comments, empty rows and
 * columns of words. */
gboolean bsc_grid_read(BscGrid *grid, BscTextCursor start, BscGridCorner corner, GError **error);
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
