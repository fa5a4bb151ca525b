/* A structure's damping ratios refer to the frequencies at the model's own values. A filter that
 * varies a stiffness leaves the dampers as they are, so writing its estimate into the model must
 * change the ratios, or it would change the dampers. */
#pragma once

#include "scenario/scenario.h"

/* `adopted` with the dampers that it had at the frequencies of `before`. Reduces both. */
BscScenario *bsc_adoption_keep_damping(const BscScenario *before, BscScenario *adopted,
                                       GCancellable *cancellable, GError **error);
