/* A linearised model's oscillating modes, each set beside the record's mode that it stands for. */
#pragma once

#include "modal/identify.h"

/* A larger eigenproblem takes seconds. */
enum { BSC_MOST_STATES_TO_MATCH = 400 };

/* How far a model's frequency may lie from the record's. */
#define BSC_FREQUENCY_TOLERANCE .02

typedef struct {
  BscMode mode;
  const double complex *shape;  /* by state */
  double complex *sensed;       /* at the linear model's outputs */
  const BscRecordMode *partner; /* or NULL */
  double agreement;             /* of their shapes; NaN if that cannot be told */
} BscMatchedMode;

typedef struct {
  BscLinearModel linear;
  BscMatchedMode *modes; /* lowest first */
  size_t count;
  double cost;    /* of the pairing: 0 if every mode of the record has its like */
  size_t n_rigid; /* a structure's, which come before these */
} BscModeMatch;

/* What a mode is called, from 1. Rigid ones count, as they do in a finite-element program. */
static inline size_t bsc_match_number(const BscModeMatch *match, const BscMatchedMode *mode) {
  return match->n_rigid + (size_t)(mode - match->modes) + 1;
}

/* At a value for each signal. The linear model has the record's ports; with no record, it has none
 * and nothing is paired. */
BscModeMatch bsc_match_model(BscArena *arena, const BscIdentification *record,
                             const BscModel *model, const double *signals, double dt);

/* The same for a linear model that has those ports. `dt` is 0 in continuous time. */
BscModeMatch bsc_match_linear(BscArena *arena, const BscIdentification *record,
                              const BscLinearModel *linear, double dt);

/* In number, or any of them by more than that share. */
gboolean bsc_match_frequencies_differ(const BscModeMatch *a, const BscModeMatch *b, double by);

/* The model's frequency over the record's, less 1. */
static inline double bsc_match_error(const BscMatchedMode *mode) {
  return mode->mode.frequency / mode->partner->mode.frequency - 1;
}

typedef struct {
  gboolean ok;
  double worst;  /* the largest relative error of a paired frequency; NaN if there is none */
  char *message; /* translated, and the caller's to free */
} BscMatchVerdict;

/* Whether the model has the record's frequencies, within the tolerance or the record's own doubt.
 * The record must have a mode. `estimated` only says what to call the model. */
BscMatchVerdict bsc_match_judge(const BscModeMatch *match, const BscIdentification *record,
                                gboolean estimated);
