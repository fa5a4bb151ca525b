/* A UKF in the place of one of a scenario's filters, for work that needs a single Gaussian. */
#pragma once

#include "scenario/scenario.h"

/* The scenario's document, whose only filter is a UKF with that filter's own x0 and noise. */
JsonNode *bsc_stand_in_document(const BscScenario *scenario, size_t filter);

/* The name of an unknown load that has no Q, or NULL. Some filters need none, but the UKF would
 * take such a load for a constant. */
const char *bsc_stand_in_find_still_load(const BscScenario *scenario, size_t filter);
