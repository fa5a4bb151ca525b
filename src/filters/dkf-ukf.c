/* Algorithm 7 of the paper: a Kalman filter on the unknown inputs beside a UKF on the states and
 * parameters. Each treats the other's mean as known. Numbers in brackets are the paper's equations.
 *
 *   x̂, √P    state.mean, state.root      X^j   column j of state_sigma.points
 *   p̂, √Pᵖ   input.mean, input.root      Σᵖ    the inputs' part of step->noise
 *
 * The input's Kalman filter is the Gaussian core under the linearised rule, input_sigma, which
 * finds D = ∂H/∂p by differences. */
#include "filters/dkf-ukf.h"

#include "base/error.h"
#include "filters/innovation.h"
#include "filters/refusals.h"
#include "filters/stage.h"

/* x̂[0|0], P[0|0], p̂[0|0] and Pᵖ[0|0] */
static void reset(BscFilter *filter) {
  BscDkf *dkf = (BscDkf *)filter;
  bsc_sigma_prior(&dkf->state_sigma, &dkf->state);
  bsc_sigma_prior(&dkf->input_sigma, &dkf->input);
  bsc_stage(filter, BSC_STAGE_PRIOR, bsc_dkf_show);
}

/* (a) Time update */
static void predict(BscFilter *filter, const BscStep *step) {
  BscDkf *dkf = (BscDkf *)filter;
  bsc_stage(filter, BSC_STAGE_STARTED, bsc_dkf_show);
  bsc_dkf_draw_state(dkf);
  bsc_dkf_draw_input(dkf);
  bsc_stage(filter, BSC_STAGE_DRAWN, bsc_dkf_show);
  /* p̂[k|k−1] and Pᵖ[k|k−1] (47) */
  bsc_sigma_propagate(&dkf->input_sigma, step);
  bsc_sigma_add_noise(&dkf->input_sigma, step, BSC_PLAIN_NOISE, &dkf->input);
  /* X[k|k−1] = G(X[k−1|k−1], p̂[k−1|k−1]) (3) */
  bsc_sigma_propagate(&dkf->state_sigma, step);
  bsc_stage(filter, BSC_STAGE_PROPAGATED, bsc_dkf_show_propagated);
  /* x̂[k|k−1] (18) and P[k|k−1] (19) */
  bsc_sigma_add_noise(&dkf->state_sigma, step, BSC_PLAIN_NOISE, &dkf->state);
  bsc_stage(filter, BSC_STAGE_PREDICTED, bsc_dkf_show);
}

/* Our addition, for the innovation and the likelihood. Neither update alone predicts y: the input's
 * leaves out the state's uncertainty, and the state's has seen y already. The prediction takes both
 * priors, as independent. */
static void score_prediction(BscDkf *dkf, const BscMeasurement *measurement) {
  BscSigma *state = &dkf->state_sigma;
  const BscSigma *input = &dkf->input_sigma;
  const size_t m = measurement->count;
  bsc_dkf_draw_state(dkf);
  bsc_sigma_observe(state, measurement);
  for (size_t i = 0; i < m; i++) {
    dkf->residual[i] = measurement->value[i] - state->mean[i];
    for (size_t j = i; j < m; j++)
      dkf->covariance[i * bsc_pitch(m) + j] =
          state->covariance[i * bsc_pitch(m + state->size) + j] +
          input->covariance[i * bsc_pitch(m + input->size) + j];
  }
  bsc_covariance_add(&measurement->noise, NULL, m, 1, dkf->covariance, bsc_pitch(m));
  dkf->filter.moments.log_likelihood =
      bsc_innovation_set(&dkf->filter, dkf->residual, dkf->covariance);
}

static void forecast(BscFilter *filter, const BscMeasurement *measurement) {
  BscDkf *dkf = (BscDkf *)filter;
  bsc_dkf_draw_input(dkf);
  bsc_sigma_observe(&dkf->input_sigma, measurement);
  score_prediction(dkf, measurement);
}

/* Each signal's mean (8), and the variance that the two filters give it together. */
static void report(BscDkf *dkf, const BscInstant *at) {
  const BscSystem *system = dkf->filter.system;
  BscMoments *moments = &dkf->filter.moments;
  bsc_dkf_draw_input(dkf);
  bsc_sigma_report(&dkf->input_sigma, at, &dkf->input, moments->mean, moments->variance);
  for (size_t i = system->size; i < system->n_sources; i++)
    dkf->partial.variance[i] = moments->variance[i];
  bsc_dkf_draw_state(dkf);
  bsc_sigma_report(&dkf->state_sigma, at, &dkf->state, moments->mean, moments->variance);
  for (size_t i = system->size; i < system->n_sources; i++)
    moments->variance[i] += dkf->partial.variance[i];
}

/* (b) Measurement update */
static void correct(BscFilter *filter, const BscMeasurement *measurement) {
  BscDkf *dkf = (BscDkf *)filter;
  /* p̂[k|k] and Pᵖ[k|k], with the state held at x̂[k|k−1] */
  forecast(filter, measurement);
  bsc_sigma_condition(&dkf->input_sigma, measurement, BSC_PLAIN_NOISE, &dkf->input, &dkf->input,
                      &dkf->partial);
  bsc_sigma_confine(&dkf->input_sigma, &dkf->input);
  bsc_stage(filter, BSC_STAGE_INPUT_UPDATED, bsc_dkf_show);
  /* ŷ (21), Pyy (25) and Pxy (26), under the new input. As in ukf.c, we place new points. */
  bsc_dkf_draw_state(dkf);
  bsc_sigma_observe(&dkf->state_sigma, measurement);
  bsc_stage(filter, BSC_STAGE_OBSERVED, bsc_dkf_show);
  /* x̂[k|k] (22) and P[k|k] (23) */
  bsc_sigma_condition(&dkf->state_sigma, measurement, BSC_PLAIN_NOISE, &dkf->state, &dkf->state,
                      &dkf->partial);
  bsc_sigma_confine(&dkf->state_sigma, &dkf->state);
  report(dkf, measurement->at);
  bsc_stage(filter, BSC_STAGE_CORRECTED, bsc_dkf_show);
}

static void archive(BscFilter *filter, BscArchive *store) {
  BscDkf *dkf = (BscDkf *)filter;
  bsc_gaussian_archive(&dkf->state, store);
  bsc_gaussian_archive(&dkf->input, store);
}

/* Our addition: whether D =  ∂H/∂p has an entry that is not zero for this input. The states are
 * moved off their prior too, in case H multiplies the input by one that starts at zero. */
static gboolean reaches_a_sensor(BscDkf *dkf, size_t component, const BscInstant *at) {
  const BscSystem *system = dkf->filter.system;
  const BscBatch points = dkf->input_sigma.points;
  for (size_t i = 0; i < system->size; i++) {
    const double mean = system->components[i].mean;
    double *row = bsc_batch_row(points, i);
    bsc_fill(row, points.lanes, mean);
    row[2] = row[3] = mean + 1e-6 * (double)(i + 1) * (i < system->model->n_states);
    row[1] += i == component;
    row[3] += i == component;
  }
  bsc_evaluator_derive(dkf->input_sigma.evaluator, at, points);
  for (size_t i = 0; i < system->n_measured; i++) {
    const double *y = bsc_batch_row(points, system->measured[i].source);
    if (y[0] != y[1] || y[2] != y[3])
      return TRUE;
  }
  return FALSE;
}

static gboolean init(BscFilter *filter, GError **error) {
  BscDkf *dkf = (BscDkf *)filter;
  const BscSystem *system = filter->system;
  const size_t m = system->n_measured;
  if (!bsc_filter_check_apart(filter, BSC_GROUP_INPUTS, error) ||
      !bsc_sigma_init(&dkf->state_sigma, filter, filter->options.rule,
                      BSC_GROUP_STATES | BSC_GROUP_PARAMETERS, error) ||
      !bsc_sigma_init(&dkf->input_sigma, filter, BSC_LINEARISED_RULE, BSC_GROUP_INPUTS, error))
    return FALSE;
  dkf->state = bsc_gaussian_new(filter->arena, dkf->state_sigma.size);
  dkf->input = bsc_gaussian_new(filter->arena, dkf->input_sigma.size);
  dkf->residual = BSC_NEW(filter->arena, double, m);
  dkf->covariance = BSC_NEW(filter->arena, double, (m * bsc_pitch(m)));
  dkf->partial = (BscMoments){.variance = BSC_NEW(filter->arena, double, system->n_sources),
                              .innovation = BSC_NEW(filter->arena, double, m),
                              .innovation_variance = BSC_NEW(filter->arena, double, m)};
  /* H may also multiply the input by the time or a known input, so those are tried off zero too. */
  BscInstant later = bsc_instant_new(filter->arena, system);
  later.row = 1;
  later.time = system->sampling.dt;
  bsc_fill(later.inputs, system->sampling.n_inputs, 1);
  for (size_t i = 0; i < dkf->input_sigma.size; i++) {
    const size_t component = dkf->input_sigma.components[i];
    const size_t signal = system->components[component].signal;
    if (signal != BSC_NONE && !reaches_a_sensor(dkf, component, &filter->step.to) &&
        !reaches_a_sensor(dkf, component, &later))
      return bsc_fail_at(error, "type",
                         _("the DKF-UKF cannot estimate %s, which acts on no measured signal "
                           "directly; use the UKF, which adds it to the state"),
                         system->model->signals[signal].name);
  }
  return TRUE;
}

const BscFilterClass bsc_dkf_ukf_class = {
    .type = "dkf-ukf",
    .label = "DKF-UKF",
    .title = N_("Dual Kalman filter with a UKF"),
    .features = BSC_FILTER_UNSCENTED | BSC_FILTER_INPUTS_APART,
    .size = sizeof(BscDkf),
    .init = init,
    .reset = reset,
    .predict = predict,
    .forecast = forecast,
    .correct = correct,
    .snapshot = bsc_dkf_snapshot,
    .archive = archive,
    .describe = bsc_dkf_describe,
};
