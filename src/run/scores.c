#include "run/scores.h"

#include "base/error.h"
#include "models/structure/structure.h"
#include "numerics/angle.h"

#include <math.h>
#include <string.h>

static double spread_of(const BscFitSums *sums) {
  return sums->squares - sums->sum * sums->sum / sums->count;
}

double bsc_fit_nrmse(const BscFitSums *sums) {
  const double spread = spread_of(sums);
  return spread > 0 ? sqrt(sums->errors / spread) : NAN;
}

void bsc_error_mean_add(BscErrorMean *mean, double error) {
  mean->squares += isnan(error) ? 0 : error * error;
  mean->count += !isnan(error);
}

double bsc_error_mean_value(BscErrorMean mean) {
  return mean.count > 0 ? sqrt(mean.squares / mean.count) : NAN;
}

BscFit bsc_fit(const BscEstimate *estimate, const double *reference, size_t first, size_t end) {
  BscFitSums sums = {0};
  double covered = 0;
  for (size_t k = first; estimate && reference && k < end; k++) {
    const double mean = bsc_nearest_turn(estimate->mean[k], reference[k], estimate->period);
    bsc_fit_add(&sums, mean, reference[k]);
    covered += fabs(mean - reference[k]) <= 1.959963984540054 * estimate->sd[k];
  }
  if (sums.count == 0)
    return (BscFit){NAN, NAN, NAN, NAN};
  return (BscFit){sqrt(sums.errors / sums.count), bsc_fit_nrmse(&sums), covered / sums.count,
                  sqrt(fmax(spread_of(&sums), 0) / sums.count)};
}

double bsc_recorded_error(const BscResult *result, BscList list, size_t first, size_t end) {
  BscErrorMean mean = {0};
  for (size_t i = 0; i < bsc_scenario_n_listed(result->scenario, list); i++) {
    const size_t signal = bsc_scenario_listed(result->scenario, list, i);
    const double error =
        bsc_fit(bsc_result_find(result, signal), result->dataset->recorded[signal], first, end)
            .nrmse;
    bsc_error_mean_add(&mean, error);
  }
  return bsc_error_mean_value(mean);
}

/* Of the states from `from` up to `to`, as one vector. */
static double joint_error(const BscResult *result, size_t from, size_t to, size_t first,
                          size_t end) {
  double errors = 0, spreads = 0;
  for (size_t i = from; i < to; i++) {
    const BscFit fit = bsc_fit(bsc_result_find(result, i), result->dataset->truth[i], first, end);
    errors += isnan(fit.rmse) ? 0 : pow(fit.rmse, 2);
    spreads += isnan(fit.spread) ? 0 : pow(fit.spread, 2);
  }
  return spreads > 0 ? sqrt(errors / spreads) : NAN;
}

double bsc_state_error(const BscResult *result, size_t first, size_t end) {
  const BscModel *model = bsc_scenario_model(result->scenario);
  const BscStructure *structure = bsc_model_structure(model);
  const size_t n = structure ? structure->n : 0, rigid = bsc_structure_count_rigid(model);
  double worst = NAN;
  for (size_t start = 0; start < 2 * n; start += n)
    worst = fmax(worst, fmax(joint_error(result, start, start + rigid, first, end),
                             joint_error(result, start + rigid, start + n, first, end)));
  for (size_t i = 2 * n; i < model->n_states; i++)
    worst = fmax(worst,
                 bsc_fit(bsc_result_find(result, i), result->dataset->truth[i], first, end).nrmse);
  return worst;
}

BscScores bsc_result_scores(const BscResult *result, size_t rows) {
  const BscSignal *signals = bsc_scenario_model(result->scenario)->signals;
  rows = MIN(rows, (size_t)result->rows);
  BscScores scores = {bsc_state_error(result, 0, rows), NAN, NAN, NAN,
                      bsc_recorded_error(result, BSC_LIST_HELD_OUT, 0, rows)};
  double coverage = 0, states = 0;
  for (size_t i = 0; rows > 0 && i < result->n_named; i++) {
    const BscEstimate *estimate = &result->estimates[i];
    const double *truth = result->dataset->truth[estimate->signal];
    const BscRole role = signals[estimate->signal].role;
    if (!truth || role == BSC_ROLE_OUTPUT)
      continue;
    const BscFit fit = bsc_fit(estimate, truth, 0, rows);
    if (role == BSC_ROLE_PARAMETER && truth[rows - 1] != 0)
      scores.parameter_error =
          fmax(scores.parameter_error, fabs(estimate->mean[rows - 1] / truth[rows - 1] - 1));
    if (role == BSC_ROLE_INPUT)
      scores.input_error = fmax(scores.input_error, fit.nrmse);
    if (role == BSC_ROLE_STATE && !isnan(fit.coverage)) {
      coverage += fit.coverage;
      states++;
    }
  }
  scores.coverage = states > 0 ? coverage / states : NAN;
  return scores;
}

double bsc_result_monte_carlo_error(const BscResult *result) {
  double worst = NAN;
  for (size_t i = 0; result->status == BSC_RESULT_OK && i < result->n_named; i++)
    worst = fmax(worst, result->estimates[i].monte_carlo_error);
  return worst;
}

const BscChoice bsc_measures[] = {
    {"state_error", N_("State error")},
    {"coverage", N_("Coverage")},
    {"parameter_error", N_("Parameter error")},
    {"input_error", N_("Input error")},
    {"held_out_error", N_("Held-out error")},
    {"log_likelihood", N_("Log-likelihood")},
    {"seconds", N_("Time")},
    {"monte_carlo_error", N_("Monte Carlo error")},
};

void bsc_result_measure(const BscResult *result, double out[BSC_N_MEASURES]) {
  const BscScores scores = bsc_result_scores(result, result->rows);
  const double values[BSC_N_MEASURES] = {
      scores.state_error,     scores.coverage,
      scores.parameter_error, scores.input_error,
      scores.held_out_error,  result->n_innovations > 0 ? bsc_result_log_likelihood(result) : NAN,
      result->seconds,        bsc_result_monte_carlo_error(result),
  };
  memcpy(out, values, sizeof values);
}

char *bsc_measure_format(BscMeasure measure, double value) {
  if (isnan(value))
    return g_strdup("–");
  if (measure == BSC_MEASURE_SECONDS)
    return value < 1 ? g_strdup_printf("%.1f ms", 1e3 * value) : g_strdup_printf("%.2f s", value);
  if (measure == BSC_MEASURE_LOG_LIKELIHOOD)
    return fabs(value) < 1e7 ? g_strdup_printf("%.1f", value) : g_strdup_printf("%.3g", value);
  return value < 1e3 ? g_strdup_printf("%.*f %%", value < .1 ? 2 : 1, 100 * value)
                     : g_strdup_printf("%.2g %%", 100 * value);
}
