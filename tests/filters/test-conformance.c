/* Every registered filter goes through each of these cases. */
#include "filters/kalman.h"
#include "filters/pairing.h"
#include "filters/registry.h"
#include "run/scores.h"
#include "support/trial.h"

#include <math.h>

enum { ROWS = 40 };

static gboolean is(const BscFilterClass *class, const char *type) {
  return g_str_equal(class->type, type);
}

static gboolean takes(const BscScenario *scenario, const char *key) {
  return bsc_value_at(bsc_scenario_filter_value(scenario, 0), key).setting != NULL;
}

static Problem simulated(size_t rows) {
  Problem problem = problem_default(rows);
  problem_simulate(&problem, 7);
  return problem;
}

static void assert_exact(const BscFilterClass *class, const Problem *problem, const char *changes) {
  g_autoptr(BscScenario) scenario = trial_problem(problem, class->type);
  trial_set(&scenario, "%s", changes);
  g_autoptr(BscResult) result = trial_run(scenario);
  g_assert_cmpfloat(trial_error(result, problem), <,
                    bsc_filter_class_has(class, BSC_FILTER_PARTICLES) ? .08 : 1e-6);
  if (!bsc_filter_class_has(class, BSC_FILTER_ONE_GAUSSIAN))
    return;
  bsc_kalman_allow(FALSE);
  g_autoptr(BscResult) on_points = trial_run(scenario);
  bsc_kalman_allow(TRUE);
  g_assert_cmpfloat(trial_error(on_points, problem), <, 1e-6);
}

/* Quick, for cases that need no accuracy. */
static BscScenario *small(const BscFilterClass *class, const Problem *problem) {
  BscScenario *scenario = trial_problem(problem, class->type);
  trial_set(&scenario, bsc_filter_class_has(class, BSC_FILTER_PARTICLES)
                           ? "{'filters.0.particles': 300}"
                           : "{'model.substeps': 1}");
  return scenario;
}

/* The paper's second case, with this filter alone. */
static BscScenario *cubic(const BscFilterClass *class, const char *example, double duration) {
  BscScenario *scenario = trial_example(example, duration);
  trial_set(&scenario, "{'filters': [{'type': '%s'%s}]}", class->type,
            bsc_filter_class_has(class, BSC_FILTER_PARTICLES) ? ", 'particles': 300"
            : is(class, "ghf")                                ? ", 'order': 2"
                                                              : "");
  return scenario;
}

static void assert_sound(const BscResult *result) {
  if (result->status != BSC_RESULT_OK)
    assert_contains(result->failure, "diverged at row ");
  for (size_t k = 0; k < result->rows; k++) {
    g_assert_true(isfinite(result->log_likelihood[k]));
    for (size_t i = 0; i < result->n_estimates; i++)
      g_assert_true(isfinite(result->estimates[i].mean[k]) && result->estimates[i].sd[k] >= 0);
  }
}

static void test_linear(const BscFilterClass *class) {
  const Problem problem = simulated(ROWS);
  g_autoptr(BscScenario) scenario = trial_problem(&problem, class->type);
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autofree ExactRow *exact = problem_solve(&problem);
  g_assert_cmpfloat(trial_error(result, &problem), <,
                    bsc_filter_class_has(class, BSC_FILTER_PARTICLES) ? .08 : 1e-6);
  for (size_t k = 0; k < ROWS; k++)
    g_assert_cmpfloat_with_epsilon(sqrt(result->nis[k]), sqrt(exact[k].nis),
                                   bsc_filter_class_has(class, BSC_FILTER_PARTICLES) ? .2 : 1e-6);
  g_assert_cmpint(result->ess != NULL, ==, bsc_filter_class_has(class, BSC_FILTER_PARTICLES));
  for (size_t k = 0; result->ess && k < ROWS; k++) {
    g_assert_true(result->ess[k] >= 1 && result->ess[k] <= (double)result->particles + 1e-6);
    g_assert_true(result->resampled[k] ? result->distinct[k] < (double)result->particles
                                       : result->distinct[k] == (double)result->particles);
  }
}

/* The posterior is Gaussian, so a jitter that keeps its moments changes nothing, however wide. */
static void test_regularise(const BscFilterClass *class) {
  const Problem problem = simulated(ROWS);
  assert_exact(class, &problem, "{'filters.0.regularise': 0.8, 'filters.0.resample_below': 1}");
}

static void test_large_q(const BscFilterClass *class) {
  Problem problem = problem_default(ROWS);
  /* Q dwarfs the posterior. The accelerometer is coarse, or too few particles would count. */
  problem.q[0] = 4e-4;
  problem.q[1] = .05;
  problem.r[1] = 4;
  problem_simulate(&problem, 3);
  assert_exact(class, &problem, "{}");
}

static void test_singular_q(const BscFilterClass *class) {
  Problem problem = problem_default(ROWS);
  problem.q[0] = 0;
  problem.p0[1] = 0;
  problem_simulate(&problem, 3);
  assert_exact(class, &problem, "{}");
}

static void test_tiny_alpha(const BscFilterClass *class) {
  const Problem problem = simulated(ROWS);
  g_autoptr(BscScenario) scenario = small(class, &problem);
  g_autoptr(BscResult) usual = trial_run(scenario);
  bsc_kalman_allow(FALSE);
  for (int digits = 3; digits <= 4; digits++) {
    trial_set(&scenario, "{'filters.0.alpha': 1e-%d}", digits);
    g_autoptr(BscResult) result = trial_run(scenario);
    g_assert_cmpfloat(trial_distance(usual, result), <, 1e-4);
  }
  bsc_kalman_allow(TRUE);
}

static void test_inner_filters(const BscFilterClass *class) {
  const Problem problem = simulated(ROWS);
  g_autoptr(BscScenario) scenario = small(class, &problem);
  g_autoptr(BscResult) unscented = trial_run(scenario);
  const BscSetting *inner = bsc_value_at(bsc_scenario_filter_value(scenario, 0), "inner").setting;
  for (size_t i = 1; inner->choices[i].id; i++) {
    trial_set(&scenario, "{'filters.0.inner': '%s'}", inner->choices[i].id);
    g_autoptr(BscResult) result = trial_run(scenario);
    g_assert_cmpfloat(trial_distance(unscented, result), <, 1e-6);
  }
}

static void test_unknown_force(const BscFilterClass *class) {
  Problem problem = simulated(25);
  for (problem.force_model = FORCE_WALK; problem.force_model <= FORCE_MATERN32;
       problem.force_model++) {
    problem.force_q = problem.force_model == FORCE_WALK ? 1 : 6;
    problem.force_length = .1;
    assert_exact(class, &problem, "{}");
  }
}

static void test_different_rates(const BscFilterClass *class) {
  Problem problem = simulated(ROWS);
  for (size_t k = 0; k < ROWS; k++) {
    problem.y[0][k] = k % 10 == 3 ? problem.y[0][k] : NAN;
    problem.y[1][k] = k % 7 == 6 ? NAN : problem.y[1][k];
  }
  assert_exact(class, &problem, "{}");
}

static void test_uneven_steps(const BscFilterClass *class) {
  Problem problem = problem_default(ROWS);
  /* Most steps keep the median length.  */
  for (size_t k = 1; k < ROWS; k++)
    problem.time[k] = problem.time[k - 1] + problem.dt * (k % 5 == 1 ? .6 : k % 5 == 2 ? 1.3 : 1);
  problem_simulate(&problem, 5);
  assert_exact(class, &problem, "{}");
}

static void test_empty_channel(const BscFilterClass *class) {
  Problem problem = simulated(ROWS);
  g_autoptr(BscScenario) without = small(class, &problem);
  trial_set(&without, "{'measured': ['a2']}");
  bsc_fill(problem.y[0], ROWS, NAN);
  g_autoptr(BscScenario) empty = small(class, &problem);
  g_autoptr(BscResult) a = trial_run(without), b = trial_run(empty);
  g_assert_true(trial_identical(a, b));
}

static void test_resampling_threshold(const BscFilterClass *class) {
  const Problem problem = simulated(6);
  assert_exact(class, &problem, "{'filters.0.resample_below': 0}");
  assert_exact(class, &problem, "{'filters.0.resample_below': 1}");
  assert_exact(class, &problem,
               "{'filters.0.resample_below': 1, 'filters.0.resampling': 'residual'}");
}

/* Each sequence of parts is a linear Gaussian problem; the answer is their weighted sum. */
static void test_noise_mixtures(const BscFilterClass *class) {
  Problem problem = simulated(3);
  problem.y[1][1] += 5;
  g_autoptr(BscScenario) scenario = trial_problem(&problem, class->type);
  trial_set(&scenario, "{'filters.0.particles': 60000, 'filters.0.process_mixture': [{'weight': "
                       "7}, {'weight': 3, 'scale': 2, 'offset': 1}],"
                       " 'filters.0.measurement_mixture': [{'weight': 0.8}, {'weight': 0.2, "
                       "'scale': 4, 'offset': -1}]}");
  g_autoptr(BscResult) result = trial_run(scenario);
  double total = 0, first[4] = {0}, second[4] = {0};
  for (unsigned parts = 0; parts < 32; parts++) {
    double weight = 1;
    for (unsigned k = 0; k < 3; k++) {
      const gboolean sensor = (parts >> k & 1) != 0, process = k > 0 && (parts >> (k + 2) & 1);
      problem.r_scale[k] = sensor ? 4 : 1;
      problem.r_offset[k] = -sensor;
      problem.q_scale[k] = 1 + process;
      problem.q_offset[k] = process;
      weight *= (sensor ? .2 : .8) * (k == 0 ? 1 : process ? .3 : .7);
    }
    g_autofree ExactRow *exact = problem_solve(&problem);
    weight *= exp(exact[2].log_likelihood);
    total += weight;
    for (size_t i = 0; i < 4; i++) {
      first[i] += weight * exact[2].mean[i];
      second[i] += weight * (pow(exact[2].mean[i], 2) + pow(exact[2].sd[i], 2));
    }
  }
  g_assert_cmpfloat_with_epsilon(bsc_result_log_likelihood(result), log(total), .06);
  for (size_t i = 0; i < 4; i++) {
    const double mean = first[i] / total, sd = sqrt(second[i] / total - mean * mean);
    g_assert_cmpfloat_with_epsilon(result->estimates[i].mean[2], mean, .06 * sd);
    g_assert_cmpfloat_with_epsilon(result->estimates[i].sd[2], sd, .06 * sd);
  }
}

static void test_lost_definiteness(const BscFilterClass *class) {
  static const char *const changes[] = {"{'P0': {}}", "{'P0': {}, 'Q': {}}",
                                        "{'R': {'u1': 1e-30, 'a': 1e-30}}"};
  for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
    g_autoptr(BscScenario) scenario = cubic(class, "parameter", 1);
    trial_set(&scenario, "%s", changes[i]);
    g_autoptr(BscResult) result = trial_run(scenario);
    assert_sound(result);
    g_assert_true(i == 2 || result->status == BSC_RESULT_OK);
  }
  g_autoptr(BscScenario) published = cubic(class, "parameter-published", 2);
  g_autoptr(BscResult) result = trial_run(published);
  assert_sound(result);
}

static void test_no_noise_for_long(const BscFilterClass *class) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'dofs': [{'m': 1, 'k': 40, 'c': 0.5}]}, 'inputs': ['f1'], 'measured': ['a1'],"
      " 'data': {'simulate': {'dt': 0.02, 'duration': 2000, 'excitation': [{'input': 'f1'}]}},"
      " 'P0': {'u': 1e-4, 'v': 1e-4}, 'R': {'a': 0.01}, 'filters': [{'type': '%s'%s}]}",
      class->type,
      !bsc_filter_class_has(class, BSC_FILTER_PARTICLES) ? ""
      : is(class, "gmsppf")                              ? ", 'particles': 24, 'components': 2"
                                                         : ", 'particles': 16");
  g_autoptr(BscResult) result = trial_run(scenario);
  assert_sound(result);
  g_assert_cmpuint(result->rows, ==, 100000);
  g_assert_cmpfloat(bsc_result_scores(result, result->rows).state_error, <, .01);
}

/* Every likelihood underflows, and yet the particle nearest to the outlier must take the weight. */
static void assert_nearest_wins(const BscResult *result, size_t row, double tolerance) {
  g_autoptr(BscCursor) cursor =
      bsc_cursor_new(result->scenario, result->dataset, 0, BSC_OUTPUTS_NAMED, NULL, NULL);
  while (cursor->stepper.rows <= row)
    g_assert_true(bsc_cursor_step(cursor, NULL));
  g_autoptr(BscCloud) cloud = bsc_cloud_new(cursor->stepper.system);
  bsc_filter_snapshot(cursor->stepper.filter, cloud);
  const BscEstimate *a2 = trial_estimate(result, "a2");
  const double *values = bsc_cloud_values(cloud, bsc_cloud_find(cloud, a2->signal));
  double nearest = -INFINITY;
  for (size_t j = 0; j < cloud->count; j++)
    nearest = fmax(nearest, values[j]);
  g_assert_cmpfloat_with_epsilon(a2->mean[row], nearest, tolerance);
}

static void test_outlier(const BscFilterClass *class) {
  Problem problem = simulated(ROWS);
  problem.y[1][17] += 1000 * sqrt(problem.r[1]);
  g_autoptr(BscScenario) scenario = small(class, &problem);
  g_autoptr(BscResult) result = trial_run(scenario);
  assert_sound(result);
  g_assert_cmpint(result->status, ==, BSC_RESULT_OK);
  g_assert_cmpuint(result->warnings->len, >, 0);
  assert_contains(result->warnings->pdata[0], "row 17 (0.34 s)");

  /* The row costs what it would with the exact spread of the state, or at most with none. */
  g_autofree ExactRow *exact = problem_solve(&problem);
  const double cost = result->log_likelihood[16] - result->log_likelihood[17];
  g_assert_cmpfloat(cost, >, .9 * (exact[16].log_likelihood - exact[17].log_likelihood));
  g_assert_cmpfloat(cost, <, 1010. * 1010 / 2);
  if (is(class, "pf") || is(class, "mpf"))
    assert_nearest_wins(result, 17, .01 * sqrt(problem.r[1]));
}

/* A negative cubic stiffness sends a particle to infinity within a few rows. */
static void test_blow_up(const BscFilterClass *class) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'dofs': [{'m': 1, 'k': 10, 'c': 0.2, 'kc': 500}]}, 'unknown': ['kc1'], "
      "'measured': ['u1'],"
      " 'data': {'simulate': {'dt': 0.01, 'duration': 3, 'x0': {'u1': 1}}}, 'x0': {'u1': 1},"
      " 'P0': {'kc1': 1e6}, 'R': {'u1': 0.01}, 'filters': [{'type': '%s'}]}",
      class->type);
  if (takes(scenario, "resample_below"))
    trial_set(&scenario, "{'filters.0.resample_below': 0, 'filters.0.particles': 1000}");
  g_autoptr(BscResult) result = trial_run(scenario);
  assert_sound(result);
  if (!bsc_filter_class_has(class, BSC_FILTER_PARTICLES))
    return;
  g_assert_cmpint(result->status, ==, BSC_RESULT_OK);
  g_assert_cmpfloat_with_epsilon(trial_estimate(result, "kc1")->mean[result->rows - 1], 500, 25);
}

static void test_divergence_is_reported(const BscFilterClass *class) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'dofs': [{'m': 1, 'k': 10, 'kc': -500}]}, 'x0': {'u1': 1}, 'P0': {'u': 1e-6},"
      " 'data': {'simulate': {'dt': 0.01, 'duration': 3}}, 'filters': [{'type': '%s'}]}",
      class->type);
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autofree char *place = g_strdup_printf("row %zu ", (size_t)result->rows);
  g_assert_cmpint(result->status, ==, BSC_RESULT_FAILED);
  assert_contains(result->failure, place);
  assert_sound(result);
}

static void test_pulse_timing(const BscFilterClass *class) {
  Problem problem = problem_default(8);
  bsc_fill(problem.force, problem.rows, 0);
  problem.force[4] = 3;
  g_autoptr(BscScenario) scenario = small(class, &problem);
  trial_set(&scenario, "{'measured': [], 'P0': {}, 'Q': {}}");
  g_autoptr(BscResult) result = trial_run(scenario);
  const double *a = trial_estimate(result, "a2")->mean, *v = trial_estimate(result, "v2")->mean;
  g_assert_cmpfloat(a[3], ==, 0);
  g_assert_cmpfloat_with_epsilon(a[4], 3 / problem.m[1], 1e-12);
  g_assert_cmpfloat(v[4], ==, 0);
  g_assert_cmpfloat_with_epsilon(v[5], 3 / problem.m[1] * problem.dt, 1e-3);
}

/* In millimetres and kilonewtons, a mass is 10⁻⁶ of its number in kilograms. */
static void test_units(const BscFilterClass *class) {
  const Problem si = simulated(ROWS);
  Problem other = si;
  for (size_t i = 0; i < 2; i++) {
    other.m[i] *= 1e-6, other.k[i] *= 1e-6, other.c[i] *= 1e-6;
    other.p0[i] *= 1e6, other.q[i] *= 1e6, other.r[i] *= 1e6;
  }
  for (size_t k = 0; k < ROWS; k++)
    other.force[k] *= 1e-3, other.y[0][k] *= 1e3, other.y[1][k] *= 1e3;
  g_autoptr(BscScenario) first = small(class, &si), second = small(class, &other);
  trial_set(&first, "{'unknown': ['k1'], 'P0.k1': 100}");
  trial_set(&second, "{'unknown': ['k1'], 'P0.k1': 1e-10}");
  g_autoptr(BscResult) a = trial_run(first), b = trial_run(second);
  for (size_t i = 0; i < b->n_estimates; i++)
    for (size_t k = 0; k < ROWS; k++) {
      b->estimates[i].mean[k] *= i == 4 ? 1e6 : 1e-3;
      b->estimates[i].sd[k] *= i == 4 ? 1e6 : 1e-3;
    }
  g_assert_cmpfloat(trial_distance(a, b), <, 1e-5);
}

static void test_positive_parameters(const BscFilterClass *class) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'substeps': 2, 'dofs': [{'m': 2, 'k': 40, 'c': 1}]}, 'inputs': ['f1'], "
      "'measured': ['u1', 'a1'],"
      " 'data': {'simulate': {'dt': 0.02, 'duration': 8, 'noise': 20, 'excitation': [{'input': "
      "'f1', 'ramp': 1}], 'parameters': {'m1': 1, 'c1': 2}}},"
      " 'unknown': ['m1', 'c1'], 'estimate': {'m': {'logarithm': true}, 'c': {'logarithm': true}},"
      " 'P0': {'m': 4, 'c': 2}, 'Q': {'v': 1e-6, 'm': 1e-4, 'c': 1e-4}, 'R': {'u': 3e-5, 'a': "
      "0.1}, 'filters': [{'type': '%s'}]}",
      class->type);
  if (bsc_filter_class_has(class, BSC_FILTER_PARTICLES))
    trial_set(&scenario, "{'filters.0.particles': 600, 'filters.0.quantiles': 0.999}");
  g_autoptr(BscResult) result = trial_run(scenario);
  const BscEstimate *mass = trial_estimate(result, "m1");
  for (size_t k = 0; k < result->rows; k++)
    g_assert_cmpfloat((mass->low ? mass->low : mass->mean)[k], >, 0);
  g_assert_cmpuint(result->rows, ==, 400);
  g_assert_cmpfloat(bsc_result_scores(result, result->rows).parameter_error, <, .15);
}

static void test_uniform_prior(const BscFilterClass *class) {
  const Problem problem = problem_default(2);
  g_autoptr(BscScenario) scenario = trial_problem(&problem, class->type);
  trial_set(&scenario, "{'measured': [], 'unknown': ['k1'], 'estimate.k1': {'prior': 'uniform', "
                       "'low': 50, 'high': 110}}");
  const gboolean draws_it = takes(scenario, "resample_below");
  if (draws_it)
    trial_set(&scenario, "{'filters.0.quantiles': 0.999}");
  g_autoptr(BscResult) result = trial_run(scenario);
  const BscEstimate *k1 = trial_estimate(result, "k1");
  g_assert_cmpfloat_with_epsilon(k1->mean[0], 80, .7);
  g_assert_cmpfloat_with_epsilon(k1->sd[0], 60 / sqrt(12), .4);
  g_assert_true(!draws_it || (fabs(k1->low[0] - 50) < .2 && fabs(k1->high[0] - 110) < .2));
}

static void test_threads_and_order(const BscFilterClass *class) {
  const Problem problem = simulated(12);
  g_autoptr(BscScenario) scenario = trial_problem(&problem, class->type);
  trial_set(&scenario, "{'unknown': ['k1'], 'P0.k1': 400}");
  g_autoptr(BscResult) one = trial_run(scenario), two = trial_run_on(scenario, 0, 2);
  g_autofree char *filter = json_to_string(bsc_scenario_filter_value(scenario, 0).node, FALSE);
  trial_set(&scenario, "{'filters': [{'type': 'pf', 'name': 'first'}, %s]}", filter);
  g_autoptr(BscResult) eight = trial_run_on(scenario, 1, 8);
  g_assert_true(trial_identical(one, two));
  g_assert_true(trial_identical(one, eight));
}

static void test_vector_levels(const BscFilterClass *class) {
  const BscSimdLevel best = bsc_simd_level();
  g_autoptr(BscResult) baseline = NULL;
  for (BscSimdLevel level = 0; level <= best; level++) {
    g_assert_true(bsc_simd_choose(level));
    g_autoptr(BscScenario) scenario = cubic(class, "parameter", 1);
    trial_set(&scenario,
              "{'model.hold': 'cubic', 'estimate': {'kc1': {'logarithm': true}}, 'P0.kc1': 2e23,"
              " 'model.dofs.1': {'m': 1000, 'k': 1e4, 'kh': 1e3, 'beta': 90, 'gamma': 9, 'fc': 1, "
              "'kg': 1e4, 'gap': 1e-5}, 'Q.z': 1e-8, 'P0.z': 1e-8}");
    g_autoptr(BscResult) result = trial_run(scenario);
    if (!baseline)
      baseline = bsc_result_ref(result);
    g_assert_cmpfloat(trial_distance(baseline, result), <, 1e-4);
  }
}

/* The cloud holds the moments, and neither it nor a checkpoint changes what follows. */
static void test_snapshot_and_checkpoint(const BscFilterClass *class) {
  const Problem problem = simulated(ROWS);
  g_autoptr(BscScenario) scenario = small(class, &problem);
  trial_set(&scenario, "{'unknown': ['k1'], 'P0.k1': 400}");
  if (takes(scenario, "shrinkage"))
    trial_set(&scenario, "{'filters.0.shrinkage': 0.9, 'filters.0.resample_below': 0.9}");
  if (takes(scenario, "regularise"))
    trial_set(&scenario, "{'filters.0.regularise': 0.3}");
  if (is(class, "mpf"))
    trial_set(&scenario, "{'filters.0.replace': 0.2}");
  g_autoptr(BscResult) straight = trial_run(scenario);
  g_autoptr(GBytes) checkpoint = NULL;
  for (size_t k = 0; k < ROWS; k++) {
    g_autoptr(BscCursor) cursor =
        bsc_cursor_new(scenario, straight->dataset, 0, BSC_OUTPUTS_NAMED, NULL, NULL);
    g_autoptr(BscCloud) cloud = bsc_cloud_new(cursor->stepper.system);
    if (checkpoint)
      bsc_filter_restore(cursor->stepper.filter, checkpoint);
    cursor->stepper.rows = k;
    g_assert_true(bsc_cursor_step(cursor, NULL));
    bsc_filter_snapshot(cursor->stepper.filter, cloud);
    g_clear_pointer(&checkpoint, g_bytes_unref);
    checkpoint = bsc_filter_save(cursor->stepper.filter);
    for (size_t i = 0; i < cloud->size; i++) {
      const double mean = straight->estimates[i].mean[k], sd = straight->estimates[i].sd[k];
      double first = 0, second = 0;
      g_assert_cmpfloat(bsc_filter_moments(cursor->stepper.filter)->mean[cloud->channels[i].source],
                        ==, mean);
      for (size_t j = 0; j < cloud->count; j++) {
        first += cloud->weights[j] * bsc_cloud_values(cloud, i)[j];
        second +=
            cloud->weights[j] * (pow(bsc_cloud_values(cloud, i)[j] - mean, 2) +
                                 (cloud->spreads ? pow(bsc_cloud_spreads(cloud, i)[j], 2) : 0));
      }
      if (!cloud->is_particles)
        second =
            g_array_index(cloud->gaussians, BscCloudGaussian, 0).covariance[i * (cloud->size + 1)];
      g_assert_cmpfloat_with_epsilon(first, mean, 1e-7 * sd);
      g_assert_cmpfloat_with_epsilon(sqrt(second), sd, 1e-7 * sd);
    }
  }
}

static GBytes *output_of(BscScenario *scenario) {
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autofree char *path = trial_path("output.csv");
  char *text = NULL;
  size_t size = 0;
  g_assert_true(bsc_result_write(result, BSC_TABLE_CSV, path, NULL) &&
                g_file_get_contents(path, &text, &size, NULL));
  return g_bytes_new_take(text, size);
}

/* A value unlike the present one, in JSON. */
static char *other_value(BscValue value, size_t choice) {
  const double now = bsc_value_number(value, "");
  switch (value.setting->kind) {
  case BSC_SETTING_NUMBER:
    return g_strdup_printf("%g", now == 0 ? .5 : .6 * now);
  case BSC_SETTING_INTEGER:
    return g_strdup_printf("%g", now + 1);
  case BSC_SETTING_BOOLEAN:
    return g_strdup(now != 0 ? "false" : "true");
  case BSC_SETTING_CHOICE:
    return g_strdup_printf("'%s'", value.setting->choices[choice].id);
  case BSC_SETTING_LIST:
    return g_strdup("[{}, {'scale': 3}]");
  default:
    return g_strdup("{'u1': 0.001}");
  }
}

static gboolean is_choice(BscValue value, size_t index) {
  return value.setting->choices && value.setting->choices[index].id;
}

/* Turns on whichever choice the setting needs in order to matter. */
static void enable(BscScenario **scenario, const char *key) {
  for (const BscSetting *other = bsc_filter_setting.members + 1; other->key; other++)
    for (size_t i = 1; other->choices && other->choices[i].id && takes(*scenario, other->key);
         i++) {
      if (bsc_value_matters(bsc_scenario_filter_value(*scenario, 0), key))
        return;
      trial_set(scenario, "{'filters.0.%s': '%s'}", other->key, other->choices[i].id);
    }
}

static void test_every_setting_matters(const BscFilterClass *class) {
  static const char *const for_people[] = {"type", "name", "hidden", NULL};
  g_autoptr(BscScenario) base = trial_scenario(
      "{'model': {'dofs': [{'m': 1, 'k': 10, 'c': 0.2, 'kc': 500}]}, 'unknown': ['kc1'], "
      "'measured': ['u1', 'a1'],"
      " 'data': {'simulate': {'dt': 0.02, 'duration': 1, 'x0': {'u1': 0.2}}}, 'x0': {'u1': 0.2},"
      " 'P0': {'u': 1e-4, 'kc1': 1e4}, 'Q': {'u': 1e-5, 'v': 1e-4}, 'R': {'u': 1e-4, 'a': 0.1}, "
      "'filters': [{'type': '%s'}]}",
      class->type);
  for (const BscSetting *setting = bsc_filter_setting.members; setting->key; setting++) {
    if (!bsc_setting_applies(setting, class->type) || g_strv_contains(for_people, setting->key))
      continue;
    g_autoptr(BscScenario) scenario = bsc_scenario_ref(base);
    enable(&scenario, setting->key);
    g_autoptr(GBytes) before = output_of(scenario);
    const BscValue value = bsc_value_at(bsc_scenario_filter_value(scenario, 0), setting->key);
    for (size_t choice = 1; choice == 1 || is_choice(value, choice); choice++) {
      g_autofree char *other = other_value(value, choice);
      g_autoptr(BscScenario) changed = bsc_scenario_ref(scenario);
      trial_set(&changed, "{'filters.0.%s': %s}", setting->key, other);
      g_autoptr(GBytes) after = output_of(changed);
      if (g_bytes_equal(before, after))
        g_test_fail_printf("%s = %s changes nothing", setting->key, other);
    }
  }
}

int main(int argc, char **argv) {
  /* `needs` is a setting that a filter must have for the case to apply. */
  static const struct {
    const char *name;
    Case run;
    const char *needs;
  } cases[] = {
      {"linear", test_linear},
      {"large-q", test_large_q},
      {"singular-q", test_singular_q},
      {"tiny-alpha", test_tiny_alpha, "alpha"},
      {"inner-filters", test_inner_filters, "inner"},
      {"unknown-force", test_unknown_force},
      {"different-rates", test_different_rates},
      {"uneven-steps", test_uneven_steps},
      {"empty-channel", test_empty_channel},
      {"resampling-threshold", test_resampling_threshold, "resample_below"},
      {"regularise", test_regularise, "regularise"},
      {"noise-mixtures", test_noise_mixtures, "process_mixture"},
      {"lost-definiteness", test_lost_definiteness},
      {"no-noise-for-long", test_no_noise_for_long},
      {"outlier", test_outlier},
      {"blow-up", test_blow_up},
      {"divergence-is-reported", test_divergence_is_reported},
      {"pulse-timing", test_pulse_timing},
      {"units", test_units},
      {"positive-parameters", test_positive_parameters},
      {"uniform-prior", test_uniform_prior},
      {"threads-and-order", test_threads_and_order},
      {"vector-levels", test_vector_levels},
      {"snapshot-and-checkpoint", test_snapshot_and_checkpoint},
      {"every-setting-matters", test_every_setting_matters},
  };
  trial_init(&argc, &argv);
  for (const BscFilterClass *const *class = bsc_filter_classes; *class; class ++) {
    g_autoptr(JsonNode) filter = trial_json("{'type': '%s'}", (*class)->type);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
      /* The dual filter is an approximation even on a linear model; test-closed-forms.c has its
       * case. The JIS takes no process for a force, and has test-jis.c. */
      if ((cases[i].needs &&
           !bsc_value_at((BscValue){&bsc_filter_setting, filter}, cases[i].needs).setting) ||
          (cases[i].run == test_unknown_force && (is(*class, "dkf-ukf") || is(*class, "jis"))))
        continue;
      add_pairing("conformance", cases[i].name, (Pairing){cases[i].run, *class});
    }
  }
  return g_test_run();
}
