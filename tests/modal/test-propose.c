#include "analysis/modal-survey.h"
#include "modal/shaken.h"
#include "run/scores.h"
#include "settings/json.h"
#include "tuning/propose.h"

#include <math.h>

static BscProposed *propose(BscScenario *scenario) {
  g_autoptr(BscDataset) dataset = load(scenario);
  g_autoptr(GError) error = NULL;
  BscProposed *proposal = bsc_propose(&(BscTuningTask){scenario, dataset}, &error);
  g_assert_no_error(error);
  return proposal;
}

static size_t find(const BscScenario *scenario, const char *name) {
  return bsc_model_find(bsc_scenario_model(scenario), name);
}

static void expect_start(const BscProposed *proposal, const char *name, double truth,
                         double share) {
  g_assert_cmpfloat_with_epsilon(
      bsc_scenario_mean(proposal->scenario, 0, find(proposal->scenario, name)) / truth, 1, share);
}

static void expect_final(const BscResult *result, const char *name, double truth, double share) {
  g_assert_cmpfloat_with_epsilon(trial_estimate(result, name)->mean[result->rows - 1] / truth, 1,
                                 share);
}

static gboolean doubts(const BscProposed *proposal, const char *part) {
  for (guint i = 0; i < proposal->doubts->len; i++)
    if (strstr(proposal->doubts->pdata[i], part))
      return TRUE;
  return FALSE;
}

/* A record of unequal storeys, with a model that knows only its masses. */
static BscScenario *newcomer(const char *name, Alter *alter) {
  BscScenario *scenario = shaken(frame);
  trial_set(&scenario,
            "{'data.simulate.duration': 10, 'data.simulate.parameters': {'k1': 3000, 'k3': 1200},"
            " 'data.simulate.R': {'a': 0.004}, 'held_out': ['a2']}");
  record_to_file(&scenario, name, alter);
  trial_set(&scenario,
            "{'model': {'dofs': [{'m': 1, 'k': 10}, {'m': 1, 'k': 10}, {'m': 1, 'k': 10}]},"
            " 'unknown': ['k1', 'k2', 'k3', 'c1', 'c2', 'c3']}");
  return scenario;
}

static void test_from_the_masses(void) {
  g_autoptr(BscScenario) scenario = newcomer("frame.csv", NULL);
  g_autoptr(BscProposed) proposal = propose(scenario);
  expect_start(proposal, "k1", 3000, .01);
  expect_start(proposal, "k2", 2000, .01);
  expect_start(proposal, "k3", 1200, .01);
  expect_start(proposal, "c2", 1, .5);
  g_assert_cmpuint(proposal->doubts->len, ==, 0);
  g_assert_cmpint(bsc_scenario_options(proposal->scenario)->model.hold, ==, BSC_HOLD_CUBIC);
  g_assert_cmpfloat_with_epsilon(
      bsc_scenario_variance(proposal->scenario, 0, BSC_NOISE_R, find(scenario, "a3")), .004, .0015);
  g_autoptr(BscResult) result = trial_run(proposal->scenario);
  expect_final(result, "k1", 3000, .002);
  expect_final(result, "c1", 1, .1);
  g_assert_cmpfloat(bsc_result_scores(result, result->rows).held_out_error, <, .05);
  for (guint i = 0; i < proposal->values->len; i++)
    g_assert_cmpuint(strlen(g_array_index(proposal->values, BscProposedValue, i).reason), >, 10);
}

/* Quietest at the end, where the measured signals are loud. */
static double spoil_hidden(const char *column, size_t row, double value) {
  return g_str_equal(column, "a2") || g_str_has_prefix(column, "true_")
             ? 1e6 * sin((double)(row * row)) * exp(-(double)row / 20)
             : value;
}

static char *without_data(const BscProposed *proposal) {
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(proposal->scenario);
  bsc_json_set(document, "data", NULL, NULL);
  return bsc_json_print(document);
}

/* The record opens at rest, so that the quiet stretch decides R. */
static BscScenario *with_quiet_start(const char *name, Alter *alter) {
  const Uniform pair = {2, 1, 2000, 1};
  BscScenario *scenario = shaken(pair);
  trial_set(&scenario, "{'data.simulate.duration': 8, 'data.simulate.excitation.0.start': 3, "
                       "'data.simulate.excitation.0.to': 49,"
                       " 'data.simulate.noise': 0.01, 'measured': ['a1'], 'held_out': ['a2']}");
  record_to_file(&scenario, name, alter);
  trial_set(&scenario, "{'unknown': ['k1', 'k2'], 'x0.k': 50}");
  return scenario;
}

static void test_reads_nothing_hidden(void) {
  g_autoptr(BscScenario) plain = with_quiet_start("plain.csv", NULL),
                         spoilt = with_quiet_start("spoilt.csv", spoil_hidden);
  g_autoptr(BscProposed) first = propose(plain), second = propose(spoilt);
  g_autofree char *a = without_data(first), *b = without_data(second);
  g_assert_cmpstr(a, ==, b);
  expect_start(first, "k2", 2000, .01);
}

/* The modes leave the scale open, and the size of the response to a force tells it. */
static void test_mass_and_cubic_spring(void) {
  g_autoptr(BscScenario) scenario =
      trial_scenario("{'model': {'dofs': [{'m': 0.002, 'k': 30, 'c': 0.02, 'kc': 200}]}, 'data': "
                     "{'simulate': {'dt': 0.003, 'duration': 6,"
                     " 'noise': 1, 'excitation': [{'input': 'f1', 'type': 'white'}]}}, 'inputs': "
                     "['f1'], 'measured': ['u1'], 'R': {'u': 1}}");
  record_to_file(&scenario, "duffing.csv", NULL);
  trial_set(&scenario, "{'model.dofs': [{'m': 1, 'k': 1}], 'model.hold': 'cubic', 'unknown': "
                       "['m1', 'k1', 'c1', 'kc1']}");
  g_autoptr(BscProposed) proposal = propose(scenario);
  expect_start(proposal, "m1", .002, .1);
  g_assert_cmpint(bsc_scenario_options(proposal->scenario)->model.hold, ==, BSC_HOLD_ZERO);
  g_autoptr(BscResult) result = trial_run(proposal->scenario);
  expect_final(result, "m1", .002, .01);
  expect_final(result, "kc1", 200, .05);
}

static void test_typed_equations(void) {
  g_autoptr(BscScenario) scenario =
      trial_scenario("{'model': {'type': 'equations', 'states': [{'name': 'x', 'equation': 'v'}, "
                     "{'name': 'v', 'equation': 'p - w^2*x - 2*z*w*v'}],"
                     " 'parameters': [{'name': 'w', 'value': 1}, {'name': 'z', 'value': 0.3}], "
                     "'inputs': [{'name': 'p'}], 'substeps': 3},"
                     " 'data': {'simulate': {'dt': 0.01, 'duration': 10, 'parameters': {'w': 40, "
                     "'z': 0.03}, 'excitation': [{'input': 'p', 'type': 'white'}]}},"
                     " 'inputs': ['p'], 'measured': ['x'], 'unknown': ['w', 'z'], 'R': {'x': 1}}");
  g_autoptr(BscProposed) proposal = propose(scenario);
  expect_start(proposal, "w", 40, .002);
  expect_start(proposal, "z", .03, .05);
  g_autoptr(BscDataset) before = load(scenario), after = load(proposal->scenario);
  g_assert_cmpmem(before->recorded[0], before->rows * sizeof(double), after->recorded[0],
                  after->rows * sizeof(double));
}

static void test_says_what_it_cannot_match(void) {
  g_autoptr(BscScenario) scenario = newcomer("frame.csv", NULL);
  trial_set(
      &scenario,
      "{'model.dofs.1.k': 2000, 'model.dofs.2.k': 2000, 'unknown': ['k1'], 'data.rows': [0, 600]}");
  g_autoptr(BscProposed) proposal = propose(scenario);
  g_assert_true(doubts(proposal, "misses the record’s frequencies by over 2 %"));
}

static double misread(const char *column, G_GNUC_UNUSED size_t row, double value) {
  return g_str_equal(column, "a1") ? 1.25 * value : value;
}

/* A sensor that reads a quarter too much gives shapes that no chain of these masses has. */
static void test_holds_the_frequencies(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  trial_set(&scenario, "{'data.simulate.excitation.0': {'input': 'ag', 'type': 'earthquake', "
                       "'strong': 12, 'ground_frequency': 4}}");
  record_to_file(&scenario, "misread.csv", misread);
  /* A start that is near, and that a free filter would be content with. */
  trial_set(&scenario, "{'x0.k': 1800, 'unknown': ['k1', 'k2', 'k3', 'c1', 'c2', 'c3']}");
  g_autoptr(BscProposed) proposal = propose(scenario);
  g_assert_true(doubts(proposal, "cannot fit all of the record"));
  g_autoptr(BscResult) result = trial_run(proposal->scenario);
  g_autoptr(BscModalSurvey) survey =
      bsc_modal_survey_new(proposal->scenario, result->dataset, result, NULL, NULL);
  for (size_t i = 0; i < 3; i++)
    g_assert_cmpfloat_with_epsilon(
        survey->estimated.modes[i].mode.frequency / uniform_frequency(frame, i), 1, .015);
}

/* The cubic spring raises the record's frequencies, and a fit at rest would blame k₂. */
static void test_keeps_a_better_start(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 10);
  trial_set(&scenario, "{'unknown': ['k2'], 'filters': [{'type': 'ukf'}], 'tuning.locked': "
                       "['R.a1'], 'R.a1': 1e-6, 'Q.k2': 0.5}");
  g_autoptr(BscProposed) proposal = propose(scenario);
  expect_start(proposal, "k2", 1e4, 1e-9);
  g_assert_cmpfloat(bsc_scenario_variance(proposal->scenario, 0, BSC_NOISE_R, find(scenario, "a1")),
                    ==, 1e-6);
  g_assert_cmpfloat(bsc_scenario_variance(proposal->scenario, 0, BSC_NOISE_Q, find(scenario, "k2")),
                    ==, .5);
}

static void test_unknown_load(void) {
  g_autoptr(BscScenario) scenario = trial_example("input", 5);
  trial_set(&scenario, "{'filters': [{'type': 'ukf'}], 'P0': {}, 'Q': {}}");
  g_autoptr(BscProposed) proposal = propose(scenario);
  g_autoptr(BscResult) result = trial_run(proposal->scenario);
  g_assert_cmpfloat(bsc_result_scores(result, result->rows).input_error, <, .08);
  expect_final(result, "kc1", 1e12, .03);
}

static void cancel(G_GNUC_UNUSED double fraction, gpointer cancellable) {
  g_cancellable_cancel(cancellable);
}

static void test_cancel(void) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  g_autoptr(BscDataset) dataset = load(scenario);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_autoptr(GError) error = NULL;
  g_assert_null(bsc_propose(
      &(BscTuningTask){scenario, dataset, 0, NULL, cancellable, cancel, cancellable}, &error));
  g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/propose/from-the-masses", test_from_the_masses);
  g_test_add_func("/propose/reads-nothing-hidden", test_reads_nothing_hidden);
  g_test_add_func("/propose/mass-and-cubic-spring", test_mass_and_cubic_spring);
  g_test_add_func("/propose/typed-equations", test_typed_equations);
  g_test_add_func("/propose/says-what-it-cannot-match", test_says_what_it_cannot_match);
  g_test_add_func("/propose/holds-the-frequencies", test_holds_the_frequencies);
  g_test_add_func("/propose/keeps-a-better-start", test_keeps_a_better_start);
  g_test_add_func("/propose/unknown-load", test_unknown_load);
  g_test_add_func("/propose/cancel", test_cancel);
  return g_test_run();
}
