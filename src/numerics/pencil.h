/* What the two eigensolvers share: K + σ M factorised, and the modes found so far.
 *
 * With the shift σ a rigid mode and a massless degree of freedom are both ordinary: the values
 * θ = 1 / (λ + σ) of inv(K + σ M) M are then finite, and the lowest modes have the largest. */
#pragma once

#include "numerics/dot.h"
#include "numerics/eigenpairs.h"
#include "numerics/sparse-factor.h"

struct BscPencil {
  size_t size;
  size_t massive;  /* degrees of freedom with mass */
  BscSparse *mass; /* a copy, which outlives the caller's */
  double scale;    /* a typical K(i, i) / M(i, i) */
  double shift;
  BscFactor *factor;
  size_t found;   /* at least the modes that were asked for, if there are so many */
  double *shapes; /* of the modes found, lowest first */
};

/* A mode this far above the scale has no mass to speak of. */
#define BSC_PENCIL_INFINITY 1e12

/* Makes all the checks that can be made before the modes are known. */
BscPencil *bsc_pencil_new(const BscSparse *stiffness, const BscSparse *mass, GError **error);
void bsc_pencil_free(BscPencil *pencil);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscPencil, bsc_pencil_free)

/* With the shift `share` × scale, or a larger one if that is not enough. */
gboolean bsc_pencil_factorise(BscPencil *pencil, const BscSparse *stiffness, double share,
                              GError **error);

/* Each sets `found` and `shapes`, which are not yet normalised. The first finds all modes. */
gboolean bsc_pencil_solve_dense(BscPencil *pencil, const BscStop *stop, GError **error);
gboolean bsc_pencil_solve_lanczos(BscPencil *pencil, size_t count, const BscStop *stop,
                                  GError **error);
