#include "filters/gaussian.h"

#include "numerics/angle.h"

#include <math.h>
#include <string.h>

static size_t root_bytes(size_t size) {
  return size * bsc_pitch(size) * sizeof(double);
}

BscGaussian bsc_gaussian_new(BscArena *arena, size_t size) {
  return (BscGaussian){size, BSC_NEW(arena, double, bsc_pitch(size)),
                       bsc_arena_alloc(arena, 1, root_bytes(size))};
}

void bsc_gaussian_copy(BscGaussian *to, const BscGaussian *from) {
  memcpy(to->mean, from->mean, from->size * sizeof(double));
  memcpy(to->root, from->root, root_bytes(from->size));
}

void bsc_gaussian_archive(BscGaussian *gaussian, BscArchive *archive) {
  bsc_archive_visit(archive, gaussian->mean, gaussian->size * sizeof(double));
  bsc_archive_visit(archive, gaussian->root, root_bytes(gaussian->size));
}

size_t bsc_gaussian_distance(const BscGaussian *gaussian, size_t count, double *error,
                             double *scratch, double *distance) {
  const size_t pitch = bsc_pitch(count);
  gboolean thin = FALSE;
  for (size_t i = 0; i < count; i++) {
    const double *column = gaussian->root + i * bsc_pitch(gaussian->size);
    memcpy(scratch + i * pitch, column, count * sizeof *column);
    thin = thin || column[i] * column[i] <
                       BSC_PIVOT_FLOOR * bsc_root_covariance(gaussian->root, gaussian->size, i, i);
  }
  /* Cholesky's method drops the directions that only the square-root form can resolve. */
  for (size_t i = 0; thin && i < count; i++)
    for (size_t j = i; j < count; j++)
      scratch[i * pitch + j] = bsc_root_covariance(gaussian->root, gaussian->size, i, j);
  if (thin)
    BSC_KERNELS(bsc_matrix_kernels)->cholesky(scratch, count);
  size_t rank = 0;
  for (size_t i = 0; i < count; i++)
    rank += scratch[i * pitch + i] != 0;
  bsc_root_whiten(scratch, count, count, error, distance);
  return rank;
}

gboolean bsc_sigma_init(BscSigma *sigma, BscFilter *filter, BscRuleOptions rule, BscGroup groups,
                        GError **error) {
  const BscSystem *system = filter->system;
  BscArena *arena = filter->arena;
  sigma->system = system;
  sigma->evaluator = bsc_evaluator_new(arena, system);
  sigma->matrix = BSC_KERNELS(bsc_matrix_kernels);
  sigma->repairs = &filter->repairs;
  sigma->components = BSC_NEW(arena, size_t, system->size);
  sigma->size = bsc_system_select(system, groups, sigma->components);
  sigma->bounds = bsc_bounds_new(arena, system, sigma->components, sigma->size);
  if (!bsc_rule_init(&sigma->rule, arena, rule, sigma->size, error))
    return FALSE;
  const size_t most = system->n_measured + sigma->size, count = sigma->rule.count;
  sigma->points = bsc_arena_batch(arena, system->n_sources, count);
  sigma->deviations = bsc_batch_from(bsc_arena_batch(arena, most, count), system->n_measured);
  sigma->prior = bsc_covariance_new(arena, sigma->size, bsc_covariance_is_full(&system->p0));
  sigma->square_root =
      bsc_square_root_new(arena, &sigma->rule, MAX(system->n_measured, sigma->size));
  sigma->takes_roots = !bsc_filter_class_has(filter->class, BSC_FILTER_PARTICLES);
  sigma->mean = BSC_NEW(arena, double, most);
  sigma->vector = BSC_NEW(arena, double, most);
  sigma->covariance = bsc_arena_alloc(arena, 1, root_bytes(most));
  sigma->joint = bsc_arena_alloc(arena, 1, root_bytes(most));
  sigma->scratch = BSC_NEW(arena, double, (sigma->points.lanes * bsc_pitch(most + 1)));
  return TRUE;
}

void bsc_sigma_prior(BscSigma *sigma, BscGaussian *out) {
  BscCovariance *prior = &sigma->prior;
  bsc_covariance_select(&sigma->system->p0, sigma->components, sigma->size, prior);
  memset(out->root, 0, root_bytes(sigma->size));
  for (size_t i = 0; i < sigma->size; i++) {
    out->mean[i] = sigma->system->components[sigma->components[i]].mean;
    for (size_t j = bsc_covariance_first(prior, i); j <= i; j++)
      out->root[j * bsc_pitch(sigma->size) + i] = bsc_covariance_root_at(prior, i, j);
  }
}

void bsc_sigma_hold(BscSigma *sigma, const BscSigma *other, const BscGaussian *gaussian) {
  for (size_t i = 0; i < other->size; i++)
    bsc_fill(bsc_batch_row(sigma->points, other->components[i]), sigma->points.lanes,
             gaussian->mean[i]);
}

/* Points on the axes are columns of the root. From this size on, copying them beats the product. */
enum { COPY_COLUMNS_FROM = 24 };

static void copy_columns(BscSigma *sigma, const BscGaussian *gaussian) {
  const size_t n = sigma->size;
  for (size_t i = 0; i < n; i++) {
    double *row =
        memset(bsc_batch_row(sigma->deviations, i), 0, sigma->deviations.lanes * sizeof(double));
    double *plus = row + sigma->rule.count - 2 * n, *minus = plus + n;
    for (size_t k = 0; k <= i; k++) {
      plus[k] = sigma->rule.radius * gaussian->root[k * bsc_pitch(n) + i];
      minus[k] = -plus[k];
    }
  }
}

void bsc_sigma_draw(BscSigma *sigma, const BscGaussian *gaussian) {
  if (sigma->rule.radius != 0 && sigma->size >= COPY_COLUMNS_FROM)
    copy_columns(sigma, gaussian);
  else
    sigma->matrix->apply_root(gaussian->root, sigma->size, sigma->rule.points, sigma->deviations);
  sigma->matrix->shift_rows(sigma->deviations, gaussian->mean, sigma->size, sigma->points,
                            sigma->components);
}

static void unwrap(const BscSigma *sigma, const size_t *sources, size_t count) {
  for (size_t i = 0; sigma->system->source_periods && i < count; i++) {
    const double period = bsc_system_source_period(sigma->system, sources[i]);
    if (period > 0)
      bsc_unwrap_points(bsc_batch_row(sigma->points, sources[i]), sigma->rule.count, 1,
                        bsc_rule_is_centred(&sigma->rule), period);
  }
}

static double centre(const BscSigma *sigma, size_t source, double *deviations) {
  unwrap(sigma, &source, 1);
  return sigma->matrix->centre(bsc_batch_row(sigma->points, source), sigma->rule.mean_weights,
                               sigma->points.lanes, deviations);
}

static void find_covariance(BscSigma *sigma, BscBatch deviations, size_t size) {
  sigma->matrix->gram(deviations, size, sigma->rule.covariance_weights, sigma->rule.count,
                      sigma->scratch, sigma->covariance);
}

void bsc_sigma_propagate(BscSigma *sigma, const BscStep *step) {
  bsc_evaluator_advance(sigma->evaluator, step, sigma->points);
  unwrap(sigma, sigma->components, sigma->size);
  sigma->matrix->centre_rows(sigma->points, sigma->components, sigma->size,
                             sigma->rule.mean_weights, sigma->mean, sigma->deviations);
  find_covariance(sigma, sigma->deviations, sigma->size);
}

/* Factors `joint`, the covariance of the transition, in place: by Cholesky, or if that loses
 * digits, in the square-root form. Returns the number of repairs. */
static size_t factor(BscSigma *sigma, const BscTransition *transition, double *joint) {
  const size_t size = transition->size + (transition->root ? sigma->size : 0);
  if (!sigma->takes_roots)
    return sigma->matrix->cholesky(joint, size);
  return sigma->matrix->try_cholesky(joint, size)
             ? 0
             : bsc_square_root_factor(&sigma->square_root, transition, joint);
}

void bsc_sigma_add_noise(BscSigma *sigma, const BscStep *step, BscNoisePart noise,
                         BscGaussian *out) {
  for (size_t i = 0; i < sigma->size; i++)
    out->mean[i] =
        sigma->mean[i] +
        (noise.offset != 0 ? noise.offset * bsc_covariance_shift(&step->noise, sigma->components[i])
                           : 0);
  memcpy(out->root, sigma->covariance, root_bytes(sigma->size));
  bsc_covariance_add(&step->noise, sigma->components, sigma->size, noise.scale * noise.scale,
                     out->root, bsc_pitch(sigma->size));
  const BscTransition transition = {
      &sigma->rule,      sigma->deviations,         sigma->size,        &step->noise,
      sigma->components, noise.scale * noise.scale, .mean = sigma->mean};
  *sigma->repairs += factor(sigma, &transition, out->root);
}

/* Those of `count` channels, and below them the components'. */
static BscBatch joint_deviations(const BscSigma *sigma, size_t count) {
  BscBatch joint = sigma->deviations;
  joint.values -= count * joint.stride;
  return joint;
}

void bsc_sigma_observe(BscSigma *sigma, const BscMeasurement *measurement) {
  const BscBatch joint = joint_deviations(sigma, measurement->count);
  bsc_evaluator_derive(sigma->evaluator, measurement->at, sigma->points);
  unwrap(sigma, measurement->source, measurement->count);
  sigma->matrix->centre_rows(sigma->points, measurement->source, measurement->count,
                             sigma->rule.mean_weights, sigma->mean, joint);
  for (size_t i = 0; i < measurement->count; i++)
    sigma->mean[i] =
        bsc_nearest_turn(sigma->mean[i], measurement->value[i], measurement->period[i]);
  find_covariance(sigma, joint, measurement->count + sigma->size);
}

void bsc_sigma_forecast(const BscSigma *sigma, const BscMeasurement *measurement,
                        BscMoments *moments) {
  const size_t pitch = bsc_pitch(measurement->count + sigma->size);
  for (size_t i = 0; i < measurement->count; i++) {
    moments->innovation[i] = measurement->value[i] - sigma->mean[i];
    moments->innovation_variance[i] =
        MAX(sigma->covariance[i * pitch + i], 0) + bsc_covariance_variance(&measurement->noise, i);
  }
}

/* One Cholesky factor holds the whole update, with no inverse:
 *
 *   [Pyy  Pyx]   [Ly  0 ] [Ly  0 ]'
 *   [Pxy  P  ] = [U   L+] [U   L+]      so the gain is U Ly⁻¹, and L+ L+' = P - K Pyy K'. */
void bsc_sigma_condition(BscSigma *sigma, const BscMeasurement *measurement, BscNoisePart noise,
                         const BscGaussian *prior, BscGaussian *out, BscMoments *moments) {
  const size_t m = measurement->count, n = sigma->size, pitch = bsc_pitch(m + n);
  double *joint = sigma->joint, *residual = sigma->vector;
  memcpy(joint, sigma->covariance, root_bytes(m + n));
  bsc_covariance_add(&measurement->noise, NULL, m, noise.scale * noise.scale, joint, pitch);
  for (size_t i = 0; i < m; i++) {
    residual[i] = measurement->value[i] - sigma->mean[i];
    if (noise.offset != 0)
      residual[i] -= noise.offset * bsc_covariance_shift(&measurement->noise, i);
    moments->innovation[i] = residual[i];
    moments->innovation_variance[i] = MAX(joint[i * pitch + i], 0);
  }
  bsc_fill(residual + m, n, 0);
  const BscTransition transition = {
      &sigma->rule, joint_deviations(sigma, m), m,          &measurement->noise,
      NULL,         noise.scale * noise.scale,  prior->root};
  *sigma->repairs += factor(sigma, &transition, joint);
  moments->log_likelihood = bsc_root_whiten(joint, m + n, m, residual, &moments->nis);
  for (size_t i = 0; i < n; i++) {
    out->mean[i] = prior->mean[i] - residual[m + i];
    memcpy(out->root + i * bsc_pitch(n), joint + (m + i) * pitch + m, n * sizeof(double));
  }
}

static double covariance_about(const BscSigma *sigma, size_t a, double a_mean, size_t b,
                               double b_mean) {
  return sigma->matrix->comoment(sigma->rule.covariance_weights, bsc_batch_row(sigma->points, a),
                                 a_mean, bsc_batch_row(sigma->points, b), b_mean,
                                 sigma->points.lanes);
}

void bsc_sigma_report(BscSigma *sigma, const BscInstant *at, const BscGaussian *gaussian,
                      double *mean, double *variance) {
  sigma->matrix->variances(gaussian->root, sigma->size, sigma->scratch);
  for (size_t i = 0; i < sigma->size; i++) {
    mean[sigma->components[i]] = gaussian->mean[i];
    variance[sigma->components[i]] = sigma->scratch[i];
  }
  bsc_evaluator_derive(sigma->evaluator, at, sigma->points);
  for (size_t i = sigma->system->size; i < sigma->system->n_sources; i++) {
    mean[i] = centre(sigma, i, sigma->scratch);
    /* A negative central weight can take the sum below zero. */
    const double sum = covariance_about(sigma, i, mean[i], i, mean[i]);
    variance[i] = sum < 0 ? 0 : sum;
  }
}

void bsc_sigma_show_gaussian(BscSigma *sigma, double weight, BscCloud *cloud) {
  BscCloudGaussian *shown = bsc_cloud_add_gaussian(cloud, weight);
  bsc_evaluator_derive(sigma->evaluator, cloud->at, sigma->points);
  for (size_t i = 0; i < cloud->size; i++) {
    shown->mean[i] = centre(sigma, cloud->channels[i].source, sigma->scratch);
    for (size_t j = 0; j <= i; j++)
      shown->covariance[i * cloud->size + j] = shown->covariance[j * cloud->size + i] =
          covariance_about(sigma, cloud->channels[i].source, shown->mean[i],
                           cloud->channels[j].source, shown->mean[j]);
  }
}

void bsc_sigma_show_points(BscSigma *sigma, BscCloud *cloud) {
  bsc_evaluator_derive(sigma->evaluator, cloud->at, sigma->points);
  bsc_cloud_resize(cloud, sigma->rule.count, FALSE);
  bsc_cloud_put(cloud, sigma->system, 0, cloud->count, sigma->points,
                bsc_batch_from(sigma->points, sigma->system->size));
  memcpy(cloud->weights, sigma->rule.mean_weights, cloud->count * sizeof(double));
}
