#include "tuning/proposal-bench.h"

#include "base/error.h"
#include "run/stepper.h"
#include "scenario/unready.h"
#include "settings/json.h"

#include <math.h>
#include <string.h>

enum { USUAL_RUNS = 110, FEWEST_RUNS = 30, FEWEST_ROWS = 400, MOST_ROWS = 20000 };
/* Of all the runs together, in nanoseconds by the estimate below, so that no clock decides a
 * result. */
static const double usual_effort = 2e9, most_effort = 6e10;

static double row_effort(const BscScenario *scenario, size_t substeps) {
  const double states = (double)bsc_scenario_model(scenario)->n_states;
  const double size = states + (double)bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN);
  return 500 + .3 * pow(size, 3) + 1.5 * (2 * size + 8) * states * (double)substeps;
}

static double loudness(const BscTuningTask *task, size_t row) {
  double sum = 0;
  for (size_t i = 0; i < bsc_scenario_n_listed(task->scenario, BSC_LIST_MEASURED); i++) {
    const size_t signal = bsc_scenario_listed(task->scenario, BSC_LIST_MEASURED, i);
    sum += fmax(pow(task->dataset->recorded[signal][row] / task->dataset->extents[signal], 2), 0);
  }
  return sum;
}

/* Candidates lie half a stretch apart, and are judged by a sample of their rows. */
static BscStretch choose_rows(const BscTuningTask *task, size_t length) {
  enum { SAMPLES = 200 };
  BscStretch best = {0, MIN(length, task->dataset->rows)};
  double loudest = 0;
  for (size_t first = 0; first + length <= task->dataset->rows; first += length / 2) {
    double sum = 0;
    for (size_t k = 0; k < SAMPLES; k++)
      sum += loudness(task, first + k * length / SAMPLES);
    if (first == 0 || sum > loudest) {
      loudest = first == 0 ? 3 * sum : sum;
      best = (BscStretch){first, first + length};
    }
  }
  return best;
}

static BscScenario *blind_scenario(const BscScenario *scenario, GError **error) {
  JsonNode *document = bsc_scenario_copy_document(scenario);
  bsc_json_set(document, "held_out", NULL, NULL);
  bsc_json_set(document, "filters", bsc_json_parse("[{\"type\": \"ukf\"}]", NULL), NULL);
  return bsc_scenario_new_unready(document, bsc_scenario_folder(scenario), error);
}

BscBench *bsc_bench_new(const BscTuningTask *task, size_t substeps, GError **error) {
  const double effort = row_effort(task->scenario, substeps);
  const size_t length = (size_t)CLAMP(usual_effort / (USUAL_RUNS * effort), FEWEST_ROWS, MOST_ROWS);
  if (effort * FEWEST_ROWS * FEWEST_RUNS > most_effort) {
    g_set_error_literal(error, BSC_ERROR, BSC_ERROR_LIMIT,
                        _("the model is too large or too stiff to try settings on; keep fewer "
                          "modes or unknowns"));
    return NULL;
  }
  BscScenario *scenario = blind_scenario(task->scenario, error);
  if (!scenario)
    return NULL;
  BscBench *bench = g_new(BscBench, 1);
  *bench = (BscBench){task, scenario, choose_rows(task, length), .arena = bsc_arena_new()};
  const double run_effort = effort * (double)(bench->rows.end - bench->rows.first);
  bench->most_runs = (size_t)CLAMP(2 * usual_effort / run_effort, FEWEST_RUNS, 3 * USUAL_RUNS);
  bench->sizes = BSC_NEW(bench->arena, double, bsc_scenario_model(scenario)->n_signals);
  bench->finals = BSC_NEW(bench->arena, double, bsc_scenario_model(scenario)->n_signals);
  bench->visits = bsc_visits_new(bench->arena, bsc_scenario_model(scenario),
                                 bench->rows.end - bench->rows.first);
  return bench;
}

void bsc_bench_free(BscBench *bench) {
  bsc_scenario_unref(bench->scenario);
  bsc_arena_free(bench->arena);
  g_free(bench);
}

static BscTimeline *timeline_of(const BscBench *bench, const BscSettings *settings) {
  const BscDataset *dataset = bench->task->dataset;
  const BscSampling *sampling = &dataset->timeline->sampling;
  const size_t first = bench->rows.first;
  BscTimeline *timeline = bsc_timeline_new(bench->rows.end - first, dataset->time + first,
                                           settings->hold, settings->substeps);
  timeline->sampling.dt = sampling->dt;
  /* As in a run, a filter raises those that nobody has set if it needs more. */
  timeline->sampling.automatic = sampling->automatic && settings->substeps == sampling->substeps;
  for (size_t i = 0; i < sampling->n_inputs; i++)
    bsc_timeline_add_input(timeline, sampling->inputs[i],
                           dataset->recorded[sampling->inputs[i]] + first);
  return timeline;
}

static void apply(const BscBench *bench, const BscSettings *settings, BscSystem *system) {
  for (size_t i = 0; i < system->model->n_signals; i++)
    for (BscNoise noise = 0; noise < BSC_N_NOISES; noise++)
      if (bsc_noise_applies(bench->scenario, noise, i))
        bsc_system_set_variance(system, noise, i, settings->variances[noise][i]);
  bsc_system_update(system);
}

static void read_row(const BscBench *bench, const BscTimeline *timeline, BscStepper *stepper) {
  const BscDataset *dataset = bench->task->dataset;
  const size_t row = bench->rows.first + stepper->rows;
  bsc_timeline_read(timeline, stepper->rows, &stepper->sample.at);
  stepper->sample.at.row = row;
  stepper->sample.dt = stepper->rows > 0 ? bsc_timeline_step(timeline, stepper->rows) : 0;
  for (size_t i = 0; i < stepper->system->n_measured; i++) {
    const size_t signal = stepper->system->measured[i].signal;
    stepper->sample.y[i] = dataset->recorded[signal][row];
    if (dataset->deviations[signal])
      stepper->sample.sd[i] = dataset->deviations[signal][row];
  }
}

static double filter_rows(BscBench *bench, const BscTimeline *timeline, BscStepper *stepper) {
  const BscSystem *system = stepper->system;
  const BscFilter *filter = stepper->filter;
  g_autofree double *squares = g_new0(double, system->n_reported);
  double log_likelihood = 0;
  const size_t n = system->model->n_states;
  for (size_t visit = 0; stepper->rows < timeline->rows;) {
    read_row(bench, timeline, stepper);
    if (g_cancellable_is_cancelled(bench->task->cancellable) || !bsc_stepper_step(stepper, NULL))
      return -INFINITY;
    log_likelihood += filter->measurement.gated_log_likelihood +
                      (filter->measurement.count > 0 ? filter->moments.log_likelihood : 0);
    for (size_t i = 0; i < system->n_reported; i++)
      squares[i] += pow(filter->moments.mean[system->reported[i].source], 2);
    if (visit < bench->visits.count && bench->visits.rows[visit] + 1 == stepper->rows)
      memcpy(bench->visits.states + n * visit++, filter->moments.mean, n * sizeof(double));
  }
  for (size_t i = 0; i < system->n_reported; i++) {
    bench->sizes[system->reported[i].signal] = sqrt(squares[i] / (double)timeline->rows);
    bench->finals[system->reported[i].signal] = filter->moments.mean[system->reported[i].source];
  }
  return isfinite(log_likelihood) ? log_likelihood : -INFINITY;
}

/* The unknowns' starting values reach a filter through its scenario. */
static gboolean start_at(BscBench *bench, const double *values) {
  const BscScenario *old = bench->scenario;
  g_autoptr(JsonNode) document = NULL;
  for (size_t i = 0; i < bsc_scenario_n_listed(old, BSC_LIST_UNKNOWN); i++) {
    const size_t index = bsc_scenario_listed(old, BSC_LIST_UNKNOWN, i);
    const BscSignal *signal = &bsc_scenario_model(old)->signals[index];
    if (signal->role != BSC_ROLE_PARAMETER || values[index] == bsc_scenario_mean(old, 0, index))
      continue;
    document = document ? document : bsc_scenario_copy_document(old);
    bsc_json_set(document, BSC_KEY("x0.%s", signal->name), bsc_json_number(values[index]), NULL);
  }
  if (!document)
    return TRUE;
  BscScenario *scenario =
      bsc_scenario_new(g_steal_pointer(&document), bsc_scenario_folder(old), NULL);
  if (!scenario)
    return FALSE;
  bsc_scenario_unref(bench->scenario);
  bench->scenario = scenario;
  return TRUE;
}

double bsc_bench_run(BscBench *bench, const BscSettings *settings) {
  g_autoptr(BscTimeline) timeline = timeline_of(bench, settings);
  g_auto(BscStepper) stepper = {0};
  bench->runs++;
  bsc_task_report(bench->task,
                  fmin(1, (double)bench->runs / (double)MIN(bench->most_runs, USUAL_RUNS)));
  if (!start_at(bench, settings->values) ||
      !bsc_stepper_init(&stepper, bench->scenario, 0, &timeline->sampling, BSC_OUTPUTS_RECORDED,
                        NULL, NULL))
    return -INFINITY;
  apply(bench, settings, stepper.system);
  for (size_t i = 0; i < stepper.system->n_measured; i++) {
    const size_t signal = stepper.system->measured[i].signal;
    bsc_guard_expect(&stepper.guard, stepper.system, signal, bench->task->dataset->extents[signal]);
  }
  return filter_rows(bench, timeline, &stepper);
}

static double *copy_values(BscArena *arena, const double *values, size_t count) {
  double *copy = BSC_NEW(arena, double, count);
  return values ? memcpy(copy, values, count * sizeof(double)) : copy;
}

BscSettings bsc_settings_copy(BscArena *arena, const BscSettings *settings, size_t n_signals) {
  BscSettings copy = *settings;
  copy.values = copy_values(arena, settings->values, n_signals);
  for (BscNoise noise = 0; noise < BSC_N_NOISES; noise++)
    copy.variances[noise] = copy_values(arena, settings->variances[noise], n_signals);
  return copy;
}
