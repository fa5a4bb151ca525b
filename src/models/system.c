#include "models/system.h"

#include "models/sensor.h"

#include <math.h>

#define APPEND(array, length, value)                                                               \
  ((array) = g_realloc_n(array, (length) + 1, sizeof *(array)), (array)[length] = (value))

BscSystem *bsc_system_new(BscModel *model, const BscSampling *sampling) {
  BscSystem *system = g_new0(BscSystem, 1);
  system->model = bsc_model_ref(model);
  system->sampling = *sampling;
  system->sampling.inputs = g_memdup2(sampling->inputs, sampling->n_inputs * sizeof(size_t));
  return system;
}

void bsc_system_free(BscSystem *system) {
  bsc_model_unref(system->model);
  g_free(system->components);
  g_free(system->derived);
  g_free(system->reported);
  g_free(system->measured);
  g_free(system->sampling.inputs);
  g_free(system->given);
  g_free(system->given_r);
  g_free(system->sensors);
  g_free(system->signal_periods);
  g_clear_pointer(&system->arena, bsc_arena_free);
  g_free(system);
}

/* The log-normal with the same mean and variance, so that ticking the option needs no new tuning.
 */
static void take_logarithm(BscComponent *component) {
  const double square = component->mean * component->mean;
  component->q = log1p(component->q / square);
  component->variance = log1p(component->variance / square);
  component->mean = log(component->mean) - component->variance / 2;
  component->min = component->min > 0 ? log(component->min) : -INFINITY;
  component->max = log(component->max);
}

static void append_component(BscSystem *system, BscComponent component) {
  APPEND(system->given, system->size, component);
  APPEND(system->components, system->size, component);
  system->n_sources = ++system->size;
}

void bsc_system_add_component(BscSystem *system, BscComponent component) {
  const BscRole role = system->model->signals[component.signal].role;
  if (!component.group)
    component.group = role == BSC_ROLE_PARAMETER ? BSC_GROUP_PARAMETERS
                      : role == BSC_ROLE_INPUT   ? BSC_GROUP_INPUTS
                                                 : BSC_GROUP_STATES;
  component.partner = system->size;
  if (role == BSC_ROLE_STATE)
    component.process = BSC_PROCESS_MODEL;
  if (role == BSC_ROLE_NOISE)
    component.process = BSC_PROCESS_WHITE;
  system->n_bounded += component.bounded != 0;
  append_component(system, component);
}

void bsc_system_add_hidden(BscSystem *system) {
  for (size_t i = 0; i < system->size; i++) {
    if (system->given[i].process != BSC_PROCESS_MATERN32)
      continue;
    system->given[i].partner = system->size;
    append_component(system, (BscComponent){.signal = BSC_NONE,
                                            .group = system->given[i].group,
                                            .process = BSC_PROCESS_RATE,
                                            .partner = i});
  }
}

size_t bsc_system_find_source(const BscSystem *system, size_t signal) {
  for (size_t i = 0; i < system->n_reported; i++)
    if (system->reported[i].signal == signal)
      return system->reported[i].source;
  return BSC_NONE;
}

static size_t add_derived(BscSystem *system, size_t signal) {
  APPEND(system->derived, system->n_derived, signal);
  system->n_derived++;
  return system->n_sources++;
}

size_t bsc_system_report(BscSystem *system, size_t signal) {
  size_t source = bsc_system_find_source(system, signal);
  if (source != BSC_NONE)
    return source;
  source = 0;
  while (source < system->size &&
         (system->components[source].signal != signal || system->components[source].logarithm))
    source++;
  if (source == system->size)
    source = add_derived(system, signal);
  APPEND(system->reported, system->n_reported, ((BscChannel){signal, source}));
  system->n_reported++;
  return source;
}

void bsc_system_measure(BscSystem *system, size_t signal, double variance, BscSensor sensor) {
  sensor.unbiased = bsc_system_report(system, signal);
  sensor.bias = bsc_system_find_source(system, bsc_model_find_bias(system->model, signal));
  const BscChannel channel = {signal, sensor.bias == BSC_NONE ? sensor.unbiased
                                                              : add_derived(system, signal)};
  APPEND(system->measured, system->n_measured, channel);
  APPEND(system->sensors, system->n_measured, sensor);
  APPEND(system->given_r, system->n_measured, variance);
  system->n_biased += sensor.bias != BSC_NONE;
  system->n_measured++;
}

void bsc_system_wrap(BscSystem *system, size_t signal, double period) {
  if (!system->signal_periods)
    system->signal_periods = g_new0(double, system->model->n_signals);
  system->signal_periods[signal] = period;
}

void bsc_system_correlate(BscSystem *system, const BscCorrelations *pairs) {
  system->pairs = *pairs;
}

void bsc_system_set_variance(BscSystem *system, BscNoise noise, size_t signal, double variance) {
  for (size_t i = 0; noise == BSC_NOISE_R && i < system->n_measured; i++)
    if (system->measured[i].signal == signal)
      system->given_r[i] = variance;
  for (size_t i = 0; noise != BSC_NOISE_R && i < system->size; i++)
    if (system->given[i].signal == signal)
      *(noise == BSC_NOISE_Q ? &system->given[i].q : &system->given[i].variance) = variance;
}

void bsc_system_set_length(BscSystem *system, size_t component, double length) {
  system->given[component].length = length;
}

void bsc_system_hold(BscSystem *system, size_t component, double value) {
  BscComponent *held = &system->given[component];
  held->group = BSC_GROUP_PARAMETERS;
  held->mean = value;
  held->variance = held->q = held->low = held->high = 0;
}

static gboolean is_named_noise(const BscSystem *system, size_t component) {
  const size_t signal = system->given[component].signal;
  return signal != BSC_NONE && system->model->signals[signal].role == BSC_ROLE_NOISE;
}

/* The components before it are up to date. */
static BscComponent derive_component(const BscSystem *system, size_t index) {
  BscComponent component = system->given[index];
  const BscComponent *partner = &system->components[component.partner];
  if (component.process == BSC_PROCESS_RATE)
    component.variance = 3 * partner->variance / pow(partner->length, 2);
  if (is_named_noise(system, index)) {
    component.mean = 0;
    component.variance = component.q;
  }
  if (component.high > component.low) {
    component.mean = (component.low + component.high) / 2;
    component.variance = pow(component.high - component.low, 2) / 12;
  }
  if (component.logarithm)
    take_logarithm(&component);
  return component;
}

/* The rates of two Matérn processes are correlated as the processes are. */
static void correlate_rates(const BscSystem *system, BscCovariance *matrix) {
  for (size_t i = 0; i < system->size; i++)
    for (size_t j = bsc_covariance_first(matrix, i); j < i; j++)
      if (system->given[i].process == BSC_PROCESS_RATE &&
          system->given[j].process == BSC_PROCESS_RATE)
        bsc_covariance_set(
            matrix, i, j,
            bsc_covariance_at(matrix, system->given[i].partner, system->given[j].partner));
}

/* Named noise is drawn in the first row as in any other, so the prior takes those pairs from Q. */
static BscCovariance correlate_prior(const BscSystem *system, const size_t *signals) {
  const BscModel *model = system->model;
  const BscCorrelationList *own = &system->pairs.of[BSC_NOISE_P0],
                           *q = &system->pairs.of[BSC_NOISE_Q];
  BscCorrelation *items = BSC_NEW(system->arena, BscCorrelation, own->count + q->count);
  size_t count = 0;
  for (size_t i = 0; i < own->count; i++)
    items[count++] = own->items[i];
  for (size_t i = 0; i < q->count; i++)
    if (model->signals[bsc_model_find(model, q->items[i].first)].role == BSC_ROLE_NOISE &&
        model->signals[bsc_model_find(model, q->items[i].second)].role == BSC_ROLE_NOISE)
      items[count++] = q->items[i];
  return bsc_correlation_matrix(system->arena, model, &(BscCorrelationList){count, items}, signals,
                                system->size);
}

static void find_correlations(BscSystem *system) {
  size_t *components = BSC_NEW(system->arena, size_t, system->size),
         *sensors = BSC_NEW(system->arena, size_t, system->n_measured);
  for (size_t i = 0; i < system->size; i++)
    components[i] = system->given[i].signal;
  for (size_t i = 0; i < system->n_measured; i++)
    sensors[i] = system->measured[i].signal;
  BscCovariance *matrices = system->correlation;
  matrices[BSC_NOISE_P0] = correlate_prior(system, components);
  matrices[BSC_NOISE_Q] = bsc_correlation_matrix(
      system->arena, system->model, &system->pairs.of[BSC_NOISE_Q], components, system->size);
  matrices[BSC_NOISE_R] = bsc_correlation_matrix(
      system->arena, system->model, &system->pairs.of[BSC_NOISE_R], sensors, system->n_measured);
  correlate_rates(system, &matrices[BSC_NOISE_P0]);
  correlate_rates(system, &matrices[BSC_NOISE_Q]);
  for (BscNoise noise = 0; noise < BSC_N_NOISES; noise++)
    bsc_covariance_factor(&matrices[noise]);
  system->pairs = (BscCorrelations){0};
}

static void find_periods(BscSystem *system) {
  system->source_periods = BSC_NEW(system->arena, double, system->n_sources);
  for (size_t i = 0; system->model->discrete && i < system->model->n_states; i++)
    system->source_periods[i] = system->signal_periods[i];
  for (size_t i = 0; i < system->n_derived; i++)
    system->source_periods[system->size + i] = system->signal_periods[system->derived[i]];
}

/* Fills in the rest of a covariance whose variances are set, and factors it. */
static void complete(BscCovariance *covariance, const BscCovariance *correlation) {
  for (size_t i = 0; i < covariance->size; i++)
    for (size_t j = bsc_covariance_first(covariance, i); j < i; j++)
      bsc_covariance_set(covariance, i, j,
                         bsc_covariance_at(correlation, i, j) *
                             sqrt(bsc_covariance_variance(covariance, i)) *
                             sqrt(bsc_covariance_variance(covariance, j)));
  bsc_covariance_factor(covariance);
}

void bsc_system_update(BscSystem *system) {
  const BscCovariance *p0 = &system->correlation[BSC_NOISE_P0],
                      *r = &system->correlation[BSC_NOISE_R];
  if (!system->arena) {
    system->arena = bsc_arena_new();
    find_correlations(system);
    if (system->signal_periods)
      find_periods(system);
    system->p0 = bsc_covariance_new(system->arena, system->size, bsc_covariance_is_full(p0));
    system->r = bsc_covariance_new(system->arena, system->n_measured, bsc_covariance_is_full(r));
  }
  for (size_t i = 0; i < system->size; i++) {
    system->components[i] = derive_component(system, i);
    bsc_covariance_set(&system->p0, i, i, system->components[i].variance);
  }
  for (size_t i = 0; i < system->n_measured; i++)
    bsc_covariance_set(&system->r, i, i, system->sensors[i].own_deviation ? 1 : system->given_r[i]);
  complete(&system->p0, p0);
  complete(&system->r, r);
}

void bsc_system_confine(const BscSystem *system, BscGroup groups, BscBatch points) {
  for (size_t i = 0; system->n_bounded > 0 && i < system->size; i++) {
    const BscComponent component = system->components[i];
    double *x = bsc_batch_row(points, i);
    for (size_t j = 0; component.bounded && (component.group & groups) && j < points.lanes; j++)
      x[j] = CLAMP(x[j], component.min, component.max);
  }
}

size_t bsc_system_select(const BscSystem *system, BscGroup groups, size_t *out) {
  size_t count = 0;
  for (size_t i = 0; i < system->size; i++)
    if (system->components[i].group & groups)
      out[count++] = i;
  return count;
}

gboolean bsc_system_varies_parameters(const BscSystem *system) {
  for (size_t i = 0; i < system->size; i++) {
    const size_t index = system->components[i].signal;
    const BscSignal *signal = index != BSC_NONE ? &system->model->signals[index] : NULL;
    if (signal && signal->role == BSC_ROLE_PARAMETER && !signal->bias_of)
      return TRUE;
  }
  return FALSE;
}
