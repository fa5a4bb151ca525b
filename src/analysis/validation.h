/* How well the model, as it stands, predicts a record from the inputs alone. */
#pragma once

#include "analysis/open-loop.h"
#include "numerics/spectrum.h"
#include "settings/json.h"

typedef enum { BSC_GRADE_GOOD, BSC_GRADE_FAIR, BSC_GRADE_POOR } BscGrade;

typedef struct {
  size_t signal;
  double *predicted;
  double error; /* NRMSE over the scored rows; NaN if the record does not vary there */
  BscSpectrum recorded_spectrum, predicted_spectrum;
} BscValidatedSignal;

/* Never changes once made, so threads may share it. */
typedef struct {
  BscScenario *scenario; /* with the tested record as its data */
  BscDataset *dataset;
  BscOpenLoop run;
  BscValidatedSignal *signals; /* the measured and held-out ones, in the model's order */
  size_t n_signals;
  double error; /* the root mean square of theirs; infinite if the response ran away */
  BscGrade grade;
  size_t seen; /* of the scored rows, which are those after the lead-in */
  /* Translated sentences: the score, what was replayed, and each reason to doubt the score. */
  char *verdict, *method;
  GPtrArray *cautions;
  char *agreement; /* that the model has the record's frequencies, or NULL; a miss is a caution */
  BscArena *arena;
} BscValidation;

/* `fitted` is the record that the scenario's filters run on. No filter is run. */
BscValidation *bsc_validation_new(const BscScenario *scenario, BscDataset *fitted,
                                  GCancellable *cancellable, GError **error);
BscValidation *bsc_validation_ref(BscValidation *validation);
void bsc_validation_unref(BscValidation *validation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscValidation, bsc_validation_unref)

/* Whether the score is good or fair, and nothing casts doubt on it. */
gboolean bsc_validation_is_sound(const BscValidation *validation);

/* Whether the scenario has a "validation" at all, as it has once estimates are adopted. */
gboolean bsc_scenario_wants_validation(const BscScenario *scenario);

/* "12.3 %", or "> 999 %" for a response that has run away. */
char *bsc_validation_format_error(double error);

JsonNode *bsc_validation_to_json(const BscValidation *validation);
