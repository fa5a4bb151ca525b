/* From a scenario to what a filter runs on. */
#pragma once

#include "scenario/scenario.h"
#include "scenario/timeline.h"

/* With the model's hold, and no inputs yet. Substeps that are not given are chosen for the model at
 * those values of its signals, or with NULL at rest; given ones are refused if RK4 is unstable. */
BscTimeline *bsc_scenario_timeline(const BscScenario *scenario, const double *signals, size_t rows,
                                   const double *time, GError **error);

/* The outputs that a system reports, beside its states and unknowns. */
typedef enum {
  BSC_OUTPUTS_NAMED,    /* the model's usual ones, and those that the scenario names */
  BSC_OUTPUTS_ALL,      /* after those, the model's others */
  BSC_OUTPUTS_RECORDED, /* only the measured and held-out ones, for scoring */
} BscOutputs;

/* With one filter's x0, P0, Q and R. Chosen substeps are raised if its x0 needs more. */
BscSystem *bsc_scenario_system(const BscScenario *scenario, size_t filter,
                               const BscSampling *sampling, BscOutputs outputs);

/* Whether the signal is an input of which that filter assumes nothing, so that its x0, P0, Q and
 * process have no effect. */
gboolean bsc_scenario_frees_input(const BscScenario *scenario, size_t filter, size_t signal);

/* Whether it has such an input and another filter of the scenario has none. Its log-likelihood is
 * then of another kind than theirs. */
gboolean bsc_scenario_likelihood_stands_apart(const BscScenario *scenario, size_t filter);
