/* The modes of a scenario's model, as it starts and as a filter estimates it, beside its record's.
 */
#pragma once

#include "modal/match.h"
#include "run/result.h"

/* Never changes once made, so threads may share it. */
typedef struct {
  BscScenario *scenario;
  BscIdentification *record; /* NULL if it shows nothing */
  char *refusal;             /* why not */
  double dt;                 /* a discrete model's step, or 0 */
  gboolean too_large;        /* and so the model has no modes here */
  BscModeMatch start;        /* at rest, with the unknowns' starting values */
  /* The rest is there if a filter has finished, and has something to add. */
  BscResult *result;
  BscModeMatch estimated; /* with its final parameters; if `nonlinear`, averaged along its run */
  gboolean nonlinear;     /* the run goes where the frequencies are not those at rest */
  gboolean drifting;      /* parameters that may vary have moved them, late in the run */
  double *values; /* by signal: the final parameters, or without a result the starting ones */
  BscArena *arena;
} BscModalSurvey;

/* `result` may be NULL or unfinished. `known` is an identification of the same dataset, or NULL to
 * make one. NULL if it is cancelled. */
BscModalSurvey *bsc_modal_survey_new(BscScenario *scenario, const BscDataset *dataset,
                                     BscResult *result, BscIdentification *known,
                                     GCancellable *cancellable);
void bsc_modal_survey_unref(BscModalSurvey *survey);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscModalSurvey, bsc_modal_survey_unref)

/* The estimated model, or failing that the starting one. */
static inline const BscModeMatch *bsc_modal_survey_best(const BscModalSurvey *survey) {
  return survey->result ? &survey->estimated : &survey->start;
}

/* On that model. Where frequencies cannot be compared it is ok, says why, and its `worst` is NaN.
 */
BscMatchVerdict bsc_modal_survey_judge(const BscModalSurvey *survey);

/* By signal: each parameter as a filter starts it, or with BSC_NONE as they share it; 0 otherwise.
 */
double *bsc_starting_values(BscArena *arena, const BscScenario *scenario, size_t filter);
