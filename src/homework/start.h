/* The scenario that students start from: the lecturer's, less all that gives the answer away. */
#pragma once

#include "numerics/random.h"
#include "scenario/scenario.h"

typedef struct {
  const BscScenario *scenario; /* simulated */
  BscStream secret;
  gboolean keeps_noise;
  /* A copy of the scenario's document. Where a model has no place for a parameter's first guess, it
   * is the truth in here that moves away from the guess. */
  JsonNode *simulation;
  GPtrArray *notes; /* gets a sentence for each change that the lecturer should know of */
} BscDisguise;

/* It lacks data.file, and a title. */
JsonNode *bsc_homework_start(const BscDisguise *self);

/* A parameter's value before any damage, or a state's in the first row. */
double bsc_homework_true_value(const BscScenario *scenario, const BscSignal *signal);
