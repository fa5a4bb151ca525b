/* Makes a scenario on another thread. It is for one that bsc_scenario_new_until could not make at
 * once, as its matrices must be reduced to count their states. */
#pragma once

#include "app/toolkit/job.h"
#include "scenario/scenario.h"

/* Takes the document. `done` is as in BscJobClass, and takes a BscScenario. */
BscJob *bsc_scenario_job_new(JsonNode *document, const char *folder,
                             void (*done)(gpointer owner, gpointer scenario, const GError *error),
                             gpointer owner);
