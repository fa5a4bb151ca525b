/* A matrix laid out for products with vectors: in blocks of 8 rows and 4 columns, of which those
 * that hold only zeros are left out. Uncoupled modes then cost a quarter of a full matrix. A row's
 * result does not depend on the other rows, to the last bit. */
#pragma once

#include "numerics/arena.h"

enum { BSC_BLOCK_ROWS = 8, BSC_BLOCK_COLUMNS = 4 };

typedef struct {
  size_t rows, columns;
  size_t *ends;   /* of each strip of rows, among the blocks */
  size_t *firsts; /* each block's first column */
  double *values; /* each block's, column by column */
} BscPacked;

/* All zeros, with room for that size. */
BscPacked bsc_packed_new(BscArena *arena, size_t rows, size_t columns);

/* Entry (i, j) becomes values[i * row_step + j * column_step], in no more than its first size. */
void bsc_packed_set(BscPacked *packed, size_t rows, size_t columns, const double *values,
                    size_t row_step, size_t column_step);

/* Vectors have the pitch of matrix.h, and are finite beyond their size too. */
typedef struct {
  /* out = A x, or with `adding`, out += A x */
  void (*apply)(const BscPacked *packed, const double *x, gboolean adding, double *out);
  /* Row k of `out` = A times column k of a root. */
  void (*apply_to_root)(const BscPacked *packed, const double *root, double *out);
} BscPackedKernels;

BSC_DECLARE_KERNELS(BscPackedKernels, bsc_packed_kernels);
