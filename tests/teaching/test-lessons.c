#include "settings/json.h"
#include "support/trial.h"
#include "teaching/lesson-check.h"
#include "teaching/lesson-claims.h"
#include "teaching/lesson-measure.h"
#include "teaching/placement.h"
#include "tuning/tune.h"

#include <math.h>
#include <string.h>

enum { SEEDS = 8 };

static size_t count_failures(const BscLesson *lesson, size_t seed_offset) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GArray) verdicts = bsc_lesson_check(lesson, seed_offset, &error);
  g_assert_no_error(error);
  g_assert_cmpuint(verdicts->len, >, 0);
  size_t failures = 0;
  for (guint i = 0; i < verdicts->len; i++) {
    const BscLessonVerdict *verdict = &g_array_index(verdicts, BscLessonVerdict, i);
    failures += !verdict->holds;
    if (!verdict->holds)
      g_test_message("seed +%zu, %s: %s", seed_offset, verdict->key, verdict->finding);
  }
  return failures;
}

/* Whether some one button of the pane gives the solution. */
static gboolean controls_reach_solution(const BscScenario *scenario, BscValue try) {
  g_autoptr(BscScenario) solved = bsc_lesson_apply(scenario, bsc_value_at(try, "solution"), NULL);
  const BscValue control = bsc_value_at(try, "controls.0");
  const size_t index = bsc_control_current(solved, control);
  return index != BSC_NONE && index != bsc_control_current(scenario, control) &&
         bsc_control_current(scenario, control) != BSC_NONE;
}

static gboolean claims_something(BscValue step) {
  for (size_t i = 0; i < bsc_value_length(step, "numbers"); i++)
    if (bsc_claim_has_bounds(bsc_value_item(bsc_value_at(step, "numbers"), i)))
      return TRUE;
  return bsc_value_length(step, "claims") > 0 || bsc_value_is_set(step, "try");
}

static void test_builtin(gconstpointer name) {
  g_autoptr(BscLesson) lesson = bsc_lesson_builtin(name);
  g_assert_nonnull(lesson);
  size_t questions = 0, tries = 0;
  for (size_t i = 0; i < bsc_lesson_n_steps(lesson); i++) {
    const BscValue step = bsc_lesson_step(lesson, i);
    questions += bsc_value_is_set(step, "question");
    tries += bsc_value_is_set(step, "try");
    g_assert_true(claims_something(step));
    g_assert_true(g_str_has_prefix(
        bsc_value_text(bsc_lesson_screen(lesson, i, FALSE, "reference"), ""), "Tatsis et al., §"));
    /* The bar's score is another number than any that the words are about. */
    g_assert_true(bsc_value_contains(bsc_lesson_screen(lesson, i, FALSE, "hide"), "", "scores"));
    if (bsc_value_is_set(step, "try.controls"))
      g_assert_true(
          controls_reach_solution(bsc_lesson_scenario(lesson, i), bsc_value_at(step, "try")));
  }
  g_assert_cmpuint(questions, >, 0);
  g_assert_cmpuint(tries, >, 0);
  for (size_t seed = 0; seed < SEEDS; seed++)
    g_assert_cmpuint(count_failures(lesson, seed), ==, 0);
}

/* The last step's words are about a button, which no claim can press. */
static void test_tune_closes_in(void) {
  g_autoptr(BscLesson) lesson = bsc_lesson_builtin("held-out");
  BscScenario *step = bsc_lesson_scenario(lesson, bsc_lesson_n_steps(lesson) - 1);
  for (size_t i = 0; i < SEEDS; i++) {
    const size_t seed = bsc_scenario_options(step)->seed + i;
    g_autoptr(BscScenario) seeded =
        bsc_scenario_with(step, "seed", bsc_json_number((double)seed), NULL);
    g_autoptr(BscScenario) scenario = bsc_scenario_with_window_fit(seeded);
    g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
    g_autoptr(GError) error = NULL;
    g_autoptr(BscTuning) tuning =
        bsc_tune(&(BscTuningTask){scenario, dataset}, &(BscTuneOptions){BSC_METHOD_SEARCH}, &error);
    g_assert_no_error(error);
    g_test_message("seed %zu: %g in the grey part before, %g after", seed,
                   tuning->score_before.rest.held_out_error,
                   tuning->score_after.rest.held_out_error);
    g_assert_cmpfloat(tuning->score_after.fit.held_out_error, <, .1);
    g_assert_cmpfloat(tuning->score_after.rest.held_out_error, <,
                      tuning->score_before.rest.held_out_error / 3);
  }
}

static void test_released_names(void) {
  static const char *const names[] = {"cubic-spring", "predict-correct", "unscented",
                                      "degeneracy",   "impoverishment",  "proposals",
                                      "two-peaks",    "parameters",      "unknown-force",
                                      "held-out",     "placement"};
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
    g_assert_true(g_strv_contains(bsc_lesson_names, names[i]));
}

static void test_version_1(void) {
  g_autofree char *path =
      g_test_build_filename(G_TEST_DIST, "teaching/version-1-lesson.json", NULL);
  g_autoptr(GError) error = NULL;
  g_assert_true(bsc_lesson_is_meant(path));
  g_autoptr(BscLesson) lesson = bsc_lesson_open(path, &error);
  g_assert_no_error(error);
  g_assert_cmpuint(count_failures(lesson, 0), ==, 0);
}

static BscLesson *parse_step(const char *members, GError **error) {
  g_autofree char *text = g_strdup_printf(
      "{'lesson': 1, 'title': 'T', 'scenario': 'state', 'steps': [{'title': 'A', 'set': "
      "{'data.simulate.duration': 1, 'filters': [{'type': 'ukf'}]}}, {'title': 'B', %s}]}",
      members);
  return bsc_lesson_parse(g_strdelimit(text, "'", '"'), NULL, error);
}

#define TRY(goal, solution)                                                                        \
  "'try': {'text': 'T', 'done': 'D', 'until': [" goal "], 'solution': {" solution "}}"

#define QUESTION(before)                                                                           \
  "'question': {'text': '', 'choices': ['a', 'b'], 'answer': 1, 'explanation': '', 'before': "     \
  "{" before "}}"

static void test_untruths(void) {
  static const char *const steps[] = {
      "'claims': [{'measure': 'error', 'above': 10}]",
      "'claims': [{'measure': 'ess', 'below': 10}]", /* a UKF has none */
      "'claims': [{'measure': 'error', 'from': 5, 'below': 10}]",
      "'numbers': [{'label': 'L', 'measure': 'ess'}]",
      "'numbers': [{'label': 'L', 'measure': 'nis', 'against': 1, 'below': 0.9}]",
      "'numbers': [{'label': 'L', 'measure': 'sd', 'signal': 'u1', 'at': 0.5, 'stage': 'weighed'}]",
      TRY("{'measure': 'error', 'below': 10}", "'seed': 2"),
      TRY("{'measure': 'error', 'below': 0}", "'seed': 2"),
  };
  for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
    g_autoptr(BscLesson) lesson = parse_step(steps[i], NULL);
    g_assert_cmpuint(count_failures(lesson, 0), >, 0);
  }
}

static void test_errors(void) {
  static const char *const cases[][2] = {
      {"'txet': ''", "steps.1.txet: unknown key; did you mean “text”?"},
      {"'view': 'all'", "steps.1.view: “all” is not one of"},
      {"'set': {'R.u1': -1}", "steps.1.set: R.u1: must be at least 0"},
      {"'set': 3", "steps.1.set: must be an object"},
      {"'signals': ['u9']", "steps.1.signals.0: "},
      {"'filter': 'pf'", "steps.1.filter: the scenario has no such filter"},
      {"'question': {'text': '', 'choices': ['a', 'b'], 'answer': 3, 'explanation': ''}",
       "steps.1.question.answer: "},
      {"'claims': [{'measure': 'error'}]", "steps.1.claims.0.below: "},
      {"'claims': [{'measure': 'sd', 'below': 1}]", "steps.1.claims.0.signal: is missing"},
      {"'claims': [{'measure': 'rank', 'signal': 'u1', 'below': 1}]", "steps.1.claims.0.signal: "},
      {"'claims': [{'measure': 'nis', 'below': 1, 'over': {'measure': 'nis', 'with': {'x': 1}}}]",
       "steps.1.claims.0.over.with: x: "},
      {"'stage': 'predict'", "steps.1.stage: "},
      {"'hide': ['score']", "steps.1.hide.0: "},
      {"'speed': 0", "steps.1.speed: "},
      {"'numbers': [{'measure': 'nis'}]", "steps.1.numbers.0.label: "},
      {"'numbers': [{'label': 'L', 'measure': 'nis', 'against': 2, 'below': 1}]",
       "steps.1.numbers.0.against: "},
      {"'numbers': [{'label': 'L', 'measure': 'nis', 'against': 1}]", "steps.1.numbers.0.below: "},
      {"'numbers': [{'label': 'L', 'measure': 'heaviest'}]", "steps.1.numbers.0.at: is missing"},
      {"'numbers': [{'label': 'L', 'measure': 'nis', 'at': 1, 'to': 2}]", "steps.1.numbers.0.at: "},
      {"'numbers': [{'label': 'L', 'measure': 'nis', 'at': 1, 'stage': 'drawn'}]",
       "steps.1.numbers.0.stage: "},
      {QUESTION("'with': {'R.u1': -1}"), "steps.1.question.before.with: R.u1: "},
      {QUESTION("'signals': ['u9']"), "steps.1.question.before.signals.0: "},
      {TRY("{'measure': 'correlation', 'below': 1}", ""), "cannot be a goal"},
      {TRY("{'measure': 'nis', 'below': 1, 'with': {}}", ""), "steps.1.try.until.0.with: "},
      {TRY("{'measure': 'nis', 'below': 1}", "'seed': -1"), "steps.1.try.solution: seed: "},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(parse_step(cases[i][0], &error));
    assert_contains(error->message, cases[i][1]);
  }
  static const char *const documents[][2] = {
      {"[]", "lesson: is missing"},
      {"{\"lesson\": 2, \"news\": 1}", "this is a version 2 lesson"},
      {"{\"lesson\": 1, \"title\": \"\", \"scenario\": \"stat\", \"steps\": [{\"title\": \"\"}]}",
       "did you mean “state”?"},
      {"{\"lesson\": 1, \"title\": \"\", \"scenario\": 4, \"steps\": [{\"title\": \"\"}]}",
       "scenario: must be"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(documents); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(bsc_lesson_parse(documents[i][0], NULL, &error));
    assert_contains(error->message, documents[i][1]);
  }
}

/* A random walk with P0 = 3, Q = 2 and R = 1, and its square. The first row leaves a variance of
 * 3/4 and a mean of 3/4 of the reading, which is 4. */
static void test_numbers(void) {
  g_autofree char *text = g_strdup(
      "{'lesson': 1, 'title': 'T', 'scenario': {'model': {'type': 'equations', 'states': [{'name': "
      "'x', 'equation': '0'}], 'outputs': [{'name': 'y', 'equation': 'x^2'}]}, 'data': "
      "{'simulate': {'dt': 1, 'duration': 3, 'x0': {'x': 4}, 'R': {'x': 0}}}, 'measured': ['x'], "
      "'report': ['y'], 'P0': {'x': 3}, 'Q': {'x': 2}, 'R': {'x': 1}, 'filters': [{'type': "
      "'ukf'}]}, 'steps': [{'title': 'A', 'numbers': ["
      "{'label': '', 'measure': 'sd', 'signal': 'x', 'at': 1, 'stage': 'propagated'},"
      "{'label': '', 'measure': 'sd', 'signal': 'x', 'at': 1, 'stage': 'predicted'},"
      "{'label': '', 'measure': 'sd', 'signal': 'x', 'at': 1.5},"
      "{'label': '', 'measure': 'mean', 'signal': 'y', 'at': 1, 'transform': 'linearised'},"
      "{'label': '', 'measure': 'mean', 'signal': 'y', 'at': 1, 'transform': 'unscented'},"
      "{'label': '', 'measure': 'true-mean', 'signal': 'y'}]}]}");
  const double exact[] = {sqrt(.75), sqrt(2.75), sqrt(2.75 / 3.75), 9, 9.75, 16};
  g_autoptr(GError) error = NULL;
  g_autoptr(BscLesson) lesson = bsc_lesson_parse(g_strdelimit(text, "'", '"'), NULL, &error);
  g_assert_no_error(error);
  g_autoptr(BscMeasurer) measurer = bsc_measurer_new(0, NULL);
  g_autoptr(GArray) values = bsc_measurer_read_numbers(measurer, bsc_lesson_step(lesson, 0),
                                                       bsc_lesson_scenario(lesson, 0));
  g_assert_cmpuint(values->len, ==, G_N_ELEMENTS(exact));
  for (guint i = 0; i < values->len; i++)
    g_assert_cmpfloat_with_epsilon(g_array_index(values, double, i), exact[i], 1e-5);
}

static void test_before(void) {
  g_autoptr(BscLesson) lesson =
      parse_step("'view': 'error', 'pause_at': 0.5, 'chart': 'error', " QUESTION(
                     "'view': 'phase', 'with': {'seed': 7}"),
                 NULL);
  g_assert_cmpstr(bsc_value_text(bsc_lesson_screen(lesson, 1, TRUE, "view"), ""), ==, "phase");
  g_assert_cmpstr(bsc_value_text(bsc_lesson_screen(lesson, 1, FALSE, "view"), ""), ==, "error");
  g_assert_nonnull(bsc_lesson_screen(lesson, 1, TRUE, "chart").node);
  g_assert_null(bsc_lesson_screen(lesson, 1, TRUE, "pause_at").node);
  g_assert_cmpuint(bsc_scenario_options(bsc_lesson_opening(lesson, 1))->seed, ==, 7);
  g_assert_cmpuint(bsc_scenario_options(bsc_lesson_scenario(lesson, 1))->seed, !=, 7);
}

/* Two constants, seen in two rows: a sensor of variance R leaves a variance of 1 / (1 + 2 / R). */
static void test_ranking(void) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'equations', 'states': [{'name': 'x', 'equation': '0'}, {'name': 'y', "
      "'equation': '0'}], 'outputs': [{'name': 'fine', 'equation': 'x'}, {'name': 'coarse', "
      "'equation': 'x'}]}, 'data': {'simulate': {'dt': 1, 'duration': 2}}, 'measured': [], "
      "'P0': {'x': 1, 'y': 1}, 'R': {'y': 1, 'fine': 0.25, 'coarse': 2}, "
      "'filters': [{'type': 'ukf'}]}");
  g_autoptr(JsonNode) node = trial_json(
      "{'steps': [{'ranking': {'candidates': ['y', 'coarse', 'fine'], 'targets': ['x']}}]}");
  const BscValue ranking = bsc_value_at((BscValue){&bsc_lesson_setting, node}, "steps.0.ranking");
  g_autoptr(GArray) ranked = bsc_placement_rank(scenario, ranking, NULL, NULL);
  const char *const names[] = {"fine", "coarse", "y"};
  const double left[] = {1. / 3, sqrt(.5), 1};
  g_assert_cmpuint(ranked->len, ==, 3);
  for (guint i = 0; i < ranked->len; i++) {
    const BscCandidate candidate = g_array_index(ranked, BscCandidate, i);
    g_assert_cmpstr(bsc_scenario_model(scenario)->signals[candidate.signal].name, ==, names[i]);
    g_assert_cmpfloat_with_epsilon(candidate.left, left[i], 1e-9);
  }
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  for (const char *const *name = bsc_lesson_names; *name; name++) {
    g_autofree char *path = g_strconcat("/lessons/builtin/", *name, NULL);
    g_test_add_data_func(path, *name, test_builtin);
  }
  g_test_add_func("/lessons/tune-closes-in", test_tune_closes_in);
  g_test_add_func("/lessons/version-1", test_version_1);
  g_test_add_func("/lessons/released-names", test_released_names);
  g_test_add_func("/lessons/numbers", test_numbers);
  g_test_add_func("/lessons/before", test_before);
  g_test_add_func("/lessons/untruths", test_untruths);
  g_test_add_func("/lessons/errors", test_errors);
  g_test_add_func("/lessons/ranking", test_ranking);
  return g_test_run();
}
