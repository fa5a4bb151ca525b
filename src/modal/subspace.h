/* The poles of a band's state-space models of rising order, by PO-MOESP. With no
 * inputs that is stochastic subspace identification with unweighted principal components. */
#pragma once

#include "modal/band.h"
#include "models/eigenmodes.h"

typedef struct {
  BscMode mode;
  size_t order;
  double complex *shape; /* at the band's sensors, each in units of its own deviation */
  double share;          /* of a sensor's variance, where that is largest */
  double driven;         /* the part of that which the past inputs explain */
  double doubt;          /* see bsc_band_doubt */
  gboolean significant;  /* the past predicts its motion better than chance would */
  gboolean stable;       /* for bsc_find_stable_modes to set */
} BscPole;

typedef struct {
  GArray *poles; /* BscPole: those that oscillate, by rising order */
  size_t n_orders;
  gboolean predictable; /* anything at all, mode or not */
} BscSubspace;

/* The band must have a horizon. The shapes are in the arena; the caller frees the array. */
BscSubspace bsc_subspace_solve(BscArena *arena, const BscBand *band, GCancellable *cancellable);
