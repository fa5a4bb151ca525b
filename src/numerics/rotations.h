/* bsc_root_update for many vectors at once. */
#pragma once

#include "numerics/simd.h"

typedef struct {
  /* L L' += the sum of v v' over `count` vectors, which it spoils. All are laid out as in matrix.h.
   */
  void (*update)(double *root, size_t size, double *vectors, size_t count);
} BscRotationKernels;

BSC_DECLARE_KERNELS(BscRotationKernels, bsc_rotation_kernels);
