/* The forces of a link that are not smooth, for vector v of a frame's signals x. For *-kernels.c
 * files only. */
#pragma once

#include "models/link.h"
#include "numerics/vector.h"

/* The derivative of the Bouc-Wen force z. */
BSC_INLINE BscVec bsc_link_hysteresis_rate(const BscLink *link, const BscTile *x, size_t v,
                                           BscVec rate, BscVec z) {
  return BSC_VEC(x[link->kh], v) * rate - BSC_VEC(x[link->beta], v) * vec_abs(rate) * z -
         BSC_VEC(x[link->gamma], v) * rate * vec_abs(z);
}

BSC_INLINE BscVec bsc_link_add_friction_and_contact(const BscLink *link, const BscTile *x, size_t v,
                                                    BscVec drift, BscVec rate, BscVec force) {
  if (link->fc != BSC_NONE) /* tanh(s) = 1 - 2/(exp(2s) + 1) */
    force += BSC_VEC(x[link->fc], v) * (1 - 2 / (vec_exp(2 * rate / BSC_VEC(x[link->vc], v)) + 1));
  if (link->kg != BSC_NONE) {
    const BscVec gap = vec_abs(BSC_VEC(x[link->gap], v));
    force += BSC_VEC(x[link->kg], v) * (drift - vec_max(-gap, vec_min(gap, drift)));
  }
  return force;
}
