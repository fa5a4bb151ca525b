/* The joint input-state filter, and what is said before a run about unknown inputs. */
#include "analysis/diagnostics.h"
#include "filters/kalman.h"
#include "scenario/examples.h"
#include "scenario/scenario-file.h"
#include "support/trial.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

enum { STATES = 2, INPUTS = 2, WIDTH = STATES + INPUTS, SENSORS = 3, ROWS = 12, LAG = 3 };

/* On (x, z, p, q): [A B] and [C D]. */
static const double motion[STATES][WIDTH] = {{.9, .2, .5, 0}, {-.3, .7, .1, -.4}};
static const double sensing[SENSORS][WIDTH] = {{1, 0, 2, .5}, {-1, .5, 0, 1}, {.3, 1, .2, 0}};
static const double p0[STATES] = {2, .5}, q[STATES] = {.05, .2}, r[SENSORS] = {.1, .3, .02};

static double reading(size_t row, size_t sensor) {
  return row == 5 && sensor == 2 ? NAN : sin((double)(7 * row * row + 3 * sensor + 1));
}

typedef struct {
  double mean[ROWS * WIDTH], sd[ROWS * WIDTH], log_likelihood;
} Batch;

typedef struct {
  gsl_matrix *information;
  double right[ROWS * WIDTH], squares, log_constant;
} Normal;

/* weights · unknowns[first…] = value, with that variance. */
static void observe(Normal *normal, size_t first, const double *weights, size_t count, double value,
                    double variance) {
  for (size_t i = 0; i < count; i++) {
    normal->right[first + i] += weights[i] * value / variance;
    for (size_t j = 0; j < count; j++)
      *gsl_matrix_ptr(normal->information, first + i, first + j) +=
          weights[i] * weights[j] / variance;
  }
  normal->squares += value * value / variance;
  normal->log_constant -= log(2 * M_PI * variance) / 2;
}

/* Every state and input of the first rows at once, by weighted least squares with no term for the
 * inputs. It shares neither code nor recursion with the filter. */
static Batch solve_batch(size_t rows) {
  const size_t size = rows * WIDTH;
  Normal normal = {gsl_matrix_calloc(size, size)};
  for (size_t k = 0; k < rows; k++) {
    for (size_t i = 0; i < STATES; i++) {
      double weights[WIDTH + STATES] = {0};
      memcpy(weights, motion[i], sizeof motion[i]);
      weights[WIDTH + i] = -1;
      if (k == 0)
        observe(&normal, i, (double[]){1}, 1, 0, p0[i]);
      else
        observe(&normal, (k - 1) * WIDTH, weights, WIDTH + STATES, 0, q[i]);
    }
    for (size_t i = 0; i < SENSORS; i++)
      if (!isnan(reading(k, i)))
        observe(&normal, k * WIDTH, sensing[i], WIDTH, reading(k, i), r[i]);
  }
  Batch batch = {.log_likelihood = normal.log_constant - normal.squares / 2};
  gsl_linalg_cholesky_decomp1(normal.information);
  for (size_t i = 0; i < size; i++)
    batch.log_likelihood += log(sqrt(2 * M_PI) / gsl_matrix_get(normal.information, i, i));
  gsl_linalg_cholesky_invert(normal.information);
  for (size_t i = 0; i < size; i++) {
    for (size_t j = 0; j < size; j++)
      batch.mean[i] += gsl_matrix_get(normal.information, i, j) * normal.right[j];
    batch.sd[i] = sqrt(gsl_matrix_get(normal.information, i, i));
    batch.log_likelihood += batch.mean[i] * normal.right[i] / 2;
  }
  gsl_matrix_free(normal.information);
  return batch;
}

static BscScenario *small_problem(void) {
  g_autoptr(GString) text = g_string_new("t,a,b,c\n");
  for (size_t k = 0; k < ROWS; k++)
    g_string_append_printf(text, "%zu,%.17g,%.17g,%.17g\n", k, reading(k, 0), reading(k, 1),
                           reading(k, 2));
  g_autofree char *path = trial_write("small.csv", text->str);
  return trial_scenario(
      "{'model': {'type': 'equations', 'discrete': true, 'inputs': [{'name': 'p'}, {'name': 'q'}],"
      " 'states': [{'name': 'x', 'equation': '0.9*x + 0.2*z + 0.5*p'},"
      " {'name': 'z', 'equation': '-0.3*x + 0.7*z + 0.1*p - 0.4*q'}],"
      " 'outputs': [{'name': 'a', 'equation': 'x + 2*p + 0.5*q'}, {'name': 'b', 'equation':"
      " '-x + 0.5*z + q'}, {'name': 'c', 'equation': '0.3*x + z + 0.2*p'}]},"
      " 'data': {'file': '%s'}, 'inputs': ['p', 'q'], 'unknown': ['p', 'q'],"
      " 'measured': ['a', 'b', 'c'], 'x0': {'p': 9}, 'P0': {'x': 2, 'z': 0.5, 'p': 1e-3},"
      " 'Q': {'x': 0.05, 'z': 0.2, 'p': 1e-3}, 'R': {'a': 0.1, 'b': 0.3, 'c': 0.02},"
      " 'filters': [{'type': 'jis', 'smoother': 'fixed-lag', 'lag': %d}]}",
      path, LAG);
}

static void test_least_squares(void) {
  g_autoptr(BscScenario) scenario = small_problem();
  for (int linear = 0; linear < 2; linear++) {
    bsc_kalman_allow(linear);
    g_autoptr(BscResult) result = trial_run(scenario);
    for (size_t k = 0; k < ROWS; k++) {
      const Batch now = solve_batch(k + 1), later = solve_batch(MIN(k + 1 + LAG, ROWS));
      g_assert_cmpfloat_with_epsilon(result->log_likelihood[k], now.log_likelihood, 1e-8);
      for (size_t i = 0; i < WIDTH; i++) {
        const BscEstimate *estimate = &result->estimates[i];
        g_assert_cmpfloat_with_epsilon(estimate->mean[k], now.mean[k * WIDTH + i], 1e-9);
        g_assert_cmpfloat_with_epsilon(estimate->sd[k], now.sd[k * WIDTH + i], 1e-9);
        g_assert_cmpfloat_with_epsilon(estimate->smooth[k], later.mean[k * WIDTH + i], 1e-9);
        g_assert_cmpfloat_with_epsilon(estimate->smooth_sd[k], later.sd[k * WIDTH + i], 1e-9);
      }
    }
    /* Two sensors are all spent on two inputs. */
    g_assert_true(isnan(result->nis[5]) && isnan(result->innovations[0].value[5]));
    g_assert_cmpuint(result->warnings->len, ==, 0);
  }
}

static BscScenario *chain(const char *type, const char *changes) {
  BscScenario *scenario = trial_scenario(
      "{'model': {'dofs': [{'m': 1, 'k': 400, 'c': 1}, {'m': 2, 'k': 300, 'c': 1}, {'m': 1, 'k': "
      "200, 'c': 1}]}, 'inputs': ['f1', 'f2', 'f3'], 'unknown': ['f2'], 'measured': ['u1', 'a2', "
      "'a3'], 'data': {'simulate': {'dt': 0.005, 'duration': 1, 'excitation': [{'input': 'f2'}]}},"
      " 'P0': {'u': 1e-8, 'v': 1e-8, 'f': 1}, 'Q': {'f': 1}, 'R': {'u': 1e-6, 'a': 0.01, 'v': "
      "1e-4},"
      " 'filters': [{'type': '%s'}]}",
      type);
  trial_set(&scenario, "%s", changes);
  return scenario;
}

static double rms_error(const BscResult *result, const char *name) {
  const BscEstimate *estimate = trial_estimate(result, name);
  double sum = 0;
  for (size_t k = 0; k < result->rows; k++)
    sum += pow((estimate->mean[k] - trial_truth(result, name)[k]) / estimate->sd[k], 2);
  return sqrt(sum / (double)result->rows);
}

/* On the paper's cubic chain, the bands are honest and the diagnostics find nothing. */
static void test_nonlinear(void) {
  g_autoptr(BscScenario) scenario = trial_example("input", 10);
  trial_set(&scenario, "{'filters': [{'type': 'jis'}]}");
  g_autoptr(BscResult) result = trial_run(scenario);
  g_assert_cmpuint(result->warnings->len, ==, 0);
  g_assert_cmpfloat_with_epsilon(rms_error(result, "f2"), 1, .2);
  g_assert_cmpfloat_with_epsilon(trial_estimate(result, "kc1")->mean[result->rows - 1], 1e12, 3e10);
  g_autoptr(BscDiagnostics) diagnostics = bsc_diagnostics_new(result, NULL);
  g_assert_cmpfloat_with_epsilon(diagnostics->nis.ratio, 1, .1);
}

/* y = p + p³/10 needs several passes, and has the inverse's slope as its deviation. */
static void test_curved_feedthrough(void) {
  g_autofree char *path = trial_write("curved.csv", "t,y\n0,2.8\n1,-1.1\n");
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'equations', 'discrete': true, 'inputs': [{'name': 'p'}], 'states': "
      "[{'name': 'x', 'equation': '0.5 * x'}], 'outputs': [{'name': 'y', 'equation': 'p + "
      "p^3/10'}]},"
      " 'data': {'file': '%s'}, 'inputs': ['p'], 'unknown': ['p'], 'measured': ['y'],"
      " 'R': {'y': 1e-6}, 'filters': [{'type': 'jis'}]}",
      path);
  g_autoptr(BscResult) result = trial_run(scenario);
  const BscEstimate *p = trial_estimate(result, "p");
  g_assert_cmpfloat_with_epsilon(p->mean[0], 2, 1e-7);
  g_assert_cmpfloat_with_epsilon(p->mean[1], -1, 1e-7);
  g_assert_cmpfloat_with_epsilon(p->sd[0], 1e-3 / 2.2, 1e-8);
}

static void test_gap(void) {
  g_autofree char *path = trial_write("gap.csv", "t,y\n0,1\n1,3\n2,\n3,5\n");
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'equations', 'discrete': true, 'inputs': [{'name': 'p'}], 'states': "
      "[{'name': 'x', 'equation': 'p'}], 'outputs': [{'name': 'y', 'equation': 'p'}]},"
      " 'data': {'file': '%s'}, 'inputs': ['p'], 'unknown': ['p'], 'measured': ['y'],"
      " 'R': {'y': 0.25}, 'filters': [{'type': 'jis'}]}",
      path);
  for (int linear = 0; linear < 2; linear++) {
    bsc_kalman_allow(linear);
    g_autoptr(BscResult) result = trial_run(scenario);
    const BscEstimate *p = trial_estimate(result, "p"), *x = trial_estimate(result, "x");
    g_assert_cmpfloat_with_epsilon(p->mean[2], 2, 1e-9);
    g_assert_cmpfloat_with_epsilon(p->sd[2], sqrt(1.25), 1e-9);
    g_assert_cmpfloat_with_epsilon(x->sd[3], sqrt(1.25), 1e-9);
    g_assert_cmpfloat_with_epsilon(p->mean[3], 5, 1e-9);
    assert_contains(result->warnings->pdata[0], "at row 2 (2 s) do not determine");
  }
}

static void test_refusals(void) {
  static const char *const cases[][2] = {
      {"{'unknown': ['f1', 'f2'], 'measured': ['a2']}", "(sensors: 1, inputs: 2)"},
      {"{'measured': ['u1', 'a3']}", "cannot estimate f2, which acts on no measured signal"},
      {"{'estimate': {'f2': {'min': 0}}}", "no bounds"},
  };
  g_autoptr(BscScenario) scenario = chain("jis", "{}"), typed = small_problem();
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *refusal = trial_refusal(scenario, "%s", cases[i][0]);
    assert_contains(refusal, cases[i][1]);
  }
  g_autofree char *alike = trial_refusal(
      typed, "{'measured': ['a', 'b'], 'model.outputs.1.equation': 'z + 6*p + 1.5*q'}");
  assert_contains(alike, "cannot tell q from the other");
}

/* With NULL, that nothing is said. The warnings are there before the first row. */
static void assert_foreseen(BscScenario *scenario, size_t filter, const char *part) {
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(BscPass) pass = bsc_pass_new(scenario, dataset, filter, BSC_OUTPUTS_NAMED, NULL, NULL);
  const GPtrArray *said = bsc_pass_result(pass)->forewarnings;
  if (part)
    assert_contains(said->len ? said->pdata[0] : "", part);
  else
    g_assert_cmpstr(said->len ? said->pdata[0] : NULL, ==, NULL);
}

static void test_foresight(void) {
  static const char *const cases[][3] = {
      {"jis", "{}", NULL},
      {"ukf", "{'measured': ['u1']}", NULL},
      {"pf", "{'unknown': ['f1', 'f2'], 'measured': ['u1']}", "fewer sensors"},
      /* Both forces reach the lowest mass through one link. */
      {"ukf", "{'unknown': ['f2', 'f3'], 'measured': ['u1', 'a1']}", "cannot tell f2"},
      {"ukf", "{'unknown': ['f2', 'f3'], 'measured': ['u1', 'u3']}", NULL},
      {"ukf", "{'model.dofs.2': {'m': 1}, 'measured': ['u3']}", "f2 moves no measured signal"},
      {"ukf", "{'estimate.f2.process': 'white', 'measured': ['u2']}", "stays 0"},
      {"ukf", "{'estimate.f2.process': 'white', 'measured': ['u2'], 'filters.0.smoother': 'rts'}",
       NULL},
      {"jis", "{'measured': ['a2', 'a3']}", "will drift"},
      {"dkf-ukf", "{'measured': ['a2', 'v1']}", "may drift"},
      {"ukf", "{'measured': ['a2'], 'estimate.f2': {'process': 'matern12', 'length': 1}}", NULL},
      {"jis", "{'unknown': ['f1', 'f2'], 'measured': ['a1', 'a2', 'u1']}", "will drift"},
      /* A free chain accelerates under a steady force. */
      {"jis", "{'model.dofs.0': {'m': 1}, 'measured': ['a2']}", NULL},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_test_message("%s %s", cases[i][0], cases[i][1]);
    g_autoptr(BscScenario) scenario = chain(cases[i][0], cases[i][1]);
    assert_foreseen(scenario, 0, cases[i][2]);
  }
}

/* x' = −x + p and y = p − 3 x have a zero at s = 2, and at z = 3 − 2 exp(−dt) once sampled. */
static void test_unstable_zero(void) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'equations', 'inputs': [{'name': 'p'}], 'states': [{'name': 'x', "
      "'equation': 'p - x'}], 'outputs': [{'name': 'y', 'equation': 'p - 3*x'}, {'name': 'twice', "
      "'equation': '2*y'}]}, 'data': {'simulate': {'dt': 0.01, 'duration': 4, 'excitation': "
      "[{'input': 'p'}]}}, 'inputs': ['p'], 'unknown': ['p'], 'measured': ['y'], 'P0': {'x': 1,"
      " 'p': 1}, 'Q': {'p': 1}, 'R': {'y': 0.01, 'twice': 1, 'x': 1},"
      " 'filters': [{'type': 'jis'}, {'type': 'dkf-ukf'}, {'type': 'ukf'}]}");
  assert_foreseen(scenario, 0, "double every 35 rows");
  assert_foreseen(scenario, 1, "doubles every 35 rows");
  assert_foreseen(scenario, 2, NULL);
  g_autoptr(BscResult) result = trial_run(scenario);
  const double *sd = trial_estimate(result, "x")->sd;
  g_assert_cmpfloat_with_epsilon(sd[335] / sd[300], 2, .02);
  trial_set(&scenario, "{'measured': ['y', 'twice']}");
  assert_foreseen(scenario, 0, "double every 35 rows");
  trial_set(&scenario, "{'measured': ['y', 'x']}");
  assert_foreseen(scenario, 0, NULL);
}

static void test_examples_raise_no_alarm(void) {
  for (const char *const *name = bsc_example_names; *name; name++) {
    g_test_message("%s", *name);
    g_autoptr(BscScenario) scenario = bsc_scenario_open(*name, NULL);
    for (size_t i = 0; bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN) > 0 &&
                       i < bsc_scenario_n_filters(scenario);
         i++)
      assert_foreseen(scenario, i, NULL);
  }
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/jis/least-squares", test_least_squares);
  g_test_add_func("/jis/nonlinear", test_nonlinear);
  g_test_add_func("/jis/curved-feedthrough", test_curved_feedthrough);
  g_test_add_func("/jis/gap", test_gap);
  g_test_add_func("/jis/refusals", test_refusals);
  g_test_add_func("/jis/foresight", test_foresight);
  g_test_add_func("/jis/unstable-zero", test_unstable_zero);
  g_test_add_func("/jis/examples-raise-no-alarm", test_examples_raise_no_alarm);
  return g_test_run();
}
