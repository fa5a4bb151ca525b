/* What a particle costs in each row, for the built-in chain and for typed equations. */
#include "models/typed-chain.h"

#include <stdio.h>
#include <time.h>

enum { PARTICLES = 2000, REPEATS = 7 };

static double seconds_of(BscScenario *scenario, size_t *rows) {
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  double best = G_MAXDOUBLE;
  for (int i = 0; i < REPEATS; i++) {
    const clock_t start = clock();
    g_autoptr(BscResult) result =
        bsc_run_filter(scenario, dataset, 0, BSC_PASS_DEFAULT, NULL, NULL, NULL);
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    g_assert_cmpuint(result->rows, ==, dataset->rows);
    best = MIN(best, seconds);
  }
  *rows = dataset->rows;
  return best;
}

static void measure(const char *title, const char *example, const char *model) {
  g_autoptr(BscScenario) scenario = trial_example(example, 10);
  size_t rows = 0;
  if (model)
    trial_set(&scenario, "{'model': %s}", model);
  trial_set(&scenario, "{'filters': [{'type': 'ukf'}]}");
  const double unscented = seconds_of(scenario, &rows);
  trial_set(&scenario, "{'filters': [{'type': 'pf', 'particles': %d}]}", PARTICLES);
  const double particles = seconds_of(scenario, &rows);
  printf("%-16s UKF %5.2f µs a row   PF %5.1f ns a particle and row\n", title,
         unscented / (double)rows * 1e6, particles / (double)rows / PARTICLES * 1e9);
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  measure("chain, built in", "state", NULL);
  measure("chain, typed", "state", TYPED_CHAIN);
  measure("pendulum", "pendulum", NULL);
  measure("Van der Pol", "van-der-pol", NULL);
  return 0;
}
