#include "experiment/simulation.h"

#include "base/error.h"
#include "experiment/scenario-check.h"
#include "experiment/scenario-system.h"
#include "filters/registry.h"
#include "models/evaluator.h"
#include "models/excitation.h"
#include "models/mixture.h"
#include "records/reader.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

const BscSetting bsc_simulation_settings[] = {
    {"dt", BSC_SETTING_NUMBER, N_("Sample time"), N_("The time between rows"), "s",
     .fallback = .005, .least = 1e-12, .most = 1e12},
    {"duration", BSC_SETTING_NUMBER, N_("Duration"), N_("The length of the record"), "s",
     .fallback = 10, .positive = TRUE},
    {"seed", BSC_SETTING_INTEGER, N_("Record seed"),
     N_("Fixes the record; the scenario’s seed by default"), .fallback = 1, .least = 0,
     .most = BSC_MAX_SEED},
    {"noise", BSC_SETTING_NUMBER, N_("Sensor noise"),
     N_("In percent of each signal’s standard deviation"), "%", .fallback = 3, .least = 0,
     .most = 1e6},
    {"excitation", BSC_SETTING_LIST, N_("Excitation"), N_("The loads; those on one input add up"),
     .most = 1000, .members = &bsc_excitation_setting},
    {"parameters", BSC_SETTING_MAP, N_("True parameters"),
     N_("Where the truth differs from the model"), .members = &bsc_mean_setting},
    {"x0", BSC_SETTING_MAP, N_("True start"), N_("The true state at the first row; 0 by default"),
     .members = &bsc_mean_setting},
    {"P0", BSC_SETTING_MAP, N_("Random start"),
     N_("The variance of a random addition to the true start"), .members = &bsc_variance_setting},
    {"Q", BSC_SETTING_MAP, N_("True process noise"),
     N_("The variance added to the truth in each step"), .members = &bsc_variance_setting},
    {"R", BSC_SETTING_MAP, N_("True sensor noise"),
     N_("A sensor’s variance, in place of the percentage"), .members = &bsc_variance_setting},
    BSC_MIXTURE_SETTING("process_mixture", N_("Process noise mixture"),
                        N_("Makes the true process noise a mixture of rescaled copies"), NULL),
    BSC_MIXTURE_SETTING("measurement_mixture", N_("Measurement noise mixture"),
                        N_("Makes the true sensor noise a mixture, as for outliers"), NULL),
    {0},
};

typedef struct {
  const BscScenario *scenario;
  const BscModel *model;
  BscValue settings;
  BscStream stream;
  BscArena *arena;
  BscRecord *record;
  double **truth; /* by signal; NULL for one that is not kept */
} Simulation;

static BscValue settings_of(const BscScenario *scenario) {
  return bsc_value_at(bsc_scenario_root(scenario), "data.simulate");
}

static double count_rows(BscValue settings) {
  return round(bsc_value_number(settings, "duration") / bsc_value_number(settings, "dt"));
}

gboolean bsc_simulation_check(const BscScenario *scenario, GError **error) {
  const BscModel *model = bsc_scenario_model(scenario);
  const BscValue settings = settings_of(scenario), loads = bsc_value_at(settings, "excitation");
  const unsigned states = BSC_ROLES(BSC_ROLE_STATE);
  const char *prefix = "data.simulate.";
  if (count_rows(settings) < 2 || count_rows(settings) > BSC_RECORD_MAX_ROWS)
    return bsc_fail(error, _("data.simulate.duration: gives %.3g rows; there must be from 2 to %d"),
                    count_rows(settings), BSC_RECORD_MAX_ROWS);
  for (size_t i = 0; i < bsc_value_length(loads, ""); i++) {
    g_autofree char *path = g_strdup_printf("%sexcitation.%zu.input", prefix, i);
    if (!bsc_check_signal(model, path, bsc_value_text(bsc_value_item(loads, i), "input"),
                          BSC_ROLES(BSC_ROLE_INPUT), FALSE, error))
      return FALSE;
  }
  return bsc_check_signal_keys(model, settings, prefix, "parameters", BSC_ROLES(BSC_ROLE_PARAMETER),
                               error) &&
         bsc_check_signal_keys(model, settings, prefix, "x0", states, error) &&
         bsc_check_signal_keys(model, settings, prefix, "P0", states, error) &&
         bsc_check_signal_keys(model, settings, prefix, "Q", states | BSC_ROLES(BSC_ROLE_NOISE),
                               error) &&
         bsc_check_signal_keys(model, settings, prefix, "R", states | BSC_ROLES(BSC_ROLE_OUTPUT),
                               error);
}

static BscValue entry(const Simulation *self, const char *map, size_t signal) {
  return bsc_signal_entry(bsc_value_at(self->settings, map), &self->model->signals[signal]);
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

static double *column_of(const Simulation *self, size_t signal) {
  const BscColumn *column = bsc_record_find(self->record, self->model->signals[signal].name);
  return column && g_str_equal(column->name, self->model->signals[signal].name) ? column->values
                                                                                : NULL;
}

static void add_columns(const Simulation *self) {
  static const char *const lists[] = {"inputs", "measured", "held_out"};
  for (size_t list = 0; list < G_N_ELEMENTS(lists); list++)
    for (size_t i = 0; i < bsc_scenario_n_listed(self->scenario, lists[list]); i++)
      add_column(self, "", bsc_scenario_listed(self->scenario, lists[list], i));
  for (size_t i = 0; i < self->model->n_signals; i++) {
    const BscRole role = self->model->signals[i].role;
    if (role == BSC_ROLE_STATE || role == BSC_ROLE_OUTPUT || entry(self, "parameters", i).node ||
        bsc_scenario_lists(self->scenario, "unknown", i))
      truth_of(self, i);
  }
}

static gboolean apply_loads(const Simulation *self, BscTimeline *timeline, GError **error) {
  const BscValue loads = bsc_value_at(self->settings, "excitation");
  const size_t rows = self->record->rows;
  size_t *earlier_loads = BSC_NEW(self->arena, size_t, self->model->n_signals);
  double *values = BSC_NEW(self->arena, double, rows);
  for (size_t i = 0; i < bsc_value_length(loads, ""); i++) {
    const BscValue load = bsc_value_item(loads, i);
    const size_t input = bsc_model_find(self->model, bsc_value_text(load, "input"));
    bsc_fill(values, rows, 0);
    if (!bsc_excitation_add(load,
                            bsc_stream_at(stream_for(self, "load", input), earlier_loads[input]++),
                            bsc_value_number(self->settings, "dt"), rows, values, error)) {
      g_prefix_error(error, "data.simulate.excitation.%zu.", i);
      return FALSE;
    }
    double *const targets[] = {truth_of(self, input),
                               bsc_value_boolean(load, "recorded") ? column_of(self, input) : NULL};
    for (size_t t = 0; t < G_N_ELEMENTS(targets); t++)
      for (size_t k = 0; targets[t] && k < rows; k++)
        targets[t][k] += values[k];
  }
  for (size_t i = 0; i < self->model->n_signals; i++)
    if (earlier_loads[i] > 0)
      bsc_timeline_add_input(timeline, i, self->truth[i]);
  return TRUE;
}

static BscSystem *true_system(const Simulation *self, const BscTimeline *timeline) {
  BscSystem *system = bsc_system_new(bsc_scenario_model(self->scenario), timeline);
  for (size_t i = 0; i < self->model->n_signals; i++)
    if (self->model->signals[i].role == BSC_ROLE_STATE ||
        self->model->signals[i].role == BSC_ROLE_NOISE)
      bsc_system_add_component(
          system, (BscComponent){.signal = i,
                                 .mean = bsc_value_number(entry(self, "x0", i), ""),
                                 .variance = bsc_value_number(entry(self, "P0", i), ""),
                                 .q = bsc_value_number(entry(self, "Q", i), "")});
  for (size_t i = 0; i < self->model->n_signals; i++)
    if (self->truth[i])
      bsc_system_report(system, i);
  return system;
}

/* The truth is one point, copied to every lane of a tile. */
static void disturb(const Simulation *self, const BscSystem *system, const BscStep *step,
                    const BscMixture *mixture, BscBatch point) {
  const BscNoisePart part = bsc_mixture_pick(
      mixture, bsc_random_uniform(bsc_stream_named(self->stream, "process part"), step->row));
  for (size_t i = 0; i < system->size; i++) {
    const BscComponent *component = &system->components[i];
    double *x = bsc_batch_row(point, i), value = step->row == 0 ? component->mean : x[0];
    if (step->row == 0 ? component->variance > 0 : component->q > 0) {
      const double normal =
          bsc_random_normal(stream_for(self, "process", component->signal), step->row);
      value += step->row == 0 ? sqrt(component->variance) * normal
                              : step->motions[i].deviation * (part.offset + part.scale * normal);
    }
    bsc_fill(x, BSC_TILE, value);
  }
}

static gboolean integrate(const Simulation *self, const BscTimeline *timeline,
                          GCancellable *cancellable, GError **error) {
  g_autoptr(BscSystem) system = true_system(self, timeline);
  BscEvaluator *evaluator = bsc_evaluator_new(self->arena, system);
  const BscBatch point = bsc_arena_batch(self->arena, system->n_sources, 1);
  const BscMixture mixture = bsc_mixture_read(bsc_value_at(self->settings, "process_mixture"));
  BscStep step = {.motions = BSC_NEW(self->arena, BscMotion, system->size)};
  for (size_t i = 0; i < self->model->n_signals; i++)
    if (entry(self, "parameters", i).node)
      bsc_evaluator_set(evaluator, i, bsc_value_number(entry(self, "parameters", i), ""));
  for (size_t row = 0; row < timeline->rows; row++) {
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
      return FALSE;
    if (row > 0) {
      bsc_system_step(system, row, &step);
      bsc_evaluator_advance(evaluator, &step, point);
    }
    disturb(self, system, &step, &mixture, point);
    bsc_evaluator_derive(evaluator, row, point);
    for (size_t i = 0; i < system->n_reported; i++) {
      const double value = bsc_batch_row(point, system->reported[i].source)[0];
      if (!(fabs(value) < 1e100))
        return bsc_fail(error,
                        _("data.simulate: the true response grows without bound by %g s; raise "
                          "model.substeps, or lower the load"),
                        timeline->time[row]);
      self->truth[system->reported[i].signal][row] = value;
    }
  }
  return TRUE;
}

static void sense(const Simulation *self, size_t signal) {
  const size_t rows = self->record->rows;
  const double *truth = self->truth[signal];
  const BscValue variance = entry(self, "R", signal);
  const double deviation = variance.node ? sqrt(bsc_value_number(variance, ""))
                                         : bsc_value_number(self->settings, "noise") / 100 *
                                               gsl_stats_sd(truth, 1, rows);
  const BscMixture mixture = bsc_mixture_read(bsc_value_at(self->settings, "measurement_mixture"));
  const BscStream parts = bsc_stream_named(self->stream, "sensor part");
  double *values = column_of(self, signal);
  bsc_random_normals(stream_for(self, "sensor", signal), 0, rows, values);
  for (size_t k = 0; k < rows; k++) {
    const BscNoisePart part = bsc_mixture_pick(&mixture, bsc_random_uniform(parts, k));
    values[k] = truth[k] + deviation * (part.offset + part.scale * values[k]);
  }
}

BscRecord *bsc_simulate(const BscScenario *scenario, GCancellable *cancellable, GError **error) {
  const BscValue root = bsc_scenario_root(scenario), settings = settings_of(scenario);
  const BscModel *model = bsc_scenario_model(scenario);
  if (!bsc_memory_check(count_rows(settings) * (double)(model->n_signals * sizeof(double)),
                        _("data.simulate.duration: a record this long"), error))
    return NULL;
  g_autoptr(BscArena) arena = bsc_arena_new();
  g_autoptr(BscRecord) record = bsc_record_new((size_t)count_rows(settings));
  const uint64_t seed =
      bsc_value_size(bsc_value_is_set(settings, "seed") ? settings : root, "seed");
  const Simulation self = {scenario,
                           model,
                           settings,
                           bsc_stream_new(seed, "truth"),
                           arena,
                           record,
                           BSC_NEW(arena, double *, model->n_signals)};
  bsc_sample_times(0, record->rows, bsc_value_number(settings, "dt"), bsc_record_add_time(record));
  add_columns(&self);
  g_autoptr(BscTimeline) timeline =
      bsc_scenario_timeline(scenario, record->rows, record->time, error);
  if (!timeline || !apply_loads(&self, timeline, error) ||
      !integrate(&self, timeline, cancellable, error))
    return NULL;
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role != BSC_ROLE_INPUT && column_of(&self, i))
      sense(&self, i);
  return g_steal_pointer(&record);
}
