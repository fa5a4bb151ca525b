/* What sets one scenario apart from another, in words. */
#pragma once

#include "scenario/scenario.h"

/* A string for each key that differs, but for titles and what is hidden: "R.a = 1e-6 (now 1e-4)".
 * The first value is that of `scenario`. */
GPtrArray *bsc_scenario_differences(const BscScenario *scenario, const BscScenario *present);

/* A value on one line, with no quotes around a text. */
char *bsc_json_brief(JsonNode *node);
