#include "analysis/modal-survey.h"
#include "modal/shaken.h"
#include "models/response.h"

#include <math.h>

static BscIdentification *identify(const BscScenario *scenario) {
  g_autoptr(BscDataset) dataset = load(scenario);
  g_autoptr(GError) error = NULL;
  BscIdentification *found = bsc_identify(scenario, dataset, NULL, &error);
  g_assert_no_error(error);
  return found;
}

/* The tolerances are shares of the true values. */
static void expect_modes(const BscScenario *scenario, Uniform chain, double frequency,
                         double damping) {
  g_autoptr(BscIdentification) found = identify(scenario);
  g_assert_cmpuint(found->n_modes, ==, chain.masses);
  for (size_t i = 0; i < chain.masses; i++) {
    g_assert_cmpfloat_with_epsilon(found->modes[i].mode.frequency / uniform_frequency(chain, i), 1,
                                   frequency);
    g_assert_cmpfloat_with_epsilon(found->modes[i].mode.damping / uniform_damping(chain, i), 1,
                                   damping);
  }
}

static void test_model_modes(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscEigenmodes found = bsc_model_eigenmodes(arena, bsc_scenario_model(scenario), NULL, 0);
  g_assert_cmpuint(found.count, ==, 3);
  for (size_t i = 0; i < 3; i++) {
    g_assert_cmpfloat_with_epsilon(found.modes[i].frequency, uniform_frequency(frame, i), 1e-9);
    g_assert_cmpfloat_with_epsilon(found.modes[i].damping, uniform_damping(frame, i), 1e-9);
    g_assert_cmpfloat(cabs(found.shapes[i][2] / found.shapes[i][0] -
                           uniform_shape(frame, i, 2) / uniform_shape(frame, i, 0)),
                      <, 1e-8);
  }
}

static void test_model_response(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  const BscModel *model = bsc_scenario_model(scenario);
  g_autoptr(BscArena) arena = bsc_arena_new();
  const size_t force = bsc_model_find(model, "f1"),
               outputs[] = {bsc_model_find(model, "u3"), bsc_model_find(model, "a1")};
  const BscLinearModel linear =
      bsc_model_linearise(arena, model, NULL, (BscPorts){&force, outputs, 1, 2});
  const double frequencies[] = {.1, 3.17, 7, 40};
  const double complex *found = bsc_linear_response(arena, &linear, 0, frequencies, 4);
  for (size_t k = 0; k < 4; k++) {
    const double complex s = 2 * M_PI * frequencies[k] * I;
    double complex far = 0, near = 0;
    for (size_t i = 0; i < 3; i++) {
      const double omega = 2 * M_PI * uniform_frequency(frame, i), modal_mass = 7. / 4;
      const double complex mode =
          uniform_shape(frame, i, 0) / modal_mass /
          (s * s + 2 * uniform_damping(frame, i) * omega * s + omega * omega);
      far += mode * uniform_shape(frame, i, 2);
      near += mode * uniform_shape(frame, i, 0) * s * s;
    }
    g_assert_cmpfloat(cabs(found[2 * k] / far - 1), <, 1e-8);
    g_assert_cmpfloat(cabs(found[2 * k + 1] / near - 1), <, 1e-8);
  }
}

static void test_with_input(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  expect_modes(scenario, frame, 1e-3, .05);
  trial_set(&scenario, "{'data.simulate.noise': 0}");
  expect_modes(scenario, frame, 1e-4, .005);
  trial_set(&scenario, "{'data.simulate.noise': 3, 'measured': ['a3']}");
  expect_modes(scenario, frame, 3e-3, .2);
}

static void test_without_input(void) {
  const Uniform damped = {3, 1, 2000, 3};
  g_autoptr(BscScenario) scenario = shaken(damped);
  trial_set(
      &scenario,
      "{'unknown': ['ag'], 'data.simulate.duration': 200, 'data.simulate.excitation.0.to': 45}");
  expect_modes(scenario, damped, .01, .25);
}

/* An accelerometer reads −ω² times the displacement, a million times more here. */
static void test_shapes_in_unlike_units(void) {
  const Uniform stiff = {3, 1, 2e6, 30};
  g_autoptr(BscScenario) scenario = shaken(stiff);
  trial_set(&scenario, "{'measured': ['u1', 'a2', 'u3'], 'inputs': ['f1'], 'data.simulate': {'dt': "
                       "0.0003, 'duration': 0.6,"
                       " 'noise': 1, 'excitation': [{'input': 'f1', 'type': 'white'}]}}");
  g_autoptr(BscIdentification) found = identify(scenario);
  g_assert_cmpuint(found->n_modes, ==, 3);
  for (size_t i = 0; i < 3; i++) {
    const double complex *shape = found->modes[i].shape,
                         root = bsc_mode_root(
                             (BscMode){uniform_frequency(stiff, i), uniform_damping(stiff, i)});
    const double first = uniform_shape(stiff, i, 0);
    g_assert_cmpfloat(
        cabs(shape[1] / shape[0] / (root * root * uniform_shape(stiff, i, 1) / first) - 1), <, .03);
    g_assert_cmpfloat(cabs(shape[2] / shape[0] / (uniform_shape(stiff, i, 2) / first) - 1), <, .03);
  }
}

static void test_measured_response(void) {
  const Uniform damped = {2, 1, 2000, 15};
  g_autoptr(BscScenario) scenario = shaken(damped);
  trial_set(&scenario, "{'data.simulate.duration': 100}");
  g_autoptr(BscIdentification) found = identify(scenario);
  size_t compared = 0;
  for (const BscSpectralLine *line = found->lines; line < found->lines + found->n_lines; line++) {
    const double complex s = 2 * M_PI * line->frequency * I, link = damped.k + damped.c * s;
    const double complex top = link * link / ((s * s + 2 * link) * (s * s + link) - link * link);
    if (line->frequency > 1 && line->frequency < 10) {
      g_assert_cmpfloat(cabs(line->response[1] / top - 1), <, .12);
      compared++;
    }
    if (line->frequency > 30)
      g_assert_true(isnan(creal(line->response[1])));
  }
  g_assert_cmpuint(compared, >, 50);
}

/* 900 rows a period, and barely two periods. */
static void test_oversampled(void) {
  const Uniform paper = {3, 1000, 10000, 250};
  g_autoptr(BscScenario) scenario = trial_example("state", 10);
  trial_set(&scenario, "{'model.dofs.0.kc': 0}");
  expect_modes(scenario, paper, 4e-3, .1);
}

static void test_many_modes(void) {
  const Uniform tall = {8, 1, 4000, .8};
  g_autoptr(BscScenario) scenario = shaken(tall);
  trial_set(&scenario, "{'measured': ['a1', 'a3', 'a6', 'a8'], 'inputs': ['f1'], "
                       "'data.simulate.excitation.0.input': 'f1',"
                       " 'data.simulate.duration': 60}");
  expect_modes(scenario, tall, 2e-3, .3);
}

static double with_gaps(const char *column, size_t row, double value) {
  const gboolean dropped =
      g_str_equal(column, "a1") ? (row * row * 7919 + row) % 11 < 2 : row % 700 > 640;
  return *column == 'a' && dropped ? NAN : value;
}

static double slow_and_dead(const char *column, size_t row, double value) {
  return g_str_equal(column, "a1") && row % 4 > 0 ? NAN : g_str_equal(column, "a2") ? 9.81 : value;
}

static void test_gaps(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  record_to_file(&scenario, "gaps.csv", with_gaps);
  expect_modes(scenario, frame, 3e-3, .2);
}

static void test_slow_and_dead_sensors(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  trial_set(&scenario, "{'measured': ['a1', 'a2', 'a3']}");
  record_to_file(&scenario, "slow.csv", slow_and_dead);
  expect_modes(scenario, frame, 3e-3, .2);
  g_autoptr(BscIdentification) found = identify(scenario);
  g_assert_cmpuint(found->ports.n_outputs, ==, 2);
  g_assert_cmpfloat_with_epsilon(creal(found->modes[0].shape[0]), .445, .03);
  g_assert_true(isnan(creal(found->modes[2].shape[0])));
}

/* Only a part of it is examined at its own rate, and that must be the part that moves. */
static void test_long_record(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  trial_set(&scenario,
            "{'data.simulate.duration': 1300, 'model.substeps': 2, 'data.simulate.excitation':"
            " [{'input': 'ag', 'type': 'white', 'start': 1250}]}");
  expect_modes(scenario, frame, 3e-3, .1);
}

static BscMatchVerdict judge(BscScenario *scenario) {
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autoptr(BscModalSurvey) survey =
      bsc_modal_survey_new(scenario, result->dataset, result, NULL, NULL);
  return bsc_modal_survey_judge(survey);
}

static void test_verdict(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  trial_set(&scenario,
            "{'unknown': ['k1'], 'x0.k1': 1500, 'P0.k1': 1e5, 'Q.v': 1e-6, 'R.a': 0.01}");
  const BscMatchVerdict right = judge(scenario);
  g_autofree char *praise = right.message;
  g_assert_true(right.ok);
  g_assert_cmpfloat(right.worst, <, 2e-3);
  g_assert_null(strstr(praise, "damping"));
  g_autoptr(BscScenario) slack = bsc_scenario_ref(scenario);
  trial_set(&slack, "{'data.simulate.parameters.c': %g}",
            bsc_scenario_options(slack)->model.dofs.items[0].c / 4);
  g_autofree char *doubt = judge(slack).message;
  assert_contains(doubt, "has a damping of");
  trial_set(&scenario, "{'data.simulate.parameters.k3': 2600}");
  const BscMatchVerdict wrong = judge(scenario);
  g_autofree char *blame = wrong.message;
  g_assert_false(wrong.ok);
  assert_contains(blame, "The estimated model misses");
}

/* At rest its lowest mode is 25 % below the record's. */
static void test_nonlinear_model(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 10);
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autoptr(BscModalSurvey) survey =
      bsc_modal_survey_new(scenario, result->dataset, result, NULL, NULL);
  const BscMatchVerdict verdict = bsc_modal_survey_judge(survey);
  g_autofree char *message = verdict.message;
  g_assert_true(survey->nonlinear && verdict.ok);
  assert_contains(message, "not checked");
  g_assert_cmpfloat(fabs(bsc_match_error(&survey->estimated.modes[0])), <, .05);
  g_assert_cmpfloat(bsc_match_error(&survey->start.modes[0]), <, -.2);
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/modes/of-a-model", test_model_modes);
  g_test_add_func("/modes/response", test_model_response);
  g_test_add_func("/identify/with-input", test_with_input);
  g_test_add_func("/identify/without-input", test_without_input);
  g_test_add_func("/identify/shapes-in-unlike-units", test_shapes_in_unlike_units);
  g_test_add_func("/identify/measured-response", test_measured_response);
  g_test_add_func("/identify/oversampled", test_oversampled);
  g_test_add_func("/identify/many-modes", test_many_modes);
  g_test_add_func("/identify/gaps", test_gaps);
  g_test_add_func("/identify/slow-and-dead-sensors", test_slow_and_dead_sensors);
  g_test_add_func("/identify/long-record", test_long_record);
  g_test_add_func("/survey/verdict", test_verdict);
  g_test_add_func("/survey/nonlinear-model", test_nonlinear_model);
  return g_test_run();
}
