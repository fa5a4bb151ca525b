/* The L-curve of an unknown input: the misfit of the filter's predictions against the input's Q.
 * Too small a Q cannot follow the input; beyond the corner, a larger one only lets in noise. */
#pragma once

#include "tuning/trial.h"

/* A third of a decade apart, over ten decades each way. */
enum { BSC_L_CURVE_POINTS = 61 };

typedef struct {
  BscKnob knob; /* with the scenario's own value */
  double variance[BSC_L_CURVE_POINTS];
  /* The innovations' RMS over each signal's standard deviation, as the geometric mean of the
   * signals. This and the next are NaN where the filter diverged. */
  double misfit[BSC_L_CURVE_POINTS];
  double input_rms[BSC_L_CURVE_POINTS];
  size_t corner; /* or BSC_NONE */
} BscLCurve;

/* The signal of the unknown input of that name, or with NULL the first; or BSC_NONE. */
size_t bsc_scenario_unknown_input(const BscScenario *scenario, const char *name);

/* Free it with g_free. */
BscLCurve *bsc_l_curve_new(const BscTuningTask *task, const char *input, GError **error);

/* Where a misfit that falls over evenly spaced logarithms levels off, or BSC_NONE. */
size_t bsc_l_curve_corner(const double *misfit, size_t count);
