/* The variances that have been tried for one filter, and how they scored. */
#pragma once

#include "tuning/trial.h"

typedef struct {
  BscScenario *scenario;
  BscSplitScore score;
  guint gesture;
  size_t filter; /* among its scenario's, which may have other filters than the present one */
} BscTrial;

typedef struct {
  GPtrArray *trials; /* BscTrial, oldest first */
  const BscTrial *present;
  /* private */
  char *context;
} BscHistory;

BscHistory *bsc_history_new(void);
void bsc_history_free(BscHistory *history);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscHistory, bsc_history_free)

/* Takes in a run that has ended, which becomes the present trial. Of the runs of one gesture, such
 * as a drag, only the last and the best so far stay. Returns FALSE if the earlier trials were
 * dropped, because more than the variances has changed and their scores no longer compare. */
gboolean bsc_history_add(BscHistory *history, const BscResult *result, BscObjective objective,
                         guint gesture);

const BscTrial *bsc_history_best(const BscHistory *history, BscObjective objective); /* or NULL */
