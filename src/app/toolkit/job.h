/* Work on another thread, for an owner on the main one that may go at any time. */
#pragma once

#include <gio/gio.h>

typedef struct BscJob BscJob;

typedef struct {
  /* On the job's thread. It must touch nothing but its input and the job. */
  gpointer (*work)(BscJob *job, gpointer input, GError **error);
  /* On the main thread: `done` once, taking the output, and `tick`, which may be NULL, five times a
   * second until then. `done` may free the job. */
  void (*done)(gpointer owner, gpointer output, const GError *error);
  void (*tick)(gpointer owner, double fraction);
  GDestroyNotify free_input, free_output;
} BscJobClass;

/* Copies the class, and takes the input. Starts after `delay` milliseconds, so that a job that is
 * soon replaced costs nothing. */
BscJob *bsc_job_new(const BscJobClass *class, gpointer input, gpointer owner, guint delay);
/* Cancels the work, without waiting for it. No call to the owner follows. */
void bsc_job_free(BscJob *job);
/* Cancels the work; once it has stopped, `done` follows with G_IO_ERROR_CANCELLED. */
void bsc_job_cancel(BscJob *job);
gconstpointer bsc_job_get_input(const BscJob *job);

/* For `work`. The second has the shape of a progress callback, whose data is the job. */
GCancellable *bsc_job_get_cancellable(const BscJob *job);
void bsc_job_report(double fraction, gpointer job);
