/* A structure's loads, gauges and links, in the coordinates of its basis. */
#pragma once

#include "models/structure/basis.h"

/* A load of 1. Shared through the cache. */
typedef struct {
  double *modal;    /* its force on each coordinate */
  double *residual; /* the static deflection that the basis misses; NULL if there is none to add */
  double missed;    /* the share of its static strain energy that is in there */
} BscModalLoad;

typedef struct {
  BscBasis *basis;
  char *identity; /* differs if a file does */
  BscModalLoad **loads;
  size_t n_loads;
  double *outputs, *links; /* a row over the coordinates for each */
  /* Both have a row over the inputs for each output: what the residuals would add to it, and what
   * the inputs do add, which is that or the ground's own acceleration. */
  double *missed, *direct;
  BscArena *arena;
} BscReduction;

/* All but the rows of the gauges and links comes from the cache, if it is there. Errors' keys are
 * relative to the model. */
BscReduction *bsc_reduction_new(const BscStructureSource *source, const BscStop *stop,
                                GError **error);
void bsc_reduction_free(BscReduction *reduction);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscReduction, bsc_reduction_free)
