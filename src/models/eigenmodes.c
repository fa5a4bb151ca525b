#include "models/eigenmodes.h"

#include <math.h>
#include <string.h>

/* Rounding splits the double zero of a rigid mode by about √ε of the fastest eigenvalue. */
static const double rigid_below = 1e-7;

BscMode bsc_mode_of_root(double complex root) {
  const double omega = cabs(root), damping = omega > 0 ? -creal(root) / omega : 0;
  return (BscMode){omega / (2 * M_PI), fabs(damping) < 1e-13 ? 0 : damping};
}

double complex bsc_mode_root(BscMode mode) {
  const double damping = CLAMP(mode.damping, -1, 1);
  return 2 * M_PI * mode.frequency * (-damping + I * sqrt(1 - damping * damping));
}

BscEigenmodes bsc_eigenmodes_new(BscArena *arena, size_t n_states) {
  return (BscEigenmodes){0, n_states, BSC_NEW(arena, BscMode, n_states),
                         BSC_NEW(arena, double complex *, n_states), arena};
}

void bsc_eigenmodes_add(BscEigenmodes *modes, BscMode mode, const double complex *shape) {
  if (modes->count == modes->n_states)
    return;
  size_t at = modes->count++;
  for (; at > 0 && modes->modes[at - 1].frequency > mode.frequency; at--) {
    modes->modes[at] = modes->modes[at - 1];
    modes->shapes[at] = modes->shapes[at - 1];
  }
  modes->modes[at] = mode;
  modes->shapes[at] = BSC_NEW(modes->arena, double complex, modes->n_states);
  memcpy(modes->shapes[at], shape, modes->n_states * sizeof *shape);
}

/* Both zeros of a rigid mode have the same eigenvector, so only a new direction counts. */
static void add_if_new(BscEigenmodes *modes, double complex *shape) {
  const size_t n = modes->n_states;
  for (size_t i = 0; i < modes->count && modes->modes[i].frequency == 0; i++) {
    double complex along = 0;
    for (size_t j = 0; j < n; j++)
      along += conj(modes->shapes[i][j]) * shape[j];
    for (size_t j = 0; j < n; j++)
      shape[j] -= along * modes->shapes[i][j];
  }
  double rest = 0;
  for (size_t j = 0; j < n; j++)
    rest += bsc_squared_magnitude(shape[j]);
  if (!(rest > 1e-4))
    return;
  for (size_t j = 0; j < n; j++)
    shape[j] /= sqrt(rest);
  bsc_eigenmodes_add(modes, (BscMode){0}, shape);
}

void bsc_eigenmodes_solve(BscEigenmodes *modes, const BscLinearModel *linear, double dt,
                          gboolean with_rigid) {
  const size_t n = linear->n_states;
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscEigenvectors found = bsc_eigenvectors(arena, linear->a, n);
  double fastest = 0;
  for (size_t i = 0; i < found.count; i++) {
    if (dt > 0)
      found.values[i] = clog(found.values[i]) / dt;
    if (isfinite(cabs(found.values[i])))
      fastest = fmax(fastest, cabs(found.values[i]));
  }
  for (size_t i = 0; i < found.count; i++) {
    const double complex root = found.values[i];
    if (cabs(root) <= rigid_below * fastest) {
      if (with_rigid)
        add_if_new(modes, found.vectors + i * n);
    } else if (cimag(root) >= 0 && isfinite(cabs(root))) {
      bsc_eigenmodes_add(modes, bsc_mode_of_root(root), found.vectors + i * n);
    }
  }
}

BscEigenmodes bsc_model_eigenmodes(BscArena *arena, const BscModel *model, const double *signals,
                                   double dt) {
  BscEigenmodes modes = bsc_eigenmodes_new(arena, model->n_states);
  g_autoptr(BscArena) scratch = bsc_arena_new();
  signals = signals ? signals : bsc_model_at_rest(scratch, model);
  if (model->find_modes) {
    model->find_modes(model, signals, &modes);
  } else {
    const BscLinearModel linear = bsc_model_linearise(scratch, model, signals, (BscPorts){0});
    bsc_eigenmodes_solve(&modes, &linear, model->discrete ? dt : 0, TRUE);
  }
  return modes;
}

void bsc_eigenmodes_observe(const BscEigenmodes *modes, size_t index, const BscLinearModel *linear,
                            double complex *out) {
  for (size_t i = 0; i < linear->n_outputs; i++) {
    out[i] = 0;
    for (size_t j = 0; j < modes->n_states; j++)
      out[i] += linear->c[i * modes->n_states + j] * modes->shapes[index][j];
  }
}

BscPorts bsc_model_shape_ports(BscArena *arena, const BscModel *model) {
  const size_t n = model->n_states;
  const BscLinearModel linear = bsc_model_linearise(arena, model, NULL, (BscPorts){0});
  size_t *states = BSC_NEW(arena, size_t, n), count = 0;
  for (size_t i = 0; !model->discrete && i < n; i++)
    if (bsc_linear_rate_of(&linear, i) != BSC_NONE)
      states[count++] = i;
  if (count == 0)
    for (; count < n; count++)
      states[count] = count;
  return (BscPorts){.outputs = states, .n_outputs = count};
}
