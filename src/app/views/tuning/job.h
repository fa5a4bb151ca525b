/* Work on other threads, for a view. */
#pragma once

#include "tuning/trial.h"

typedef struct BscJob BscJob;

typedef struct {
  /* On the job's thread. The task has a pool, a cancellable and a progress function. */
  gpointer (*work)(const BscTuningTask *task, gpointer input, GError **error);
  /* On the main thread: `done` once, taking the output, and `tick`, which may be NULL, five times a
   * second until then. `done` may free the job. */
  void (*done)(gpointer owner, gpointer output, const GError *error);
  void (*tick)(gpointer owner, double fraction);
  GDestroyNotify free_input, free_output;
} BscJobClass;

/* Takes the input, and references to the task's scenario and dataset. Starts after `delay`
 * milliseconds, so that a job that is soon replaced costs nothing. */
BscJob *bsc_job_new(const BscJobClass *class, const BscTuningTask *task, gpointer input,
                    gpointer owner, guint delay);

/* Cancels the work, without waiting for it. No call to the owner follows. */
void bsc_job_free(BscJob *job);
