/* A nonlinear model's modes in the motion of a run, which are what a record of it shows. */
#pragma once

#include "modal/match.h"

/* Rows scattered over a run, in order, and room for the model's states in each. */
typedef struct {
  size_t count;
  size_t *rows;
  double *states;
} BscVisits;

BscVisits bsc_visits_new(BscArena *arena, const BscModel *model, size_t rows);

/* Takes the match at rest with those values. If the model's frequencies are others on average over
 * the visits, replaces it by that average's, and returns TRUE. */
gboolean bsc_match_along(BscArena *arena, const BscIdentification *record, const BscModel *model,
                         const double *values, const BscVisits *visits, double dt,
                         BscModeMatch *match);
