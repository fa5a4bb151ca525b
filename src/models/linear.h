/* A model linearised about a point: ẋ = A x + B p and y = C x + D p. For a discrete model the first
 * gives the next state. */
#pragma once

#include "models/model.h"
#include "numerics/arena.h"

/* The signals that p and y stand for. Any signal may be an output. */
typedef struct {
  const size_t *inputs, *outputs;
  size_t n_inputs, n_outputs;
} BscPorts;

/* The matrices go row by row. */
typedef struct {
  size_t n_states, n_inputs, n_outputs;
  double *a, *b, *c, *d;
} BscLinearModel;

/* About a value for each signal, of which those of the outputs are ignored; with NULL, at rest. */
BscLinearModel bsc_model_linearise(BscArena *arena, const BscModel *model, const double *signals,
                                   BscPorts ports);

/* A value for each signal: the model's own for a parameter, and 0 for the others. */
double *bsc_model_at_rest(BscArena *arena, const BscModel *model);

/* The state that is this one's rate, as a velocity is a displacement's; or BSC_NONE. */
size_t bsc_linear_rate_of(const BscLinearModel *linear, size_t state);
