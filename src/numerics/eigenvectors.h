/* Eigenvalues and eigenvectors of a general real matrix. */
#pragma once

#include "numerics/arena.h"

#include <complex.h>

typedef struct {
  size_t count; /* the matrix's size, or 0 if the iteration failed */
  double complex *values;
  double complex *vectors; /* row i, of length 1, belongs to value i */
} BscEigenvectors;

/* Of a square matrix that goes row by row. It is balanced first, as states have unlike units. */
BscEigenvectors bsc_eigenvectors(BscArena *arena, const double *matrix, size_t size);

static inline double bsc_squared_magnitude(double complex z) {
  return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* The modal assurance criterion: 1 for parallel vectors, and 0 for orthogonal or empty ones. */
double bsc_shape_agreement(const double complex *a, const double complex *b, size_t size);

/* Scales a vector so that its largest entry is 1. */
void bsc_shape_normalise(double complex *shape, size_t size);
