/* A synthetic record as a CSV file. */
#pragma once

#include "records/record.h"
#include "scenario/scenario.h"

/* Whether a column of the scenario's record is one that no instrument would have given: a true_*
 * column, or that of an unknown input, which holds the true load. */
gboolean bsc_simulation_is_truth(const BscScenario *scenario, const char *column);

gboolean bsc_simulation_write(const BscScenario *scenario, const BscRecord *record,
                              gboolean with_truth, const char *path, GError **error);
