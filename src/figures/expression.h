/* Signals and typed equations as the formulas of chart/formula.h. */
#pragma once

#include "scenario/scenario.h"

char *bsc_signal_formula(const BscScenario *scenario, size_t signal);

/* Its derivative in time: with a dot if it is one Latin letter, and otherwise as a fraction. */
char *bsc_rate_formula(const BscScenario *scenario, size_t signal);

/* An expression of the scenario's model, with its quotients as fractions and its powers raised. */
char *bsc_expression_formula(const BscScenario *scenario, const char *expression);

/* To so many digits, with a power of ten where that is shorter. */
char *bsc_number_formula(double value, int digits);
