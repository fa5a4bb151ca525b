/* The Kalman filter's own algebra and its steady gain, against the general path on points. */
#include "filters/kalman.h"
#include "models/affine.h"
#include "support/trial.h"

#include <math.h>

enum { ROWS = 3000, BLANK = 700, OUTLIER = 1300, LATE = 1900, ABSENT = 2500 };

/* Between its incidents the filter has time to settle. The readings need not fit the model. */
static char *write_record(void) {
  g_autoptr(GString) text = g_string_new("t,f1,u1,a2,v1\n");
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  for (size_t row = 0; row < ROWS; row++) {
    const double t = .02 * ((double)row + (row >= LATE ? .3 : 0) + (row >= ABSENT ? 4 : 0));
    g_string_append_printf(text, "%.17g,%g,", t, sin(3 * t));
    if (row != BLANK)
      g_string_append_printf(text, "%g", .01 * g_rand_double_range(random, -1, 1));
    g_string_append_printf(text, ",%g,%g\n", g_rand_double_range(random, -1, 1),
                           row == OUTLIER ? 50 : .05 * g_rand_double_range(random, -1, 1));
  }
  return trial_write("incidents.csv", text->str);
}

static BscScenario *chain(const char *type, const char *changes) {
  g_autofree char *path = write_record();
  BscScenario *scenario =
      trial_scenario("{'model': {'dofs': [{'m': 1, 'k': 90, 'c': 5}, {'m': 2, 'k': 60, 'c': 6}]},"
                     " 'data': {'file': '%s'}, 'inputs': ['f1', 'f2'], 'unknown': ['f2'],"
                     " 'measured': ['u1', 'a2', 'v1'], 'sensors': {'v1': {'gate': 20}},"
                     " 'P0': {'u': 1e-2, 'v': 1, 'f2': 4}, 'Q': {'u': 1e-5, 'v': 1e-3, 'f2': 0.5},"
                     " 'R': {'u1': 1e-4, 'a2': 0.3, 'v1': 1e-3}, 'filters': [{'type': '%s'}]}",
                     path, type);
  trial_set(&scenario, "%s", changes);
  return scenario;
}

static double worst_difference(const double *a, const double *b, const double *scale, size_t rows) {
  double worst = 0;
  for (size_t k = 0; a && k < rows; k++) {
    g_assert_cmpint(isnan(a[k]), ==, isnan(b[k]));
    worst = fmax(worst, fabs(a[k] - b[k]) / scale[k]);
  }
  return worst;
}

static void assert_same_as_on_points(BscScenario *scenario) {
  g_autoptr(BscResult) own = trial_run(scenario);
  bsc_kalman_allow(FALSE);
  g_autoptr(BscResult) general = trial_run(scenario);
  bsc_kalman_allow(TRUE);
  g_assert_cmpint(own->status, ==, BSC_RESULT_OK);
  g_assert_false(trial_identical(own, general));
  double worst = fabs(bsc_result_log_likelihood(own) / bsc_result_log_likelihood(general) - 1);
  for (size_t i = 0; i < own->n_estimates; i++) {
    const BscEstimate *a = &own->estimates[i], *b = &general->estimates[i];
    worst = fmax(worst, worst_difference(a->mean, b->mean, b->sd, own->rows));
    worst = fmax(worst, worst_difference(a->sd, b->sd, b->sd, own->rows));
    worst = fmax(worst, worst_difference(a->smooth, b->smooth, b->sd, own->rows));
    worst = fmax(worst, worst_difference(a->smooth_sd, b->smooth_sd, b->sd, own->rows));
  }
  for (size_t i = 0; i < own->n_innovations; i++) {
    const BscInnovation *a = &own->innovations[i], *b = &general->innovations[i];
    worst = fmax(worst, worst_difference(a->value, b->value, b->sd, own->rows));
    worst = fmax(worst, worst_difference(a->sd, b->sd, b->sd, own->rows));
    g_assert_cmpuint(a->gated, ==, b->gated);
  }
  g_test_message("%g deviations apart", worst);
  g_assert_cmpfloat(worst, <, 1e-9);
}

static void test_equal(void) {
  static const char *const cases[][2] = {
      {"ukf", "{'filters.0.smoother': 'fixed-lag'}"},
      {"ckf", "{'model.hold': 'linear', 'estimate.f2': {'process': 'matern32', 'length': 0.2}}"},
      {"ukf", "{'model.hold': 'cubic', 'correlation': {'R': [['u1', 'a2', 0.6]], "
              "'Q': [['v1', 'v2', -1]]}}"},
      {"ukf", "{'filters.0.matching': 'Q'}"},
      {"ukf", "{'filters.0.matching': 'R'}"},
      {"jis", "{'filters.0.smoother': 'fixed-lag'}"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(BscScenario) scenario = chain(cases[i][0], cases[i][1]);
    assert_same_as_on_points(scenario);
  }
}

static BscCursor *cursor_of(BscScenario *scenario) {
  g_autoptr(BscResult) result = trial_run(scenario);
  return bsc_cursor_new(scenario, result->dataset, 0, BSC_OUTPUTS_NAMED, NULL, NULL);
}

/* A filter that is restored in each row, steady or not, gives the same bits. */
static void test_settles_and_leaves(gconstpointer type) {
  g_autoptr(BscScenario) scenario = chain(type, "{}");
  g_autoptr(BscCursor) cursor = cursor_of(scenario), other = cursor_of(scenario);
  const BscMoments *moments = &cursor->stepper.filter->moments;
  const size_t bytes = cursor->stepper.system->n_sources * sizeof(double);
  size_t departures = 0;
  for (gboolean was_steady = FALSE; cursor->stepper.rows < cursor->dataset->rows;) {
    const size_t row = other->stepper.rows = cursor->stepper.rows;
    g_autoptr(GBytes) state = bsc_filter_save(cursor->stepper.filter);
    bsc_filter_restore(other->stepper.filter, state);
    g_assert_true(bsc_cursor_step(cursor, NULL) && bsc_cursor_step(other, NULL));
    g_assert_cmpmem(moments->mean, bytes, other->stepper.filter->moments.mean, bytes);
    g_assert_cmpmem(moments->variance, bytes, other->stepper.filter->moments.variance, bytes);
    const gboolean incident = row == BLANK || row == OUTLIER || row == LATE || row == ABSENT;
    g_assert_cmpint(was_steady && !moments->steady, ==, incident);
    departures += (size_t)incident;
    was_steady = moments->steady;
  }
  g_assert_cmpuint(departures, ==, 4);
  g_assert_true(moments->steady);
}

static void test_resumes_with_other_noise(void) {
  g_autoptr(BscScenario) scenario = chain("ukf", "{}");
  g_autoptr(BscCursor) cursor = cursor_of(scenario);
  BscStepper *stepper = &cursor->stepper;
  while (!stepper->filter->moments.steady)
    g_assert_true(bsc_cursor_step(cursor, NULL));
  const double before = stepper->filter->moments.variance[0];
  g_autoptr(GBytes) state = bsc_filter_save(stepper->filter);
  bsc_filter_restore(stepper->filter, state);
  bsc_system_set_variance(stepper->system, BSC_NOISE_R, 0, 1e-8);
  bsc_system_update(stepper->system);
  g_assert_true(bsc_cursor_step(cursor, NULL));
  g_assert_cmpfloat(stepper->filter->moments.variance[0], <, fmin(1e-8, before / 100));
}

static BscScenario *typed(const char *first, const char *second, const char *changes) {
  BscScenario *scenario = trial_scenario(
      "{'model': {'type': 'equations', 'discrete': true, 'parameters': [{'name': 'p', 'value': 2}],"
      " 'inputs': [{'name': 'f'}], 'states': [{'name': 'x', 'equation': '%s'},"
      " {'name': 'z', 'equation': '%s'}], 'outputs': [{'name': 'y', 'equation': 'x + f / p - 3'}]},"
      " 'data': {'simulate': {'dt': 0.01, 'duration': 5, 'excitation': [{'input': 'f'}]}},"
      " 'inputs': ['f'], 'measured': ['y'], 'P0': {'x': 1, 'z': 4}, 'R': {'y': 1},"
      " 'filters': [{'type': 'ukf'}]}",
      first, second);
  trial_set(&scenario, "%s", changes);
  return scenario;
}

/* A variance that shrinks for ever, and one that comes round every fourth row. */
static void test_never_settles(void) {
  g_autoptr(BscScenario) constant = typed("x", "0.5 * z + f", "{}");
  g_autoptr(BscScenario) turning = typed("z + f", "-x", "{'measured': []}");
  BscScenario *const scenarios[] = {constant, turning};
  for (size_t i = 0; i < G_N_ELEMENTS(scenarios); i++) {
    g_autoptr(BscCursor) cursor = cursor_of(scenarios[i]);
    g_assert_true(bsc_system_is_affine(cursor->stepper.system));
    while (cursor->stepper.rows < cursor->dataset->rows)
      g_assert_true(bsc_cursor_step(cursor, NULL) && !cursor->stepper.filter->moments.steady);
  }
}

static void test_typed(void) {
  static const struct {
    const char *equation, *changes;
    gboolean affine;
  } cases[] = {
      {"sin(p) * x - z / p^2 + 1", "{}", TRUE},
      {"0.5 * x + p", "{'unknown': ['p'], 'P0.p': 1, 'model.outputs.0.equation': 'x'}", TRUE},
      {"0.5 * x", "{'unknown': ['p'], 'P0.p': 0.01}", FALSE},
      {"0.1 * x * z", "{}", FALSE},
      {"0.5 * abs(x)", "{}", FALSE},
      {"0.1 * f * x", "{}", FALSE},
      {"0.5 * x + sin(k)", "{}", FALSE},
      {"0.5 * x", "{'sensors': {'y': {'period': 60}}}", FALSE},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(BscScenario) scenario =
        typed(cases[i].equation, "0.3 * z + 0.1 * f", cases[i].changes);
    trial_set(&scenario, "{'Q': {'x': 0.1, 'z': 0.1}}");
    g_autoptr(BscCursor) cursor = cursor_of(scenario);
    g_assert_cmpint(bsc_system_is_affine(cursor->stepper.system), ==, cases[i].affine);
    if (cases[i].affine)
      assert_same_as_on_points(scenario);
  }
}

/* More components than a block has, at each width of vector. */
static void test_structure(gconstpointer changes) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'structure', 'modes': 9, 'damping_ratio': 0.05, 'frame': {'nodes': [[0, "
      "0], [2, 0]], 'members': [{'nodes': [1, 2], 'E': 2e11, 'A': 1e-3, 'I': 3e-8, 'density': 7850,"
      " 'elements': 8}], 'supports': [{'node': 1, 'fixed': ['x', 'y', 'r']}]},"
      " 'inputs': [{'name': 'f', 'at': 'y2'}], 'outputs': [{'name': 'a', 'type': 'acceleration',"
      " 'at': 'y2'}, {'name': 'u', 'type': 'displacement', 'at': 'y2'}]},"
      " 'data': {'simulate': {'dt': 0.002, 'duration': 1.5, 'excitation': [{'input': 'f'}]}},"
      " 'inputs': ['f'], 'unknown': ['f'], 'measured': ['a', 'u'], 'P0': {'q': 1e-10, 'dq': 1e-6,"
      " 'f': 100}, 'Q': {'dq': 1e-6, 'f': 10}, 'R': {'a': 0.1, 'u': 1e-8},"
      " 'filters': [{'type': 'ukf'}]}");
  trial_set(&scenario, "%s", (const char *)changes);
  const BscSimdLevel best = bsc_simd_level();
  for (BscSimdLevel level = BSC_SIMD_BASELINE; level <= best; level++) {
    bsc_simd_choose(level);
    assert_same_as_on_points(scenario);
  }
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/kalman/equal", test_equal);
  g_test_add_data_func("/kalman/settles-and-leaves/ukf", "ukf", test_settles_and_leaves);
  g_test_add_data_func("/kalman/settles-and-leaves/jis", "jis", test_settles_and_leaves);
  g_test_add_func("/kalman/resumes-with-other-noise", test_resumes_with_other_noise);
  g_test_add_func("/kalman/never-settles", test_never_settles);
  g_test_add_func("/kalman/typed", test_typed);
  g_test_add_data_func("/kalman/structure", "{}", test_structure);
  /* Noise that enters by the force alone leaves a covariance that only rotations can factor. */
  g_test_add_data_func("/kalman/singular",
                       "{'Q': {'f': 10}, 'P0': {'f': 100}, 'data.simulate.duration': 0.6}",
                       test_structure);
  return g_test_run();
}
