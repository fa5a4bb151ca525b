#include "teaching/stage-cycle.h"

#include "teaching/stage-smoothing.h"

#include <math.h>

BscCycle *bsc_cycle_new(BscScenario *scenario, BscDataset *dataset, size_t filter, size_t row) {
  BscCycle *cycle = g_atomic_rc_box_new0(BscCycle);
  const BscFilterOptions *options = bsc_scenario_filter(scenario, filter);
  *cycle = (BscCycle){
      .scenario = bsc_scenario_ref(scenario),
      .dataset = bsc_dataset_ref(dataset),
      .filter = filter,
      .row = row,
      .sensor_noise = bsc_mixture_of(options->measurement_mixture),
  };
  options->class->describe(options, cycle->lines);
  if (options->smoother == BSC_SMOOTH_FIXED_LAG)
    cycle->lines[BSC_STAGE_SMOOTHED] = bsc_smoothing_line;
  return cycle;
}

BscCycle *bsc_cycle_ref(BscCycle *cycle) {
  return g_atomic_rc_box_acquire(cycle);
}

static void clear(gpointer data) {
  BscCycle *cycle = data;
  for (size_t i = 0; i < cycle->count; i++)
    bsc_cloud_unref(cycle->shots[i].cloud);
  for (size_t i = 0; i < BSC_N_TRANSFORMS; i++)
    g_clear_pointer(&cycle->transforms[i], bsc_cloud_unref);
  g_free(cycle->readings);
  g_free(cycle->reading_noise);
  g_free(cycle->parents);
  bsc_dataset_unref(cycle->dataset);
  bsc_scenario_unref(cycle->scenario);
}

void bsc_cycle_unref(BscCycle *cycle) {
  g_atomic_rc_box_release_full(cycle, clear);
}

const BscFilterOptions *bsc_cycle_options(const BscCycle *cycle) {
  return bsc_scenario_filter(cycle->scenario, cycle->filter);
}

gboolean bsc_cycle_has(const BscCycle *cycle, BscStage stage) {
  return cycle->lines[stage].text != NULL;
}

gboolean bsc_cycle_forgets_inputs(const BscCycle *cycle) {
  return bsc_filter_class_has(bsc_scenario_filter(cycle->scenario, cycle->filter)->class,
                              BSC_FILTER_FREE_INPUTS);
}

gboolean bsc_cycle_resamples(const BscCycle *cycle) {
  return bsc_cycle_has(cycle, BSC_STAGE_SELECTED);
}

gboolean bsc_cycle_fits_mixture(const BscCycle *cycle) {
  return bsc_cycle_has(cycle, BSC_STAGE_REFITTED);
}

gboolean bsc_cycle_linearises(const BscCycle *cycle) {
  return bsc_cycle_options(cycle)->class->rule == BSC_RULE_LINEARISED;
}

size_t bsc_cycle_find(const BscCycle *cycle, BscStage stage) {
  size_t index = cycle->count - 1;
  while (index > 0 && cycle->shots[index].stage > stage)
    index--;
  return index;
}

const BscCloud *bsc_cycle_prior(const BscCycle *cycle) {
  return cycle->shots[bsc_cycle_find(cycle, BSC_STAGE_PREDICTED)].cloud;
}

const BscSignal *bsc_cycle_signal(const BscCycle *cycle, size_t entry) {
  return &bsc_scenario_model(cycle->scenario)->signals[cycle->shots->cloud->channels[entry].signal];
}

const BscReading *bsc_cycle_reading(const BscCycle *cycle, size_t entry) {
  for (size_t i = 0; i < cycle->n_readings; i++)
    if (cycle->readings[i].entry == entry)
      return &cycle->readings[i];
  return NULL;
}

size_t bsc_cycle_unknown(const BscCycle *cycle, BscRole role) {
  const BscCloud *cloud = cycle->shots->cloud;
  for (size_t i = 0; i < cloud->size; i++)
    if (bsc_cycle_signal(cycle, i)->role == role &&
        bsc_scenario_lists(cycle->scenario, BSC_LIST_UNKNOWN, cloud->channels[i].signal))
      return i;
  return BSC_NONE;
}

void bsc_cycle_suggest(const BscCycle *cycle, size_t entries[2]) {
  const BscCloud *prior = bsc_cycle_prior(cycle);
  double best = -1;
  entries[1] = MIN(1, prior->size - 1);
  for (size_t i = 0; i < cycle->n_readings; i++) {
    const BscReading *reading = &cycle->readings[i];
    const double ratio = bsc_cloud_deviation(prior, reading->entry) / sqrt(reading->variance);
    if (ratio > best) {
      best = ratio;
      entries[1] = reading->entry;
    }
  }
  entries[0] = bsc_cycle_unknown(cycle, BSC_ROLE_PARAMETER);
  if (entries[0] == BSC_NONE || entries[0] == entries[1])
    entries[0] = entries[1] == 0 ? MIN(1, prior->size - 1) : 0;
}

size_t bsc_cycle_first_child(const BscCycle *cycle, size_t particle) {
  size_t low = 0, high = cycle->shots->cloud->count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (cycle->parents[middle] < particle)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

gboolean bsc_cycle_moved(const BscCycle *cycle, size_t index, size_t particle) {
  const BscCloud *before = cycle->shots[index - 1].cloud, *after = cycle->shots[index].cloud;
  for (size_t i = 0; i < after->size; i++)
    if (bsc_cloud_values(before, i)[particle] != bsc_cloud_values(after, i)[particle])
      return TRUE;
  return FALSE;
}

static gboolean has_particles(const BscCloud *cloud) {
  return cloud->is_particles && cloud->count > 0;
}

/* Whatever has blown up has no weight, or will have none once it is weighed. */
static gboolean counts(double weight, double a, double b) {
  return weight > 0 && fabs(a) + fabs(b) < 1e150;
}

double bsc_cloud_mean(const BscCloud *cloud, size_t entry) {
  const gboolean particles = has_particles(cloud);
  double sum = 0, total = 0, origin = NAN;
  for (size_t j = 0; j < (particles ? cloud->count : cloud->gaussians->len); j++) {
    const double weight = particles ? cloud->weights[j] : bsc_cloud_gaussian(cloud, j)->weight;
    const double value =
        particles ? bsc_cloud_values(cloud, entry)[j] : bsc_cloud_gaussian(cloud, j)->mean[entry];
    if (!counts(weight, value, 0))
      continue;
    origin = isnan(origin) ? value : origin;
    sum += weight * (value - origin);
    total += weight;
  }
  return origin + sum / total;
}

/* Over the cloud's Gaussians: the covariance within them, and `between` times that between them. */
static double mixture_covariance(const BscCloud *cloud, size_t a, size_t b, double between) {
  const double mean_a = bsc_cloud_mean(cloud, a), mean_b = bsc_cloud_mean(cloud, b);
  double sum = 0, total = 0;
  for (size_t i = 0; i < cloud->gaussians->len; i++) {
    const BscCloudGaussian *part = bsc_cloud_gaussian(cloud, i);
    if (!counts(part->weight, part->mean[a], part->mean[b]))
      continue;
    sum += part->weight * (part->covariance[a * cloud->size + b] +
                           between * (part->mean[a] - mean_a) * (part->mean[b] - mean_b));
    total += part->weight;
  }
  return total > 0 ? sum / total : 0;
}

double bsc_cloud_covariance(const BscCloud *cloud, size_t a, size_t b) {
  if (!has_particles(cloud))
    return mixture_covariance(cloud, a, b, 1);
  const double mean_a = bsc_cloud_mean(cloud, a), mean_b = bsc_cloud_mean(cloud, b);
  const double *x = bsc_cloud_values(cloud, a), *y = bsc_cloud_values(cloud, b);
  const double *spreads = a == b ? bsc_cloud_spreads(cloud, a) : NULL;
  double sum = 0, total = 0;
  for (size_t j = 0; j < cloud->count; j++) {
    if (!counts(cloud->weights[j], x[j], y[j]))
      continue;
    sum += cloud->weights[j] *
           ((x[j] - mean_a) * (y[j] - mean_b) + (spreads ? spreads[j] * spreads[j] : 0));
    total += cloud->weights[j];
  }
  return sum / total + (cloud->spreads && a != b ? mixture_covariance(cloud, a, b, 0) : 0);
}

double bsc_cloud_deviation(const BscCloud *cloud, size_t entry) {
  return sqrt(fmax(bsc_cloud_covariance(cloud, entry, entry), 0));
}

double bsc_cloud_ess(const BscCloud *cloud) {
  double squares = 0;
  for (size_t j = 0; j < cloud->count; j++)
    squares += cloud->weights[j] * cloud->weights[j];
  return 1 / squares;
}
