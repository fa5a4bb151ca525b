#include "models/system.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

#define APPEND(array, length, value)                                                               \
  ((array) = g_realloc_n(array, (length) + 1, sizeof *(array)), (array)[length] = (value))

BscSystem *bsc_system_new(BscModel *model, const BscTimeline *timeline) {
  BscSystem *system = g_new0(BscSystem, 1);
  system->model = bsc_model_ref(model);
  system->timeline = timeline;
  return system;
}

void bsc_system_free(BscSystem *system) {
  bsc_model_unref(system->model);
  g_free(system->components);
  g_free(system->derived);
  g_free(system->reported);
  g_free(system->measured);
  g_free(system->r);
  g_free(system);
}

/* The log-normal with the same mean and variance, so that ticking the option needs no new tuning.
 */
static void take_logarithm(BscComponent *component) {
  const double square = component->mean * component->mean;
  component->q = log1p(component->q / square);
  component->variance = log1p(component->variance / square);
  component->mean = log(component->mean) - component->variance / 2;
}

static void append_component(BscSystem *system, BscComponent component) {
  APPEND(system->components, system->size, component);
  system->n_sources = ++system->size;
}

void bsc_system_add_component(BscSystem *system, BscComponent component) {
  const BscRole role = system->model->signals[component.signal].role;
  component.group = role == BSC_ROLE_PARAMETER ? BSC_GROUP_PARAMETERS
                    : role == BSC_ROLE_INPUT   ? BSC_GROUP_INPUTS
                                               : BSC_GROUP_STATES;
  component.partner = system->size;
  if (role == BSC_ROLE_STATE)
    component.process = BSC_PROCESS_MODEL;
  if (role == BSC_ROLE_NOISE) {
    component.process = BSC_PROCESS_WHITE;
    component.mean = 0;
    component.variance = component.q;
  }
  if (component.high > component.low) {
    component.mean = (component.low + component.high) / 2;
    component.variance = pow(component.high - component.low, 2) / 12;
  }
  if (component.logarithm)
    take_logarithm(&component);
  append_component(system, component);
}

void bsc_system_add_hidden(BscSystem *system) {
  for (size_t i = 0; i < system->size; i++) {
    const BscComponent value = system->components[i];
    if (value.process != BSC_PROCESS_MATERN32)
      continue;
    system->components[i].partner = system->size;
    append_component(system, (BscComponent){.signal = BSC_NONE,
                                            .group = value.group,
                                            .process = BSC_PROCESS_RATE,
                                            .variance = 3 * value.variance / pow(value.length, 2),
                                            .partner = i});
  }
}

size_t bsc_system_report(BscSystem *system, size_t signal) {
  for (size_t i = 0; i < system->n_reported; i++)
    if (system->reported[i].signal == signal)
      return system->reported[i].source;
  size_t source = 0;
  while (source < system->size &&
         (system->components[source].signal != signal || system->components[source].logarithm))
    source++;
  if (source == system->size) {
    APPEND(system->derived, system->n_derived, signal);
    system->n_derived++;
    source = system->n_sources++;
  }
  APPEND(system->reported, system->n_reported, ((BscChannel){signal, source}));
  system->n_reported++;
  return source;
}

void bsc_system_measure(BscSystem *system, size_t signal, double variance) {
  const BscChannel channel = {signal, bsc_system_report(system, signal)};
  APPEND(system->measured, system->n_measured, channel);
  APPEND(system->r, system->n_measured, variance);
  system->n_measured++;
}

size_t bsc_system_select(const BscSystem *system, BscGroup groups, size_t *out) {
  size_t count = 0;
  for (size_t i = 0; i < system->size; i++)
    if (system->components[i].group & groups)
      out[count++] = i;
  return count;
}

/* The exact discretisation of f'' + 2λf' + λ²f = white noise, with λ = √3/length. The added
 * covariance is the stationary one, diag(q, λ²q), less what the transition keeps of it. */
static void matern32(const BscComponent *component, double dt, BscMotion *value, BscMotion *rate) {
  const double lambda = sqrt(3) / component->length, s = MIN(lambda * dt, 300), decay = exp(-s);
  /* 1 - exp(-2s)(1 + 2s + 2s²), without its cancellation at small s */
  const double q11 = gsl_sf_gamma_inc_P(3, 2 * s);
  const double q12 = 2 * s * s * decay * decay, q22 = q11 + 4 * s * decay * decay;
  const double scale = sqrt(component->q);
  *value = (BscMotion){decay * (1 + s), decay * s / lambda, scale * sqrt(q11), 0};
  *rate =
      (BscMotion){decay * (1 - s), -decay * s * lambda,
                  scale * lambda * sqrt(q22 - q12 * q12 / q11), scale * lambda * q12 / sqrt(q11)};
}

void bsc_system_step(const BscSystem *system, size_t row, BscStep *step) {
  const BscTimeline *timeline = system->timeline;
  const double dt = bsc_timeline_step(timeline, row), steps = dt / timeline->dt;
  step->row = row;
  if (dt == step->dt)
    return;
  step->dt = dt;
  /* A long step is split, so that no part is noticeably longer than the usual substep. */
  step->substeps = (size_t)MAX(1, ceil(steps * (double)timeline->substeps / 1.01));
  step->substeps = MAX(step->substeps, steps >= 1 ? timeline->substeps : 1);
  for (size_t i = 0; i < system->size; i++) {
    const BscComponent *component = &system->components[i];
    BscMotion *motion = &step->motions[i];
    switch (component->process) {
    case BSC_PROCESS_MODEL:
    case BSC_PROCESS_WALK:
      *motion = (BscMotion){.keep = 1, .deviation = sqrt(component->q * steps)};
      break;
    case BSC_PROCESS_WHITE:
      *motion = (BscMotion){.deviation = sqrt(component->q)};
      break;
    case BSC_PROCESS_MATERN12:
      *motion = (BscMotion){.keep = exp(-dt / component->length),
                            .deviation = sqrt(-component->q * expm1(-2 * dt / component->length))};
      break;
    case BSC_PROCESS_MATERN32:
      matern32(component, dt, motion, &step->motions[component->partner]);
      break;
    case BSC_PROCESS_RATE:
      break;
    }
  }
}
