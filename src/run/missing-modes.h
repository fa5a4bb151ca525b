/* A record may hold motion at frequencies where a reduced structure has no modes. */
#pragma once

#include "dataset/dataset.h"

/* Adds a string for the measured signal that has most of it, if that is much. */
void bsc_missing_modes_warn(const BscScenario *scenario, const BscDataset *dataset,
                            GPtrArray *warnings);
