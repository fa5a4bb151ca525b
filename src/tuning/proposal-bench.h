/* A UKF on which a proposal's settings are tried. It is handed the known inputs and the measured
 * signals of one stretch of the record, and nothing else. */
#pragma once

#include "modal/along-run.h"
#include "tuning/trial.h"

/* The arrays go by the model's signals. */
typedef struct {
  double *values; /* the parameters' starting values */
  double *variances[BSC_N_NOISES];
  BscHold hold;
  size_t substeps;
} BscSettings;

typedef struct {
  const BscTuningTask *task;
  BscScenario *scenario; /* with one UKF, and no held-out signal */
  BscStretch rows;
  size_t runs, most_runs;
  /* By signal, of the last run that got through: root mean squares, and final means. */
  double *sizes, *finals;
  BscVisits visits; /* of the last run */
  BscArena *arena;
} BscBench;

/* Takes as many rows as its time allows: the first, unless the record is far louder later. */
BscBench *bsc_bench_new(const BscTuningTask *task, size_t substeps, GError **error);
void bsc_bench_free(BscBench *bench);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscBench, bsc_bench_free)

/* The log-likelihood; -∞ if the filter diverges or the task is cancelled. */
double bsc_bench_run(BscBench *bench, const BscSettings *settings);

static inline gboolean bsc_bench_has_time(const BscBench *bench) {
  return bench->runs < bench->most_runs && !g_cancellable_is_cancelled(bench->task->cancellable);
}

/* A copy whose arrays are its own. */
BscSettings bsc_settings_copy(BscArena *arena, const BscSettings *settings, size_t n_signals);
