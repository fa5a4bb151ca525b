/* The joint input-state filter of Gillijns and De Moor (2007), with direct feedthrough, which the
 * paper names as the dual filter's alternative. For y = C x + D p + w:
 *
 *   R̃ = C P⁻ C' + R           Pᵖ = inv(D' inv(R̃) D)      p̂ = Pᵖ D' inv(R̃) (y − C x̂⁻)
 *   K = P⁻ C' inv(R̃)          x̂ = x̂⁻ + K (y − C x̂⁻ − D p̂)
 *   P = P⁻ − K (R̃ − D Pᵖ D') K'      Pˣᵖ = −K D Pᵖ
 *
 * The system holds each input as a white component with no variance, so one Gaussian carries all of
 * these, and the time update and the smoother are the usual ones. free-inputs.h has the rest.
 *
 * Our addition: for a nonlinear system the state goes through G and H on sigma points, and D is
 * found by differences about the input's estimate, again until that stays. */
#include "filters/jis.h"

#include "base/error.h"
#include "filters/stage.h"
#include "numerics/angle.h"
#include "numerics/dot.h"

#include <math.h>

enum { MOST_PASSES = 8 };

static void reset(BscFilter *filter) {
  BscJis *jis = (BscJis *)filter;
  bsc_free_inputs_reset(&jis->inputs);
  if (jis->kalman)
    bsc_kalman_reset(jis->kalman);
  else
    bsc_sigma_prior(&jis->sigma, &jis->predicted);
}

static void predict(BscFilter *filter, const BscStep *step) {
  BscJis *jis = (BscJis *)filter;
  bsc_stage(filter, BSC_STAGE_STARTED, bsc_jis_snapshot);
  bsc_stage(filter, BSC_STAGE_DRAWN, bsc_jis_snapshot);
  bsc_stage(filter, BSC_STAGE_PROPAGATED, bsc_jis_show_propagated);
  if (jis->kalman) {
    bsc_kalman_predict(jis->kalman, step, 1);
    return;
  }
  bsc_sigma_draw(&jis->sigma, &jis->estimate);
  bsc_sigma_propagate(&jis->sigma, step);
  bsc_sigma_add_noise(&jis->sigma, step, BSC_PLAIN_NOISE, &jis->predicted);
}

/* D = ∂H/∂p, at a value for each component. */
static void find_slopes(BscJis *jis, const BscInstant *at, const double *x) {
  const BscSystem *system = jis->filter.system;
  const BscBatch points = bsc_batch_slice(jis->sigma.points, 0, BSC_TILE);
  for (size_t j = 0; j < jis->inputs.count; j++) {
    for (size_t i = 0; i < system->size; i++)
      bsc_fill(bsc_batch_row(points, i), BSC_TILE, x[i]);
    double *input = bsc_batch_row(points, jis->inputs.components[j]);
    const double h = 1e-4 * fmax(fabs(input[0]), 1);
    input[0] += h;
    input[1] -= h;
    bsc_evaluator_derive(jis->sigma.evaluator, at, points);
    for (size_t i = 0; i < system->n_measured; i++) {
      const double *y = bsc_batch_row(points, system->measured[i].source);
      jis->inputs.slopes[j * system->n_measured + i] =
          bsc_nearest_turn(y[0] - y[1], 0, bsc_system_period(system, system->measured[i].signal)) /
          (2 * h);
    }
  }
}

/* With the inputs held at those values. Returns whether their estimates lie close to them. */
static gboolean update_about_held(BscJis *jis, const BscMeasurement *measurement) {
  BscFreeInputs *inputs = &jis->inputs;
  BscSigma *sigma = &jis->sigma;
  BscMoments *moments = &jis->filter.moments;
  for (size_t j = 0; j < inputs->count; j++)
    jis->predicted.mean[inputs->components[j]] = inputs->held[j];
  find_slopes(jis, measurement->at, jis->predicted.mean);
  bsc_sigma_draw(sigma, &jis->predicted);
  bsc_sigma_observe(sigma, measurement);
  bsc_sigma_condition(sigma, measurement, BSC_PLAIN_NOISE, &jis->predicted, &jis->estimate,
                      moments);
  bsc_free_inputs_prepare(inputs, measurement, sigma->joint);
  bsc_free_inputs_fit(inputs, sigma->vector, moments);
  bsc_free_inputs_narrow(inputs, sigma->joint, moments->innovation_variance);
  bsc_free_inputs_leftover(inputs, sigma->joint, sigma->vector, moments);
  bsc_free_inputs_widen(inputs, jis->estimate.root);
  for (size_t i = 0; i < sigma->size; i++)
    jis->estimate.mean[i] = jis->predicted.mean[i] - sigma->vector[measurement->count + i];
  gboolean close = TRUE;
  for (size_t j = 0; j < inputs->count; j++) {
    const size_t i = inputs->components[j];
    close = close && pow(jis->estimate.mean[i] - inputs->held[j], 2) <=
                         1e-4 * bsc_root_covariance(jis->estimate.root, sigma->size, i, i);
    inputs->held[j] = jis->estimate.mean[i];
    jis->predicted.mean[i] = 0;
  }
  return close;
}

/* Without a `kalman`, this leaves a posterior in `estimate`, which nothing reads before the
 * correction finds it again. */
static void forecast(BscFilter *filter, const BscMeasurement *measurement) {
  BscJis *jis = (BscJis *)filter;
  if (jis->kalman) {
    bsc_kalman_forecast(jis->kalman, measurement);
    return;
  }
  bsc_fill(jis->inputs.held, jis->inputs.count, 0);
  for (int pass = 0; pass < MOST_PASSES; pass++)
    if (update_about_held(jis, measurement))
      break;
}

static void correct(BscFilter *filter, const BscMeasurement *measurement) {
  BscJis *jis = (BscJis *)filter;
  BscMoments *moments = &filter->moments;
  if (jis->kalman) {
    bsc_kalman_correct(jis->kalman, measurement);
  } else {
    forecast(filter, measurement);
    bsc_sigma_confine(&jis->sigma, &jis->estimate);
    bsc_sigma_draw(&jis->sigma, &jis->estimate);
    bsc_sigma_report(&jis->sigma, measurement->at, &jis->estimate, moments->mean,
                     moments->variance);
  }
  /* The prior is shown this late so that its flat part can be drawn wider than what follows. */
  bsc_stage(filter, measurement->row == 0 ? BSC_STAGE_PRIOR : BSC_STAGE_PREDICTED,
            bsc_jis_show_prior);
  bsc_stage(filter, BSC_STAGE_INPUT_UPDATED, bsc_jis_show_input);
  bsc_stage(filter, BSC_STAGE_OBSERVED, bsc_jis_show_input);
  bsc_stage(filter, BSC_STAGE_CORRECTED, bsc_jis_snapshot);
  bsc_free_inputs_remember(&jis->inputs, measurement->at, moments);
}

static void archive(BscFilter *filter, BscArchive *store) {
  BscJis *jis = (BscJis *)filter;
  bsc_gaussian_archive(&jis->estimate, store);
  bsc_free_inputs_archive(&jis->inputs, store);
  if (jis->kalman)
    bsc_kalman_archive(jis->kalman, store);
}

static const BscGaussian *estimate(const BscFilter *filter) {
  return &((const BscJis *)filter)->estimate;
}

static BscGuesses guesses(const BscFilter *filter) {
  return ((const BscJis *)filter)->inputs.tally.guesses;
}

/* The first input whose column of D adds nothing to those before it, or BSC_NONE. Overwrites D. */
static size_t find_dependent(const BscFreeInputs *inputs, gboolean *is_zero) {
  const size_t m = inputs->system->n_measured;
  /* Each sensor counts alike, whatever its unit. */
  for (size_t i = 0; i < m; i++) {
    double largest = 0;
    for (size_t j = 0; j < inputs->count; j++)
      largest = fmax(largest, fabs(inputs->slopes[j * m + i]));
    for (size_t j = 0; largest > 0 && j < inputs->count; j++)
      inputs->slopes[j * m + i] /= largest;
  }
  for (size_t j = 0; j < inputs->count; j++) {
    double *column = inputs->slopes + j * m;
    const double whole = bsc_dot(column, column, m);
    for (const double *other = inputs->slopes; other < column; other += m)
      bsc_add_multiple(-bsc_dot(other, column, m) / bsc_dot(other, other, m), other, m, column);
    *is_zero = whole == 0;
    if (bsc_dot(column, column, m) <= 1e-16 * whole)
      return j;
  }
  return BSC_NONE;
}

static const char *name_of(const BscJis *jis, size_t input) {
  const BscSystem *system = jis->filter.system;
  return system->model->signals[system->components[jis->inputs.components[input]].signal].name;
}

static gboolean check_feedthrough(BscJis *jis, GError **error) {
  const BscSystem *system = jis->filter.system;
  /* H may multiply an input by a state, the time or a known input, so all are tried off zero. */
  BscInstant later = bsc_instant_new(jis->filter.arena, system);
  later.row = 1;
  later.time = system->sampling.dt;
  bsc_fill(later.inputs, system->sampling.n_inputs, 1);
  for (size_t i = 0; i < system->size; i++)
    jis->shown.mean[i] =
        system->components[i].mean + 1e-6 * (double)(i + 1) * (i < system->model->n_states);
  find_slopes(jis, &later, jis->shown.mean);
  gboolean is_zero = FALSE;
  const size_t input = find_dependent(&jis->inputs, &is_zero);
  if (input == BSC_NONE)
    return TRUE;
  return bsc_fail_at(
      error, "type",
      is_zero
          ? _("the JIS cannot estimate %s, which acts on no measured signal directly; measure "
              "an acceleration where it acts, or use the UKF, which adds it to the state")
          : _("the JIS cannot tell %s from the other unknown inputs, as they act on the sensors "
              "alike; measure an acceleration where each acts, or use the UKF"),
      name_of(jis, input));
}

static gboolean init(BscFilter *filter, GError **error) {
  BscJis *jis = (BscJis *)filter;
  const BscSystem *system = filter->system;
  if (!bsc_sigma_init(&jis->sigma, filter, filter->options.rule, BSC_GROUP_ALL, error))
    return FALSE;
  jis->inputs = bsc_free_inputs_new(filter->arena, system);
  jis->estimate = bsc_gaussian_new(filter->arena, system->size);
  jis->predicted = bsc_gaussian_new(filter->arena, system->size);
  jis->shown = bsc_gaussian_new(filter->arena, system->size);
  jis->kalman = bsc_kalman_new(filter, &jis->sigma, &jis->estimate, &jis->inputs);
  if (system->n_measured < jis->inputs.count)
    return bsc_fail_at(error, "type",
                       _("the JIS needs a sensor for each unknown input (sensors: %zu, inputs: "
                         "%zu); measure more, or use the UKF, which takes a prior for them"),
                       system->n_measured, jis->inputs.count);
  for (size_t j = 0; j < jis->inputs.count; j++)
    if (system->components[jis->inputs.components[j]].bounded)
      return bsc_fail_at(error, "type",
                         _("the JIS assumes nothing of %s, and so takes no bounds on it; remove "
                           "them, or use the UKF"),
                         name_of(jis, j));
  return check_feedthrough(jis, error);
}

const BscFilterClass bsc_jis_class = {
    .type = "jis",
    .label = "JIS",
    .title = N_("Joint input-state filter"),
    .features = BSC_FILTER_UNSCENTED | BSC_FILTER_ONE_GAUSSIAN | BSC_FILTER_FREE_INPUTS,
    .size = sizeof(BscJis),
    .init = init,
    .reset = reset,
    .predict = predict,
    .forecast = forecast,
    .correct = correct,
    .snapshot = bsc_jis_snapshot,
    .archive = archive,
    .describe = bsc_jis_describe,
    .estimate = estimate,
    .guesses = guesses,
};
