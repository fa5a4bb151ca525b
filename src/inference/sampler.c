/* A stage of the sampler:
 *
 *   1. raise β as far as leaves the weights, likelihood^Δβ, an ESS of half the draws;
 *   2. multiply each island's evidence by its mean weight;
 *   3. fit a proposal to each half of the islands, for the other half to use: one fitted to the
 *      very draws that it moves would bias the evidence upwards;
 *   4. resample each island;
 *   5. make Metropolis moves until the draws have forgotten their parents. */
#include "inference/sampler.h"

#include "base/error.h"
#include "filters/resample.h"
#include "inference/t-mixture.h"
#include "numerics/matrix.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

enum { MOST_STAGES = 400, BATCHES_BETWEEN_REPORTS = 16 };

static const double ess_share = .5, step_acceptance = .3;

/* Correlations with the parents: at which the moves of a stage end, or of the last one; and above
 * which the draws are stuck. */
static const double forgotten = .25, forgotten_at_last = .05, stuck = .8, stuck_at_last = .5;

static const double most_evidence_error = .5;

typedef struct {
  BscTarget *target;
  const BscEffort *effort;
  BscDraws *draws;
  size_t size, count, island; /* the last is the draws on each */
  BscStream stream;           /* of the present pass over the draws */
  BscTMixture *proposals[2];
  double *weights, *scratch;
  uint32_t *parents;
  double *before, *before_logs;     /* the draws as the resampling left them */
  double *proposed, *proposed_logs; /* and their log-likelihoods */
  size_t *queue, queued, first_batch;
  double log_evidences[BSC_ISLANDS];
  double least_variance; /* of the log-evidence: that of perfect moves */
  double step, jump_share;
  double first_temperature;
  double done, done_after; /* the progress before and after this pass */
} Sampler;

static void weigh_batch(size_t index, size_t worker, gpointer data) {
  Sampler *self = data;
  const size_t first = (self->first_batch + index) * self->target->batch;
  BscWeighing weighing = {MIN(self->target->batch, self->queued - first)};
  for (size_t i = 0; i < weighing.count; i++) {
    const size_t j = self->queue[first + i];
    weighing.points[i] = self->proposed + j * self->size;
    weighing.streams[i] = bsc_stream_at(bsc_stream_named(self->stream, "likelihood"), j);
  }
  self->target->weigh(self->target, worker, &weighing);
  for (size_t i = 0; i < weighing.count; i++)
    if (isfinite(weighing.log_likelihoods[i]))
      self->proposed_logs[self->queue[first + i]] = weighing.log_likelihoods[i];
}

/* Returns FALSE if it was cancelled. */
static gboolean weigh_proposed(Sampler *self) {
  self->queued = 0;
  for (size_t j = 0; j < self->count; j++) {
    self->proposed_logs[j] = -INFINITY;
    if (self->target->holds(self->target, self->proposed + j * self->size))
      self->queue[self->queued++] = j;
  }
  self->draws->evaluations += self->queued;
  const size_t batches = bsc_round_up(self->queued, self->target->batch) / self->target->batch,
               chunk = BATCHES_BETWEEN_REPORTS * bsc_pool_size(self->effort->pool);
  for (size_t first = 0; first < batches; first += chunk) {
    if (g_cancellable_is_cancelled(self->effort->cancellable))
      return FALSE;
    bsc_effort_report(self->effort, self->done + (self->done_after - self->done) * (double)first /
                                                     (double)batches);
    self->first_batch = first;
    bsc_pool_for(self->effort->pool, MIN(chunk, batches - first), weigh_batch, self);
  }
  self->done = self->done_after;
  return !g_cancellable_is_cancelled(self->effort->cancellable);
}

/* Fills in the weights of some draws, which sum to 1, and returns the log of their mean before. */
static double find_weights(const Sampler *self, size_t first, size_t count, double rise) {
  const double *logs = self->draws->log_likelihoods + first, most = gsl_stats_max(logs, 1, count);
  double *weights = self->weights + first, sum = 0;
  for (size_t j = 0; j < count; j++)
    sum += weights[j] = isfinite(logs[j]) ? exp(rise * (logs[j] - most)) : 0;
  for (size_t j = 0; sum > 0 && j < count; j++)
    weights[j] /= sum;
  return sum > 0 ? rise * most + log(sum / (double)count) : -INFINITY;
}

static double find_ess(const Sampler *self, double rise) {
  double squares = 0;
  find_weights(self, 0, self->count, rise);
  for (size_t j = 0; j < self->count; j++)
    squares += self->weights[j] * self->weights[j];
  return 1 / squares;
}

/* 1. By bisection on the logarithm, as a wide prior's first rise may be 10⁻¹⁰⁰. */
static double choose_rise(const Sampler *self) {
  const double wanted = ess_share * find_ess(self, 0), rest = 1 - self->draws->temperature;
  double low = log(DBL_MIN), high = log(rest);
  if (find_ess(self, rest) >= wanted)
    return rest;
  while (high - low > 1e-3)
    *(find_ess(self, exp((low + high) / 2)) >= wanted ? &low : &high) = (low + high) / 2;
  return exp(low);
}

/* 3. */
static void fit_proposals(Sampler *self, double rise) {
  const size_t half = self->count / 2;
  for (size_t side = 0; side < 2; side++)
    if (isfinite(find_weights(self, side * half, half, rise)))
      bsc_t_mixture_fit(self->proposals[1 - side], self->draws->points + side * half * self->size,
                        self->weights + side * half);
}

static void copy_draw(const Sampler *self, size_t from, size_t to) {
  memcpy(self->before + to * self->size, self->draws->points + from * self->size,
         self->size * sizeof(double));
  self->before_logs[to] = self->draws->log_likelihoods[from];
}

/* 2 and 4. An island with no likelihood keeps its evidence of 0, and is settled from the best draw.
 */
static void resample(Sampler *self, double rise, BscStream stream) {
  BscDraws *draws = self->draws;
  const size_t best = gsl_stats_max_index(draws->log_likelihoods, 1, self->count);
  for (size_t island = 0; island < BSC_ISLANDS; island++) {
    const size_t first = island * self->island;
    const double gain = find_weights(self, first, self->island, rise);
    self->log_evidences[island] += gain;
    if (isfinite(gain))
      bsc_resample(BSC_RESAMPLE_SYSTEMATIC, bsc_stream_at(stream, island), self->island,
                   self->weights + first, self->parents);
    for (size_t j = 0; j < self->island; j++)
      copy_draw(self, isfinite(gain) ? first + self->parents[j] : best, first + j);
  }
  memcpy(draws->points, self->before, self->count * self->size * sizeof(double));
  memcpy(draws->log_likelihoods, self->before_logs, self->count * sizeof(double));
}

static BscTMixture *proposal_of(const Sampler *self, size_t j) {
  return self->proposals[j >= self->count / 2];
}

static gboolean jumps(const Sampler *self, size_t j) {
  return bsc_random_uniform(bsc_stream_named(self->stream, "kind"), j) < self->jump_share;
}

static double log_w(const Sampler *self, size_t j, const double *point, double log_likelihood) {
  double sum = self->draws->temperature * log_likelihood;
  for (size_t i = 0; i < self->size; i++)
    sum -= point[i] * point[i] / 2;
  return sum - bsc_t_mixture_log_density(proposal_of(self, j), point);
}

/* Each kind of move gets its share by how far it takes the draws, but neither is given up. */
static void adapt(Sampler *self, const double tried[2], const double taken[2]) {
  const double steps = (taken[0] + .5) / (tried[0] + 1), leaps = (taken[1] + .5) / (tried[1] + 1);
  self->jump_share = CLAMP(leaps / (leaps + steps * self->step * self->step / 2), .15, .85);
  self->step = CLAMP(self->step * exp(2 * (steps - step_acceptance)), 1e-6, 1);
  self->draws->acceptance = (taken[0] + taken[1]) / (double)self->count;
}

/* One Metropolis move of each draw. */
static gboolean move(Sampler *self) {
  BscDraws *draws = self->draws;
  const size_t n = self->size;
  for (size_t j = 0; j < self->count; j++) {
    const BscStream stream = bsc_stream_at(bsc_stream_named(self->stream, "propose"), j);
    if (jumps(self, j))
      bsc_t_mixture_jump(proposal_of(self, j), stream, self->proposed + j * n);
    else
      bsc_t_mixture_step(proposal_of(self, j), stream, self->step, draws->points + j * n,
                         self->proposed + j * n);
  }
  if (!weigh_proposed(self))
    return FALSE;
  double tried[2] = {0}, taken[2] = {0};
  for (size_t j = 0; j < self->count; j++) {
    const size_t kind = jumps(self, j) ? 1 : 0;
    tried[kind]++;
    if (!(log(bsc_random_uniform(bsc_stream_named(self->stream, "accept"), j)) <
          log_w(self, j, self->proposed + j * n, self->proposed_logs[j]) -
              log_w(self, j, draws->points + j * n, draws->log_likelihoods[j])))
      continue;
    taken[kind]++;
    memcpy(draws->points + j * n, self->proposed + j * n, n * sizeof(double));
    draws->log_likelihoods[j] = self->proposed_logs[j];
  }
  adapt(self, tried, taken);
  return TRUE;
}

/* The largest correlation with the parents, of a coordinate or of the log-likelihood; that of a
 * constant is NaN, which fmax passes over. The log-likelihood stands for the directions that are
 * too narrow to show in a coordinate. */
static double find_memory(const Sampler *self) {
  const BscDraws *draws = self->draws;
  for (size_t j = 0; j < self->count; j++) {
    self->weights[j] = draws->temperature * self->before_logs[j];
    self->scratch[j] = draws->temperature * draws->log_likelihoods[j];
  }
  double memory = fmax(0, gsl_stats_correlation(self->weights, 1, self->scratch, 1, self->count));
  for (size_t i = 0; i < self->size; i++)
    memory = fmax(memory, gsl_stats_correlation(self->before + i, self->size, draws->points + i,
                                                self->size, self->count));
  return memory;
}

/* The stages are about evenly spaced in log β, and the last has the most moves. */
static double progress_at_end_of_stage(const Sampler *self) {
  const double beta = self->draws->temperature, start = log(self->first_temperature / 8);
  return beta == 1 ? 1 : MAX(self->done, .05 + .8 * (1 - log(beta) / start));
}

/* 5. */
static gboolean mix(Sampler *self, size_t most_moves, BscStream stream) {
  BscDraws *draws = self->draws;
  const gboolean last = draws->temperature == 1;
  const double enough = (last ? forgotten_at_last : forgotten) +
                        (last ? 1 : 2) / sqrt((double)self->count),
               end = progress_at_end_of_stage(self);
  double memory = 1;
  for (size_t pass = 0; pass < most_moves && memory > enough; pass++) {
    self->stream = bsc_stream_at(stream, pass);
    self->done_after = self->done + (end - self->done) / 3;
    if (!move(self))
      return FALSE;
    memory = find_memory(self);
  }
  draws->memory = MAX(draws->memory, memory);
  if (memory > (last ? stuck_at_last : stuck))
    draws->mixing = BSC_UNMIXED_STUCK;
  return TRUE;
}

static gboolean run_stage(Sampler *self, size_t most_moves, BscStream stream) {
  BscDraws *draws = self->draws;
  const double rise = choose_rise(self);
  self->least_variance += MAX(0, 1 / find_ess(self, rise) - 1 / (double)self->count);
  draws->temperature = rise == 1 - draws->temperature ? 1 : draws->temperature + rise;
  if (draws->stages++ == 0)
    self->first_temperature = draws->temperature;
  fit_proposals(self, rise);
  resample(self, rise, bsc_stream_named(stream, "resample"));
  return mix(self, most_moves, stream);
}

/* The variance of the islands' means, over what independent draws would give. */
static double variance_ratio(const Sampler *self, const double *values, size_t stride) {
  double means[BSC_ISLANDS], within = 0;
  for (size_t island = 0; island < BSC_ISLANDS; island++) {
    const double *own = values + island * self->island * stride;
    means[island] = gsl_stats_mean(own, stride, self->island);
    within += gsl_stats_variance_m(own, stride, self->island, means[island]) / BSC_ISLANDS;
  }
  return (double)self->island * gsl_stats_variance(means, 1, BSC_ISLANDS) / within;
}

/* The mean of the islands' evidences is unbiased. Their spread is itself uncertain, so the error is
 * never put below that of perfect moves. */
static void pool_evidence(const Sampler *self) {
  BscDraws *draws = self->draws;
  const double most = gsl_stats_max(self->log_evidences, 1, BSC_ISLANDS);
  double evidences[BSC_ISLANDS];
  for (size_t island = 0; island < BSC_ISLANDS; island++)
    evidences[island] = exp(self->log_evidences[island] - most);
  const double mean = gsl_stats_mean(evidences, 1, BSC_ISLANDS);
  double variance = gsl_stats_variance(evidences, 1, BSC_ISLANDS) / (mean * mean);
  /* That ratio cannot pass the number of islands, however far apart they are. */
  if (variance > 2)
    variance = fmax(variance, gsl_stats_variance(self->log_evidences, 1, BSC_ISLANDS));
  draws->log_evidence = most + log(mean);
  draws->evidence_error = sqrt(MAX(variance / BSC_ISLANDS, self->least_variance));
}

static void judge(const Sampler *self) {
  BscDraws *draws = self->draws;
  double ratio = fmax(1, variance_ratio(self, draws->log_likelihoods, 1));
  for (size_t i = 0; i < self->size; i++)
    ratio = fmax(ratio, variance_ratio(self, draws->points + i, self->size));
  draws->r_hat = sqrt(1 + (ratio - 1) / (double)self->island);
  pool_evidence(self);
  /* By chance, independent draws give a ratio above 6 once in a million times. */
  if (draws->temperature < 1)
    draws->mixing = BSC_UNMIXED_UNFINISHED;
  else if (draws->mixing == BSC_MIXED && ratio > 6 && draws->r_hat > 1.02)
    draws->mixing = BSC_UNMIXED_ISLANDS;
  else if (draws->mixing == BSC_MIXED && draws->evidence_error > most_evidence_error)
    draws->mixing = BSC_UNMIXED_EVIDENCE;
}

static Sampler sampler_new(BscArena *arena, BscTarget *target, BscDraws *draws,
                           const BscEffort *effort) {
  const size_t size = draws->size, count = draws->count;
  return (Sampler){target,
                   effort,
                   draws,
                   size,
                   count,
                   count / BSC_ISLANDS,
                   .proposals = {bsc_t_mixture_new(arena, size, count / 2),
                                 bsc_t_mixture_new(arena, size, count / 2)},
                   .weights = BSC_NEW(arena, double, count),
                   .scratch = BSC_NEW(arena, double, count),
                   .parents = BSC_NEW(arena, uint32_t, count + 1),
                   .before = BSC_NEW(arena, double, (count * size)),
                   .before_logs = BSC_NEW(arena, double, count),
                   .proposed = BSC_NEW(arena, double, (count * size)),
                   .proposed_logs = BSC_NEW(arena, double, count),
                   .queue = BSC_NEW(arena, size_t, count),
                   .step = .7,
                   .jump_share = .7,
                   .done_after = .05};
}

static gboolean start(Sampler *self, BscStream stream, GError **error) {
  BscDraws *draws = self->draws;
  self->stream = stream;
  for (size_t j = 0; j < self->count; j++)
    self->target->draw(self->target, bsc_stream_at(stream, j), self->proposed + j * self->size);
  if (!weigh_proposed(self))
    return !g_cancellable_set_error_if_cancelled(self->effort->cancellable, error);
  memcpy(draws->points, self->proposed, self->count * self->size * sizeof(double));
  memcpy(draws->log_likelihoods, self->proposed_logs, self->count * sizeof(double));
  if (isfinite(gsl_stats_max(draws->log_likelihoods, 1, self->count)))
    return TRUE;
  g_set_error_literal(error, BSC_ERROR, BSC_ERROR_NUMERIC,
                      _("the filter diverged for every draw from the prior. Try a narrower P0, "
                        "more substeps, or keeping positive parameters positive"));
  return FALSE;
}

BscDraws *bsc_sampler_run(BscTarget *target, size_t count, size_t most_moves, BscStream stream,
                          const BscEffort *effort, GError **error) {
  count = bsc_round_up(count, BSC_ISLANDS);
  if (!bsc_memory_check((double)count * (5 * (double)target->size + 20) * sizeof(double),
                        "infer.draws", _("so many"), error))
    return NULL;
  g_autoptr(BscDraws) draws = g_new(BscDraws, 1);
  *draws = (BscDraws){count, target->size, g_new0(double, count * target->size + 1),
                      g_new0(double, count)};
  g_autoptr(BscArena) arena = bsc_arena_new();
  Sampler self = sampler_new(arena, target, draws, effort);
  if (!start(&self, bsc_stream_named(stream, "prior"), error))
    return NULL;
  while (draws->temperature < 1 && draws->stages < MOST_STAGES)
    if (!run_stage(&self, most_moves, bsc_stream_at(stream, draws->stages))) {
      g_cancellable_set_error_if_cancelled(effort->cancellable, error);
      return NULL;
    }
  judge(&self);
  return g_steal_pointer(&draws);
}

void bsc_draws_free(BscDraws *draws) {
  g_free(draws->points);
  g_free(draws->log_likelihoods);
  g_free(draws);
}
