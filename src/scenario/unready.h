/* A scenario that has no P0, Q or R yet, for work that needs none. */
#pragma once

#include "scenario/scenario.h"

/* As bsc_scenario_new, but a variance that a filter would need and that is not given is set to 1.
 */
BscScenario *bsc_scenario_new_unready(JsonNode *document, const char *folder, GError **error);
