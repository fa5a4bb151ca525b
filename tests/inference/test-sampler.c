/* The sampler alone, on likelihoods whose posterior and evidence have a closed form. */
#include "base/error.h"
#include "inference/sampler.h"
#include "support/trial.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdatomic.h>

typedef struct {
  BscTarget target;
  double (*log_likelihood)(const double *point, size_t size);
  double noise; /* the deviation of an unbiased estimate's logarithm */
} Toy;

static void draw(const BscTarget *target, BscStream stream, double *point) {
  for (size_t i = 0; i < target->size; i++)
    point[i] = bsc_random_normal(stream, i);
}

static gboolean holds(const BscTarget *target, const double *point) {
  return TRUE;
}

static void weigh(BscTarget *target, size_t worker, BscWeighing *weighing) {
  const Toy *toy = (Toy *)target;
  for (size_t i = 0; i < weighing->count; i++)
    weighing->log_likelihoods[i] =
        toy->log_likelihood(weighing->points[i], target->size) +
        toy->noise * (bsc_random_normal(weighing->streams[i], 0) - toy->noise / 2);
}

static Toy toy_of(size_t size, double (*log_likelihood)(const double *, size_t), double noise) {
  return (Toy){{size, BSC_TILE, draw, holds, weigh}, log_likelihood, noise};
}

static BscDraws *run(Toy toy, size_t count, size_t moves, uint64_t seed) {
  g_autoptr(GError) error = NULL;
  BscDraws *draws = bsc_sampler_run(&toy.target, count, moves, bsc_stream_new(seed, "test"),
                                    &(BscEffort){0}, &error);
  g_assert_no_error(error);
  return draws;
}

static double log_normal(double x, double sd) {
  return -x * x / (2 * sd * sd) - log(sd * sqrt(2 * M_PI));
}

/* Each coordinate is read once, as 1, with a deviation of 0.05. */
static double narrow(const double *point, size_t size) {
  double sum = 0;
  for (size_t i = 0; i < size; i++)
    sum += log_normal(point[i] - 1, .05);
  return sum;
}

static double narrow_evidence(size_t size) {
  return (double)size * log_normal(1, hypot(1, .05));
}

static void test_gaussian(void) {
  g_autoptr(BscDraws) draws = run(toy_of(8, narrow, 0), 1000, 30, 1);
  g_assert_cmpint(draws->mixing, ==, BSC_MIXED);
  g_assert_cmpfloat(draws->evidence_error, <, .2);
  g_assert_cmpfloat_with_epsilon(draws->log_evidence, narrow_evidence(8),
                                 3 * draws->evidence_error);
  for (size_t i = 0; i < 8; i++) {
    g_assert_cmpfloat_with_epsilon(gsl_stats_mean(draws->points + i, 8, 1000), 1 / 1.0025, .007);
    g_assert_cmpfloat_with_epsilon(gsl_stats_sd(draws->points + i, 8, 1000), .05 / sqrt(1.0025),
                                   .004);
  }
}

/* With an exact likelihood, and with a random one as in particle MCMC. */
static void test_evidence_error(void) {
  enum { SEEDS = 60 };
  for (int noise = 0; noise < 2; noise++) {
    double misses[SEEDS], squares = 0;
    for (size_t seed = 0; seed < SEEDS; seed++) {
      g_autoptr(BscDraws) draws = run(toy_of(2, narrow, noise), 200, 30, seed);
      misses[seed] = draws->log_evidence - narrow_evidence(2);
      squares += draws->evidence_error * draws->evidence_error / SEEDS;
    }
    const double spread = gsl_stats_sd(misses, 1, SEEDS);
    g_assert_cmpfloat_with_epsilon(sqrt(squares) / spread, 1.05, .3);
    g_assert_cmpfloat(fabs(gsl_stats_mean(misses, 1, SEEDS)), <, 3.5 * spread / sqrt(SEEDS));
  }
}

/* The peaks are 200 deviations apart, in the last coordinate. */
static double two_peaks(const double *point, size_t size) {
  const double x = point[size - 1];
  return narrow(point, size - 1) + log(.2) + log_normal(fabs(x) - 1, .01) + (x > 0 ? log(4) : 0);
}

static void test_peaks(void) {
  g_autoptr(BscDraws) draws = run(toy_of(3, two_peaks, 0), 1000, 30, 1);
  double positive = 0;
  for (size_t j = 0; j < draws->count; j++)
    positive += draws->points[3 * j + 2] > 0;
  g_assert_cmpint(draws->mixing, ==, BSC_MIXED);
  g_assert_cmpfloat_with_epsilon(positive / 1000, .8, .04);
  g_assert_cmpfloat_with_epsilon(draws->log_evidence, narrow_evidence(2) + log_normal(1, 1), .4);
}

/* A circle of radius 1, a hundred thousand times as long as it is thick. */
static double ring(const double *point, size_t size) {
  return log_normal(hypot(point[0], point[1]) - 1, 6e-5);
}

static void test_unmixed(void) {
  g_autoptr(BscDraws) thin = run(toy_of(2, ring, 0), 200, 3, 1);
  g_autoptr(BscDraws) noisy = run(toy_of(2, narrow, 12), 200, 5, 1);
  g_autoptr(BscDraws) hurried = run(toy_of(25, narrow, 0), 200, 1, 1);
  g_assert_cmpint(thin->mixing, !=, BSC_MIXED);
  g_assert_cmpint(noisy->mixing, !=, BSC_MIXED);
  g_assert_cmpint(hurried->mixing, !=, BSC_MIXED);
}

/* Only 2 % of the prior has any likelihood, so some islands start with none. */
static double mostly_lost(const double *point, size_t size) {
  return point[0] > 2.0537 ? 0 : NAN;
}

static double all_lost(const double *point, size_t size) {
  return NAN;
}

static void test_lost(void) {
  g_autoptr(BscDraws) draws = run(toy_of(1, mostly_lost, 0), 800, 30, 1);
  g_assert_cmpfloat(gsl_stats_min(draws->points, 1, draws->count), >, 2.0537);
  g_assert_cmpfloat_with_epsilon(draws->log_evidence, log(.02), 3 * draws->evidence_error);
  g_autoptr(GError) error = NULL;
  Toy toy = toy_of(1, all_lost, 0);
  g_assert_null(bsc_sampler_run(&toy.target, 200, 30, (BscStream){0}, &(BscEffort){0}, &error));
  g_assert_error(error, BSC_ERROR, BSC_ERROR_NUMERIC);
}

static atomic_bool helped;

/* On a busy machine the caller would otherwise do all the work before a thread woke. */
static void weigh_with_help(BscTarget *target, size_t worker, BscWeighing *weighing) {
  if (worker > 0)
    helped = TRUE;
  while (!helped)
    g_thread_yield();
  weigh(target, worker, weighing);
}

static void test_threads(void) {
  Toy toy = toy_of(2, narrow, 1);
  g_autoptr(BscDraws) alone = run(toy, 400, 30, 1);
  g_autoptr(BscPool) pool = bsc_pool_new(3);
  toy.target.weigh = weigh_with_help;
  g_autoptr(BscDraws) shared =
      bsc_sampler_run(&toy.target, 400, 30, bsc_stream_new(1, "test"), &(BscEffort){pool}, NULL);
  g_assert_cmpmem(alone->points, 800 * sizeof(double), shared->points, 800 * sizeof(double));
  g_assert_cmpfloat(alone->log_evidence, ==, shared->log_evidence);
}

typedef struct {
  double last, stop;
  GCancellable *cancellable;
} Watch;

static void follow(double fraction, gpointer data) {
  Watch *watch = data;
  g_assert_cmpfloat(fraction, >=, watch->last);
  g_assert_cmpfloat(fraction, <=, 1);
  watch->last = fraction;
  if (fraction > watch->stop)
    g_cancellable_cancel(watch->cancellable);
}

static void test_progress_and_cancel(void) {
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  Toy toy = toy_of(3, narrow, 0);
  Watch watch = {0, .5, cancellable};
  g_assert_null(bsc_sampler_run(&toy.target, 400, 30, (BscStream){0},
                                &(BscEffort){NULL, cancellable, follow, &watch}, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  g_assert_cmpfloat_with_epsilon(watch.last, .55, .05);
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/sampler/gaussian", test_gaussian);
  g_test_add_func("/sampler/evidence-error", test_evidence_error);
  g_test_add_func("/sampler/peaks", test_peaks);
  g_test_add_func("/sampler/unmixed", test_unmixed);
  g_test_add_func("/sampler/lost", test_lost);
  g_test_add_func("/sampler/threads", test_threads);
  g_test_add_func("/sampler/progress-and-cancel", test_progress_and_cancel);
  return g_test_run();
}
