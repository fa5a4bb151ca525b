#include "inference/likelihood.h"

#include "base/error.h"
#include "inference/lanes.h"
#include "models/affine.h"
#include "numerics/angle.h"
#include "run/scores.h"

enum { ROWS_BETWEEN_CHECKS = 64 };

/* What one thread needs. */
typedef struct {
  BscSystem *system, *shared; /* the first changes with each point; the lanes run on the second */
  BscFilter *filter, *lanes;
  BscInstant at;
  double *y, *sd;
} Worker;

struct BscLikelihood {
  BscTarget target;
  const BscScenario *scenario;
  const BscDataset *dataset;
  const BscPrior *prior;
  GCancellable *cancellable;
  gboolean random;
  Worker *workers;
  size_t n_workers;
};

BscSystem *bsc_likelihood_system(const BscScenario *scenario, const BscDataset *dataset) {
  BscSampling sampling = dataset->timeline->sampling;
  sampling.rows = dataset->rows;
  return bsc_scenario_system(scenario, 0, &sampling, BSC_OUTPUTS_RECORDED);
}

/* The first filter, less whatever would move a held parameter or bias its likelihood. */
static BscFilterOptions holding_options(const BscLikelihood *self) {
  BscFilterOptions options = *bsc_scenario_filter(self->scenario, 0);
  options.shrinkage = 1;
  options.regularise = options.replace = options.mutate = 0;
  options.moves = 0;
  options.proposal = BSC_PROPOSAL_CONDITIONAL;
  if (!bsc_filter_class_has(options.class, BSC_FILTER_ONE_GAUSSIAN))
    return options;
  /* A held parameter still counts as a dimension. This puts the points where they would be without
   * it. */
  if (options.rule.kind == BSC_RULE_CUBATURE)
    options.rule = (BscRuleOptions){BSC_RULE_UNSCENTED, .alpha = 1};
  options.rule.kappa -= (double)self->prior->n_parameters;
  return options;
}

/* Whether, with its parameters held, the filter is one plain Gaussian. An RBPF's particles are then
 * all alike, unless they carry an input or a mixture's part. */
static gboolean is_plain_gaussian(const BscFilterOptions *options, const BscSystem *system) {
  if (!bsc_filter_class_has(options->class, BSC_FILTER_MOVES))
    return bsc_filter_class_has(options->class, BSC_FILTER_MATCHING) &&
           options->matching == BSC_MATCH_NONE;
  for (size_t i = 0; i < system->size; i++)
    if (system->components[i].group == BSC_GROUP_INPUTS)
      return FALSE;
  return options->process_mixture.count == 0 && options->measurement_mixture.count == 0;
}

/* A gate would drop other samples in each lane. */
static gboolean has_gate(const BscSystem *system) {
  for (size_t i = 0; i < system->n_measured; i++)
    if (system->sensors[i].gate > 0)
      return TRUE;
  return FALSE;
}

/* Whether the covariances depend on nothing but the parameters and the rows' pattern. */
static gboolean is_linear(const BscSystem *system) {
  gboolean linear = bsc_system_is_affine(system);
  for (size_t i = 0; i < system->n_measured; i++)
    linear &= !system->sensors[i].own_deviation;
  return linear;
}

static gboolean take_row(const BscLikelihood *self, Worker *worker, BscFilter *filter, size_t row) {
  const BscDataset *dataset = self->dataset;
  if (row % ROWS_BETWEEN_CHECKS == 0 && g_cancellable_is_cancelled(self->cancellable))
    return FALSE;
  bsc_timeline_read(dataset->timeline, row, &worker->at);
  for (size_t i = 0; i < filter->system->n_measured; i++) {
    const size_t signal = filter->system->measured[i].signal;
    worker->y[i] = dataset->recorded[signal][row];
    worker->sd[i] = dataset->deviations[signal] ? dataset->deviations[signal][row] : 0;
  }
  if (row == 0)
    bsc_filter_reset(filter, &worker->at);
  else
    bsc_filter_predict(filter, &worker->at, bsc_timeline_step(dataset->timeline, row));
  return bsc_filter_correct(filter, worker->y, worker->sd, NULL);
}

static void add_held_out(const BscLikelihood *self, const BscFilter *filter, BscFitSums *sums) {
  for (size_t i = 0; i < bsc_scenario_n_listed(self->scenario, BSC_LIST_HELD_OUT); i++) {
    const size_t signal = bsc_scenario_listed(self->scenario, BSC_LIST_HELD_OUT, i);
    const double recorded = self->dataset->recorded[signal][filter->measurement.row],
                 estimate = filter->moments.mean[bsc_system_find_source(filter->system, signal)];
    bsc_fit_add(&sums[i],
                bsc_nearest_turn(estimate, recorded, bsc_system_period(filter->system, signal)),
                recorded);
  }
}

/* `held_out` has sums for each such signal, or is NULL. */
static BscPointScore filter_point(const BscLikelihood *self, Worker *worker, const double *point,
                                  BscStream stream, BscFitSums *held_out) {
  BscFilter *filter = worker->filter;
  BscPointScore score = {0};
  double count = 0;
  bsc_prior_apply(self->prior, point, worker->system);
  filter->stream = stream;
  for (size_t row = 0; row < self->dataset->rows; row++) {
    if (!take_row(self, worker, filter, row))
      return (BscPointScore){NAN, NAN, NAN};
    if (held_out)
      add_held_out(self, filter, held_out);
    score.log_likelihood += filter->measurement.gated_log_likelihood;
    if (filter->measurement.count == 0)
      continue;
    score.log_likelihood += filter->moments.log_likelihood;
    score.nis += filter->moments.nis;
    count += (double)bsc_filter_freedoms(filter);
  }
  score.nis /= count;
  return score;
}

BscPointScore bsc_likelihood_score(BscLikelihood *self, const double *point, BscStream stream) {
  const size_t count = bsc_scenario_n_listed(self->scenario, BSC_LIST_HELD_OUT);
  g_autofree BscFitSums *sums = g_new0(BscFitSums, count + 1);
  BscPointScore score = filter_point(self, self->workers, point, stream, sums);
  BscErrorMean mean = {0};
  for (size_t i = 0; isfinite(score.log_likelihood) && i < count; i++)
    bsc_error_mean_add(&mean, bsc_fit_nrmse(&sums[i]));
  score.held_out_error = bsc_error_mean_value(mean);
  return score;
}

static gboolean any_is_finite(const BscWeighing *weighing) {
  for (size_t i = 0; i < weighing->count; i++)
    if (isfinite(weighing->log_likelihoods[i]))
      return TRUE;
  return FALSE;
}

/* A mass below zero may well filter, but it explains nothing. */
static gboolean is_physical(const BscLikelihood *self, const double *point) {
  const BscSignal *signals = bsc_scenario_model(self->scenario)->signals;
  for (size_t i = 0; i < self->prior->n_parameters; i++)
    if (signals[self->prior->quantities[i].signal].positive &&
        !(bsc_prior_value(self->prior, i, point) > 0))
      return FALSE;
  return TRUE;
}

static void weigh(BscTarget *target, size_t index, BscWeighing *weighing) {
  const BscLikelihood *self = (BscLikelihood *)target;
  Worker *worker = &self->workers[index];
  if (!worker->lanes) {
    weighing->log_likelihoods[0] =
        filter_point(self, worker, weighing->points[0], weighing->streams[0], NULL).log_likelihood;
    return;
  }
  bsc_lanes_take(worker->lanes, weighing);
  for (size_t row = 0; row < self->dataset->rows; row++)
    if (!take_row(self, worker, worker->lanes, row) || !any_is_finite(weighing))
      return;
}

static void draw(const BscTarget *target, BscStream stream, double *point) {
  bsc_prior_draw(((const BscLikelihood *)target)->prior, stream, point);
}

static gboolean holds(const BscTarget *target, const double *point) {
  const BscLikelihood *self = (const BscLikelihood *)target;
  return bsc_prior_holds(self->prior, point) && is_physical(self, point);
}

static BscSystem *held_system(const BscLikelihood *self, BscLikelihoodOptions options) {
  BscSystem *system = bsc_likelihood_system(self->scenario, self->dataset);
  g_autofree double *centre = g_new0(double, self->prior->size + 1);
  system->sampling.substeps *= options.finer ? 2 : 1;
  bsc_prior_apply(self->prior, centre, system);
  return system;
}

static gboolean init_worker(BscLikelihood *self, Worker *worker, BscLikelihoodOptions options,
                            GError **error) {
  const BscFilterOptions *given = bsc_scenario_filter(self->scenario, 0),
                         holding = holding_options(self);
  worker->system = held_system(self, options);
  worker->system->holds_parameters = !bsc_filter_class_has(holding.class, BSC_FILTER_PARTICLES);
  worker->filter = bsc_filter_new(&holding, worker->system, 0, NULL, error);
  if (!worker->filter)
    return FALSE;
  BscArena *arena = worker->filter->arena;
  worker->at = bsc_instant_new(arena, worker->system);
  worker->y = BSC_NEW(arena, double, worker->system->n_measured);
  worker->sd = BSC_NEW(arena, double, worker->system->n_measured);
  const gboolean plain = is_plain_gaussian(given, worker->system);
  self->random = !plain && bsc_filter_class_has(given->class, BSC_FILTER_PARTICLES);
  if (!plain || options.one_by_one || has_gate(worker->system))
    return TRUE;
  self->target.batch = BSC_TILE;
  worker->shared = held_system(self, options);
  worker->shared->holds_parameters = TRUE;
  worker->lanes = bsc_lanes_new(given->rule, is_linear(worker->shared), self->prior, worker->shared,
                                worker->system, error);
  return worker->lanes != NULL;
}

BscLikelihood *bsc_likelihood_new(const BscScenario *scenario, const BscDataset *dataset,
                                  const BscPrior *prior, BscLikelihoodOptions options,
                                  const BscEffort *effort, GError **error) {
  const size_t workers = bsc_pool_size(effort->pool);
  g_autoptr(BscLikelihood) self = g_new(BscLikelihood, 1);
  *self = (BscLikelihood){{prior->size, 1, draw, holds, weigh},
                          scenario,
                          dataset,
                          prior,
                          effort->cancellable,
                          .workers = g_new0(Worker, workers),
                          .n_workers = workers};
  for (size_t i = 0; i < workers; i++)
    if (!init_worker(self, &self->workers[i], options, error)) {
      bsc_error_nest(error, "filters.0");
      return NULL;
    }
  return g_steal_pointer(&self);
}

void bsc_likelihood_free(BscLikelihood *self) {
  for (Worker *worker = self->workers; worker < self->workers + self->n_workers; worker++) {
    g_clear_pointer(&worker->filter, bsc_filter_free);
    g_clear_pointer(&worker->lanes, bsc_filter_free);
    g_clear_pointer(&worker->system, bsc_system_free);
    g_clear_pointer(&worker->shared, bsc_system_free);
  }
  g_free(self->workers);
  g_free(self);
}

BscTarget *bsc_likelihood_target(BscLikelihood *self) {
  return &self->target;
}

gboolean bsc_likelihood_is_random(const BscLikelihood *self) {
  return self->random;
}
