#include "numerics/packed.h"

enum { BLOCK = BSC_BLOCK_ROWS * BSC_BLOCK_COLUMNS };

BscPacked bsc_packed_new(BscArena *arena, size_t rows, size_t columns) {
  const size_t strips = bsc_round_up(rows, BSC_BLOCK_ROWS) / BSC_BLOCK_ROWS;
  const size_t blocks = strips * bsc_round_up(columns, BSC_BLOCK_COLUMNS) / BSC_BLOCK_COLUMNS;
  return (BscPacked){rows, columns, BSC_NEW(arena, size_t, strips), BSC_NEW(arena, size_t, blocks),
                     BSC_NEW(arena, double, (blocks * BLOCK))};
}

void bsc_packed_set(BscPacked *packed, size_t rows, size_t columns, const double *values,
                    size_t row_step, size_t column_step) {
  packed->rows = rows;
  packed->columns = columns;
  size_t count = 0;
  for (size_t top = 0; top < rows; top += BSC_BLOCK_ROWS) {
    for (size_t left = 0; left < columns; left += BSC_BLOCK_COLUMNS) {
      double *block = packed->values + count * BLOCK;
      gboolean filled = FALSE;
      bsc_fill(block, BLOCK, 0);
      for (size_t j = 0; j < MIN(columns - left, BSC_BLOCK_COLUMNS); j++)
        for (size_t i = 0; i < MIN(rows - top, BSC_BLOCK_ROWS); i++) {
          const double value = values[(top + i) * row_step + (left + j) * column_step];
          block[j * BSC_BLOCK_ROWS + i] = value;
          filled |= value != 0;
        }
      packed->firsts[count] = left;
      count += filled != FALSE;
    }
    packed->ends[top / BSC_BLOCK_ROWS] = count;
  }
}
