/* Tells a structure's modes from the poles that only fit noise. */
#pragma once

#include "modal/spectra.h"
#include "modal/subspace.h"

/* A mode with less of every sensor's variance is held to a stricter test. */
#define BSC_FAINT_SHARE 2e-3

/* Marks the poles that are stable from one order to the next. Returns a BscPole for each mode: the
 * median of a column of stable poles, whose `order` is how many orders it spans. */
GArray *bsc_find_stable_modes(const BscSubspace *subspace, const BscBand *band,
                              const BscBandSpectra *spectra);
