/* Two loops over vectors of any length and alignment, written so that they vectorise. */
#pragma once

#include <stddef.h>

static inline double bsc_dot(const double *a, const double *b, size_t size) {
  double sums[8] = {0};
  size_t i = 0;
  for (; i + 8 <= size; i += 8)
    for (size_t k = 0; k < 8; k++)
      sums[k] += a[i + k] * b[i + k];
  for (; i < size; i++)
    sums[0] += a[i] * b[i];
  return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

/* y += factor × x */
static inline void bsc_add_multiple(double factor, const double *restrict x, size_t size,
                                    double *restrict y) {
  for (size_t i = 0; i < size; i++)
    y[i] += factor * x[i];
}
