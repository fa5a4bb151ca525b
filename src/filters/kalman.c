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
  BscKalman *kalman = BSC_NEW(arena, BscKalman, 1);
  *kalman = (BscKalman){.filter = filter,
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
    kalman->may_settle = kalman->may_settle && !system->sensors[i].own_deviation;
  return kalman;
}

const BscGaussian *bsc_kalman_prior(const BscKalman *kalman) {
  return &kalman->prior;
}

static void unsettle(BscKalman *kalman) {
  kalman->state.steady = kalman->factored = FALSE;
  bsc_settling_restart(&kalman->settling);
}

/* Tuning goes on from a checkpoint with other variances. */
static void follow_noises(BscKalman *kalman) {
  const BscSystem *system = kalman->filter->system;
  for (size_t i = 0; i < kalman->n + system->n_measured; i++) {
    const double variance = i < kalman->n ? system->components[i].q
                                          : bsc_covariance_variance(&system->r, i - kalman->n);
    if (variance != kalman->noises[i])
      unsettle(kalman);
    kalman->noises[i] = variance;
  }
  kalman->restored = FALSE;
}

static void find_outputs(BscKalman *kalman) {
  if (kalman->affine->has_outputs)
    return;
  bsc_affine_find_outputs(kalman->affine);
  const size_t m = kalman->filter->system->n_measured;
  for (size_t j = 0; kalman->inputs && j < kalman->inputs->count; j++) {
    bsc_fill(kalman->vector, bsc_pitch(kalman->n), 0);
    kalman->vector[kalman->inputs->components[j]] = 1;
    kalman->affine->kernels->apply(&kalman->affine->sensed.on_components, kalman->vector, FALSE,
                                   kalman->values);
    memcpy(kalman->inputs->slopes + j * m, kalman->values, m * sizeof(double));
  }
}

/* A run that diverged leaves NaN beyond the vectors' ends too. */
static void start_afresh(BscKalman *kalman) {
  find_outputs(kalman);
  bsc_fill(kalman->prior.mean + kalman->n, bsc_pitch(kalman->n) - kalman->n, 0);
  bsc_fill(kalman->miss, kalman->filter->system->n_measured, 0);
  kalman->factored = FALSE;
}

/* The posterior starts again with other correlation times. */
static void follow_lengths(BscKalman *kalman) {
  const BscComponent *components = kalman->filter->system->components;
  for (size_t i = 0; i < kalman->n; i++) {
    kalman->affine->has_usual &= components[i].length == kalman->lengths[i];
    kalman->lengths[i] = components[i].length;
  }
}

void bsc_kalman_reset(BscKalman *kalman) {
  if (kalman->filter->system->holds_parameters)
    kalman->affine->has_usual = kalman->affine->has_outputs = FALSE;
  follow_lengths(kalman);
  start_afresh(kalman);
  bsc_sigma_prior(kalman->sigma, &kalman->prior);
  bsc_gaussian_copy(kalman->estimate, &kalman->prior);
  follow_noises(kalman);
  unsettle(kalman);
}

/* The root of the columns' squares plus a noise on the first entries: by Cholesky, or where that
 * loses digits, by rotations, which spoil the columns. Returns whether it was the first. */
static gboolean factor(const BscKalman *kalman, size_t size, const BscCovariance *noise,
                       double scale, double *root) {
  const size_t pitch = bsc_pitch(size);
  kalman->sigma->matrix->squares(kalman->columns, kalman->n, size, root);
  bsc_covariance_add(noise, NULL, noise->size, scale * scale, root, pitch);
  if (kalman->sigma->matrix->try_cholesky(root, size))
    return TRUE;
  bsc_root_of_columns(kalman->columns, kalman->n, size, noise, scale, root);
  return FALSE;
}

void bsc_kalman_predict(BscKalman *kalman, const BscStep *step, double scale) {
  const BscPacked *transition =
      bsc_affine_advance(kalman->affine, step, kalman->estimate->mean, kalman->prior.mean);
  if (kalman->restored)
    follow_noises(kalman);
  if (step->dt != kalman->filter->system->sampling.dt)
    unsettle(kalman);
  if (kalman->state.steady)
    return;
  kalman->factored = FALSE;
  kalman->affine->kernels->apply_to_root(transition, kalman->estimate->root, kalman->columns);
  const gboolean precise = factor(kalman, kalman->n, &step->noise, scale, kalman->prior.root);
  if (!precise || bsc_root_nears_rounding(kalman->prior.root, kalman->n, kalman->prior.mean))
    bsc_root_raise_pivots(kalman->prior.root, kalman->n, kalman->n, kalman->prior.mean,
                          kalman->vector);
}

static gboolean has_channels(const BscKalman *kalman, const BscMeasurement *measurement) {
  return kalman->state.count == measurement->count &&
         memcmp(kalman->channels, measurement->channel, measurement->count * sizeof(size_t)) == 0;
}

static void factor_joint(BscKalman *kalman, const BscMeasurement *measurement) {
  const BscPacked *sensed = &kalman->affine->sensed.on_components;
  const size_t m = measurement->count, n = kalman->n, pitch = bsc_pitch(m + n);
  kalman->affine->kernels->apply_to_root(sensed, kalman->prior.root, kalman->mapped);
  for (size_t k = 0; k < n; k++) {
    double *column = kalman->columns + k * pitch;
    for (size_t i = 0; i < m; i++)
      column[i] = kalman->mapped[k * bsc_pitch(sensed->rows) + measurement->channel[i]];
    memcpy(column + m, kalman->prior.root + k * bsc_pitch(n), n * sizeof *column);
  }
  factor(kalman, m + n, &measurement->noise, 1, kalman->joint);
  for (size_t i = 0; i < m; i++)
    kalman->innovation_variance[i] = bsc_root_covariance(kalman->joint, m + n, i, i);
  if (kalman->inputs) {
    bsc_free_inputs_prepare(kalman->inputs, measurement, kalman->joint);
    bsc_free_inputs_narrow(kalman->inputs, kalman->joint, kalman->innovation_variance);
  }
}

/* In place, from the innovations at its start. Sets the NIS and the log-likelihood. */
static void whiten(const BscKalman *kalman, double *vector, BscMoments *moments) {
  const size_t m = kalman->state.count;
  bsc_fill(vector + m, kalman->n, 0);
  moments->log_likelihood = bsc_root_whiten(kalman->joint, m + kalman->n, m, vector, &moments->nis);
  if (kalman->inputs)
    bsc_free_inputs_fit(kalman->inputs, vector, moments);
}

static void find_gain(BscKalman *kalman) {
  const size_t m = kalman->state.count, size = m + kalman->n;
  BscMoments moments = {0};
  for (size_t j = 0; j <= m; j++) {
    double *column = kalman->columns + j * size;
    for (size_t i = 0; i < m; i++)
      column[i] = i == j;
    whiten(kalman, column, &moments);
  }
  bsc_packed_set(&kalman->gain, size, m, kalman->columns, 1, size);
  kalman->log_constant = moments.log_likelihood;
}

static void take_channels(BscKalman *kalman, const BscMeasurement *measurement) {
  if (!has_channels(kalman, measurement)) {
    unsettle(kalman);
    kalman->state.count = measurement->count;
    memcpy(kalman->channels, measurement->channel, measurement->count * sizeof(size_t));
    bsc_fill(kalman->miss, kalman->filter->system->n_measured, 0);
  }
  if (kalman->factored)
    return;
  factor_joint(kalman, measurement);
  kalman->factored = TRUE;
  if (kalman->state.steady)
    find_gain(kalman);
}

void bsc_kalman_forecast(BscKalman *kalman, const BscMeasurement *measurement) {
  BscMoments *moments = &kalman->filter->moments;
  const size_t m = measurement->count;
  take_channels(kalman, measurement);
  bsc_affine_observe(kalman->affine, &kalman->affine->sensed, measurement->at, kalman->prior.mean,
                     kalman->values);
  for (size_t i = 0; i < m; i++) {
    moments->innovation[i] = kalman->miss[i] =
        measurement->value[i] - kalman->values[measurement->channel[i]];
    moments->innovation_variance[i] = kalman->innovation_variance[i];
  }
  if (kalman->state.steady) {
    kalman->affine->kernels->apply(&kalman->gain, kalman->miss, FALSE, kalman->vector);
    moments->nis = bsc_dot(kalman->vector, kalman->vector, m);
    moments->log_likelihood = kalman->log_constant - moments->nis / 2;
  } else {
    whiten(kalman, memcpy(kalman->vector, kalman->miss, m * sizeof(double)), moments);
  }
  if (kalman->inputs)
    bsc_free_inputs_leftover(kalman->inputs, kalman->joint, kalman->vector, moments);
}

static void find_posterior(BscKalman *kalman) {
  const size_t m = kalman->state.count, n = kalman->n, outputs = kalman->filter->system->n_derived;
  double *root = kalman->estimate->root, *variance = kalman->filter->moments.variance;
  for (size_t i = 0; i < n; i++)
    memcpy(root + i * bsc_pitch(n), kalman->joint + (m + i) * bsc_pitch(m + n) + m,
           n * sizeof *root);
  if (kalman->inputs)
    bsc_free_inputs_widen(kalman->inputs, root);
  kalman->sigma->matrix->variances(root, n, kalman->values);
  memcpy(variance, kalman->values, n * sizeof *variance);
  kalman->affine->kernels->apply_to_root(&kalman->affine->derived.on_components, root,
                                         kalman->mapped);
  bsc_fill(variance + n, outputs, 0);
  for (size_t k = 0; k < n; k++)
    for (size_t i = 0; i < outputs; i++)
      variance[n + i] += pow(kalman->mapped[k * bsc_pitch(outputs) + i], 2);
}

/* By the variances, and by the columns of the joint root that make the gain, each entry against its
 * row's deviation. The outputs play no part, so which are reported changes no result. */
static gboolean has_settled(BscKalman *kalman) {
  if (!kalman->may_settle || (kalman->inputs && kalman->inputs->guessed) ||
      !bsc_settling_is_due(&kalman->settling))
    return FALSE;
  const size_t m = kalman->state.count, size = m + kalman->n;
  const double *variance = kalman->filter->moments.variance;
  double *values = kalman->columns, *scales = values + (m + 1) * size;
  for (size_t i = 0; i < size; i++) {
    const double deviation = sqrt(bsc_root_covariance(kalman->joint, size, i, i));
    for (size_t j = 0; j < m; j++) {
      values[j * size + i] = kalman->joint[j * bsc_pitch(size) + i];
      scales[j * size + i] = deviation;
    }
    values[m * size + i] = scales[m * size + i] = i < kalman->n ? variance[i] : 0;
  }
  return bsc_settling_show(&kalman->settling, values, scales, (m + 1) * size);
}

void bsc_kalman_correct(BscKalman *kalman, const BscMeasurement *measurement) {
  BscMoments *moments = &kalman->filter->moments;
  const size_t n = kalman->n;
  bsc_kalman_forecast(kalman, measurement);
  const double *restrict prior = kalman->prior.mean, *restrict tail =
                                                         kalman->vector + measurement->count;
  double *restrict mean = kalman->estimate->mean, *restrict reported = moments->mean;
  for (size_t i = 0; i < n; i++)
    reported[i] = mean[i] = prior[i] - tail[i];
  bsc_affine_observe(kalman->affine, &kalman->affine->derived, measurement->at, mean,
                     kalman->values);
  memcpy(reported + n, kalman->values, kalman->filter->system->n_derived * sizeof(double));
  moments->steady = kalman->state.steady;
  if (kalman->state.steady)
    return;
  find_posterior(kalman);
  kalman->state.steady = has_settled(kalman);
  if (kalman->state.steady)
    find_gain(kalman);
}

/* The joint root and the gain follow from these, to the same bits. */
void bsc_kalman_archive(BscKalman *kalman, BscArchive *archive) {
  bsc_gaussian_archive(&kalman->prior, archive);
  bsc_archive_visit(archive, &kalman->state, sizeof kalman->state);
  bsc_archive_visit(archive, kalman->channels, kalman->filter->system->n_measured * sizeof(size_t));
  bsc_archive_visit(archive, kalman->noises,
                    (kalman->n + kalman->filter->system->n_measured) * sizeof(double));
  kalman->restored = kalman->restored || archive->loading;
  bsc_settling_archive(&kalman->settling, archive);
  if (archive->loading)
    start_afresh(kalman);
}
