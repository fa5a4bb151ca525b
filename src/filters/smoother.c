/* Our addition: the paper has no smoother. This is that of Rauch, Tung and Striebel, on the points
 * of Algorithm 1. A forward pass keeps a Link for each row, and a backward pass then runs
 *
 *   J      = Cov(x[k], x[k+1]) P[k+1|k]⁻¹
 *   xˢ[k]  = x̂[k|k] + J (xˢ[k+1] − x̂[k+1|k])
 *   Pˢ[k]  = P[k|k] − J P[k+1|k] J' + J Pˢ[k+1] J'
 *
 *   x̂[k|k], P[k|k]  link.filtered        J       kernel.gain
 *   x̂[k+1|k] (18)   kernel.predicted     xˢ, Pˢ  smoothed
 *   P[k|k] − J P[k+1|k] J', with (19)    kernel.given
 *
 * Pˢ is kept as a root, and found as a sum of squares, so that nothing cancels. */
#include "filters/smoother.h"

#include "base/error.h"
#include "filters/kalman.h"
#include "models/affine.h"

#include <math.h>
#include <string.h>

/* An earlier state given a later one x: the Gaussian `given`, moved by gain (x − predicted). */
typedef struct {
  BscGaussian given;
  double *gain; /* transposed, as a root is */
  double *predicted;
} Kernel;

typedef struct {
  BscGaussian filtered;
  Kernel kernel; /* from the next row, or see `middle` */
  BscInstant at;
  double *time, *dt; /* the row's, and the length of the step that ends there */
} Link;

/* Kernels compose, so a fixed lag is a queue of two stacks, at three products a row whatever the
 * lag. Those of the rows before `middle` have been composed to lead from it, and `back` leads to it
 * from the latest row. */
struct BscSmoother {
  const BscFilter *filter;
  BscSigma sigma;
  size_t n, row, lag, middle, first;
  double *links; /* a ring */
  size_t link_size, n_links;
  Kernel back;
  BscBatch deviations;
  double *joint, *scratch, *product, *difference;
  BscGaussian smoothed, confined, at_middle;
  /* For a linear system, whose kernel stays the same while the filter's covariance does: */
  BscAffine *affine;
  Kernel steady;
  double *steady_root; /* of the filtered Gaussian that it was found from */
  gboolean has_steady;
  /* For the process noise: */
  BscStep step;
  BscGaussian predicted;
  double *loading;
};

static size_t kernel_size(size_t n) {
  return 2 * n * bsc_pitch(n) + bsc_pitch(2 * n);
}

static Kernel kernel_in(double *start, size_t n) {
  double *gain = start + n * bsc_pitch(n), *mean = gain + n * bsc_pitch(n);
  return (Kernel){{n, mean, start}, gain, mean + n};
}

static size_t link_size(const BscSystem *system) {
  const size_t n = system->size;
  return kernel_size(n) + n * bsc_pitch(n) + bsc_pitch(n + 2 + 2 * system->sampling.n_inputs);
}

static Link link_at(const BscSmoother *smoother, size_t row) {
  const size_t n = smoother->n, n_inputs = smoother->filter->system->sampling.n_inputs;
  double *start = smoother->links + row % smoother->n_links * smoother->link_size;
  double *root = start + kernel_size(n), *mean = root + n * bsc_pitch(n), *time = mean + n;
  return (Link){{n, mean, root},
                kernel_in(start, n),
                {row, *time, time + 2, time + 2 + n_inputs},
                time,
                time + 1};
}

static size_t count_links(size_t rows, size_t lag) {
  return lag > 0 ? MIN(rows, lag + 1) : rows;
}

size_t bsc_smoother_row_bytes(const BscSystem *system) {
  return link_size(system) * sizeof(double);
}

gboolean bsc_smoother_check_memory(const BscSystem *system, size_t rows, size_t lag,
                                   GError **error) {
  return bsc_memory_check((double)(count_links(rows, lag) * bsc_smoother_row_bytes(system)),
                          "smoother", _("a record this long"), error);
}

BscSmoother *bsc_smoother_new(BscFilter *filter, size_t rows, size_t lag, GError **error) {
  BscArena *arena = filter->arena;
  const size_t n = filter->system->size;
  BscSmoother *smoother = BSC_NEW(arena, BscSmoother, 1);
  *smoother =
      (BscSmoother){filter, .n = n, .lag = lag < rows ? lag : 0,
                    .link_size = link_size(filter->system), .n_links = count_links(rows, lag)};
  if (!bsc_smoother_check_memory(filter->system, rows, lag, error) ||
      !bsc_sigma_init(&smoother->sigma, filter, filter->options.rule, BSC_GROUP_ALL, error))
    return NULL;
  smoother->links = BSC_NEW(arena, double, (smoother->n_links * smoother->link_size));
  smoother->back = kernel_in(BSC_NEW(arena, double, kernel_size(n)), n);
  smoother->deviations = bsc_arena_batch(arena, 2 * n, smoother->sigma.rule.count);
  smoother->joint = BSC_NEW(arena, double, (2 * n * bsc_pitch(2 * n)));
  smoother->scratch = BSC_NEW(arena, double, (smoother->sigma.rule.count * bsc_pitch(2 * n)));
  smoother->product = BSC_NEW(arena, double, (2 * n * bsc_pitch(n)));
  smoother->difference = BSC_NEW(arena, double, bsc_pitch(n));
  smoother->smoothed = bsc_gaussian_new(arena, n);
  smoother->confined = bsc_gaussian_new(arena, n);
  smoother->step = bsc_step_new(arena, filter->system);
  smoother->at_middle = bsc_gaussian_new(arena, n);
  smoother->predicted = bsc_gaussian_new(arena, n);
  smoother->loading = BSC_NEW(arena, double, n);
  if (bsc_kalman_applies(filter->system)) {
    smoother->affine = bsc_affine_new(arena, smoother->sigma.evaluator);
    smoother->steady = kernel_in(BSC_NEW(arena, double, kernel_size(n)), n);
    smoother->steady_root = BSC_NEW(arena, double, (n * bsc_pitch(n)));
  }
  return smoother;
}

/* Such a component is the same in both rows, so it needs no regression, whose residual would
 * cancel. */
static gboolean is_constant(const BscSystem *system, size_t component) {
  return system->components[component].process == BSC_PROCESS_WALK &&
         system->components[component].q == 0;
}

/* Factors the covariance of the pair (x[k], x[k-1]) into `joint`. Returns whether Cholesky's method
 * served, in which case the constants of the earlier row were left out. */
static gboolean factor_on_points(BscSmoother *smoother, const BscStep *step, Link link) {
  BscSigma *sigma = &smoother->sigma;
  const size_t n = smoother->n, pitch = bsc_pitch(2 * n);
  const size_t bytes = n * smoother->deviations.stride * sizeof(double);
  double *joint = smoother->joint;
  bsc_sigma_draw(sigma, &link.filtered);
  memcpy(bsc_batch_row(smoother->deviations, n), sigma->deviations.values, bytes);
  for (size_t i = 0; i < n; i++)
    if (is_constant(sigma->system, i))
      bsc_fill(bsc_batch_row(smoother->deviations, n + i), smoother->deviations.lanes, 0);
  bsc_sigma_propagate(sigma, step);
  memcpy(smoother->deviations.values, sigma->deviations.values, bytes);
  memcpy(link.kernel.predicted, sigma->mean, n * sizeof(double));
  sigma->matrix->gram(smoother->deviations, 2 * n, sigma->rule.covariance_weights,
                      sigma->rule.count, smoother->scratch, joint);
  const double scale = smoother->filter->process_scale;
  bsc_covariance_add(&step->noise, NULL, n, scale * scale, joint, pitch);
  const BscTransition transition = {
      &sigma->rule,  sigma->deviations,  n,          &step->noise, NULL,
      scale * scale, link.filtered.root, sigma->mean};
  const gboolean precise = sigma->matrix->try_cholesky(joint, 2 * n);
  if (!precise)
    bsc_square_root_factor(&sigma->square_root, &transition, joint);
  return precise;
}

/* The same for a linear step, whose prediction is in place. */
static gboolean factor_by_matrix(BscSmoother *smoother, const BscStep *step, Link link,
                                 const BscPacked *transition) {
  const BscMatrixKernels *matrix = smoother->sigma.matrix;
  const size_t n = smoother->n, pitch = bsc_pitch(2 * n);
  const double scale = smoother->filter->process_scale;
  double *columns = smoother->scratch, *joint = smoother->joint;
  smoother->affine->kernels->apply_to_root(transition, link.filtered.root, smoother->product);
  for (size_t k = 0; k < n; k++) {
    memcpy(columns + k * pitch, smoother->product + k * bsc_pitch(n), n * sizeof *columns);
    for (size_t i = 0; i < n; i++)
      columns[k * pitch + n + i] =
          is_constant(smoother->sigma.system, i) ? 0 : link.filtered.root[k * bsc_pitch(n) + i];
  }
  matrix->squares(columns, n, 2 * n, joint);
  bsc_covariance_add(&step->noise, NULL, n, scale * scale, joint, pitch);
  if (matrix->try_cholesky(joint, 2 * n))
    return TRUE;
  for (size_t k = 0; k < n; k++)
    memcpy(columns + k * pitch + n, link.filtered.root + k * bsc_pitch(n), n * sizeof *columns);
  bsc_root_of_columns(columns, n, 2 * n, &step->noise, scale, joint);
  bsc_root_raise_pivots(joint, 2 * n, n, link.kernel.predicted, columns);
  return FALSE;
}

/* As in the Kalman update, one factor holds it all: [L⁻ 0; U Lr], with the gain U (L⁻)⁻¹ and the
 * residual covariance Lr Lr'. */
static void read_kernel(BscSmoother *smoother, gboolean precise, Link link) {
  const BscSigma *sigma = &smoother->sigma;
  const size_t n = smoother->n, pitch = bsc_pitch(2 * n);
  const double *joint = smoother->joint;
  for (size_t j = n; j-- > 0;) {
    const double *column = joint + j * pitch, inverse = column[j] == 0 ? 0 : 1 / column[j];
    double *gain = link.kernel.gain + j * bsc_pitch(n), *later = smoother->difference;
    sigma->matrix->multiply(column + j + 1, 0, 1, 1, n - 1 - j, gain + bsc_pitch(n), n, later);
    for (size_t i = 0; i < n; i++)
      gain[i] = (column[n + i] - later[i]) * inverse;
    memcpy(link.kernel.given.root + j * bsc_pitch(n), joint + (n + j) * pitch + n,
           n * sizeof(double));
  }
  for (size_t i = 0; precise && i < n; i++)
    link.kernel.gain[i * bsc_pitch(n) + i] += is_constant(sigma->system, i);
}

static void find_kernel(BscSmoother *smoother, const BscStep *step, Link link) {
  const size_t n = smoother->n, bytes = n * bsc_pitch(n) * sizeof(double);
  memcpy(link.kernel.given.mean, link.filtered.mean, n * sizeof(double));
  if (!smoother->affine) {
    read_kernel(smoother, factor_on_points(smoother, step, link), link);
    return;
  }
  /* A link's vectors have no room to spare at their ends. */
  memcpy(smoother->confined.mean, link.filtered.mean, n * sizeof(double));
  const BscPacked *transition =
      bsc_affine_advance(smoother->affine, step, smoother->confined.mean, smoother->difference);
  memcpy(link.kernel.predicted, smoother->difference, n * sizeof(double));
  const gboolean steady = smoother->filter->moments.steady;
  /* The gain follows the root. */
  if (steady && smoother->has_steady &&
      memcmp(smoother->steady_root, link.filtered.root, bytes) == 0) {
    memcpy(link.kernel.given.root, smoother->steady.given.root, 2 * bytes);
    return;
  }
  const gboolean precise = factor_by_matrix(smoother, step, link, transition);
  read_kernel(smoother, precise, link);
  /* Rotations' pivots may depend on the mean. */
  smoother->has_steady = steady && precise;
  if (smoother->has_steady) {
    memcpy(smoother->steady_root, link.filtered.root, bytes);
    memcpy(smoother->steady.given.root, link.kernel.given.root, 2 * bytes);
  }
}

static double dot(const double *a, const double *b, size_t n) {
  double sum = 0;
  for (size_t i = 0; i < n; i++)
    sum += a[i] * b[i];
  return sum;
}

/* `out` may be `later`, or the kernel's own Gaussian. */
static void apply(BscSmoother *smoother, const Kernel *kernel, const BscGaussian *later,
                  BscGaussian *out) {
  const BscMatrixKernels *matrix = smoother->sigma.matrix;
  const size_t n = smoother->n, pitch = bsc_pitch(n), bytes = n * pitch * sizeof(double);
  double *columns = smoother->product, *moved = columns + n * pitch;
  for (size_t i = 0; i < n; i++)
    smoother->difference[i] = later->mean[i] - kernel->predicted[i];
  matrix->multiply(smoother->difference, 0, 1, 1, n, kernel->gain, n, moved);
  for (size_t i = 0; i < n; i++)
    out->mean[i] = kernel->given.mean[i] + moved[i];
  /* The covariance is the sum of the squares of 2n columns. */
  memcpy(columns, kernel->given.root, bytes);
  matrix->multiply(later->root, pitch, 1, n, n, kernel->gain, n, moved);
  matrix->multiply(columns, 1, pitch, n, 2 * n, columns, n, out->root);
  if (matrix->try_cholesky(out->root, n))
    return;
  memcpy(out->root, columns, bytes);
  for (size_t k = 0; k < n; k++)
    bsc_root_update(out->root, n, moved + k * pitch);
}

/* Makes `kernel` lead from where `next` does. */
static void compose(BscSmoother *smoother, Kernel kernel, const Kernel *next) {
  const size_t n = smoother->n;
  apply(smoother, &kernel, &next->given, &kernel.given);
  smoother->sigma.matrix->multiply(next->gain, bsc_pitch(n), 1, n, n, kernel.gain, n,
                                   smoother->product);
  memcpy(kernel.gain, smoother->product, n * bsc_pitch(n) * sizeof(double));
  memcpy(kernel.predicted, next->predicted, n * sizeof(double));
}

static gboolean follow_lag(BscSmoother *smoother, size_t row) {
  const Kernel latest = link_at(smoother, row - 1).kernel;
  if (row == smoother->middle + 1)
    memcpy(smoother->back.given.root, latest.given.root, kernel_size(smoother->n) * sizeof(double));
  else
    compose(smoother, smoother->back, &latest);
  if (row < smoother->lag)
    return FALSE;
  bsc_smoother_start(smoother, row);
  smoother->row = row - smoother->lag;
  if (smoother->row < smoother->middle) {
    apply(smoother, &smoother->back, &smoother->smoothed, &smoother->smoothed);
  } else {
    for (size_t k = row - 1; k-- > smoother->row;) {
      const Kernel next = link_at(smoother, k + 1).kernel;
      compose(smoother, link_at(smoother, k).kernel, &next);
    }
    smoother->middle = row;
  }
  const Kernel front = link_at(smoother, smoother->row).kernel;
  apply(smoother, &front, &smoother->smoothed, &smoother->smoothed);
  return TRUE;
}

gboolean bsc_smoother_record(BscSmoother *smoother) {
  const BscFilter *filter = smoother->filter;
  const size_t row = filter->measurement.row;
  Link link = link_at(smoother, row);
  bsc_instant_copy(filter->system, &link.at, &filter->step.to);
  *link.time = link.at.time;
  *link.dt = filter->step.dt;
  bsc_gaussian_copy(&link.filtered, filter->class->estimate(filter));
  if (row == smoother->first) {
    smoother->middle = 0;
    return FALSE;
  }
  find_kernel(smoother, &filter->step, link_at(smoother, row - 1));
  return smoother->lag > 0 && follow_lag(smoother, row);
}

void bsc_smoother_skip_to(BscSmoother *smoother, size_t row) {
  smoother->first = row;
}

void bsc_smoother_draw(BscSmoother *smoother, size_t row, gboolean last, BscBatch normals,
                       BscBatch scratch, BscBatch paths) {
  const BscMatrixKernels *matrix = smoother->sigma.matrix;
  const Link link = link_at(smoother, row);
  const BscGaussian *given = last ? &link.filtered : &link.kernel.given;
  const size_t n = smoother->n, lanes = paths.lanes;
  for (size_t i = 0; !last && i < n; i++)
    matrix->shift(bsc_batch_row(paths, i), -link.kernel.predicted[i], lanes,
                  bsc_batch_row(paths, i));
  if (!last)
    matrix->multiply(link.kernel.gain, 1, bsc_pitch(n), n, n, paths.values, lanes, scratch.values);
  matrix->apply_root(given->root, n, normals, paths);
  for (size_t i = 0; i < n; i++) {
    double *path = bsc_batch_row(paths, i);
    const double *moved = bsc_batch_row(scratch, i);
    for (size_t lane = 0; lane < lanes; lane++)
      path[lane] += given->mean[i] + (last ? 0 : moved[lane]);
  }
  bsc_evaluator_derive(smoother->sigma.evaluator, &link.at, paths);
}

void bsc_smoother_start(BscSmoother *smoother, size_t row) {
  const Link link = link_at(smoother, row);
  smoother->row = row;
  bsc_gaussian_copy(&smoother->smoothed, &link.filtered);
}

void bsc_smoother_step_back(BscSmoother *smoother) {
  if (smoother->row == smoother->middle)
    bsc_gaussian_copy(&smoother->at_middle, &smoother->smoothed);
  const Kernel kernel = link_at(smoother, --smoother->row).kernel;
  apply(smoother, &kernel,
        smoother->row < smoother->middle ? &smoother->at_middle : &smoother->smoothed,
        &smoother->smoothed);
}

static void whiten(const BscGaussian *gaussian, double *vector) {
  double distance = 0;
  bsc_root_whiten(gaussian->root, gaussian->size, gaussian->size, vector, &distance);
}

/* The step adds b e for each standard normal e, so e has covariance b with x[k], and later rows
 * tell of it only through x[k]. With L⁻ the predicted root and z = (L⁻)⁻¹ b, E[e²] = 1 − |z|² + (z
 * · (L⁻)⁻¹ (smoothed mean − predicted mean))² + |z' (L⁻)⁻¹ L|². */
void bsc_smoother_process_noise(BscSmoother *smoother, double *mean_squares) {
  const BscSystem *system = smoother->sigma.system;
  BscGaussian *predicted = &smoother->predicted;
  const BscGaussian *smoothed = &smoother->smoothed;
  const Link link = link_at(smoother, smoother->row - 1), next = link_at(smoother, smoother->row);
  const size_t n = smoother->n;
  double *z = smoother->loading;
  bsc_step_start(&smoother->step, system, &link.at);
  bsc_step_advance(&smoother->step, system, &next.at, *next.dt);
  bsc_sigma_draw(&smoother->sigma, &link.filtered);
  bsc_sigma_propagate(&smoother->sigma, &smoother->step);
  bsc_sigma_add_noise(&smoother->sigma, &smoother->step, BSC_PLAIN_NOISE, predicted);
  for (size_t i = 0; i < n; i++) {
    smoother->difference[i] = smoothed->mean[i] - predicted->mean[i];
    memcpy(smoother->product + i * n, smoothed->root + i * bsc_pitch(n), n * sizeof(double));
    whiten(predicted, smoother->product + i * n);
  }
  whiten(predicted, smoother->difference);
  for (size_t i = 0; i < n; i++) {
    const BscCovariance *q = &smoother->step.noise;
    for (size_t k = 0; k < n; k++)
      z[k] = k >= i && bsc_covariance_first(q, k) <= i ? bsc_covariance_root_at(q, k, i) : 0;
    whiten(predicted, z);
    double sum = 1 - dot(z, z, n) + pow(dot(z, smoother->difference, n), 2);
    for (size_t k = 0; k < n; k++)
      sum += pow(dot(z, smoother->product + k * n, n), 2);
    mean_squares[i] = sum;
  }
}

/* Bounds act on a copy, so that a lag and a whole sweep go back alike. */
static void draw_confined(BscSmoother *smoother) {
  bsc_gaussian_copy(&smoother->confined, &smoother->smoothed);
  bsc_sigma_confine(&smoother->sigma, &smoother->confined);
  bsc_sigma_draw(&smoother->sigma, &smoother->confined);
}

void bsc_smoother_report(BscSmoother *smoother, double *mean, double *variance) {
  const Link link = link_at(smoother, smoother->row);
  draw_confined(smoother);
  bsc_sigma_report(&smoother->sigma, &link.at, &smoother->confined, mean, variance);
}

void bsc_smoother_show(BscSmoother *smoother, BscCloud *cloud) {
  const Link link = link_at(smoother, smoother->row);
  bsc_cloud_clear(cloud, &link.at, FALSE);
  draw_confined(smoother);
  bsc_sigma_show_points(&smoother->sigma, cloud);
  bsc_sigma_show_gaussian(&smoother->sigma, 1, cloud);
  cloud->at = NULL;
}
