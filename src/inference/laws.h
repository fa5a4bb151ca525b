/* Candidates for what one link of a chain is, each as a scenario with that law's parameters
 * unknown. */
#pragma once

#include "dataset/dataset.h"

typedef enum {
  BSC_LAW_LINEAR,
  BSC_LAW_CUBIC,
  BSC_LAW_FRICTION,
  BSC_LAW_HYSTERESIS,
  BSC_N_LAWS,
} BscLaw;

/* Their names on the command line, and their labels, marked with N_(). */
extern const BscChoice bsc_laws[BSC_N_LAWS];

/* Root mean squares, from which the candidates' priors take their scale. */
typedef struct {
  size_t link; /* counted from 0 */
  double drift, rate, force;
} BscLinkMotion;

/* The first link with a nonlinear element in the model, or else the first of all. */
size_t bsc_likely_link(const BscScenario *scenario);

/* As the scenario's first filter estimates it. Refuses a model that is no chain. */
gboolean bsc_link_motion(BscScenario *scenario, BscDataset *dataset, size_t link,
                         GCancellable *cancellable, BscLinkMotion *motion, GError **error);

/* The link keeps its spring and damper, and loses any other element. A simulation keeps its truth.
 */
BscScenario *bsc_scenario_with_law(const BscScenario *scenario, BscLaw law,
                                   const BscLinkMotion *motion, GError **error);
