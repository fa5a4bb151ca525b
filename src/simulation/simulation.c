#include "simulation/simulation.h"

#include "base/error.h"
#include "models/evaluator.h"
#include "models/mixture.h"
#include "models/structure/state.h"
#include "scenario/scenario-system.h"
#include "settings/json.h"
#include "simulation/excitation.h"
#include "simulation/simulation-events.h"
#include "simulation/simulation-loads.h"
#include "simulation/simulation-sensors.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

typedef struct {
  const BscScenario *scenario;
  const BscModel *model;
  const BscSimulationOptions *options;
  BscStream stream;
  BscArena *arena;
  BscRecord *record;
  double **truth, **recorded; /* by signal; NULL for one that is not kept */
  gboolean undamaged;
  GCancellable *cancellable;
} Simulation;

/* NaN where the simulation gives the signal none. */
static double given(const Simulation *self, const BscNumberMap *map, size_t signal) {
  return bsc_signal_value(map, &self->model->signals[signal], NAN);
}

static double true_variance(const Simulation *self, BscNoise noise, size_t signal) {
  return bsc_signal_value(&self->options->noise.variances[noise], &self->model->signals[signal], 0);
}

/* Streams go by name, so adding a sensor or a mass leaves the noise of the others as it was. */
static BscStream stream_for(const Simulation *self, const char *purpose, size_t signal) {
  return bsc_stream_named(bsc_stream_named(self->stream, purpose),
                          self->model->signals[signal].name);
}

static double *add_column(const Simulation *self, const char *prefix, size_t signal) {
  g_autofree char *name = g_strconcat(prefix, self->model->signals[signal].name, NULL);
  double *values = bsc_record_add_column(self->record, name, self->model->signals[signal].unit);
  bsc_fill(values, self->record->rows, 0);
  return values;
}

static double *truth_of(const Simulation *self, size_t signal) {
  if (!self->truth[signal])
    self->truth[signal] = add_column(self, "true_", signal);
  return self->truth[signal];
}

static void add_columns(const Simulation *self) {
  static const BscList lists[] = {BSC_LIST_INPUTS, BSC_LIST_MEASURED, BSC_LIST_HELD_OUT};
  for (size_t list = 0; list < G_N_ELEMENTS(lists); list++)
    for (size_t i = 0; i < bsc_scenario_n_listed(self->scenario, lists[list]); i++) {
      const size_t signal = bsc_scenario_listed(self->scenario, lists[list], i);
      self->recorded[signal] = add_column(self, "", signal);
    }
  for (size_t i = 0; i < self->model->n_signals; i++) {
    const BscRole role = self->model->signals[i].role;
    if (role == BSC_ROLE_STATE || role == BSC_ROLE_OUTPUT ||
        (role == BSC_ROLE_PARAMETER && !isnan(given(self, &self->options->parameters, i))) ||
        self->model->signals[i].bias_of || bsc_scenario_lists(self->scenario, BSC_LIST_UNKNOWN, i))
      truth_of(self, i);
  }
}

/* Takes the loads that start with the record, and the first `n_late` of the others. */
static gboolean apply_loads(const Simulation *self, size_t n_late, BscTimeline *timeline,
                            GError **error) {
  const size_t rows = self->record->rows, n_signals = self->model->n_signals;
  const double dt = self->options->dt;
  size_t *earlier_loads = BSC_NEW(self->arena, size_t, n_signals);
  double **slopes = BSC_NEW(self->arena, double *, n_signals);
  double *values = BSC_NEW(self->arena, double, rows);
  for (size_t i = 0, late = 0; i < self->options->excitation.count; i++) {
    const BscLoad *load = &self->options->excitation.items[i];
    const size_t input = bsc_model_find(self->model, load->input);
    const size_t first = bsc_first_row_from(load->start, dt, rows);
    const BscStream stream = bsc_stream_at(stream_for(self, "load", input), earlier_loads[input]++);
    if (first > 0 && late++ >= n_late)
      continue;
    if (!bsc_load_sample(self->scenario, load, stream, dt, self->record, values, self->cancellable,
                         error))
      return bsc_error_nest(error, BSC_KEY("data.simulate.excitation.%zu", i));
    double *const targets[] = {truth_of(self, input),
                               load->recorded ? self->recorded[input] : NULL};
    for (size_t t = 0; t < G_N_ELEMENTS(targets); t++)
      for (size_t k = first; targets[t] && k < rows; k++)
        targets[t][k] += values[k];
    if (timeline->sampling.hold != BSC_HOLD_CUBIC)
      continue;
    if (!slopes[input])
      slopes[input] = BSC_NEW(self->arena, double, rows);
    bsc_load_add_slopes(timeline, first, values, slopes[input]);
  }
  for (size_t i = 0; i < n_signals; i++)
    if (earlier_loads[i] > 0) {
      bsc_timeline_add_input(timeline, i, truth_of(self, i));
      timeline->inputs[timeline->sampling.n_inputs - 1].slopes = slopes[i];
    }
  return TRUE;
}

static double true_parameter(const Simulation *self, size_t signal) {
  const BscSignal *parameter = &self->model->signals[signal];
  return bsc_signal_value(&self->options->parameters, parameter, parameter->value);
}

/* Fills in the truth of each damaged parameter, and lists those parameters. */
static GArray *apply_damage(const Simulation *self) {
  GArray *damaged = g_array_new(FALSE, FALSE, sizeof(size_t));
  gboolean *seen = BSC_NEW(self->arena, gboolean, self->model->n_signals);
  for (size_t i = 0; !self->undamaged && i < self->options->damage.count; i++) {
    const BscDamage *damage = &self->options->damage.items[i];
    const size_t signal = bsc_model_find(self->model, damage->parameter);
    if (!seen[signal]) {
      bsc_fill(truth_of(self, signal), self->record->rows, true_parameter(self, signal));
      g_array_append_val(damaged, signal);
    }
    seen[signal] = TRUE;
    bsc_damage_apply(damage, self->options->dt, self->record->rows, self->truth[signal]);
  }
  return damaged;
}

static BscComponent true_component(const Simulation *self, size_t signal) {
  const BscEstimateOptions bounds = bsc_scenario_estimate(self->scenario, signal);
  return (BscComponent){
      .signal = signal,
      .mean = bsc_signal_value(&self->options->noise.x0, &self->model->signals[signal], 0),
      .variance = true_variance(self, BSC_NOISE_P0, signal),
      .q = true_variance(self, BSC_NOISE_Q, signal),
      .bounded = bounds.has_min || bounds.has_max,
      .min = bounds.min,
      .max = bounds.max};
}

static BscSystem *true_system(const Simulation *self, const BscTimeline *timeline) {
  BscSystem *system = bsc_system_new(bsc_scenario_model(self->scenario), &timeline->sampling);
  for (size_t i = 0; i < self->model->n_signals; i++)
    if (self->model->signals[i].role == BSC_ROLE_STATE ||
        self->model->signals[i].role == BSC_ROLE_NOISE)
      bsc_system_add_component(system, true_component(self, i));
  bsc_system_correlate(system, &self->options->correlation);
  for (size_t i = 0; i < self->model->n_signals; i++)
    if (self->truth[i])
      bsc_system_report(system, i);
  bsc_system_update(system);
  return system;
}

/* The truth is one point, copied to every lane of a tile. */
static void disturb(const Simulation *self, const BscSystem *system, const BscStep *step,
                    const BscMixture *mixture, BscBatch point) {
  const size_t row = step->to.row;
  const BscCovariance *noise = row == 0 ? &system->p0 : &step->noise;
  const BscNoisePart part =
      row == 0
          ? BSC_PLAIN_NOISE
          : bsc_mixture_pick(
                mixture, bsc_random_uniform(bsc_stream_named(self->stream, "process part"), row));
  for (size_t i = 0; i < system->size; i++) {
    double *x = bsc_batch_row(point, i), value = row == 0 ? system->components[i].mean : x[0];
    for (size_t k = bsc_covariance_first(noise, i); k <= i; k++)
      if (bsc_covariance_root_at(noise, i, k) != 0) {
        const double normal =
            bsc_random_normal(stream_for(self, "process", system->components[k].signal), row);
        value += bsc_covariance_root_at(noise, i, k) * (part.offset + part.scale * normal);
      }
    bsc_fill(x, BSC_TILE, value);
  }
  bsc_system_confine(system, BSC_GROUP_ALL, point);
}

static gboolean integrate(const Simulation *self, const BscTimeline *timeline, GError **error) {
  g_autoptr(GArray) damaged = apply_damage(self);
  g_autoptr(BscSystem) system = true_system(self, timeline);
  BscEvaluator *evaluator = bsc_evaluator_new(self->arena, system);
  const BscBatch point = bsc_arena_batch(self->arena, system->n_sources, 1);
  const BscMixture mixture = bsc_mixture_of(self->options->process_mixture);
  BscStep step = bsc_step_new(self->arena, system);
  BscInstant at = bsc_instant_new(self->arena, system);
  for (size_t i = 0; i < self->model->n_signals; i++)
    if (self->model->signals[i].role == BSC_ROLE_PARAMETER)
      bsc_evaluator_set(evaluator, i, true_parameter(self, i));
  for (size_t row = 0; row < timeline->rows; row++) {
    if (g_cancellable_set_error_if_cancelled(self->cancellable, error))
      return FALSE;
    bsc_timeline_read(timeline, row, &at);
    if (row == 0) {
      bsc_step_start(&step, system, &at);
    } else {
      bsc_step_advance(&step, system, &at, bsc_timeline_step(timeline, row));
      bsc_evaluator_advance(evaluator, &step, point);
    }
    disturb(self, system, &step, &mixture, point);
    for (guint i = 0; i < damaged->len; i++) {
      const size_t signal = g_array_index(damaged, size_t, i);
      bsc_evaluator_set(evaluator, signal, self->truth[signal][row]);
    }
    bsc_evaluator_derive(evaluator, &at, point);
    for (size_t i = 0; i < system->n_reported; i++) {
      const double value = bsc_batch_row(point, system->reported[i].source)[0];
      if (isnan(value))
        return bsc_fail_at(error, "data.simulate",
                           _("the true “%s” is not a number at %g s; check the model, "
                             "raise model.substeps, or lower the load"),
                           self->model->signals[system->reported[i].signal].name,
                           timeline->time[row]);
      if (fabs(value) >= 1e100)
        return bsc_fail_at(error, "data.simulate",
                           _("the true response grows without bound by %g s; raise "
                             "model.substeps, or lower the load"),
                           timeline->time[row]);
      self->truth[system->reported[i].signal][row] = value;
    }
  }
  return TRUE;
}

/* A value for each signal. */
static const double *true_start(const Simulation *self) {
  double *signals = BSC_NEW(self->arena, double, self->model->n_signals);
  for (size_t i = 0; i < self->model->n_signals; i++)
    signals[i] = self->model->signals[i].role == BSC_ROLE_PARAMETER ? true_parameter(self, i)
                 : i < self->model->n_states
                     ? bsc_signal_value(&self->options->noise.x0, &self->model->signals[i], 0)
                     : 0;
  return signals;
}

/* Gives `self` a record with the truth in it, and its sensors still blank. */
static gboolean find_truth(Simulation *self, size_t n_late, GError **error) {
  g_clear_pointer(&self->record, bsc_record_unref);
  self->record = bsc_record_new((size_t)bsc_simulation_rows(self->options));
  self->truth = BSC_NEW(self->arena, double *, self->model->n_signals);
  self->recorded = BSC_NEW(self->arena, double *, self->model->n_signals);
  bsc_sample_times(0, self->record->rows, self->options->dt, bsc_record_add_time(self->record));
  add_columns(self);
  g_autoptr(BscTimeline) timeline = bsc_scenario_timeline(
      self->scenario, true_start(self), self->record->rows, self->record->time, error);
  return timeline && apply_loads(self, n_late, timeline, error) && integrate(self, timeline, error);
}

static gboolean is_sensor(const Simulation *self, size_t signal) {
  return self->recorded[signal] && self->model->signals[signal].role != BSC_ROLE_INPUT;
}

static size_t count_late_loads(const Simulation *self) {
  size_t count = 0;
  for (size_t i = 0; i < self->options->excitation.count; i++)
    count += bsc_first_row_from(self->options->excitation.items[i].start, self->options->dt, 1);
  return count;
}

/* Returns whether any sensor has something to read. */
static gboolean measure_spreads(const Simulation *self, double *spreads) {
  gboolean moves = FALSE;
  for (size_t i = 0; i < self->model->n_signals; i++) {
    spreads[i] = is_sensor(self, i) ? gsl_stats_sd(self->truth[i], 1, self->record->rows) : 0;
    moves = moves || spreads[i] > 0;
  }
  return moves;
}

/* Percent noise refers to the record without its events, which are damage and loads that start
 * late; so adding one changes no earlier row. If nothing moves without them, the first late load is
 * no event. Leaves the whole truth in `self`. */
static gboolean find_truth_and_spreads(Simulation *self, double *spreads, GError **error) {
  const size_t n_late = count_late_loads(self);
  size_t taken = 0;
  self->undamaged = TRUE;
  if (!find_truth(self, taken, error))
    return FALSE;
  if (!measure_spreads(self, spreads) && n_late > 0) {
    if (!find_truth(self, ++taken, error))
      return FALSE;
    measure_spreads(self, spreads);
  }
  self->undamaged = FALSE;
  return (taken == n_late && self->options->damage.count == 0) || find_truth(self, n_late, error);
}

static Simulation begin(const BscScenario *scenario, BscArena *arena, GCancellable *cancellable) {
  const BscSimulationOptions *options = &bsc_scenario_options(scenario)->data.simulate;
  const uint64_t seed = options->has_seed ? options->seed : bsc_scenario_options(scenario)->seed;
  return (Simulation){scenario, bsc_scenario_model(scenario),
                      options,  bsc_stream_new(seed, "truth"),
                      arena,    .cancellable = cancellable};
}

double *bsc_simulate_sensor_variances(const BscScenario *scenario) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  Simulation self = begin(scenario, arena, NULL);
  double *variances = g_new0(double, self.model->n_signals);
  const gboolean found = find_truth_and_spreads(&self, variances, NULL);
  bsc_record_unref(self.record);
  for (size_t i = 0; i < self.model->n_signals; i++) {
    const double stated = given(&self, &self.options->noise.variances[BSC_NOISE_R], i);
    variances[i] = !isnan(stated) ? stated
                   : found        ? pow(self.options->noise_percent / 100 * variances[i], 2)
                                  : 0;
  }
  return variances;
}

static BscRecord *simulate(const BscScenario *scenario, GCancellable *cancellable, GError **error) {
  const BscSimulationOptions *options = &bsc_scenario_options(scenario)->data.simulate;
  const BscModel *model = bsc_scenario_model(scenario);
  if (!bsc_memory_check(bsc_simulation_rows(options) * (double)(model->n_signals * sizeof(double)),
                        "data.simulate.duration", _("a record this long"), error))
    return NULL;
  g_autoptr(BscArena) arena = bsc_arena_new();
  Simulation self = begin(scenario, arena, cancellable);
  double *spreads = BSC_NEW(arena, double, model->n_signals);
  if (!find_truth_and_spreads(&self, spreads, error)) {
    bsc_record_unref(self.record);
    return NULL;
  }
  const BscSensing sensing = {scenario,   self.stream,   self.record,
                              self.truth, self.recorded, spreads};
  if (!bsc_sense(&sensing, error))
    g_clear_pointer(&self.record, bsc_record_unref);
  return self.record;
}

/* Beyond the modes that both keep, the truth's coordinates are not the model's. */
static void drop_other_coordinates(BscRecord *record, const BscStructure *truth, size_t shared) {
  for (size_t i = 0; i < 2 * truth->n; i++) {
    const BscColumn *column =
        bsc_record_find(record, BSC_KEY("true_%s", truth->model.signals[i].name));
    if (i % truth->n >= shared)
      bsc_record_remove_column(record, (size_t)(column - record->columns));
  }
}

BscRecord *bsc_simulate(const BscScenario *scenario, GCancellable *cancellable, GError **error) {
  const size_t modes = bsc_scenario_options(scenario)->data.simulate.modes;
  const BscStructure *structure = bsc_model_structure(bsc_scenario_model(scenario));
  if (modes == 0 || modes == structure->n_modes)
    return bsc_model_prepare_cancellable(bsc_scenario_model(scenario), cancellable, error)
               ? simulate(scenario, cancellable, error)
               : NULL;
  g_autoptr(BscScenario) fuller =
      bsc_scenario_with(scenario, "model.modes", bsc_json_number((double)modes), error);
  if (!fuller || !bsc_model_prepare_cancellable(bsc_scenario_model(fuller), cancellable, error)) {
    bsc_error_blame(error, "data.simulate.modes");
    return NULL;
  }
  BscRecord *record = simulate(fuller, cancellable, error);
  if (record)
    drop_other_coordinates(record, bsc_model_structure(bsc_scenario_model(fuller)),
                           structure->n_modes);
  return record;
}
