/* When to resample, and what it leaves. */
#include "filters/swarm.h"

#include <math.h>
#include <string.h>

static void normalise(const BscSwarm *swarm, double *weights) {
  for (size_t b = 0; b < swarm->n_blocks; b++) {
    const size_t end = MIN((b + 1) * BSC_BLOCK, swarm->particles.lanes);
    for (size_t j = b * BSC_BLOCK; j < end; j++)
      weights[j] = swarm->weights[j] * swarm->sums[b].factor;
  }
}

/* `weights` is scratch. A handful of effective particles says nothing of the covariance, and a
 * jitter of zero would last for good, so then all the live particles count alike. */
static void fit_parameters(BscSwarm *swarm, double *weights) {
  const size_t p = swarm->n_parameters;
  const gboolean degenerate = swarm->filter.moments.ess < (double)p + 2;
  normalise(swarm, weights);
  for (size_t j = 0; degenerate && j < swarm->count; j++)
    weights[j] = isfinite(swarm->log_weights[j]) ? 1 / (double)swarm->count : 0;
  for (size_t i = 0; i < p; i++)
    swarm->parameter_mean[i] = swarm->filter.moments.mean[swarm->parameters[i]];
  for (size_t i = 0; i < p; i++)
    for (size_t j = i; j < p; j++)
      swarm->parameter_root[i * bsc_pitch(p) + j] = swarm->matrix->comoment(
          weights, bsc_batch_row(swarm->particles, swarm->parameters[i]), swarm->parameter_mean[i],
          bsc_batch_row(swarm->particles, swarm->parameters[j]), swarm->parameter_mean[j],
          swarm->particles.lanes);
  swarm->matrix->cholesky(swarm->parameter_root, p);
}

static void choose_parents(BscSwarm *swarm) {
  /* The ancestors' storage is free until the copies are made. */
  double *weights = swarm->ancestors.values;
  if (swarm->shrinkage < 1)
    fit_parameters(swarm, weights);
  normalise(swarm, weights);
  bsc_resample(swarm->resampling,
               bsc_swarm_stream(swarm, "resample", swarm->filter.measurement.row), swarm->count,
               weights, swarm->parents);
  for (size_t j = swarm->count; j < swarm->particles.lanes; j++)
    swarm->parents[j] = swarm->parents[0];
}

/* Numbers the labels from 0 again, handing them from parents to children. Returns their count. */
static size_t relabel(BscSwarm *swarm, const uint32_t *parents) {
  uint32_t count = 0, *labels = swarm->new_labels;
  memset(swarm->label_map, 0, 2 * swarm->count * sizeof(uint32_t));
  for (size_t j = 0; j < swarm->count; j++) {
    uint32_t *known = &swarm->label_map[swarm->labels[parents ? parents[j] : j]];
    count += *known == 0;
    *known = *known == 0 ? count : *known;
    labels[j] = *known - 1;
  }
  swarm->new_labels = swarm->labels;
  swarm->labels = labels;
  return count;
}

static size_t count_parents(const BscSwarm *swarm) {
  size_t count = 1;
  for (size_t j = 1; j < swarm->count; j++)
    count += swarm->parents[j] != swarm->parents[j - 1];
  return count;
}

void bsc_swarm_select(BscSwarm *swarm) {
  BscMoments *moments = &swarm->filter.moments;
  const gboolean may_have_mutated = moments->resampled;
  /* A NaN, from a swarm with no live particle, fails the comparison. */
  moments->resampled = moments->ess < swarm->resample_below * (double)swarm->count;
  if (moments->resampled)
    choose_parents(swarm);
  if (!swarm->labels)
    moments->distinct = moments->resampled ? count_parents(swarm) : swarm->count;
  else if (moments->resampled || may_have_mutated)
    moments->distinct = relabel(swarm, moments->resampled ? swarm->parents : NULL);
  if (swarm->filter.observer)
    bsc_stage_report(&swarm->filter, BSC_STAGE_SELECTED, swarm->show,
                     moments->resampled ? swarm->parents : NULL);
}
