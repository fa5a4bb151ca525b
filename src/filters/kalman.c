/* With P = L L', the steps are those of gaussian.c, with matrices in place of points:
 *
 *   P⁻ = (F L)(F L)' + Q        [Pyy Pyx; Pxy P⁻] = [C L⁻; L⁻][C L⁻; L⁻]' + R
 *
 * Neither depends on the readings. So while the rows are alike they settle, and from then on a row
 * moves only the mean, by the steady gain. Any other step, or other sensors, resume the full steps
 * from the settled roots. */
#include "filters/kalman.h"

#include "filters/settling.h"
#include "models/affine.h"
#include "numerics/dot.h"

#include <math.h>

struct BscKalman {
  BscFilter *filter;
  BscSigma *sigma;
  BscAffine *affine;
  BscFreeInputs *inputs;
  BscGaussian prior, *estimate;
  size_t n;
  gboolean may_settle; /* Q and R are the same in every row */
  struct {
    gboolean steady;
    size_t count; /* of the channels that `joint` is for */
  } state;
  size_t *channels;
  double *noises;    /* the variances of Q and R that the rows since the start have had */
  double *lengths;   /* of the Matérn processes, in the transition that is kept */
  gboolean restored; /* since the last prediction */
  gboolean factored; /* whether `joint` belongs to the prior's root and those channels */
  double *joint, *innovation_variance;
  BscSettling settling;
  BscPacked gain;      /* from the innovations to their whitened vector, once it is steady */
  double log_constant; /* the log-likelihood of no innovation, likewise */
  double *columns, *mapped, *values, *miss, *vector;
};

static gboolean is_allowed = TRUE;

void bsc_kalman_allow(gboolean allowed) {
  is_allowed = allowed;
}

gboolean bsc_kalman_applies(const BscSystem *system) {
  return is_allowed && bsc_system_is_affine(system);
}

static double *matrix_new(BscArena *arena, size_t rows, size_t size) {
  return BSC_NEW(arena, double, (rows * bsc_pitch(size)));
}

BscKalman *bsc_kalman_new(BscFilter *filter, BscSigma *sigma, BscGaussian *estimate,
                          BscFreeInputs *inputs) {
  const BscSystem *system = filter->system;
  if (!bsc_kalman_applies(system))
    return NULL;
  BscArena *arena = filter->arena;
  const size_t n = system->size, m = system->n_measured, outputs = MAX(m, system->n_derived);
  BscKalman *self = BSC_NEW(arena, BscKalman, 1);
  *self = (BscKalman){.filter = filter,
                      .sigma = sigma,
                      .affine = bsc_affine_new(arena, sigma->evaluator),
                      .inputs = inputs,
                      .prior = bsc_gaussian_new(arena, n),
                      .estimate = estimate,
                      .n = n,
                      .may_settle = filter->options.matching == BSC_MATCH_NONE,
                      .channels = BSC_NEW(arena, size_t, m),
                      .noises = BSC_NEW(arena, double, n + m),
                      .lengths = BSC_NEW(arena, double, n),
                      .joint = matrix_new(arena, m + n, m + n),
                      .innovation_variance = BSC_NEW(arena, double, m),
                      .settling = bsc_settling_new(arena, (m + 1) * (m + n)),
                      .gain = bsc_packed_new(arena, m + n, m),
                      .columns = matrix_new(arena, MAX(n, 2 * (m + 1)), m + n),
                      .mapped = matrix_new(arena, n, outputs),
                      .values = matrix_new(arena, 1, MAX(n, outputs)),
                      .miss = matrix_new(arena, 1, m),
                      .vector = matrix_new(arena, 1, m + n)};
  for (size_t i = 0; i < m; i++)
    self->may_settle = self->may_settle && !system->sensors[i].own_deviation;
  return self;
}

const BscGaussian *bsc_kalman_prior(const BscKalman *self) {
  return &self->prior;
}

static void unsettle(BscKalman *self) {
  self->state.steady = self->factored = FALSE;
  bsc_settling_restart(&self->settling);
}

/* Tuning goes on from a checkpoint with other variances. */
static void follow_noises(BscKalman *self) {
  const BscSystem *system = self->filter->system;
  for (size_t i = 0; i < self->n + system->n_measured; i++) {
    const double variance =
        i < self->n ? system->components[i].q : bsc_covariance_variance(&system->r, i - self->n);
    if (variance != self->noises[i])
      unsettle(self);
    self->noises[i] = variance;
  }
  self->restored = FALSE;
}

static void find_outputs(BscKalman *self) {
  if (self->affine->has_outputs)
    return;
  bsc_affine_find_outputs(self->affine);
  const size_t m = self->filter->system->n_measured;
  for (size_t j = 0; self->inputs && j < self->inputs->count; j++) {
    bsc_fill(self->vector, bsc_pitch(self->n), 0);
    self->vector[self->inputs->components[j]] = 1;
    self->affine->kernels->apply(&self->affine->sensed.on_components, self->vector, FALSE,
                                 self->values);
    memcpy(self->inputs->slopes + j * m, self->values, m * sizeof(double));
  }
}

/* A run that diverged leaves NaN beyond the vectors' ends too. */
static void start_afresh(BscKalman *self) {
  find_outputs(self);
  bsc_fill(self->prior.mean + self->n, bsc_pitch(self->n) - self->n, 0);
  bsc_fill(self->miss, self->filter->system->n_measured, 0);
  self->factored = FALSE;
}

/* The posterior starts again with other correlation times. */
static void follow_lengths(BscKalman *self) {
  const BscComponent *components = self->filter->system->components;
  for (size_t i = 0; i < self->n; i++) {
    self->affine->has_usual &= components[i].length == self->lengths[i];
    self->lengths[i] = components[i].length;
  }
}

void bsc_kalman_reset(BscKalman *self) {
  follow_lengths(self);
  start_afresh(self);
  bsc_sigma_prior(self->sigma, &self->prior);
  bsc_gaussian_copy(self->estimate, &self->prior);
  follow_noises(self);
  unsettle(self);
}

/* The root of the columns' squares plus a noise on the first entries: by Cholesky, or where that
 * loses digits, by rotations, which spoil the columns. Returns whether it was the first. */
static gboolean factor(const BscKalman *self, size_t size, const BscCovariance *noise, double scale,
                       double *root) {
  const size_t pitch = bsc_pitch(size);
  self->sigma->matrix->squares(self->columns, self->n, size, root);
  bsc_covariance_add(noise, NULL, noise->size, scale * scale, root, pitch);
  if (self->sigma->matrix->try_cholesky(root, size))
    return TRUE;
  bsc_root_of_columns(self->columns, self->n, size, noise, scale, root);
  return FALSE;
}

void bsc_kalman_predict(BscKalman *self, const BscStep *step, double scale) {
  const BscPacked *transition =
      bsc_affine_advance(self->affine, step, self->estimate->mean, self->prior.mean);
  if (self->restored)
    follow_noises(self);
  if (step->dt != self->filter->system->sampling.dt)
    unsettle(self);
  if (self->state.steady)
    return;
  self->factored = FALSE;
  self->affine->kernels->apply_to_root(transition, self->estimate->root, self->columns);
  const gboolean precise = factor(self, self->n, &step->noise, scale, self->prior.root);
  if (!precise || bsc_root_nears_rounding(self->prior.root, self->n, self->prior.mean))
    bsc_root_raise_pivots(self->prior.root, self->n, self->n, self->prior.mean, self->vector);
}

static gboolean has_channels(const BscKalman *self, const BscMeasurement *measurement) {
  return self->state.count == measurement->count &&
         memcmp(self->channels, measurement->channel, measurement->count * sizeof(size_t)) == 0;
}

static void factor_joint(BscKalman *self, const BscMeasurement *measurement) {
  const BscPacked *sensed = &self->affine->sensed.on_components;
  const size_t m = measurement->count, n = self->n, pitch = bsc_pitch(m + n);
  self->affine->kernels->apply_to_root(sensed, self->prior.root, self->mapped);
  for (size_t k = 0; k < n; k++) {
    double *column = self->columns + k * pitch;
    for (size_t i = 0; i < m; i++)
      column[i] = self->mapped[k * bsc_pitch(sensed->rows) + measurement->channel[i]];
    memcpy(column + m, self->prior.root + k * bsc_pitch(n), n * sizeof *column);
  }
  factor(self, m + n, &measurement->noise, 1, self->joint);
  for (size_t i = 0; i < m; i++)
    self->innovation_variance[i] = bsc_root_covariance(self->joint, m + n, i, i);
  if (self->inputs) {
    bsc_free_inputs_prepare(self->inputs, measurement, self->joint);
    bsc_free_inputs_narrow(self->inputs, self->joint, self->innovation_variance);
  }
}

/* In place, from the innovations at its start. Sets the NIS and the log-likelihood. */
static void whiten(const BscKalman *self, double *vector, BscMoments *moments) {
  const size_t m = self->state.count;
  bsc_fill(vector + m, self->n, 0);
  moments->log_likelihood = bsc_root_whiten(self->joint, m + self->n, m, vector, &moments->nis);
  if (self->inputs)
    bsc_free_inputs_fit(self->inputs, vector, moments);
}

static void find_gain(BscKalman *self) {
  const size_t m = self->state.count, size = m + self->n;
  BscMoments moments = {0};
  for (size_t j = 0; j <= m; j++) {
    double *column = self->columns + j * size;
    for (size_t i = 0; i < m; i++)
      column[i] = i == j;
    whiten(self, column, &moments);
  }
  bsc_packed_set(&self->gain, size, m, self->columns, 1, size);
  self->log_constant = moments.log_likelihood;
}

static void take_channels(BscKalman *self, const BscMeasurement *measurement) {
  if (!has_channels(self, measurement)) {
    unsettle(self);
    self->state.count = measurement->count;
    memcpy(self->channels, measurement->channel, measurement->count * sizeof(size_t));
    bsc_fill(self->miss, self->filter->system->n_measured, 0);
  }
  if (self->factored)
    return;
  factor_joint(self, measurement);
  self->factored = TRUE;
  if (self->state.steady)
    find_gain(self);
}

void bsc_kalman_forecast(BscKalman *self, const BscMeasurement *measurement) {
  BscMoments *moments = &self->filter->moments;
  const size_t m = measurement->count;
  take_channels(self, measurement);
  bsc_affine_observe(self->affine, &self->affine->sensed, measurement->at, self->prior.mean,
                     self->values);
  for (size_t i = 0; i < m; i++) {
    moments->innovation[i] = self->miss[i] =
        measurement->value[i] - self->values[measurement->channel[i]];
    moments->innovation_variance[i] = self->innovation_variance[i];
  }
  if (self->state.steady) {
    self->affine->kernels->apply(&self->gain, self->miss, FALSE, self->vector);
    moments->nis = bsc_dot(self->vector, self->vector, m);
    moments->log_likelihood = self->log_constant - moments->nis / 2;
  } else {
    whiten(self, memcpy(self->vector, self->miss, m * sizeof(double)), moments);
  }
  if (self->inputs)
    bsc_free_inputs_leftover(self->inputs, self->joint, self->vector, moments);
}

static void find_posterior(BscKalman *self) {
  const size_t m = self->state.count, n = self->n, outputs = self->filter->system->n_derived;
  double *root = self->estimate->root, *variance = self->filter->moments.variance;
  for (size_t i = 0; i < n; i++)
    memcpy(root + i * bsc_pitch(n), self->joint + (m + i) * bsc_pitch(m + n) + m, n * sizeof *root);
  if (self->inputs)
    bsc_free_inputs_widen(self->inputs, root);
  self->sigma->matrix->variances(root, n, self->values);
  memcpy(variance, self->values, n * sizeof *variance);
  self->affine->kernels->apply_to_root(&self->affine->derived.on_components, root, self->mapped);
  bsc_fill(variance + n, outputs, 0);
  for (size_t k = 0; k < n; k++)
    for (size_t i = 0; i < outputs; i++)
      variance[n + i] += pow(self->mapped[k * bsc_pitch(outputs) + i], 2);
}

/* By the variances, and by the columns of the joint root that make the gain, each entry against its
 * row's deviation. The outputs play no part, so which are reported changes no result. */
static gboolean has_settled(BscKalman *self) {
  if (!self->may_settle || (self->inputs && self->inputs->guessed) ||
      !bsc_settling_is_due(&self->settling))
    return FALSE;
  const size_t m = self->state.count, size = m + self->n;
  const double *variance = self->filter->moments.variance;
  double *values = self->columns, *scales = values + (m + 1) * size;
  for (size_t i = 0; i < size; i++) {
    const double deviation = sqrt(bsc_root_covariance(self->joint, size, i, i));
    for (size_t j = 0; j < m; j++) {
      values[j * size + i] = self->joint[j * bsc_pitch(size) + i];
      scales[j * size + i] = deviation;
    }
    values[m * size + i] = scales[m * size + i] = i < self->n ? variance[i] : 0;
  }
  return bsc_settling_show(&self->settling, values, scales, (m + 1) * size);
}

void bsc_kalman_correct(BscKalman *self, const BscMeasurement *measurement) {
  BscMoments *moments = &self->filter->moments;
  const size_t n = self->n;
  bsc_kalman_forecast(self, measurement);
  const double *restrict prior = self->prior.mean, *restrict tail =
                                                       self->vector + measurement->count;
  double *restrict mean = self->estimate->mean, *restrict reported = moments->mean;
  for (size_t i = 0; i < n; i++)
    reported[i] = mean[i] = prior[i] - tail[i];
  bsc_affine_observe(self->affine, &self->affine->derived, measurement->at, mean, self->values);
  memcpy(reported + n, self->values, self->filter->system->n_derived * sizeof(double));
  moments->steady = self->state.steady;
  if (self->state.steady)
    return;
  find_posterior(self);
  self->state.steady = has_settled(self);
  if (self->state.steady)
    find_gain(self);
}

/* The joint root and the gain follow from these, to the same bits. */
void bsc_kalman_archive(BscKalman *self, BscArchive *archive) {
  bsc_gaussian_archive(&self->prior, archive);
  bsc_archive_visit(archive, &self->state, sizeof self->state);
  bsc_archive_visit(archive, self->channels, self->filter->system->n_measured * sizeof(size_t));
  bsc_archive_visit(archive, self->noises,
                    (self->n + self->filter->system->n_measured) * sizeof(double));
  self->restored = self->restored || archive->loading;
  bsc_settling_archive(&self->settling, archive);
  if (archive->loading)
    start_afresh(self);
}
