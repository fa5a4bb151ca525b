/* Writes a filter's final estimates into the model. */
#pragma once

#include "run/result.h"

typedef struct {
  BscScenario *scenario;
  GPtrArray *doubts; /* translated sentences; none if the run gives no reason for any */
} BscAdoption;

/* Whether the scenario has an unknown parameter. */
gboolean bsc_adoption_applies(const BscScenario *scenario);

/* The likeliest of the results (BscResult) that have finished, or BSC_NONE. */
size_t bsc_adoption_choose(const GPtrArray *results);

/* Puts a parameter's value into a copy of the scenario's document, in place of any initial mean. */
gboolean bsc_parameter_write(const BscScenario *scenario, JsonNode *document,
                             const BscSignal *signal, double value, GError **error);

/* The parameters stay unknown, and start from the adopted values; a simulation keeps its truth.
 * `scenario` is the result's own, or one that has the same model. The doubts filter the record
 * again, so this takes as long as a few runs. */
BscAdoption *bsc_adoption_new(const BscScenario *scenario, BscResult *result,
                              GCancellable *cancellable, GError **error);
void bsc_adoption_free(BscAdoption *adoption);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscAdoption, bsc_adoption_free)
