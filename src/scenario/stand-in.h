/* A UKF in the place of one of a scenario's filters, for work that needs a single Gaussian. */
#pragma once

#include "scenario/scenario.h"

/* The scenario's document, whose only filter is a UKF with that filter's own x0 and noise. */
JsonNode *bsc_stand_in_document(const BscScenario *scenario, size_t filter);
