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
      g_assert_cmpfloat_with_epsilon(line->coherence[1], 1, .05);
      compared++;
    }
    if (line->frequency > 30)
      g_assert_true(isnan(creal(line->response[1])));
  }
  g_assert_cmpuint(compared, >, 50);
  double variance = 0;
  for (size_t k = 1; k < found->n_lines; k++)
    variance +=
        found->lines[k].power[1] * (found->lines[k].frequency - found->lines[k - 1].frequency);
  g_assert_cmpfloat_with_epsilon(sqrt(variance) / found->deviations[1], 1, .05);
}

static void test_diagram(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  g_autoptr(BscIdentification) found = identify(scenario);
  for (size_t i = 0; i < frame.masses; i++) {
    size_t stable = 0;
    for (const BscDiagramPole *pole = found->poles; pole < found->poles + found->n_poles; pole++)
      stable += pole->stable && fabs(pole->frequency / uniform_frequency(frame, i) - 1) < .01;
    g_assert_cmpuint(stable, >, 10);
  }
  g_assert_true(found->modes[2].driven);
  const double complex *shape = found->modes[1].shape,
                       turned[] = {2 * I * shape[0], 2 * I * shape[1]};
  g_assert_cmpfloat(cabs(bsc_identification_scale(found, turned, shape) + I / 2), <, 1e-12);
}

/* At 100 Hz, two rates meet at 6.9 Hz, and the record's own ends at 45 Hz. */
static void test_borders_of_rates(void) {
  static const double frequencies[] = {6.3, 6.7, 6.95, 7.3, 7.7, 40};
  for (size_t i = 0; i < G_N_ELEMENTS(frequencies); i++) {
    const double omega = 2 * M_PI * frequencies[i];
    const Uniform single = {1, 1, omega * omega, .04 * omega};
    g_autoptr(BscScenario) scenario = shaken(frame);
    trial_set(&scenario,
              "{'model.dofs': [{'m': 1, 'k': %.9g, 'c': %.9g}], 'measured': ['a1'],"
              " 'data.simulate.excitation.0.to': 48}",
              single.k, single.c);
    expect_modes(scenario, single, 2e-3, .1);
  }
}

/* The edges of the load's band give stable poles, and so does chance. */
static void test_no_false_modes(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  for (int seed = 2; seed <= 5; seed++) {
    trial_set(&scenario, "{'seed': %d}", seed);
    expect_modes(scenario, frame, 1e-3, .05);
  }
}

/* Free vibration cannot explain a record with an unknown load, so a fit of it must be dropped. */
static void test_brief_without_input(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  for (int seed = 1; seed <= 4; seed++) {
    trial_set(&scenario, "{'unknown': ['ag'], 'seed': %d}", seed);
    expect_modes(scenario, frame, .02, INFINITY);
  }
}

/* Half of critical damping makes no peak, and the noise spoils the coherence. */
/* Thirty cycles of a random response leave the first frequency a per cent or two off. */
static void test_doubt_without_input(void) {
  enum { SEEDS = 60 };
  const Uniform damped = {3, frame.m, frame.k, 4 * frame.c};
  size_t beyond = 0, found_first = 0;
  for (int seed = 1; seed <= SEEDS; seed++) {
    g_autoptr(BscScenario) scenario = shaken(damped);
    trial_set(&scenario, "{'seed': %d, 'unknown': ['ag'], 'data.simulate.duration': 10}", seed);
    g_autoptr(BscIdentification) found = identify(scenario);
    const double error = fabs(found->modes[0].mode.frequency / uniform_frequency(damped, 0) - 1);
    found_first += error < .1;
    beyond += error < .1 && error > found->modes[0].doubt;
  }
  g_test_message("%zu of %zu", beyond, found_first);
  g_assert_cmpuint(found_first, >, SEEDS * 3 / 4);
  g_assert_cmpuint(beyond, <=, 2);
}

static void test_heavy_damping(void) {
  const Uniform heavy = {1, 1, 2000, 45};
  g_autoptr(BscScenario) scenario = shaken(frame);
  trial_set(&scenario, "{'model.dofs': [{'m': 1, 'k': 2000, 'c': 45}], 'measured': ['a1'], "
                       "'data.simulate.noise': 40}");
  for (int seed = 4; seed <= 7; seed++) {
    trial_set(&scenario, "{'seed': %d}", seed);
    expect_modes(scenario, heavy, .08, .3);
  }
}

static void test_two_inputs(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  trial_set(&scenario, "{'inputs': ['ag', 'f2'], 'data.simulate.excitation.1': {'input': 'f2', "
                       "'type': 'white', 'rms': 3}}");
  expect_modes(scenario, frame, 1e-3, .05);
}

static void test_many_sensors(void) {
  enum { MASSES = 40 };
  g_autoptr(BscScenario) scenario = shaken((Uniform){MASSES, 1, 2000, 10});
  trial_set(&scenario, "{'data.simulate.duration': 6, 'measured': []}");
  for (int i = 0; i < MASSES; i++)
    trial_set(&scenario, "{'measured.%d': 'a%d'}", i, i + 1);
  g_autoptr(BscIdentification) found = identify(scenario);
  g_assert_cmpuint(found->ports.n_outputs, ==, 32);
  g_assert_cmpuint(found->ports.outputs[31], >,
                   bsc_model_find(bsc_scenario_model(scenario), "a37"));
}

/* 900 rows a period, and barely two periods. */
static void test_oversampled(void) {
  const Uniform paper = {3, 1000, 10000, 250};
  g_autoptr(BscScenario) scenario = trial_example("state", 10);
  trial_set(&scenario, "{'model.dofs.0.kc': 0}");
  expect_modes(scenario, paper, 4e-3, .1);
  g_autoptr(BscIdentification) found = identify(scenario);
  for (size_t i = 0; i < paper.masses; i++)
    g_assert_cmpfloat_with_epsilon(found->modes[i].mode.frequency / uniform_frequency(paper, i), 1,
                                   found->modes[i].doubt);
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

static double every_third(const char *column, size_t row, double value) {
  return *column == 'a' && column[1] != 'g' && row % 3 > 0 ? NAN : value;
}

/* The top mode is at 0.3 of the sensors' rate, and beyond what a quarter of the rows' rate shows.
 */
static void test_all_sensors_slow(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  trial_set(&scenario, "{'data.simulate.dt': 0.008, 'data.simulate.excitation.0.to': 16}");
  record_to_file(&scenario, "thirds.csv", every_third);
  expect_modes(scenario, frame, 3e-3, .2);
}

static double soon_lost(const char *column, size_t row, double value) {
  return g_str_equal(column, "a1") && row >= 50 ? NAN : value;
}

static double far_from_zero(const char *column, G_GNUC_UNUSED size_t row, double value) {
  return g_str_equal(column, "ag") ? value : value + 1e7;
}

static double wrapped(const char *column, G_GNUC_UNUSED size_t row, double value) {
  return g_str_equal(column, "a3") ? value - 20 * floor(value / 20) : value;
}

static void test_awkward_sensors(void) {
  static Alter *const alterations[] = {soon_lost, far_from_zero, wrapped};
  for (size_t i = 0; i < G_N_ELEMENTS(alterations); i++) {
    g_autoptr(BscScenario) scenario = shaken(frame);
    record_to_file(&scenario, "awkward.csv", alterations[i]);
    if (alterations[i] == wrapped)
      trial_set(&scenario, "{'sensors.a3.period': 20, 'measured': ['a3']}");
    expect_modes(scenario, frame, 3e-3, .2);
  }
}

/* The logger slows from 125 to 100 Hz. */
static void test_uneven_rows(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  trial_set(&scenario, "{'data.simulate.dt': 0.002}");
  record_to_file(&scenario, "uneven.csv", NULL);
  g_autofree char *path = trial_path("uneven.csv"), *text = NULL;
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
  g_autoptr(GString) kept = g_string_new(NULL);
  for (size_t i = 0; lines[i]; i++)
    if (i % (i < 4000 ? 4 : 5) == 0)
      g_string_append_printf(kept, "%s\n", lines[i]);
  g_free(trial_write("uneven.csv", kept->str));
  expect_modes(scenario, frame, 3e-3, .2);
}

static double with_tone(const char *column, size_t row, double multiple) {
  return g_str_equal(column, "a3")
             ? .08 * sin(2 * M_PI * multiple * uniform_frequency(frame, 0) * .01 * (double)row)
             : 0;
}

static double harmonic(const char *column, size_t row, double value) {
  return value + with_tone(column, row, 7);
}

static double hum(const char *column, size_t row, double value) {
  return value + with_tone(column, row, 7.4);
}

static void test_harmonic(void) {
  g_autoptr(BscScenario) echoing = shaken(frame), humming = shaken(frame);
  record_to_file(&echoing, "harmonic.csv", harmonic);
  expect_modes(echoing, frame, 1e-3, .05);
  record_to_file(&humming, "hum.csv", hum);
  g_autoptr(BscIdentification) found = identify(humming);
  g_assert_cmpuint(found->n_modes, ==, 4);
  g_assert_false(found->modes[3].driven);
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

static void test_missing_mode(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  record_to_file(&scenario, "three.csv", NULL);
  trial_set(&scenario, "{'model.dofs': [{'m': 1, 'k': %.9g, 'c': 0.2}], 'measured': ['a1']}",
            pow(2 * M_PI * uniform_frequency(frame, 0), 2));
  const BscMatchVerdict verdict = judge(scenario);
  g_autofree char *message = verdict.message;
  g_assert_false(verdict.ok);
  assert_contains(message, "no mode like the record’s at 8.8");
}

static void test_few_cycles(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 10);
  trial_set(&scenario, "{'model.dofs.0.kc': 0, 'unknown': ['f2'], 'Q.f2': 10, 'seed': 8}");
  const BscMatchVerdict verdict = judge(scenario);
  g_autofree char *message = verdict.message;
  g_assert_true(verdict.ok);
  assert_contains(message, "too short to tell them better");
}

static void test_changing_model(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  trial_set(&scenario,
            "{'unknown': ['k1'], 'P0.k1': 1e4, 'Q': {'v': 1e-6, 'k1': 10}, 'R.a': 0.01,"
            " 'data.simulate.damage': [{'parameter': 'k1', 'start': 10, 'factor': 0.7}]}");
  const BscMatchVerdict verdict = judge(scenario);
  g_autofree char *message = verdict.message;
  g_assert_true(verdict.ok);
  assert_contains(message, "the estimates change");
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
  g_test_add_func("/identify/diagram", test_diagram);
  g_test_add_func("/identify/borders-of-rates", test_borders_of_rates);
  g_test_add_func("/identify/no-false-modes", test_no_false_modes);
  g_test_add_func("/identify/brief-without-input", test_brief_without_input);
  g_test_add_func("/identify/doubt-without-input", test_doubt_without_input);
  g_test_add_func("/identify/heavy-damping", test_heavy_damping);
  g_test_add_func("/identify/two-inputs", test_two_inputs);
  g_test_add_func("/identify/many-sensors", test_many_sensors);
  g_test_add_func("/identify/oversampled", test_oversampled);
  g_test_add_func("/identify/many-modes", test_many_modes);
  g_test_add_func("/identify/gaps", test_gaps);
  g_test_add_func("/identify/slow-and-dead-sensors", test_slow_and_dead_sensors);
  g_test_add_func("/identify/all-sensors-slow", test_all_sensors_slow);
  g_test_add_func("/identify/awkward-sensors", test_awkward_sensors);
  g_test_add_func("/identify/uneven-rows", test_uneven_rows);
  g_test_add_func("/identify/harmonic", test_harmonic);
  g_test_add_func("/identify/long-record", test_long_record);
  g_test_add_func("/survey/verdict", test_verdict);
  g_test_add_func("/survey/missing-mode", test_missing_mode);
  g_test_add_func("/survey/few-cycles", test_few_cycles);
  g_test_add_func("/survey/changing-model", test_changing_model);
  g_test_add_func("/survey/nonlinear-model", test_nonlinear_model);
  return g_test_run();
}
