/* Studies and tuners keep only scores, so a filter's row, cause and advice come from one more run.
 */
#pragma once

#include "experiment/study.h"
#include "tuning/trial.h"

/* Notes each filter's first failure. Returns whether any run failed. */
gboolean bsc_divergence_of_study(const BscStudy *study);

/* Notes the failure of the task's filter with its scenario's values. Returns whether it has one. */
gboolean bsc_divergence_of_task(const BscTuningTask *task);
