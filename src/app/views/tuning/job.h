/* A job that runs a method of tuning. */
#pragma once

#include "app/toolkit/job.h"
#include "tuning/trial.h"

/* On the job's thread. The task has a pool, a cancellable and a progress function. */
typedef gpointer BscTuningWork(const BscTuningTask *task, gpointer input, GError **error);

/* As bsc_job_new, with `work` in place of the class's own. Takes references to the task's scenario
 * and dataset. */
BscJob *bsc_tuning_job_new(BscTuningWork *work, const BscJobClass *class, const BscTuningTask *task,
                           gpointer input, gpointer owner, guint delay);
