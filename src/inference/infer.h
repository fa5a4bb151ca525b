/* From a scenario and its record to a posterior. */
#pragma once

#include "inference/posterior.h"

/* The scenario's "infer.draws" draws, and each of its filters' own answers. */
BscPosterior *bsc_infer(BscScenario *scenario, BscDataset *dataset, const BscEffort *effort,
                        GError **error);

/* So many draws alone. This takes a scenario with nothing to infer too, for its evidence. */
BscPosterior *bsc_infer_draws(BscScenario *scenario, const BscDataset *dataset, size_t count,
                              const BscEffort *effort, GError **error);
