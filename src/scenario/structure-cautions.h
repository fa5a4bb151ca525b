/* Where a structure's reduction or its mesh may spoil an answer. */
#pragma once

#include "scenario/scenario.h"

/* Adds a string for each. Does nothing for another model, or one that is not prepared. */
void bsc_structure_cautions(const BscScenario *scenario, GPtrArray *warnings);
