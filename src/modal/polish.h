/* Sharpens the poles of a record of few cycles, by the least error of the simulated outputs.
 *
 * A subspace model's horizon must be short in such a record, and then spans only a fraction of the
 * slowest period. A simulation spans the record, but holds only if the known inputs explain it. */
#pragma once

#include "modal/subspace.h"

/* Changes the modes' frequencies, damping and doubts, or
 * nothing if they are sharp already or leave over 2 % of a sensor's variance unexplained. */
void bsc_polish_modes(const BscBand *band, BscPole *modes, size_t count);
