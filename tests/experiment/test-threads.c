/* Work shared among threads gives the bytes of one thread. Small enough for ThreadSanitizer. */
#include "experiment/study.h"
#include "support/trial.h"

static void test_particles(void) {
  g_autoptr(BscScenario) scenario = trial_example("parameter", 1);
  trial_set(
      &scenario,
      "{'data.rows': [0, 60], 'filters': [{'type': 'mpf', 'particles': 4000, 'shrinkage': 0.9},"
      " {'type': 'sppf', 'particles': 600}, {'type': 'rbpf', 'particles': 600}]}");
  for (size_t f = 0; f < 3; f++) {
    g_autoptr(BscResult) one = trial_run_on(scenario, f, 1), three = trial_run_on(scenario, f, 3);
    g_assert_true(trial_identical(one, three));
  }
}

static void test_study(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  g_autoptr(BscPool) pool = bsc_pool_new(3);
  g_autoptr(BscStudy) one = bsc_study_run(scenario, 7, NULL, NULL, NULL, NULL, NULL);
  g_autoptr(BscStudy) three = bsc_study_run(scenario, 7, pool, NULL, NULL, NULL, NULL);
  for (size_t f = 0; f < one->n_filters; f++)
    g_assert_cmpmem(bsc_study_values(one, f, BSC_MEASURE_STATE_ERROR), 7 * sizeof(double),
                    bsc_study_values(three, f, BSC_MEASURE_STATE_ERROR), 7 * sizeof(double));
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/threads/particles", test_particles);
  g_test_add_func("/threads/study", test_study);
  return g_test_run();
}
