/* The UKF, EKF, CKF and GHF as filters: the steps of ukf.c, with covariance matching, an observer
 * and checkpoints around them. On a linear system all four are the Kalman filter of kalman.c, and
 * points are placed only to be shown. */
#include "base/error.h"
#include "filters/kalman.h"
#include "filters/matching.h"
#include "filters/stage.h"
#include "filters/ukf.h"

typedef struct {
  BscFilter filter;
  BscUkf ukf;
  BscMatching matching;
  BscKalman *kalman; /* or NULL */
} GaussianFilter;

static gboolean init(BscFilter *filter, GError **error) {
  GaussianFilter *self = (GaussianFilter *)filter;
  self->ukf.estimate = bsc_gaussian_new(filter->arena, filter->system->size);
  bsc_matching_init(&self->matching, filter);
  filter->moments.matched = self->matching.factors;
  if (!bsc_sigma_init(&self->ukf.sigma, filter, filter->options.rule, BSC_GROUP_ALL, error))
    return FALSE;
  self->kalman = bsc_kalman_new(filter, &self->ukf.sigma, &self->ukf.estimate, NULL);
  return TRUE;
}

static void show_points(BscUkf *ukf, BscCloud *cloud) {
  bsc_sigma_show_points(&ukf->sigma, cloud);
  bsc_sigma_show_gaussian(&ukf->sigma, 1, cloud);
}

static void snapshot(BscFilter *filter, BscCloud *cloud) {
  BscUkf *ukf = &((GaussianFilter *)filter)->ukf;
  bsc_sigma_draw(&ukf->sigma, &ukf->estimate);
  show_points(ukf, cloud);
}

static void show_predicted(BscFilter *filter, BscCloud *cloud) {
  GaussianFilter *self = (GaussianFilter *)filter;
  if (self->kalman)
    bsc_sigma_draw(&self->ukf.sigma, bsc_kalman_prior(self->kalman));
  show_points(&self->ukf, cloud);
}

/* The time update's first half, which is then undone. */
static void show_propagated(BscFilter *filter, BscCloud *cloud) {
  BscUkf *ukf = &((GaussianFilter *)filter)->ukf;
  bsc_sigma_draw(&ukf->sigma, &ukf->estimate);
  bsc_sigma_propagate(&ukf->sigma, &filter->step);
  show_points(ukf, cloud);
  bsc_sigma_draw(&ukf->sigma, &ukf->estimate);
}

static void reset(BscFilter *filter) {
  GaussianFilter *self = (GaussianFilter *)filter;
  bsc_matching_reset(&self->matching);
  if (self->kalman)
    bsc_kalman_reset(self->kalman);
  else
    bsc_ukf_start(&self->ukf);
  bsc_stage(filter, BSC_STAGE_PRIOR, snapshot);
}

static void predict(BscFilter *filter, const BscStep *step) {
  GaussianFilter *self = (GaussianFilter *)filter;
  const BscNoisePart noise = bsc_matching_process_noise(&self->matching);
  filter->process_scale = noise.scale;
  bsc_stage(filter, BSC_STAGE_STARTED, snapshot);
  bsc_stage(filter, BSC_STAGE_DRAWN, snapshot);
  bsc_stage(filter, BSC_STAGE_PROPAGATED, show_propagated);
  if (self->kalman)
    bsc_kalman_predict(self->kalman, step, noise.scale);
  else
    bsc_ukf_time_update(&self->ukf, step, noise);
  bsc_stage(filter, BSC_STAGE_PREDICTED, show_predicted);
}

static void forecast(BscFilter *filter, const BscMeasurement *measurement) {
  GaussianFilter *self = (GaussianFilter *)filter;
  bsc_matching_apply(&self->matching, &filter->measurement);
  if (self->kalman) {
    bsc_kalman_forecast(self->kalman, measurement);
    return;
  }
  bsc_sigma_observe(&self->ukf.sigma, measurement);
  bsc_sigma_forecast(&self->ukf.sigma, measurement, &filter->moments);
}

static void correct(BscFilter *filter, const BscMeasurement *measurement) {
  GaussianFilter *self = (GaussianFilter *)filter;
  bsc_matching_apply(&self->matching, &filter->measurement);
  bsc_stage(filter, BSC_STAGE_OBSERVED, show_predicted);
  if (self->kalman)
    bsc_kalman_correct(self->kalman, measurement);
  else
    bsc_ukf_measurement_update(&self->ukf, measurement, &filter->moments);
  bsc_matching_update(&self->matching, measurement, &filter->moments);
  bsc_stage(filter, BSC_STAGE_CORRECTED, snapshot);
}

static void archive(BscFilter *filter, BscArchive *store) {
  GaussianFilter *self = (GaussianFilter *)filter;
  bsc_matching_archive(&self->matching, store);
  bsc_gaussian_archive(&self->ukf.estimate, store);
  if (self->kalman)
    bsc_kalman_archive(self->kalman, store);
  else
    bsc_sigma_draw(&self->ukf.sigma, &self->ukf.estimate);
}

static const BscGaussian *estimate(const BscFilter *filter) {
  return &((const GaussianFilter *)filter)->ukf.estimate;
}

#define GAUSSIAN_FILTER(kind, more_features)                                                       \
  .features = BSC_FILTER_ONE_GAUSSIAN | BSC_FILTER_MATCHING | (more_features), .rule = (kind),     \
  .size = sizeof(GaussianFilter), .init = init, .reset = reset, .predict = predict,                \
  .forecast = forecast, .correct = correct, .snapshot = snapshot, .archive = archive,              \
  .describe = bsc_ukf_describe, .estimate = estimate

const BscFilterClass bsc_ukf_class = {"ukf", "UKF", N_("Unscented Kalman filter"),
                                      GAUSSIAN_FILTER(BSC_RULE_UNSCENTED, BSC_FILTER_UNSCENTED)};
const BscFilterClass bsc_ekf_class = {"ekf", "EKF", N_("Extended Kalman filter"),
                                      GAUSSIAN_FILTER(BSC_RULE_LINEARISED, 0)};
const BscFilterClass bsc_ckf_class = {"ckf", "CKF", N_("Cubature Kalman filter"),
                                      GAUSSIAN_FILTER(BSC_RULE_CUBATURE, 0)};
const BscFilterClass bsc_ghf_class = {
    "ghf", "GHF", N_("Gauss–Hermite filter"),
    GAUSSIAN_FILTER(BSC_RULE_GAUSS_HERMITE, BSC_FILTER_GAUSS_HERMITE)};
