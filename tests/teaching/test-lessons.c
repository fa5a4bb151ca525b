#include "support/trial.h"
#include "teaching/lesson-check.h"
#include "teaching/lesson-claims.h"
#include "teaching/placement.h"

#include <math.h>
#include <string.h>

enum { SEEDS = 3 };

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

static void test_builtin(gconstpointer name) {
  g_autoptr(BscLesson) lesson = bsc_lesson_builtin(name);
  g_assert_nonnull(lesson);
  size_t questions = 0, tries = 0;
  for (size_t i = 0; i < bsc_lesson_n_steps(lesson); i++) {
    const BscValue step = bsc_lesson_step(lesson, i);
    questions += bsc_value_is_set(step, "question");
    tries += bsc_value_is_set(step, "try");
    g_assert_true(bsc_value_length(step, "claims") > 0 || bsc_value_is_set(step, "try"));
    if (bsc_value_is_set(step, "try.controls"))
      g_assert_true(
          controls_reach_solution(bsc_lesson_scenario(lesson, i), bsc_value_at(step, "try")));
  }
  g_assert_cmpuint(questions, >, 0);
  g_assert_cmpuint(tries, >, 0);
  for (size_t seed = 0; seed < SEEDS; seed++)
    g_assert_cmpuint(count_failures(lesson, seed), ==, 0);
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

static void test_untruths(void) {
  static const char *const steps[] = {
      "'claims': [{'measure': 'error', 'above': 10}]",
      "'claims': [{'measure': 'ess', 'below': 10}]", /* a UKF has none */
      "'claims': [{'measure': 'error', 'from': 5, 'below': 10}]",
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
  g_test_add_func("/lessons/version-1", test_version_1);
  g_test_add_func("/lessons/untruths", test_untruths);
  g_test_add_func("/lessons/errors", test_errors);
  g_test_add_func("/lessons/ranking", test_ranking);
  return g_test_run();
}
