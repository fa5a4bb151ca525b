/* The Kalman filter and RTS smoother of a linear two-mass chain, in textbook form on GSL's dense
 * matrices and the exact matrix exponential. It shares no code with the engine. */
#pragma once

#include <glib.h>

enum { EXACT_MAX_SIZE = 6, EXACT_CHANNELS = 2, EXACT_MAX_ROWS = 200 };

typedef enum { FORCE_KNOWN, FORCE_WALK, FORCE_MATERN12, FORCE_MATERN32 } ForceModel;

/* The states are u1, u2, v1, v2, then any unknown force on mass 2; u1 and a2 are measured. */
typedef struct {
  double m[2], k[2], c[2];
  double p0[2], q[2], r[EXACT_CHANNELS]; /* p0 and q are for u and v */
  ForceModel force_model;
  double force_p0, force_q, force_length;
  size_t rows;
  double dt, time[EXACT_MAX_ROWS], force[EXACT_MAX_ROWS], y[EXACT_CHANNELS][EXACT_MAX_ROWS];
  /* For each row: the scale of the noise's deviation, and its mean in plain deviations. */
  double q_scale[EXACT_MAX_ROWS], q_offset[EXACT_MAX_ROWS], r_scale[EXACT_MAX_ROWS],
      r_offset[EXACT_MAX_ROWS];
} Problem;

typedef struct {
  double mean[EXACT_MAX_SIZE], sd[EXACT_MAX_SIZE], smooth[EXACT_MAX_SIZE],
      smooth_sd[EXACT_MAX_SIZE];
  double a2, a2_sd, innovation[EXACT_CHANNELS], innovation_sd[EXACT_CHANNELS], nis, log_likelihood;
} ExactRow;

/* Evenly sampled, with no measurements yet. */
Problem problem_default(size_t rows);

/* Fills in y from a truth that follows the problem's own model and noise. */
void problem_simulate(Problem *problem, guint32 seed);

/* One for each row; free it. */
ExactRow *problem_solve(const Problem *problem);
