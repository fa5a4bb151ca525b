#include "support/trial.h"
#include "teaching/events.h"

#include <math.h>
#include <string.h>

enum { ROW = 300 };

/* The first row in which two runs' estimates differ. */
static size_t first_difference(const BscResult *a, const BscResult *b) {
  for (size_t k = 0; k < a->rows; k++)
    for (size_t i = 0; i < a->n_named; i++)
      if (a->estimates[i].mean[k] != b->estimates[i].mean[k])
        return k;
  return BSC_NONE;
}

static BscResult *run_with(const BscResult *before, BscEvent event) {
  g_autoptr(GError) error = NULL;
  g_autoptr(GArray) targets = bsc_event_targets(before->scenario, event, &error);
  g_assert_no_error(error);
  g_autoptr(BscScenario) changed = bsc_event_add(before->scenario, before->dataset, event,
                                                 g_array_index(targets, size_t, 0), ROW, &error);
  g_assert_no_error(error);
  BscResult *after = trial_run(changed);
  g_assert_cmpuint(first_difference(before, after), ==, ROW + 1);
  return after;
}

static void test_events(gconstpointer changes) {
  g_autoptr(BscScenario) scenario = trial_example("parameter", 3);
  trial_set(&scenario, "%s", (const char *)changes);
  g_autoptr(BscResult) before = trial_run(scenario);
  g_autoptr(BscResult) weakened = run_with(before, BSC_EVENT_WEAKEN);
  g_assert_cmpfloat(trial_truth(weakened, "kc1")[ROW], ==, 1e12);
  g_assert_cmpfloat_with_epsilon(trial_truth(weakened, "kc1")[ROW + 1], 7e11, 1);
  g_autoptr(BscResult) struck = run_with(weakened, BSC_EVENT_STRIKE);
  g_assert_cmpfloat(trial_truth(struck, "v3")[ROW + 6], >, trial_truth(weakened, "v3")[ROW + 6]);
  g_autoptr(BscResult) broken = run_with(struck, BSC_EVENT_BREAK);
  g_assert_cmpfloat(trial_truth(broken, "u1")[ROW + 9], ==, trial_truth(struck, "u1")[ROW + 9]);
  g_assert_cmpfloat(broken->dataset->recorded[0][ROW + 9], >,
                    struck->dataset->recorded[0][ROW + 9]);
}

static void test_structures(void) {
  g_autoptr(BscScenario) portal = trial_example("portal", 4);
  g_autoptr(BscResult) sound = trial_run(portal), weakened = run_with(sound, BSC_EVENT_WEAKEN);
  g_assert_cmpfloat(trial_truth(weakened, "lower")[ROW + 1], ==, .7);
  g_autoptr(BscScenario) cantilever = trial_example("cantilever", .5);
  g_autoptr(BscResult) before = trial_run(cantilever), struck = run_with(before, BSC_EVENT_STRIKE);
  g_assert_cmpfloat(trial_truth(struck, "sag")[ROW + 9], >, trial_truth(before, "sag")[ROW + 9]);
}

static void assert_refused(const BscScenario *scenario, BscEvent event, const char *reason) {
  g_autoptr(GError) error = NULL;
  g_assert_null(bsc_event_targets(scenario, event, &error));
  assert_contains(error->message, reason);
}

static void test_refusals(void) {
  g_autoptr(BscScenario) scenario = trial_example("growth", 10);
  assert_refused(scenario, BSC_EVENT_WEAKEN, "no spring");
  assert_refused(scenario, BSC_EVENT_STRIKE, "no mass");
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(GError) error = NULL;
  g_assert_null(bsc_event_add(scenario, dataset, BSC_EVENT_BREAK,
                              bsc_scenario_listed(scenario, BSC_LIST_MEASURED, 0),
                              dataset->rows - 1, &error));
  assert_contains(error->message, "at its end");
  trial_set(&scenario, "{'data': {'file': 'record.csv'}}");
  for (BscEvent event = 0; event < BSC_N_EVENTS; event++)
    assert_refused(scenario, event, "comes from a file");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_data_func("/events/plain", "{}", test_events);
  g_test_add_data_func("/events/cropped", "{'data.rows': [50, 500]}", test_events);
  g_test_add_func("/events/structures", test_structures);
  g_test_add_func("/events/refusals", test_refusals);
  return g_test_run();
}
