/* The scenario that New starts from. */
#pragma once

#include "scenario/scenario.h"

/* A linear chain on shaking ground, simulated, with no title and nothing unknown. */
BscScenario *bsc_scenario_new_blank(void);
