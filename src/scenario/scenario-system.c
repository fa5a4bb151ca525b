#include "scenario/scenario-system.h"

#include "base/error.h"
#include "filters/filter.h"
#include "models/linear.h"
#include "models/structure/dynamics.h"
#include "models/substeps.h"

/* A larger model's eigenproblem is too slow to solve again for each filter. */
enum { MOST_STATES_TO_RECHECK = 40 };

static gboolean settle_substeps(const GArray *modes, BscSampling *sampling, GError **error) {
  const size_t stable = bsc_substeps_stable(modes, sampling->dt);
  if (sampling->automatic)
    sampling->substeps = MIN(bsc_substeps_choose(modes, sampling->dt), BSC_MOST_CHOSEN_SUBSTEPS);
  return sampling->substeps >= stable ||
         bsc_fail_at(error, "model.substeps",
                     _("steps of %g s are unstable for the mode at %.3g Hz; at least "
                       "%zu substeps are needed"),
                     sampling->dt / (double)sampling->substeps,
                     g_array_index(modes, BscMode, modes->len - 1).frequency, stable);
}

static gboolean settle_structure(const BscStructure *structure, const double *signals,
                                 BscSampling *sampling, GError **error) {
  g_autoptr(BscArena) arena = bsc_arena_new();
  signals = signals ? signals : bsc_model_at_rest(arena, &structure->model);
  const size_t fewest = bsc_structure_fewest_substeps(structure, signals, sampling->dt);
  if (sampling->automatic)
    sampling->substeps = MIN(bsc_structure_substeps(structure, signals, sampling->dt, FALSE),
                             BSC_MOST_CHOSEN_SUBSTEPS);
  return sampling->substeps >= fewest ||
         bsc_fail_at(error, "model.substeps",
                     _("steps of %g s are too long for the links’ contact, friction or hysteresis; "
                       "at least %zu substeps are needed"),
                     sampling->dt / (double)sampling->substeps, fewest);
}

BscTimeline *bsc_scenario_timeline(const BscScenario *scenario, const double *signals, size_t rows,
                                   const double *time, GError **error) {
  const BscModelOptions *options = &bsc_scenario_options(scenario)->model;
  if (!bsc_model_prepare(bsc_scenario_model(scenario), error))
    return NULL;
  g_autoptr(BscTimeline) timeline = bsc_timeline_new(rows, time, options->hold, options->substeps);
  const BscRecordOptions *record = &bsc_scenario_options(scenario)->data.record;
  /* The median would round it differently for each length of record. */
  if (record->dt > 0)
    timeline->sampling.dt = record->dt * (double)record->decimate;
  if (rows < 2)
    return g_steal_pointer(&timeline);
  timeline->sampling.automatic = options->substeps == 0;
  const BscStructure *structure = bsc_model_structure(bsc_scenario_model(scenario));
  if (structure)
    return settle_structure(structure, signals, &timeline->sampling, error)
               ? g_steal_pointer(&timeline)
               : NULL;
  g_autoptr(GArray) modes = bsc_model_modes_at(bsc_scenario_model(scenario), signals);
  return settle_substeps(modes, &timeline->sampling, error) ? g_steal_pointer(&timeline) : NULL;
}

static void raise_substeps(BscSystem *system) {
  BscSampling *sampling = &system->sampling;
  const BscStructure *structure = bsc_model_structure(system->model);
  if (!sampling->automatic || (structure ? !bsc_model_prepare(system->model, NULL)
                                         : system->model->n_states > MOST_STATES_TO_RECHECK))
    return;
  g_autofree double *mean = g_new(double, system->size),
                    *signals = g_new(double, system->model->n_signals);
  for (size_t i = 0; i < system->size; i++)
    mean[i] = system->components[i].mean;
  bsc_system_signals(system, mean, NULL, signals);
  g_autoptr(GArray) modes = structure ? NULL : bsc_model_modes_at(system->model, signals);
  const size_t wanted = structure ? bsc_structure_substeps(structure, signals, sampling->dt,
                                                           bsc_system_varies_parameters(system))
                                  : bsc_substeps_choose(modes, sampling->dt);
  sampling->substeps = MAX(sampling->substeps, MIN(wanted, BSC_MOST_CHOSEN_SUBSTEPS));
}

gboolean bsc_scenario_frees_input(const BscScenario *scenario, size_t filter, size_t signal) {
  return bsc_scenario_model(scenario)->signals[signal].role == BSC_ROLE_INPUT &&
         filter < bsc_scenario_n_filters(scenario) &&
         bsc_filter_class_has(bsc_scenario_filter(scenario, filter)->class, BSC_FILTER_FREE_INPUTS);
}

static gboolean frees_any_input(const BscScenario *scenario, size_t filter) {
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++)
    if (bsc_scenario_frees_input(scenario, filter,
                                 bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i)))
      return TRUE;
  return FALSE;
}

gboolean bsc_scenario_likelihood_stands_apart(const BscScenario *scenario, size_t filter) {
  for (size_t other = 0; other < bsc_scenario_n_filters(scenario); other++)
    if (!frees_any_input(scenario, other))
      return frees_any_input(scenario, filter);
  return FALSE;
}

static void add_component(BscSystem *system, const BscScenario *scenario, size_t filter,
                          size_t signal) {
  const BscEstimateOptions options = bsc_scenario_estimate(scenario, signal);
  const gboolean uniform = options.prior == BSC_PRIOR_UNIFORM;
  const gboolean with_states = system->model->signals[signal].bias_of && !uniform &&
                               filter < bsc_scenario_n_filters(scenario) &&
                               bsc_scenario_filter(scenario, filter)->class->biases_with_states;
  if (bsc_scenario_frees_input(scenario, filter, signal)) {
    bsc_system_add_component(system, (BscComponent){.signal = signal,
                                                    .process = BSC_PROCESS_WHITE,
                                                    .bounded = options.has_min || options.has_max});
    return;
  }
  bsc_system_add_component(
      system, (BscComponent){
                  .signal = signal,
                  .group = with_states ? BSC_GROUP_STATES : 0,
                  .process = options.process,
                  .logarithm = options.logarithm,
                  .mean = bsc_scenario_mean(scenario, filter, signal),
                  .variance = bsc_scenario_variance(scenario, filter, BSC_NOISE_P0, signal),
                  .low = uniform ? options.low : 0,
                  .high = uniform ? options.high : 0,
                  .q = bsc_scenario_variance(scenario, filter, BSC_NOISE_Q, signal),
                  .length = options.length,
                  .bounded = options.has_min || options.has_max,
                  .min = options.min,
                  .max = options.max,
              });
}

static void report_listed(BscSystem *system, const BscScenario *scenario, BscList list) {
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, list); i++)
    bsc_system_report(system, bsc_scenario_listed(scenario, list, i));
}

static void report_outputs(BscSystem *system, gboolean on_demand) {
  for (size_t i = 0; i < system->model->n_signals; i++)
    if (system->model->signals[i].role == BSC_ROLE_OUTPUT &&
        system->model->signals[i].on_demand == on_demand)
      bsc_system_report(system, i);
}

BscSystem *bsc_scenario_system(const BscScenario *scenario, size_t filter,
                               const BscSampling *sampling, BscOutputs outputs) {
  BscModel *model = bsc_scenario_model(scenario);
  BscSystem *system = bsc_system_new(model, sampling);
  for (size_t i = 0; i < model->n_states; i++)
    add_component(system, scenario, filter, i);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++)
    add_component(system, scenario, filter, bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i));
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role == BSC_ROLE_NOISE)
      add_component(system, scenario, filter, i);
  bsc_system_add_hidden(system);

  for (size_t i = 0; i < model->n_states; i++)
    bsc_system_report(system, i);
  report_listed(system, scenario, BSC_LIST_UNKNOWN);
  if (outputs != BSC_OUTPUTS_RECORDED)
    report_outputs(system, FALSE);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED); i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_MEASURED, i);
    const BscSensorOptions sensor = bsc_scenario_sensor(scenario, signal);
    bsc_system_measure(system, signal, bsc_scenario_variance(scenario, filter, BSC_NOISE_R, signal),
                       (BscSensor){.gate = sensor.gate, .own_deviation = sensor.sd_column != NULL});
  }
  for (size_t i = 0; i < model->n_signals; i++)
    if (bsc_scenario_sensor(scenario, i).period > 0)
      bsc_system_wrap(system, i, bsc_scenario_sensor(scenario, i).period);
  bsc_system_correlate(system, &bsc_scenario_options(scenario)->correlation);
  report_listed(system, scenario, BSC_LIST_HELD_OUT);
  if (outputs != BSC_OUTPUTS_RECORDED)
    report_listed(system, scenario, BSC_LIST_REPORT);
  const BscKeys *counted = &bsc_scenario_options(scenario)->fatigue.keys;
  for (size_t i = 0; outputs != BSC_OUTPUTS_RECORDED && i < counted->count; i++) {
    const size_t signal = bsc_model_find(model, counted->names[i]);
    if (model->signals[signal].role == BSC_ROLE_OUTPUT)
      bsc_system_report(system, signal);
  }
  system->n_named = system->n_reported;
  if (outputs == BSC_OUTPUTS_ALL)
    report_outputs(system, TRUE);
  bsc_system_update(system);
  raise_substeps(system);
  return system;
}
