/* One row of one filter, stage by stage, as its observer saw it. */
#pragma once

#include "dataset/dataset.h"
#include "filters/stage.h"
#include "models/mixture.h"

typedef struct {
  BscStage stage;
  BscCloud *cloud; /* before WEIGHED, its particles have the weights that they came with */
} BscShot;

/* A sensor that has a value in the row. */
typedef struct {
  size_t entry; /* in the clouds */
  double value, variance;
  size_t bias; /* the entry of its bias, or BSC_NONE */
} BscReading;

typedef enum {
  BSC_TRANSFORM_SAMPLED,
  BSC_TRANSFORM_UNSCENTED,
  BSC_TRANSFORM_LINEARISED,
  BSC_N_TRANSFORMS,
} BscTransform;

/* Never changes once found, so threads may share it. */
typedef struct {
  BscScenario *scenario;
  BscDataset *dataset;
  size_t filter, row;
  BscStageLine lines[BSC_N_STAGES]; /* from the filter's class */
  BscShot shots[BSC_N_STAGES];
  size_t count;
  BscReading *readings;
  size_t n_readings;
  double *reading_noise; /* R, n_readings by n_readings */
  BscMixture sensor_noise;
  double nis, ess;
  uint32_t *parents; /* NULL unless the row resamples */
  /* The starting Gaussian through G by each method; NULL at row 0, and if there is none. */
  BscCloud *transforms[BSC_N_TRANSFORMS];
} BscCycle;

/* An empty cycle, for the finder to fill. */
BscCycle *bsc_cycle_new(BscScenario *scenario, BscDataset *dataset, size_t filter, size_t row);
BscCycle *bsc_cycle_ref(BscCycle *cycle);
void bsc_cycle_unref(BscCycle *cycle);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscCycle, bsc_cycle_unref)

const BscFilterOptions *bsc_cycle_options(const BscCycle *cycle);
/* Whether the filter has that stage, in this row or in any other. */
gboolean bsc_cycle_has(const BscCycle *cycle, BscStage stage);
gboolean bsc_cycle_fits_mixture(const BscCycle *cycle);
gboolean bsc_cycle_resamples(const BscCycle *cycle);  /* whether the filter ever does */
gboolean bsc_cycle_linearises(const BscCycle *cycle); /* whether it is the EKF */

/* The index of that stage's shot, or else of the last one before it, or else 0. */
size_t bsc_cycle_find(const BscCycle *cycle, BscStage stage);
/* The prediction, or at row 0 the prior. */
const BscCloud *bsc_cycle_prior(const BscCycle *cycle);

const BscSignal *bsc_cycle_signal(const BscCycle *cycle, size_t entry);
const BscReading *bsc_cycle_reading(const BscCycle *cycle, size_t entry); /* or NULL */
/* The entry of the first unknown in that role, or BSC_NONE. */
size_t bsc_cycle_unknown(const BscCycle *cycle, BscRole role);

/* Two entries that show the row well: an unknown parameter or a state, against the sensor that
 * knows the most beyond the prediction. */
void bsc_cycle_suggest(const BscCycle *cycle, size_t entries[2]);

/* In a row that resamples, the first slot whose parent is this particle or a later one. */
size_t bsc_cycle_first_child(const BscCycle *cycle, size_t particle);

/* Whether a particle differs between a shot and the one before. */
gboolean bsc_cycle_moved(const BscCycle *cycle, size_t index, size_t particle);

/* Moments of the particles if there are any, and otherwise of the Gaussians. */
double bsc_cloud_mean(const BscCloud *cloud, size_t entry);
double bsc_cloud_covariance(const BscCloud *cloud, size_t a, size_t b);
double bsc_cloud_deviation(const BscCloud *cloud, size_t entry);
double bsc_cloud_ess(const BscCloud *cloud);

static inline const BscCloudGaussian *bsc_cloud_gaussian(const BscCloud *cloud, size_t index) {
  return &g_array_index(cloud->gaussians, BscCloudGaussian, index);
}

/* Whether the filter has no prior for its unknown inputs. */
gboolean bsc_cycle_forgets_inputs(const BscCycle *cycle);
