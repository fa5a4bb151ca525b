/* One step of a system, from one instant to the next. */
#pragma once

#include "models/system.h"

/* The time of a row, and the known inputs there in the order of the system's sampling. Their slopes
 * are read only under the cubic hold. */
typedef struct {
  size_t row; /* counted from 0; it keys the random numbers, and is a discrete model's k */
  double time;
  double *inputs, *slopes;
} BscInstant;

BscInstant bsc_instant_new(BscArena *arena, const BscSystem *system);
void bsc_instant_copy(const BscSystem *system, BscInstant *to, const BscInstant *from);

/* A value for each of the model's signals, from one for each component. The known inputs are those
 * of the instant, or with NULL zero, as the outputs are. */
void bsc_system_signals(const BscSystem *system, const double *components, const BscInstant *at,
                        double *out);

/* A component that the model does not move becomes keep x + cross x[partner]. */
typedef struct {
  double keep, cross;
} BscMotion;

struct BscStep {
  BscInstant from, to;
  double dt;
  size_t substeps;
  BscMotion *motions;  /* one a component */
  BscCovariance noise; /* Q, for a step of this length */
};

BscStep bsc_step_new(BscArena *arena, const BscSystem *system);

/* Puts the step's end at an instant, from which the next one starts. Call it again once the
 * system's variances have changed. */
void bsc_step_start(BscStep *step, const BscSystem *system, const BscInstant *at);

/* The step from the present one's end to an instant that is dt later. */
void bsc_step_advance(BscStep *step, const BscSystem *system, const BscInstant *to, double dt);

/* A known input at a fraction of the way through the step. */
static inline double bsc_step_input(const BscStep *step, BscHold hold, size_t input,
                                    double fraction) {
  const double start = step->from.inputs[input], rise = step->to.inputs[input] - start;
  if (hold == BSC_HOLD_ZERO)
    return start;
  if (hold == BSC_HOLD_LINEAR)
    return start + fraction * rise;
  /* Hermite's cubic, as a departure from the chord */
  const double dt = step->to.time - step->from.time, rest = 1 - fraction;
  const double first = step->from.slopes[input] * dt - rise,
               last = rise - step->to.slopes[input] * dt;
  return start + fraction * (rise + rest * (rest * first + fraction * last));
}
