/* One vector at a time, each of Givens's rotations waits for the square root of the one before.
 * Taken a column of the root at a time, their angles follow from running sums, and none waits. */
#include "numerics/matrix.h"
#include "numerics/rotations.h"
#include "numerics/vector.h"

enum { MOST_VECTORS = 64 };

typedef struct {
  size_t count;
  double *vectors[MOST_VECTORS];
  double cosines[MOST_VECTORS], sines[MOST_VECTORS];
} Turns;

BSC_INLINE void rotate(const Turns *turns, double *column, size_t first, size_t width) {
  BscVec entries[4];
  for (size_t v = 0; v < width; v++)
    entries[v] = BSC_AT(column + first + v * BSC_WIDTH);
  for (size_t k = 0; k < turns->count; k++)
    for (size_t v = 0; v < width; v++) {
      double *place = turns->vectors[k] + first + v * BSC_WIDTH;
      const BscVec entry = entries[v], other = BSC_AT(place);
      entries[v] = turns->cosines[k] * entry + turns->sines[k] * other;
      BSC_AT(place) = turns->cosines[k] * other - turns->sines[k] * entry;
    }
  for (size_t v = 0; v < width; v++)
    BSC_AT(column + first + v * BSC_WIDTH) = entries[v];
}

/* Takes entry j out of each vector, into column j. */
BSC_INLINE void update_column(double *column, size_t j, size_t size, double *vectors,
                              size_t count) {
  Turns turns;
  turns.count = 0;
  double length = column[j], square = length * length;
  for (double *vector = vectors; vector < vectors + count * bsc_pitch(size);
       vector += bsc_pitch(size)) {
    const double entry = vector[j];
    vector[j] = 0;
    square += entry * entry;
    if (entry == 0 || square == 0)
      continue;
    const double longer = sqrt(square), inverse = 1 / longer;
    turns.vectors[turns.count] = vector;
    turns.cosines[turns.count] = length * inverse;
    turns.sines[turns.count++] = entry * inverse;
    length = longer;
  }
  column[j] = 0;
  size_t first = j - j % BSC_WIDTH;
  for (; first + 3 * BSC_WIDTH < size; first += 4 * BSC_WIDTH)
    rotate(&turns, column, first, 4);
  if (first + 2 * BSC_WIDTH < size)
    rotate(&turns, column, first, 3);
  else if (first + BSC_WIDTH < size)
    rotate(&turns, column, first, 2);
  else if (first < size)
    rotate(&turns, column, first, 1);
  column[j] = length;
}

static void update(double *root, size_t size, double *vectors, size_t count) {
  const size_t pitch = bsc_pitch(size);
  for (size_t k = 0; k < count; k++)
    bsc_fill(vectors + k * pitch + size, pitch - size, 0);
  for (size_t k = 0; k < count; k += MOST_VECTORS)
    for (size_t j = 0; j < size; j++)
      update_column(root + j * pitch, j, size, vectors + k * pitch, MIN(count - k, MOST_VECTORS));
}

const BscRotationKernels BSC_KERNEL_TABLE(bsc_rotation_kernels) = {update};
