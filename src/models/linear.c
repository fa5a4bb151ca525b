#include "models/linear.h"

#include "models/evaluator.h"

#include <math.h>

/* The lanes of a frame: the point, moved by these multiples of a small step. */
static const double offsets[] = {1, -1, 2, -2, 4, -4};

static gboolean agree(double a, double b) {
  return fabs(a - b) <= .05 * fabs(a) && fabs(a) < 1e150;
}

/* A true derivative does not depend on the width of its difference. Across a jump such as sign(v)
 * it does, so that is stepped over on one side; where that fails too, as for sqrt at 0, there is no
 * slope to speak of. */
static double slope_of(const double *f, double h) {
  const double narrow[] = {(f[0] - f[1]) / (2 * h), (f[2] - f[0]) / h, (f[1] - f[3]) / h};
  const double wide[] = {(f[2] - f[3]) / (4 * h), (f[4] - f[2]) / (2 * h), (f[3] - f[5]) / (2 * h)};
  for (size_t i = 0; i < G_N_ELEMENTS(narrow); i++)
    if (agree(narrow[i], wide[i]))
      return narrow[i];
  return 0;
}

BscLinearModel bsc_model_linearise(BscArena *arena, const BscModel *model, const double *signals,
                                   BscPorts ports) {
  const size_t n = model->n_states, m = ports.n_inputs, l = ports.n_outputs;
  const BscLinearModel linear = {n,
                                 m,
                                 l,
                                 BSC_NEW(arena, double, (n * n)),
                                 BSC_NEW(arena, double, (n * m)),
                                 BSC_NEW(arena, double, (l * n)),
                                 BSC_NEW(arena, double, (l * m))};
  const BscFrame frame = bsc_frame_new(arena, model);
  BscTile *slopes = BSC_NEW(arena, BscTile, n);
  for (size_t i = 0; signals && i < model->n_signals; i++)
    bsc_fill(frame.values[i].lane, BSC_TILE, signals[i]);
  for (size_t j = 0; j < n + m; j++) {
    double *moved = frame.values[j < n ? j : ports.inputs[j - n]].lane;
    /* Small enough that a stiff cubic spring adds nothing. */
    const double x = moved[0], h = fmax(1e-9, 1e-6 * fabs(x));
    for (size_t k = 0; k < G_N_ELEMENTS(offsets); k++)
      moved[k] = x + offsets[k] * h;
    model->kernels->evolve(model, &frame, slopes);
    for (size_t i = 0; i < n; i++)
      *(j < n ? &linear.a[i * n + j] : &linear.b[i * m + j - n]) = slope_of(slopes[i].lane, h);
    if (l > 0)
      model->kernels->observe(model, &frame);
    for (size_t i = 0; i < l; i++)
      *(j < n ? &linear.c[i * n + j] : &linear.d[i * m + j - n]) =
          slope_of(frame.values[ports.outputs[i]].lane, h);
    bsc_fill(moved, BSC_TILE, x);
  }
  return linear;
}

double *bsc_model_at_rest(BscArena *arena, const BscModel *model) {
  double *signals = BSC_NEW(arena, double, model->n_signals);
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role == BSC_ROLE_PARAMETER)
      signals[i] = model->signals[i].value;
  return signals;
}

size_t bsc_linear_rate_of(const BscLinearModel *linear, size_t state) {
  const double *row = linear->a + state * linear->n_states;
  size_t rate = BSC_NONE;
  for (size_t j = 0; j < linear->n_states; j++)
    if (row[j] != 0) {
      if (rate != BSC_NONE || j == state || fabs(row[j] - 1) > 1e-9)
        return BSC_NONE;
      rate = j;
    }
  return rate;
}
