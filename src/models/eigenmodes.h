/* All the modes of a linearised model, rigid ones included, with their shapes. */
#pragma once

#include "models/linear.h"
#include "models/modes.h"
#include "numerics/eigenvectors.h"

/* A shape has an entry for each state. A rigid mode has frequency and damping 0. */
struct BscEigenmodes {
  size_t count, n_states;
  BscMode *modes;
  double complex **shapes;
  BscArena *arena; /* borrowed */
};

/* Lowest first, at a value for each signal, or with NULL at rest. `dt` is a discrete model's step.
 */
BscEigenmodes bsc_model_eigenmodes(BscArena *arena, const BscModel *model, const double *signals,
                                   double dt);

/* With none yet. */
BscEigenmodes bsc_eigenmodes_new(BscArena *arena, size_t n_states);

/* For a model's `find_modes`, in any order and at most one for each state. The shape is copied. */
void bsc_eigenmodes_add(BscEigenmodes *modes, BscMode mode, const double complex *shape);
/* Adds those of A. `dt` is 0 for continuous time. Rigid modes are the directions that A leaves
 * still. */
void bsc_eigenmodes_solve(BscEigenmodes *modes, const BscLinearModel *linear, double dt,
                          gboolean with_rigid);

/* What the linear model's outputs read in a mode: C times its shape. */
void bsc_eigenmodes_observe(const BscEigenmodes *modes, size_t index, const BscLinearModel *linear,
                            double complex *out);

/* From an eigenvalue in continuous time, and back to the one in the upper half plane. */
BscMode bsc_mode_of_root(double complex root);
double complex bsc_mode_root(BscMode mode);

static inline gboolean bsc_mode_oscillates(BscMode mode) {
  return mode.frequency > 0 && mode.damping > -1 && mode.damping < 1;
}

/* The states that a shape is shown by: those whose rate is another state, which for a structure are
 * its displacements. All of them if there is no such state. */
BscPorts bsc_model_shape_ports(BscArena *arena, const BscModel *model);
