/* What the kernels of a structure's equations and of its step share. Only they include this. */
#pragma once

#include "models/link-law.h"
#include "models/structure/state.h"

BSC_INLINE gboolean bsc_tile_is_all(const BscTile *tile, double value) {
  int differ = 0;
  for (size_t i = 0; i < BSC_TILE; i++)
    differ |= tile->lane[i] != value;
  return !differ;
}

/* A link's force, without its spring and its damper. */
BSC_INLINE BscVec bsc_structure_link_force(const BscLink *link, const BscTile *x, size_t v,
                                           BscVec drift, BscVec rate, BscVec z) {
  return bsc_link_add_friction_and_contact(link, x, v, drift, rate,
                                           z + BSC_VEC(x[link->kc], v) * drift * drift * drift);
}

/* The slope that the linear part has in place of the hysteresis. */
BSC_INLINE double bsc_structure_hysteresis_slope(const BscStructure *structure, size_t link) {
  return structure->source.options.links.items[link].law.kh;
}

/* The `leap` of BscModelKernels, at this level. */
void BSC_KERNEL_TABLE(bsc_structure_leap)(BscLeap *workspace, const BscFrame *frame,
                                          const BscStep *row);
