/* P0, Q, R, the hold and the substeps of a proposal, for given starting values. */
#pragma once

#include "dataset/survey.h"
#include "modal/identify.h"
#include "tuning/proposal-bench.h"

/* Why a variance has its value. */
typedef enum {
  BSC_WHY_NONE, /* it is 0, and is left out */
  BSC_WHY_LOCKED,
  BSC_WHY_KEPT,
  BSC_WHY_OPENING,
  BSC_WHY_MODAL_FIT,
  BSC_WHY_ANCHORED,
  BSC_WHY_SIGN,
  BSC_WHY_TELLING,
  BSC_WHY_BIAS,
  BSC_WHY_INPUT_SIZE,
  BSC_WHY_LIKELIEST,
  BSC_WHY_KINEMATIC,
  BSC_WHY_SENSOR_NOISE,
  BSC_WHY_ABOVE_NOISE,
} BscWhy;

typedef struct {
  BscBench *bench;
  const BscIdentification *record;
  BscSettings settings;
  double log_likelihood;
  /* By signal. */
  BscWhy *why[BSC_N_NOISES];
  BscNoiseProposal *sensor_noise;
  double hold_gain;      /* in log-likelihood, over the next best; NaN if the hold was not chosen */
  const double *spreads; /* as given */
  /* private */
  double *sizes;
  size_t *rate_of;
  BscArena *arena;
} BscNoiseDraft;

/* A first draft, with only the level of Q tried on the bench. `spreads` has, by signal, the
 * deviation of a parameter's logarithm if the modes gave its value, and otherwise 0. */
BscNoiseDraft bsc_noise_draft(BscArena *arena, BscBench *bench, const BscIdentification *record,
                              const double *values, const double *spreads);

/* Spends the rest of the bench's runs on it. */
void bsc_noise_draft_refine(BscNoiseDraft *draft);

/* Scales each part of Q and R by that factor, either way, for as long as the record gets likelier.
 */
void bsc_noise_draft_search(BscNoiseDraft *draft, double factor);

/* The last step: the priors of the states and inputs for the record's first row, not the bench's.
 */
void bsc_noise_draft_open(BscNoiseDraft *draft);

gboolean bsc_noise_draft_has_unknown_load(const BscNoiseDraft *draft);

/* Not for a structure, which has a rule of its own, nor for a simulation, whose truth takes the
 * same steps. */
gboolean bsc_proposal_sets_substeps(const BscScenario *scenario);

/* If it does: enough for RK4's own error to stay out of the estimates, at rest and in a motion of
 * those sizes, which may be NULL. Otherwise the dataset's. */
size_t bsc_proposal_substeps(const BscTuningTask *task, const double *values, const double *sizes);
