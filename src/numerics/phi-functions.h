/* The matrix exponential and its integrals, φ_k(Z) = Σ Z^i / (i + k)!, by scaling and squaring
 * (Skaflestad and Wright 2009). Computing them allocates nothing, and a zero column of Z stays
 * exactly that in exp(Z) - I. */
#pragma once

#include "numerics/arena.h"

typedef struct {
  size_t size, columns, order;
  /* Row i: exp(Z) - I, and then the last `columns` columns of φ_1 to φ_order. */
  double *values;
  size_t pitch;
  double *work[3];
} BscPhiFunctions;

BscPhiFunctions *bsc_phi_functions_new(BscArena *arena, size_t size, size_t columns, size_t order);

/* Z goes row by row. If it is not finite, nor are they. */
void bsc_phi_functions_compute(BscPhiFunctions *phi, const double *z);

/* An entry of exp(Z) - I. */
static inline double bsc_phi_change(const BscPhiFunctions *phi, size_t row, size_t column) {
  return phi->values[row * phi->pitch + column];
}

/* An entry of φ_k, with the column counted among those that are kept. */
static inline double bsc_phi(const BscPhiFunctions *phi, size_t k, size_t row, size_t column) {
  return bsc_phi_change(phi, row, phi->size + (k - 1) * phi->columns + column);
}
