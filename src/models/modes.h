/* The model linearised at rest: its natural frequencies, and the step that RK4 can take. */
#pragma once

#include "models/model.h"

typedef struct {
  double frequency; /* undamped, in Hz */
  double damping;   /* ratio; 1 for a decay that does not oscillate */
} BscMode;

/* BscMode, slowest first, one for each pair of complex eigenvalues and each real one that is not
 * zero. Empty for a discrete model. */
GArray *bsc_model_modes(const BscModel *model);

/* The fewest substeps with which RK4 does not amplify a decaying mode. */
size_t bsc_modes_substeps(const GArray *modes, double dt);
