#include "filters/foresight.h"

#include "base/error.h"
#include "models/affine.h"
#include "models/inversion.h"
#include "models/modes.h"

#include <math.h>

/* Each frequency costs n³, and this runs whenever a slider moves. */
enum { MOST_STATES = 200 };

typedef struct {
  const BscFilter *filter;
  BscArena *arena;
  GPtrArray *warnings;
  size_t count, *components, *signals; /* the unknown inputs */
  BscLinearModel linear;
  double slowest, middle; /* of the modes, in rad/s, or for a discrete model in rad a row */
} Foresight;

#define WARN(self, ...) g_ptr_array_add((self)->warnings, g_strdup_printf(__VA_ARGS__))

static const char *name_of(const Foresight *self, size_t input) {
  return self->filter->system->model->signals[self->signals[input]].name;
}

static const BscComponent *component_of(const Foresight *self, size_t input) {
  return &self->filter->system->components[self->components[input]];
}

static gboolean is_free(const Foresight *self) {
  return bsc_filter_class_has(self->filter->class, BSC_FILTER_FREE_INPUTS);
}

static gboolean are_finite(const double *values, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (!(fabs(values[i]) < 1e100))
      return FALSE;
  return TRUE;
}

static gboolean linearise(Foresight *self) {
  const BscSystem *system = self->filter->system;
  const size_t n = system->model->n_states, m = system->n_measured;
  double *mean = BSC_NEW(self->arena, double, system->size);
  double *signals = BSC_NEW(self->arena, double, system->model->n_signals);
  size_t *sensors = BSC_NEW(self->arena, size_t, m);
  for (size_t i = 0; i < system->size; i++)
    mean[i] = system->components[i].mean;
  for (size_t i = 0; i < m; i++)
    sensors[i] = system->measured[i].signal;
  bsc_system_signals(system, mean, NULL, signals);
  self->linear = bsc_model_linearise(self->arena, system->model, signals,
                                     (BscPorts){self->signals, sensors, self->count, m});
  if (!are_finite(self->linear.a, n * n) || !are_finite(self->linear.b, n * self->count) ||
      !are_finite(self->linear.c, m * n) || !are_finite(self->linear.d, m * self->count))
    return FALSE;
  bsc_linear_balance(&self->linear);
  g_autoptr(GArray) modes = bsc_model_modes_at(system->model, signals);
  const double per_row = system->model->discrete ? 1 : 1 / system->sampling.dt;
  self->slowest =
      modes->len ? 2 * M_PI * g_array_index(modes, BscMode, 0).frequency : .01 * per_row;
  self->middle =
      modes->len ? 2 * M_PI * g_array_index(modes, BscMode, modes->len / 2).frequency : per_row;
  return TRUE;
}

static double complex *respond(const Foresight *self, double omega) {
  return bsc_linear_transfer(self->arena, &self->linear,
                             self->filter->system->model->discrete ? cexp(I * omega) : I * omega);
}

/* At two frequencies, since one may happen to be a zero. Returns whether it has warned. */
static gboolean check_rank(const Foresight *self) {
  const double complex *transfers[] = {respond(self, .731 * self->slowest),
                                       respond(self, 1.117 * self->middle)};
  for (size_t j = 0; transfers[0] && transfers[1] && j < self->count; j++) {
    gboolean apart = FALSE, seen = FALSE;
    for (size_t k = 0; k < G_N_ELEMENTS(transfers); k++) {
      double whole = 0;
      const double own = bsc_transfer_own_part(
          &self->linear, transfers[k],
          bsc_transfer_even_weights(self->arena, &self->linear, transfers[k]), j, &whole);
      apart = apart || own > 1e-9 * whole;
      seen = seen || whole > 0;
    }
    if (apart)
      continue;
    WARN(self,
         seen ? _("the sensors cannot tell %s from the other unknown inputs, so how the load is "
                  "shared among them rests on their Q alone; add a sensor between them")
              : _("%s moves no measured signal, so its estimate is only its prior; measure a "
                  "signal that it moves"),
         name_of(self, j));
    return TRUE;
  }
  return FALSE;
}

static void check_feedthrough(const Foresight *self, size_t input) {
  for (size_t i = 0; i < self->linear.n_outputs; i++)
    if (self->linear.d[i * self->count + input] != 0)
      return;
  if (component_of(self, input)->process == BSC_PROCESS_WHITE && !is_free(self) &&
      self->filter->options.smoother == BSC_SMOOTH_NONE)
    WARN(self,
         _("%s is white and acts on no measured signal directly, so the filter’s estimate of it "
           "stays 0; measure an acceleration where it acts, or use a smoother"),
         name_of(self, input));
}

/* A sensor with an unknown bias tells only of changes. */
static double steady_part(const Foresight *self, const double complex *transfer, double share,
                          size_t input) {
  const BscSystem *system = self->filter->system;
  double complex *weights = BSC_NEW(self->arena, double complex, system->n_measured);
  for (size_t i = 0; i < system->n_measured; i++)
    weights[i] = (system->sensors[i].bias == BSC_NONE ? 1 : share) /
                 sqrt(bsc_covariance_variance(&system->r, i));
  return bsc_transfer_own_part(&self->linear, transfer, weights, input, NULL);
}

/* Far below the first mode, what a sensor shows of an input is constant, or falls with the
 * frequency or its square. A process with a variance of its own cannot drift. */
static void check_drift(const Foresight *self) {
  const double shares[] = {1e-3, 1e-4};
  const double complex *slow = respond(self, shares[0] * self->slowest);
  const double complex *slower = respond(self, shares[1] * self->slowest);
  for (size_t j = 0; slow && slower && j < self->count; j++) {
    const BscComponent *component = component_of(self, j);
    if ((is_free(self) || (component->process == BSC_PROCESS_WALK && component->q > 0)) &&
        steady_part(self, slower, shares[1], j) < .2 * steady_part(self, slow, shares[0], j))
      WARN(self,
           is_free(self)
               ? _("no sensor sees a steady %s, as accelerometers alone cannot, so it and the "
                   "displacements will drift; add a strain or displacement sensor")
               : _("no sensor sees a steady %s, as accelerometers alone cannot, so it and the "
                   "displacements may drift; add a strain or displacement sensor, or give it the "
                   "process matern12"),
           name_of(self, j));
  }
}

/* These matter to a filter that takes each row's input from that row's readings. */
static void check_zeros(const Foresight *self) {
  const BscSystem *system = self->filter->system;
  for (size_t j = 0; j < self->count; j++)
    if (component_of(self, j)->process != BSC_PROCESS_WHITE &&
        !bsc_filter_class_has(self->filter->class, BSC_FILTER_INPUTS_APART))
      return;
  if (!is_free(self) && self->filter->options.smoother != BSC_SMOOTH_NONE)
    return;
  const BscLinearModel sampled =
      system->model->discrete ? self->linear
                              : bsc_linear_sample(self->arena, &self->linear, system->sampling.dt);
  const double zero = are_finite(sampled.a, sampled.n_states * sampled.n_states)
                          ? bsc_linear_unstable_zero(self->arena, &sampled)
                          : 0;
  if (zero > 0)
    WARN(self,
         is_free(self)
             ? _("the path from the unknown inputs to the sensors has an unstable zero, so the "
                 "error will double every %.2g rows; add a sensor, or move one to where the input "
                 "acts")
             : _("the path from the unknown inputs to the sensors has an unstable zero: an input "
                 "that doubles every %.2g rows leaves no trace, so its estimate will be poor; add "
                 "a sensor, or use the UKF with a smoother"),
         M_LN2 / log(zero));
}

void bsc_filter_foresee(const BscFilter *filter, GPtrArray *warnings) {
  const BscSystem *system = filter->system;
  g_autoptr(BscArena) arena = bsc_arena_new();
  Foresight self = {filter,
                    arena,
                    warnings,
                    0,
                    BSC_NEW(arena, size_t, system->size),
                    BSC_NEW(arena, size_t, system->size)};
  for (size_t i = 0; i < system->size; i++) {
    const BscComponent *component = &system->components[i];
    if (component->signal == BSC_NONE ||
        system->model->signals[component->signal].role != BSC_ROLE_INPUT ||
        (component->variance == 0 && component->q == 0 && !is_free(&self)))
      continue;
    self.components[self.count] = i;
    self.signals[self.count++] = component->signal;
  }
  if (self.count == 0 || system->n_measured == 0)
    return;
  if (system->n_measured < self.count) {
    WARN(&self,
         _("there are fewer sensors than unknown inputs (sensors: %zu, inputs: %zu), so how the "
           "load is shared among them rests on their Q alone; measure more"),
         system->n_measured, self.count);
    return;
  }
  if (system->model->n_states > MOST_STATES || !linearise(&self))
    return;
  /* Away from its prior, a nonlinear model may pass on what it does not there. */
  if (system->model->linear || bsc_system_is_affine(system)) {
    if (check_rank(&self))
      return;
    for (size_t j = 0; j < self.count; j++)
      check_feedthrough(&self, j);
  }
  check_drift(&self);
  check_zeros(&self);
}
