/* Tells whether two scenarios were fitted to, or scored on, the same numbers. */
#pragma once

#include "dataset/dataset.h"

/* Of the prepared values of a list's signals, whatever their names and their order. */
char *bsc_data_digest(const BscScenario *scenario, const BscDataset *dataset, BscList list);
