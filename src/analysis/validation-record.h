/* The record that a model is validated on, and how much of it the model has seen. */
#pragma once

#include "dataset/dataset.h"

/* The scenario with that record as its data. `fitted` is the filters' own record. */
BscScenario *bsc_validation_scenario(const BscScenario *scenario, const BscDataset *fitted,
                                     GError **error);

/* How many of the tested rows, from `first` on, are among those that the filters run on or that
 * adopted estimates came from. Records are known by their values, so a copy counts too. */
size_t bsc_validation_count_seen(const BscScenario *scenario, const BscDataset *fitted,
                                 const BscDataset *tested, size_t first);

/* The scenario, set to validate on another record. That needs as many files as its own has, and
 * they are paired in the order of their names. With none, it validates on its own record again. */
BscScenario *bsc_validation_with_files(const BscScenario *scenario, const char *const *paths,
                                       GError **error);
