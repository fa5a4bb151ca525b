/* Correlations, gates, angles, stated deviations, white forces, biases and bounds, in every filter.
 */
#include "filters/pairing.h"
#include "filters/registry.h"
#include "run/scores.h"
#include "support/trial.h"

#include <math.h>

enum { ROWS = 30, SMOOTHED_ROW = 12 };

/* x' = .9 x + .2 z + w, z' = −.1 x + .8 z; the sensors read y = x + w + b, and z. The last
 * component keeps x as it was in SMOOTHED_ROW, which makes its final estimate the smoothed one. */
enum { X, Z, W, B, KEPT, N };

typedef struct {
  double p0[N][N], q[N][N], rho;
  double y[ROWS][2], sd[ROWS][2];
} Linear;

typedef struct {
  double mean[ROWS][N], sd[ROWS][N], log_likelihood;
} Answer;

static const double transition[N][N] = {{.9, .2, 1}, {-.1, .8}, {0}, {[B] = 1}, {[KEPT] = 1}};
static const double sensing[2][N] = {{[X] = 1, [W] = 1, [B] = 1}, {[Z] = 1}};

static void transform(const double a[N][N], double mean[N], double p[N][N]) {
  double new_mean[N] = {0}, new_p[N][N] = {{0}};
  for (int i = 0; i < N; i++)
    for (int k = 0; k < N; k++) {
      new_mean[i] += a[i][k] * mean[k];
      for (int j = 0; j < N * N; j++)
        new_p[i][j / N] += a[i][k] * p[k][j % N] * a[j / N][j % N];
    }
  memcpy(mean, new_mean, sizeof new_mean);
  memcpy(p, new_p, sizeof new_p);
}

static double update(const double h[N], double y, double r, double mean[N], double p[N][N]) {
  double ph[N] = {0}, s = r, miss = y;
  for (int i = 0; i < N; i++) {
    for (int j = 0; j < N; j++)
      ph[i] += p[i][j] * h[j];
    s += h[i] * ph[i];
    miss -= h[i] * mean[i];
  }
  for (int i = 0; i < N; i++) {
    mean[i] += ph[i] * miss / s;
    for (int j = 0; j < N; j++)
      p[i][j] -= ph[i] * ph[j] / s;
  }
  return -(miss * miss / s + log(2 * G_PI * s)) / 2;
}

/* The textbook filter, one sensor at a time: the second less what the first one's error explains.
 */
static Answer solve(const Linear *problem) {
  static const double keep[N][N] = {{1}, {[Z] = 1}, {[W] = 1}, {[B] = 1}, {[X] = 1}};
  Answer answer = {0};
  double mean[N] = {0}, p[N][N];
  memcpy(p, problem->p0, sizeof p);
  for (int k = 0; k < ROWS; k++) {
    const double *y = problem->y[k], *sd = problem->sd[k];
    if (k > 0)
      transform(transition, mean, p);
    for (int i = 0; k > 0 && i < N * N; i++)
      p[i / N][i % N] += problem->q[i / N][i % N];
    if (k == SMOOTHED_ROW)
      transform(keep, mean, p);
    const double rho = isnan(y[0]) ? 0 : problem->rho, slope = rho == 0 ? 0 : rho * sd[1] / sd[0];
    double h[N];
    for (int i = 0; i < N; i++)
      h[i] = sensing[1][i] - slope * sensing[0][i];
    if (!isnan(y[0]))
      answer.log_likelihood += update(sensing[0], y[0], sd[0] * sd[0], mean, p);
    if (!isnan(y[1]))
      answer.log_likelihood +=
          update(h, y[1] - (rho == 0 ? 0 : slope * y[0]), sd[1] * sd[1] * (1 - rho * rho), mean, p);
    for (int i = 0; i < N; i++) {
      answer.mean[k][i] = mean[i];
      answer.sd[k][i] = sqrt(p[i][i]);
    }
  }
  return answer;
}

/* Any smooth readings will do for a comparison of filters. */
static Linear plain(void) {
  Linear problem = {.p0 = {{1}, {[Z] = .25}}, .q = {{.09}, {[Z] = .04}}};
  for (int k = 0; k < ROWS; k++) {
    problem.y[k][0] = sin(.3 * k) + .3 * sin(2.1 * k);
    problem.y[k][1] = .4 * cos(.3 * k + 1) + .2 * sin(2.1 * k + .5);
    problem.sd[k][0] = .5;
    problem.sd[k][1] = .4;
  }
  return problem;
}

static gboolean has_particles(const BscFilterClass *class) {
  return bsc_filter_class_has(class, BSC_FILTER_PARTICLES);
}

static gboolean is(const BscFilterClass *class, const char *type) {
  return g_str_equal(class->type, type);
}

static void choose(BscScenario **scenario, const BscFilterClass *class, int particles) {
  trial_set(scenario, "{'filters': [{'type': '%s'}]}", class->type);
  if (has_particles(class))
    trial_set(scenario, "{'filters.0.particles': %d}", particles);
  if (is(class, "mpf"))
    trial_set(scenario, "{'filters.0.replace': 0, 'filters.0.mutate': 0}");
  if (bsc_filter_class_has(class, BSC_FILTER_ONE_GAUSSIAN))
    trial_set(scenario, "{'filters.0.smoother': 'rts'}");
}

static BscScenario *pose(const BscFilterClass *class, const Linear *problem) {
  static unsigned files;
  g_autoptr(GString) text = g_string_new("t,y,z,sy,sz\n");
  for (int k = 0; k < ROWS; k++)
    g_string_append_printf(text, "%d,%.17g,%.17g,%.17g,%.17g\n", k, problem->y[k][0],
                           problem->y[k][1], problem->sd[k][0], problem->sd[k][1]);
  g_autofree char *name = g_strdup_printf("linear-%u.csv", files++);
  g_free(trial_write(name, text->str));
  BscScenario *scenario = trial_scenario(
      "{'model': {'type': 'equations', 'discrete': true, 'inputs': [{'name': 'w'}], 'states': ["
      "{'name': 'x', 'equation': '.9*x + .2*z + w'}, {'name': 'z', 'equation': '-.1*x + .8*z'}],"
      " 'outputs': [{'name': 'y', 'equation': 'x + w'}]}, 'data': {'file': '%s'},"
      " 'measured': ['y', 'z'], 'P0': {'x': 1, 'z': 0.25}, 'Q': {'x': 0.09, 'z': 0.04},"
      " 'R': {'y': 0.25, 'z': 0.16}}",
      name);
  choose(&scenario, class, 20000);
  return scenario;
}

static void assert_exact(const BscResult *result, const Linear *problem) {
  static const char *const names[] = {"x", "z", "w", "bias_y"};
  const Answer exact = solve(problem);
  const double within = has_particles(result->class) ? .12 : 1e-6;
  g_assert_cmpint(result->status, ==, BSC_RESULT_OK);
  for (int i = 0; i < KEPT; i++)
    for (int k = 0; problem->p0[i][i] > 0 && k < ROWS; k++) {
      const BscEstimate *estimate = trial_estimate(result, names[i]);
      g_assert_cmpfloat_with_epsilon(estimate->mean[k], exact.mean[k][i], within * exact.sd[k][i]);
      g_assert_cmpfloat_with_epsilon(estimate->sd[k] / exact.sd[k][i], 1, within);
    }
  g_assert_cmpfloat_with_epsilon(bsc_result_log_likelihood(result), exact.log_likelihood,
                                 3 * within);
  const BscEstimate *x = trial_estimate(result, "x");
  if (!x->smooth)
    return;
  g_assert_cmpfloat_with_epsilon(x->smooth[SMOOTHED_ROW], exact.mean[ROWS - 1][KEPT], within);
  g_assert_cmpfloat_with_epsilon(x->smooth_sd[SMOOTHED_ROW], exact.sd[ROWS - 1][KEPT], within);
}

static BscResult *run_with(const BscFilterClass *class, const Linear *problem,
                           const char *changes) {
  g_autoptr(BscScenario) scenario = pose(class, problem);
  trial_set(&scenario, "%s", changes);
  return trial_run(scenario);
}

static gboolean warns(const BscResult *result, const char *part) {
  for (guint i = 0; i < result->warnings->len; i++)
    if (strstr(result->warnings->pdata[i], part))
      return TRUE;
  return FALSE;
}

static void correlate(double matrix[N][N], int i, int j, double rho) {
  matrix[i][j] = matrix[j][i] = rho * sqrt(matrix[i][i] * matrix[j][j]);
}

static void test_correlated(const BscFilterClass *class) {
  Linear problem = plain();
  correlate(problem.p0, X, Z, -.8);
  correlate(problem.q, X, Z, -1);
  problem.rho = .7;
  problem.y[4][0] = problem.y[9][1] = NAN;
  g_autoptr(BscResult) result = run_with(
      class, &problem,
      "{'correlation': {'P0': [['z', 'x', -0.8]], 'Q': [['x', 'z', -1]], 'R': [['y', 'z', 0.7]]}}");
  assert_exact(result, &problem);
}

static void test_singular_r(const BscFilterClass *class) {
  static const char change[] = "{'correlation.R': [['y', 'z', 1]]}";
  Linear problem = plain();
  problem.rho = 1;
  g_autoptr(BscScenario) scenario = pose(class, &problem);
  if (has_particles(class) && !is(class, "rbpf")) {
    g_autofree char *refusal = trial_refusal(scenario, change);
    assert_contains(refusal, "the error of z follows exactly");
    return;
  }
  trial_set(&scenario, change);
  g_autoptr(BscResult) result = trial_run(scenario);
  assert_exact(result, &problem);
}

static void test_stated_deviations(const BscFilterClass *class) {
  Linear problem = plain();
  problem.rho = -.5;
  for (int k = 0; k < ROWS; k++)
    problem.sd[k][0] = k % 3 ? .3 : 2;
  problem.sd[5][0] = 0;
  problem.sd[6][0] = NAN;
  g_autoptr(BscResult) result = run_with(
      class, &problem,
      "{'sensors.y.sd_column': 'sy', 'R': {'z': 0.16}, 'correlation.R': [['y', 'z', -0.5]]}");
  problem.y[5][0] = problem.y[6][0] = NAN;
  assert_exact(result, &problem);
  g_assert_true(warns(result, "samples of y were left out") && warns(result, "(samples: 2)"));
}

/* Only the wild samples go, not their rows; and the first row has a gate too. */
static void test_gate(const BscFilterClass *class) {
  Linear problem = plain();
  problem.rho = .4;
  problem.y[0][0] = 40;
  problem.y[11][0] = -9;
  problem.y[20][1] = 1e6;
  g_autoptr(BscResult) result = run_with(
      class, &problem,
      "{'sensors': {'y': {'gate': 5}, 'z': {'gate': 5}}, 'correlation.R': [['y', 'z', 0.4]]}");
  problem.y[0][0] = problem.y[11][0] = problem.y[20][1] = NAN;
  assert_exact(result, &problem);
  g_assert_cmpuint(result->innovations[0].gated, ==, 2);
  g_assert_true(warns(result, "the gate on y dropped 2 of 30") &&
                warns(result, "the gate on z dropped 1 of 30"));
  g_assert_false(warns(result, "lost track"));
}

/* The distance is in predicted deviations, of which R is only a part: √1.25 in the first row. */
static void test_gate_edge(const BscFilterClass *class) {
  for (size_t beyond = 0; beyond < 2; beyond++) {
    Linear problem = plain();
    problem.y[0][0] = 3 * sqrt(1.25) * (beyond ? 1.03 : .97);
    g_autoptr(BscResult) result =
        run_with(class, &problem, "{'sensors.y.gate': 3, 'data.rows': [0, 2]}");
    g_assert_cmpuint(isnan(result->innovations[0].value[0]) != 0, ==, beyond);
  }
}

static void test_lost_track(const BscFilterClass *class) {
  Linear problem = plain();
  for (int k = 15; k < ROWS; k++)
    problem.y[k][0] += 30;
  g_autoptr(BscResult) result = run_with(class, &problem, "{'sensors.y.gate': 4}");
  g_assert_true(warns(result, "dropped 15 samples on end from") && warns(result, "lost track"));
}

static void test_bias(const BscFilterClass *class) {
  Linear problem = plain();
  problem.p0[B][B] = .25;
  for (int k = 0; k < ROWS; k++)
    problem.y[k][0] += .5;
  problem.q[B][B] = .001;
  g_autoptr(BscResult) result =
      run_with(class, &problem, "{'sensors.y.bias': true, 'P0.bias_y': 0.25, 'Q.bias_y': 0.001}");
  assert_exact(result, &problem);
  /* The RBPF's Gaussians carry it, and not its particles. */
  if (is(class, "rbpf"))
    g_assert_cmpfloat_with_epsilon(trial_estimate(result, "bias_y")->sd[ROWS - 1],
                                   solve(&problem).sd[ROWS - 1][B], 1e-9);
  /* The signal is reported without its sensor's bias. */
  g_assert_cmpfloat_with_epsilon(trial_estimate(result, "y")->mean[ROWS - 1],
                                 trial_estimate(result, "x")->mean[ROWS - 1], 1e-9);
}

static void test_white_force(const BscFilterClass *class) {
  static const char white[] = "'inputs': ['w'], 'unknown': ['w'], 'estimate.w.process': 'white',"
                              " 'P0.w': 0.5, 'Q.w': 0.1";
  Linear problem = plain();
  problem.p0[W][W] = .5;
  problem.q[W][W] = .1;
  g_autoptr(BscScenario) scenario = pose(class, &problem);
  trial_set(&scenario, "{%s}", white);
  g_autoptr(BscResult) result = trial_run(scenario);
  /* With no prior, the force in the first row is y less the x of the prior. */
  if (is(class, "jis")) {
    g_assert_cmpfloat_with_epsilon(trial_estimate(result, "w")->sd[0], sqrt(1 + .25), 1e-6);
    return;
  }
  /* The dual filter updates the force as if the state were known, so from Q and R alone. */
  if (is(class, "dkf-ukf"))
    g_assert_cmpfloat_with_epsilon(trial_estimate(result, "w")->sd[ROWS - 1],
                                   sqrt(1 / (1 / .1 + 1 / .25)), 1e-6);
  else
    assert_exact(result, &problem);

  static const char across[] = "{'correlation.Q': [['x', 'w', 0.6]]}";
  if (is(class, "dkf-ukf") || is(class, "rbpf")) {
    g_autofree char *refusal = trial_refusal(scenario, across);
    assert_contains(refusal, "keeps x and w apart");
    return;
  }
  correlate(problem.q, X, W, .6);
  trial_set(&scenario, across);
  g_autoptr(BscResult) correlated = trial_run(scenario);
  assert_exact(correlated, &problem);
}

/* A wheel that turns 0.4 a row, so that the seam is met often. `wrapped` makes the record wrap. */
static BscScenario *wheel(const BscFilterClass *class, const char *state, const char *reading,
                          gboolean wrapped, double outlier) {
  g_autoptr(GString) text = g_string_new("t,enc,true_enc\n");
  for (int k = 0; k < 60; k++) {
    const double angle = G_PI + G_PI / 8 * k + .1 * sin(.2 * k);
    const double y = angle + .1 * sin(2.3 * k) + (k == 20 ? outlier : 0);
    g_string_append_printf(text, "%d,%.17g,%.17g\n", k, wrapped ? atan2(sin(y), cos(y)) : y, angle);
  }
  g_free(trial_write("wheel.csv", text->str));
  BscScenario *scenario = trial_scenario(
      "{'model': {'type': 'equations', 'discrete': true, 'states': [{'name': 'a', 'equation': "
      "'%s'}], 'outputs': [{'name': 'enc', 'equation': '%s'}]}, 'data': {'file': 'wheel.csv'},"
      " 'measured': ['enc'], 'x0': {'a': 3.1}, 'P0': {'a': 0.04}, 'Q': {'a': 0.003}, 'R': {'enc': "
      "0.01}}",
      state, reading);
  choose(&scenario, class, 5000);
  return scenario;
}

/* However the model wraps, the answer is that for the unwrapped record, on which it is linear. An
 * outlier from the far side of the circle is gated like a blank. */
static void test_angles(const BscFilterClass *class) {
  static const char *const models[][2] = {{"a + pi/8", "a"},
                                          {"a + pi/8", "atan2(sin(a), cos(a))"},
                                          {"atan2(sin(a + pi/8), cos(a + pi/8))", "a"}};
  g_autoptr(BscScenario) linear = wheel(bsc_filter_class_find("ukf"), "a + pi/8", "a", FALSE, NAN);
  g_autoptr(BscResult) exact = trial_run(linear);
  const double within = has_particles(class) ? .15 : 1e-5;
  for (size_t m = 0; m < G_N_ELEMENTS(models); m++) {
    g_autoptr(BscScenario) scenario = wheel(class, models[m][0], models[m][1], TRUE, G_PI);
    trial_set(&scenario, "{'sensors.enc': {'period': %.17g, 'gate': 5}}", 2 * G_PI);
    if (m == 2)
      trial_set(&scenario, "{'sensors.a.period': %.17g}", 2 * G_PI);
    g_autoptr(BscResult) result = trial_run(scenario);
    g_assert_cmpuint(result->innovations[0].gated, ==, 1);
    for (size_t i = 0; i < 2; i++) {
      const BscEstimate *is = &result->estimates[i], *was = &exact->estimates[i];
      for (size_t k = 0; k < exact->rows; k++) {
        g_assert_cmpfloat(fabs(remainder(is->mean[k] - was->mean[k], 2 * G_PI)), <,
                          within * was->sd[k]);
        g_assert_cmpfloat_with_epsilon(is->sd[k] / was->sd[k], 1, within);
        if (is->smooth)
          g_assert_cmpfloat(fabs(remainder(is->smooth[k] - was->smooth[k], 2 * G_PI)), <, within);
      }
    }
    g_assert_cmpfloat_with_epsilon(bsc_result_log_likelihood(result),
                                   bsc_result_log_likelihood(exact), 3 * within);
    g_assert_cmpfloat(
        bsc_fit(trial_estimate(result, "enc"), trial_truth(result, "enc"), 0, 60).rmse, <, .06);
  }
}

/* A tank that drains by the root of its level, and often stands empty. */
static void test_bounded_state(const BscFilterClass *class) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'equations', 'discrete': true, 'states': [{'name': 'h', 'equation': "
      "'h - 0.1*sqrt(h)'}]}, 'data': {'simulate': {'dt': 1, 'duration': 300, 'Q': {'h': 0.01}, "
      "'R': "
      "{'h': 0.01}}}, 'measured': ['h'], 'estimate': {'h': {'min': 0}}, 'P0': {'h': 0.01}, 'Q': "
      "{'h': "
      "0.01}, 'R': {'h': 0.01}}");
  choose(&scenario, class, 1000);
  g_autoptr(BscResult) result = trial_run(scenario);
  g_assert_cmpint(result->status, ==, BSC_RESULT_OK);
  const BscEstimate *level = trial_estimate(result, "h");
  const double *truth = trial_truth(result, "h");
  size_t empty = 0;
  for (size_t k = 0; k < result->rows; k++) {
    g_assert_true(truth[k] >= 0 && level->mean[k] >= 0 &&
                  (!level->smooth || level->smooth[k] >= 0));
    empty += truth[k] == 0;
  }
  g_assert_cmpuint(empty, >, 20);
  const BscFit fit = bsc_fit(level, truth, 0, result->rows);
  g_assert_cmpfloat(fit.rmse, <, .08);
  g_assert_cmpfloat(fit.coverage, >, .88);
}

/* y = a + b = 1, from priors of 0. Once a is held at 0.2, b must make up the rest. */
static void test_bounded_parameter(const BscFilterClass *class) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'equations', 'discrete': true, 'states': [{'name': 'b', 'equation': "
      "'b'}],"
      " 'parameters': [{'name': 'a', 'value': 0}], 'outputs': [{'name': 'y', 'equation': 'a + "
      "b'}]},"
      " 'data': {'simulate': {'dt': 1, 'duration': 200, 'x0': {'b': 1}, 'R': {'y': 0.04}}},"
      " 'measured': ['y'], 'unknown': ['a'], 'estimate': {'a': {'max': 0.2}},"
      " 'P0': {'a': 1, 'b': 0.25}, 'R': {'y': 0.04}}");
  choose(&scenario, class, 5000);
  g_autoptr(BscResult) result = trial_run(scenario);
  const BscEstimate *a = trial_estimate(result, "a"), *b = trial_estimate(result, "b");
  for (size_t k = 0; k < result->rows; k++)
    g_assert_true(a->mean[k] <= .2 && (!a->smooth || a->smooth[k] <= .2));
  g_assert_cmpfloat_with_epsilon(a->mean[199], .1, .15);
  g_assert_cmpfloat_with_epsilon(trial_estimate(result, "y")->mean[199], 1, .05);
  g_assert_cmpfloat_with_epsilon(b->mean[199], 1 - a->mean[199], .05 + 2 * b->sd[199]);

  trial_set(&scenario, "{'P0.b': 0}");
  g_autoptr(BscResult) pressed = trial_run(scenario);
  g_assert_true(warns(pressed, "a ends on its bound of 0.2"));
}

/* With nothing measured, a bound near the prior must not narrow it row by row. */
static void test_bound_tells_nothing(const BscFilterClass *class) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'equations', 'discrete': true, 'states': [{'name': 'x', 'equation': "
      "'a'}],"
      " 'parameters': [{'name': 'a', 'value': 0.5}]}, 'data': {'simulate': {'dt': 1, 'duration': "
      "100}},"
      " 'unknown': ['a'], 'estimate': {'a': {'min': 0}}, 'P0': {'a': 1}, 'Q': {'x': 0.01}}");
  choose(&scenario, class, 1000);
  g_autoptr(BscResult) result = trial_run(scenario);
  const BscEstimate *a = trial_estimate(result, "a");
  g_assert_cmpfloat_with_epsilon(a->sd[99] / a->sd[0], 1, .1);
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    Case run;
  } cases[] = {
      {"correlated", test_correlated},
      {"singular-r", test_singular_r},
      {"stated-deviations", test_stated_deviations},
      {"gate", test_gate},
      {"gate-edge", test_gate_edge},
      {"lost-track", test_lost_track},
      {"bias", test_bias},
      {"white-force", test_white_force},
      {"angles", test_angles},
      {"bounded-state", test_bounded_state},
      {"bounded-parameter", test_bounded_parameter},
      {"bound-tells-nothing", test_bound_tells_nothing},
  };
  trial_init(&argc, &argv);
  for (const BscFilterClass *const *class = bsc_filter_classes; *class; class ++)
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
      add_pairing("sensors", cases[i].name, (Pairing){cases[i].run, *class});
    }
  return g_test_run();
}
