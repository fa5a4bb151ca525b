/* Where a scenario's document holds the value of a parameter. */
#pragma once

#include "scenario/scenario.h"

/* A dotted path such as "model.dofs.0.k", or NULL if the model has no place for it. */
char *bsc_parameter_place(const BscScenario *scenario, const BscSignal *parameter);
