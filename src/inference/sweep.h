/* A scenario run again with each of a list of values at one of its keys. */
#pragma once

#include "inference/sampler.h"
#include "run/scores.h"

/* One filter at one value. Its numbers are NaN if it failed. */
typedef struct {
  char *failure;
  double measures[BSC_N_MEASURES];
  double *mean, *sd; /* in the last row, of each of the sweep's parameters */
} BscSweepRun;

typedef struct {
  char *text;    /* the value */
  double number; /* the same, or NaN if it is none */
  BscScenario *scenario;
  BscSweepRun *runs; /* one for each of that scenario's filters */
  char *measured;    /* private */
} BscSweepPoint;

typedef struct {
  BscScenario *scenario;
  char *key;
  BscSweepPoint *points;
  size_t count;
  size_t *parameters, n_parameters; /* the scenario's unknown ones, as signals of its model */
  GPtrArray *warnings;              /* strings */
  BscArena *arena;
} BscSweep;

/* A value that the scenario refuses is an error, before any work; a filter that fails is a result.
 * `dataset`, which may be NULL, lends the files that it has read. */
BscSweep *bsc_sweep_run(BscScenario *scenario, const char *key, JsonArray *values,
                        BscDataset *dataset, const BscEffort *effort, GError **error);
void bsc_sweep_free(BscSweep *sweep);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscSweep, bsc_sweep_free)

/* Whether any run has that measure. */
gboolean bsc_sweep_has(const BscSweep *sweep, BscMeasure measure);
