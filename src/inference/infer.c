#include "inference/infer.h"

#include "base/error.h"
#include "inference/doubts.h"
#include "run/pass.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* Runs of a particle filter at one point, which show how much its likelihood varies. */
enum { REPEATS = 16 };

/* Between the log-likelihoods of the bank and of the filter itself. */
static const double most_disagreement = .05;

static size_t find_best(const BscDraws *draws) {
  size_t best = 0;
  double most = -INFINITY;
  for (size_t j = 0; j < draws->count; j++) {
    double log_density = draws->log_likelihoods[j];
    for (size_t i = 0; i < draws->size; i++)
      log_density -= pow(draws->points[j * draws->size + i], 2) / 2;
    best = log_density > most ? j : best;
    most = MAX(most, log_density);
  }
  return best;
}

static double find_likelihood_sd(BscLikelihood *likelihood, const double *point, BscStream stream) {
  double values[REPEATS];
  for (size_t i = 0; i < REPEATS; i++)
    values[i] = bsc_likelihood_score(likelihood, point, bsc_stream_at(stream, i)).log_likelihood;
  return fmin(gsl_stats_sd(values, 1, REPEATS), INFINITY);
}

/* The bank lacks the square-root update that saves a Gaussian filter from cancellation. So the
 * filter itself checks it at the best draw, and does all the work again if the two differ. */
static gboolean sample(BscPosterior *posterior, const BscDataset *dataset, size_t count,
                       const BscEffort *effort, BscPointScore *score, GError **error) {
  const BscScenarioOptions *options = bsc_scenario_options(posterior->scenario);
  const BscStream stream = bsc_stream_new(options->seed, "infer");
  for (gboolean one_by_one = FALSE;; one_by_one = TRUE) {
    g_autoptr(BscLikelihood) likelihood =
        bsc_likelihood_new(posterior->scenario, dataset, posterior->prior,
                           (BscLikelihoodOptions){one_by_one}, effort, error);
    if (!likelihood)
      return FALSE;
    BscTarget *target = bsc_likelihood_target(likelihood);
    g_clear_pointer(&posterior->draws, bsc_draws_free);
    posterior->draws = bsc_sampler_run(target, count, options->infer.moves, stream, effort, error);
    if (!posterior->draws)
      return FALSE;
    const size_t best = find_best(posterior->draws);
    const double *point = posterior->draws->points + best * posterior->draws->size;
    *score = bsc_likelihood_score(likelihood, point, bsc_stream_named(stream, "score"));
    posterior->particle_mcmc = bsc_likelihood_is_random(likelihood);
    if (posterior->particle_mcmc)
      posterior->likelihood_sd =
          find_likelihood_sd(likelihood, point, bsc_stream_named(stream, "repeat"));
    if (target->batch == 1 ||
        fabs(score->log_likelihood - posterior->draws->log_likelihoods[best]) <
            most_disagreement + 1e-7 * fabs(score->log_likelihood))
      return TRUE;
  }
}

/* A truth that changes during the record is none for a constant. */
static double constant_truth(const BscDataset *dataset, const BscInferred *quantity) {
  const double *truth = dataset->truth[quantity->signal];
  if (quantity->kind != BSC_INFERRED_PARAMETER || !truth)
    return NAN;
  for (size_t row = 1; row < dataset->rows; row++)
    if (fabs(truth[row] - truth[0]) > 1e-9 * fabs(truth[0]))
      return NAN;
  return truth[0];
}

static void summarise(BscPosterior *posterior, const BscDataset *dataset) {
  const BscDraws *draws = posterior->draws;
  const size_t count = draws->count;
  g_autofree double *sorted = g_new(double, count);
  posterior->marginals = BSC_NEW(posterior->arena, BscMarginal, posterior->prior->count);
  for (size_t i = 0; i < posterior->prior->count; i++) {
    double *values = BSC_NEW(posterior->arena, double, count);
    for (size_t j = 0; j < count; j++)
      sorted[j] = values[j] = bsc_prior_value(posterior->prior, i, draws->points + j * draws->size);
    gsl_sort(sorted, 1, count);
    posterior->marginals[i] =
        (BscMarginal){values,
                      gsl_stats_mean(values, 1, count),
                      gsl_stats_sd(values, 1, count),
                      gsl_stats_quantile_from_sorted_data(sorted, 1, count, .05),
                      gsl_stats_quantile_from_sorted_data(sorted, 1, count, .5),
                      gsl_stats_quantile_from_sorted_data(sorted, 1, count, .95),
                      constant_truth(dataset, &posterior->prior->quantities[i])};
  }
}

BscPosterior *bsc_infer_draws(BscScenario *scenario, const BscDataset *dataset, size_t count,
                              const BscEffort *effort, GError **error) {
  if (bsc_scenario_n_filters(scenario) == 0 ||
      bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED) == 0) {
    bsc_fail(error, _("A likelihood needs a filter and a measured signal."));
    return NULL;
  }
  g_autoptr(BscPosterior) posterior = g_atomic_rc_box_new(BscPosterior);
  g_autoptr(BscSystem) system = bsc_likelihood_system(scenario, dataset);
  *posterior =
      (BscPosterior){bsc_scenario_ref(scenario), bsc_prior_new(scenario, system, error),
                     .warnings = g_ptr_array_new_with_free_func(g_free), .arena = bsc_arena_new()};
  BscPointScore best;
  if (!posterior->prior || !sample(posterior, dataset, count, effort, &best, error))
    return NULL;
  posterior->held_out_error = best.held_out_error;
  summarise(posterior, dataset);
  bsc_posterior_doubt(posterior, dataset, best, effort);
  return g_cancellable_set_error_if_cancelled(effort->cancellable, error)
             ? NULL
             : g_steal_pointer(&posterior);
}

/* About the means, of the cloud's Gaussians, or if it has none of its particles. */
static double cloud_covariance(const BscCloud *cloud, const size_t entries[2],
                               const double means[2]) {
  const size_t a = entries[0], b = entries[1];
  double sum = 0;
  for (guint i = 0; i < cloud->gaussians->len; i++) {
    const BscCloudGaussian *part = &g_array_index(cloud->gaussians, BscCloudGaussian, i);
    sum += part->weight * (part->covariance[a * cloud->size + b] +
                           (part->mean[a] - means[0]) * (part->mean[b] - means[1]));
  }
  for (size_t j = 0; cloud->gaussians->len == 0 && j < cloud->count; j++)
    if (cloud->weights[j] > 0)
      sum += cloud->weights[j] * (bsc_cloud_values(cloud, a)[j] - means[0]) *
             (bsc_cloud_values(cloud, b)[j] - means[1]);
  return sum;
}

static BscAnswer read_answer(const BscPosterior *posterior, const BscPass *pass) {
  const BscResult *result = bsc_pass_result(pass);
  if (result->failure)
    return (BscAnswer){g_strdup(result->failure)};
  const BscInferred *quantities = posterior->prior->quantities;
  const size_t n = posterior->prior->n_parameters;
  const BscAnswer answer = {NULL, BSC_NEW(posterior->arena, double, n),
                            BSC_NEW(posterior->arena, double, n),
                            BSC_NEW(posterior->arena, double, (n * n))};
  const BscStepper *stepper = &bsc_pass_cursor(pass)->stepper;
  g_autoptr(BscCloud) cloud = bsc_cloud_new(stepper->system);
  bsc_filter_snapshot(stepper->filter, cloud);
  for (size_t i = 0; i < n; i++) {
    answer.mean[i] = bsc_result_find(result, quantities[i].signal)->mean[result->rows - 1];
    answer.sd[i] = bsc_result_find(result, quantities[i].signal)->sd[result->rows - 1];
    for (size_t k = 0; k <= i; k++) {
      const size_t entries[] = {bsc_cloud_find(cloud, quantities[i].signal),
                                bsc_cloud_find(cloud, quantities[k].signal)};
      const double r =
          cloud_covariance(cloud, entries, (double[]){answer.mean[i], answer.mean[k]}) /
          (answer.sd[i] * answer.sd[k]);
      answer.correlation[i * n + k] = answer.correlation[k * n + i] =
          isfinite(r) ? CLAMP(r, -1, 1) : 0;
    }
  }
  return answer;
}

static gboolean add_answers(BscPosterior *posterior, BscDataset *dataset, const BscEffort *effort,
                            GError **error) {
  const size_t count = bsc_scenario_n_filters(posterior->scenario);
  posterior->answers = BSC_NEW(posterior->arena, BscAnswer, count);
  for (size_t i = 0; i < count; i++) {
    g_autoptr(GError) refusal = NULL;
    g_autoptr(BscPass) pass =
        bsc_pass_new(posterior->scenario, dataset, i, BSC_OUTPUTS_RECORDED, effort->pool, &refusal);
    if (pass)
      bsc_pass_advance(pass, dataset->rows, effort->cancellable);
    if (g_cancellable_set_error_if_cancelled(effort->cancellable, error))
      return FALSE;
    posterior->answers[i] =
        pass ? read_answer(posterior, pass) : (BscAnswer){g_strdup(refusal->message)};
  }
  return TRUE;
}

BscPosterior *bsc_infer(BscScenario *scenario, BscDataset *dataset, const BscEffort *effort,
                        GError **error) {
  if (!bsc_posterior_check(scenario, error))
    return NULL;
  g_autoptr(BscPosterior) posterior = bsc_infer_draws(
      scenario, dataset, bsc_scenario_options(scenario)->infer.draws, effort, error);
  if (!posterior ||
      (posterior->prior->n_parameters > 0 && !add_answers(posterior, dataset, effort, error)))
    return NULL;
  return g_steal_pointer(&posterior);
}
