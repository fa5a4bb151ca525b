/* Steps that are added to a lesson's file. */
#include "support/trial.h"
#include "teaching/lesson-append.h"
#include "teaching/lesson.h"

#include <glib/gstdio.h>
#include <string.h>

static size_t append(const char *path, const char *title, const BscScenario *scenario,
                     GError **error) {
  g_autoptr(JsonNode) step = trial_json("{'title': 'Next'}");
  return bsc_lesson_append(path, title, scenario, step, error);
}

/* However far apart the scenarios are, each step computes what was saved. */
static void test_any_scenario_follows_any_other(void) {
  static const char *const names[] = {"parameter", "damage",   "pendulum",
                                      "growth",    "outliers", "state"};
  g_autofree char *path = trial_path("tour.json");
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
    g_autoptr(BscScenario) scenario =
        trial_example(names[i], g_str_equal(names[i], "growth") ? 20 : .3);
    g_assert_cmpuint(append(path, i == 0 ? "Tour" : NULL, scenario, NULL), ==, i + 1);
    g_autoptr(BscLesson) lesson = bsc_lesson_open(path, NULL);
    g_autoptr(BscResult) saved = trial_run(scenario),
                         replayed = trial_run(bsc_lesson_scenario(lesson, i));
    g_assert_true(trial_identical(saved, replayed));
  }
}

static void test_a_record_is_found_from_the_lesson(void) {
  g_autofree char *record = trial_write("record.csv", "y\n1\n2\n3\n"),
                  *folder = trial_path("course");
  g_autofree char *path = trial_path("course/lesson.json"), *text = NULL;
  g_autoptr(BscScenario) scenario = trial_example("growth", 5);
  g_assert_cmpint(g_mkdir(folder, 0700), ==, 0);
  g_assert_cmpuint(append(path, "Lesson", scenario, NULL), ==, 1);
  trial_set(&scenario, "{'data': {'file': '%s'}}", record);
  g_assert_cmpuint(append(path, NULL, scenario, NULL), ==, 2);
  g_assert_cmpuint(append(path, NULL, scenario, NULL), ==, 3);
  g_autoptr(BscLesson) lesson = bsc_lesson_open(path, NULL);
  g_autoptr(BscResult) result = trial_run(bsc_lesson_scenario(lesson, 2));
  g_assert_cmpuint(result->rows, ==, 3);
  g_assert_false(bsc_value_is_set(bsc_lesson_step(lesson, 2), "set"));

  g_assert_cmpuint(append(record, "Lesson", scenario, NULL), ==, 0);
  g_assert_cmpuint(append(record, NULL, scenario, NULL), ==, 0);
  g_assert_true(g_file_get_contents(record, &text, NULL, NULL));
  g_assert_cmpstr(text, ==, "y\n1\n2\n3\n");
}

static void test_a_bad_screen_is_refused_by_name(void) {
  static const char *const cases[][2] = {
      {"{'axes': [{'range': [2, 1]}]}", "screen.axes.0.range"},
      {"{'pins': [{'name': 'a', 'with': {'R.y': -1}}]}", "screen.pins.0.with"},
  };
  g_autoptr(BscScenario) scenario = trial_example("growth", 5);
  g_autofree char *path = trial_path("bad.json");
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(JsonNode) step = trial_json("{'title': 'Bad', 'screen': %s}", cases[i][0]);
    g_autoptr(GError) error = NULL;
    g_assert_cmpuint(bsc_lesson_append(path, "Lesson", scenario, step, &error), ==, 0);
    assert_contains(error->message, cases[i][1]);
    g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));
  }
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/lesson-append/any-scenario", test_any_scenario_follows_any_other);
  g_test_add_func("/lesson-append/record", test_a_record_is_found_from_the_lesson);
  g_test_add_func("/lesson-append/bad-screen", test_a_bad_screen_is_refused_by_name);
  return g_test_run();
}
