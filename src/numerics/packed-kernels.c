#include "numerics/matrix.h"
#include "numerics/packed.h"
#include "numerics/vector.h"

enum { ACROSS = BSC_BLOCK_COLUMNS, DOWN = BSC_BLOCK_ROWS / BSC_WIDTH };

BSC_INLINE BscVec part_of(const BscPacked *packed, size_t block, size_t column, size_t v) {
  return BSC_AT(packed->values + (block * ACROSS + column) * BSC_BLOCK_ROWS + v * BSC_WIDTH);
}

/* Each column of a block has a sum of its own, so that none waits for another. */
static void apply(const BscPacked *packed, const double *x, gboolean adding, double *out) {
  for (size_t top = 0, block = 0; top < packed->rows; top += BSC_BLOCK_ROWS) {
    const size_t end = packed->ends[top / BSC_BLOCK_ROWS];
    if (adding && block == end)
      continue;
    BscVec sums[ACROSS][DOWN] = {0};
    for (; block < end; block++) {
      const double *factors = x + packed->firsts[block];
      for (size_t j = 0; j < ACROSS; j++)
        for (size_t v = 0; v < DOWN; v++)
          sums[j][v] += factors[j] * part_of(packed, block, j, v);
    }
    for (size_t v = 0; v < DOWN; v++) {
      double *place = out + top + v * BSC_WIDTH;
      const BscVec sum = (sums[0][v] + sums[1][v]) + (sums[2][v] + sums[3][v]);
      if (adding)
        BSC_AT(place) += sum;
      else
        BSC_AT(place) = sum;
    }
  }
}

/* Four columns of the root at a time, from their diagonal on. Those past the end repeat the last.
 */
static void apply_to_root(const BscPacked *packed, const double *root, double *out) {
  const size_t size = packed->columns, in_pitch = bsc_pitch(size), pitch = bsc_pitch(packed->rows);
  for (size_t k = 0; k < size; k += ACROSS)
    for (size_t top = 0, block = 0; top < packed->rows; top += BSC_BLOCK_ROWS) {
      const size_t end = packed->ends[top / BSC_BLOCK_ROWS];
      BscVec sums[ACROSS][DOWN] = {0};
      while (block < end && packed->firsts[block] < k)
        block++;
      for (; block < end; block++)
        for (size_t j = 0; j < ACROSS; j++)
          for (size_t c = 0; c < ACROSS; c++) {
            const double factor = root[MIN(k + c, size - 1) * in_pitch + packed->firsts[block] + j];
            for (size_t v = 0; v < DOWN; v++)
              sums[c][v] += factor * part_of(packed, block, j, v);
          }
      for (size_t c = 0; c < ACROSS; c++)
        for (size_t v = 0; v < DOWN; v++)
          BSC_AT(out + MIN(k + c, size - 1) * pitch + top + v * BSC_WIDTH) = sums[c][v];
    }
}

const BscPackedKernels BSC_KERNEL_TABLE(bsc_packed_kernels) = {apply, apply_to_root};
