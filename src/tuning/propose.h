/* From a record and a model to a scenario that is ready to run: starting values by the record's
 * modes, then P0, Q, R, the hold and the substeps. It reads no held-out signal and no truth. */
#pragma once

#include "tuning/trial.h"

typedef struct {
  char *key;    /* as --set takes it, or a parameter's name */
  char *value;  /* with its unit, for people */
  char *reason; /* translated */
} BscProposedValue;

typedef struct {
  BscScenario *scenario;
  GArray *values;      /* BscProposedValue */
  GPtrArray *findings; /* translated sentences: what the record showed; at least one */
  GPtrArray *doubts;   /* likewise: why the proposal may not serve */
} BscProposed;

/* The task's filter and pool are not used. Fails for a record that is too short, constant or only
 * noise, and if no setting keeps a filter on it. */
BscProposed *bsc_propose(const BscTuningTask *task, GError **error);
void bsc_proposed_free(BscProposed *proposal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscProposed, bsc_proposed_free)
