/* The paper's Algorithm 1. Between calls the sigma points are those of `estimate`. */
#include "filters/ukf.h"

#include "filters/stage.h"

static gboolean init(BscFilter *filter, BscValue settings, GError **error) {
  BscUkf *ukf = (BscUkf *)filter;
  ukf->estimate = bsc_gaussian_new(filter->arena, filter->system->size);
  bsc_matching_init(&ukf->matching, filter, settings);
  return bsc_sigma_init(&ukf->sigma, filter, &settings, BSC_GROUP_ALL, error);
}

static void snapshot(BscFilter *filter, BscCloud *cloud) {
  const BscUkf *ukf = (BscUkf *)filter;
  bsc_sigma_show_points(&ukf->sigma, cloud);
  bsc_sigma_show_gaussian(&ukf->sigma, 1, cloud);
}

static void reset(BscFilter *filter) {
  BscUkf *ukf = (BscUkf *)filter;
  bsc_matching_reset(&ukf->matching);
  bsc_sigma_prior(&ukf->sigma, &ukf->estimate);
  bsc_sigma_draw(&ukf->sigma, &ukf->estimate);
  bsc_stage(filter, BSC_STAGE_PRIOR, snapshot);
}

/* (a) Time update */
static void predict(BscFilter *filter, const BscStep *step) {
  BscUkf *ukf = (BscUkf *)filter;
  bsc_stage(filter, BSC_STAGE_STARTED, snapshot);
  bsc_stage(filter, BSC_STAGE_DRAWN, snapshot);
  bsc_sigma_propagate(&ukf->sigma, step);
  bsc_stage(filter, BSC_STAGE_PROPAGATED, snapshot);
  bsc_sigma_add_noise(&ukf->sigma, step, bsc_matching_process_noise(&ukf->matching),
                      &ukf->estimate);
  /* The paper keeps the propagated points, which leaves Q out of the update. */
  bsc_sigma_draw(&ukf->sigma, &ukf->estimate);
  bsc_stage(filter, BSC_STAGE_PREDICTED, snapshot);
}

/* (b) Measurement update */
static void correct(BscFilter *filter, const BscMeasurement *measurement) {
  const BscUkf *ukf = (BscUkf *)filter;
  BscMoments *moments = &filter->moments;
  bsc_matching_apply(&ukf->matching, measurement);
  bsc_sigma_observe(&ukf->sigma, measurement);
  bsc_stage(filter, BSC_STAGE_OBSERVED, snapshot);
  bsc_sigma_condition(&ukf->sigma, measurement, BSC_PLAIN_NOISE, &ukf->estimate, &ukf->estimate,
                      moments);
  bsc_matching_update(&ukf->matching, measurement, moments);
  bsc_sigma_draw(&ukf->sigma, &ukf->estimate);
  bsc_sigma_report(&ukf->sigma, measurement->row, &ukf->estimate, moments->mean, moments->variance);
  bsc_stage(filter, BSC_STAGE_CORRECTED, snapshot);
}

static void archive(BscFilter *filter, BscArchive *store) {
  BscUkf *ukf = (BscUkf *)filter;
  bsc_matching_archive(&ukf->matching, store);
  bsc_gaussian_archive(&ukf->estimate, store);
  bsc_sigma_draw(&ukf->sigma, &ukf->estimate);
}

#define GAUSSIAN_FILTER(type, label)                                                               \
  { type, label, FALSE, sizeof(BscUkf), init, reset, predict, correct, snapshot, archive }

const BscFilterClass bsc_ukf_class = GAUSSIAN_FILTER("ukf", "UKF");
const BscFilterClass bsc_ekf_class = GAUSSIAN_FILTER("ekf", "EKF");
const BscFilterClass bsc_ckf_class = GAUSSIAN_FILTER("ckf", "CKF");
const BscFilterClass bsc_ghf_class = GAUSSIAN_FILTER("ghf", "GHF");
