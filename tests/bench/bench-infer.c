/* What a posterior costs, and how well its intervals and its evidence's error are calibrated. Fails
 * if the first case takes longer than its limit. */
#include "inference/spring.h"

#include <time.h>

/* In processor seconds: ten on the clock, with two cores at work for most of them. */
static const double limit = 16;

static double measure(const char *label, const char *example, double duration,
                      const char *changes) {
  g_autoptr(BscScenario) scenario = trial_example(example, duration);
  trial_set(&scenario, "%s", changes);
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(BscPool) pool = bsc_pool_new(0);
  const clock_t began = clock();
  const gint64 start = g_get_monotonic_time();
  g_autoptr(BscPosterior) posterior = bsc_infer(scenario, dataset, &(BscEffort){pool}, NULL);
  const double seconds = (double)(clock() - began) / CLOCKS_PER_SEC;
  g_print("%-44s %5zu rows %7zu passes %6.2f s of processor %6.2f s on the clock  ± %.2f%s\n",
          label, dataset->rows, posterior->draws->evaluations, seconds,
          1e-6 * (double)(g_get_monotonic_time() - start), posterior->draws->evidence_error,
          posterior->unmixed ? ", not mixed" : "");
  return seconds;
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  const double seconds = measure("two stiffnesses of three masses", "parameter", 2,
                                 "{'model.dofs.0.kc': 1e12, 'unknown': ['k2', 'k3'], 'P0.k': 4e6,"
                                 " 'filters': [{'type': 'ukf'}]}");
  measure("the example “parameter”", "parameter", 10, "{'filters': [{'type': 'ukf'}]}");
  measure("seven parameters of the same", "parameter", 2,
          "{'unknown': ['kc1', 'k1', 'k2', 'k3', 'c1', 'c2', 'c3'], 'P0.k': 4e6, 'P0.c': 1e4,"
          " 'filters': [{'type': 'ukf'}]}");
  measure("a latent force's variance and length, and R", "latent-force", 2,
          "{'infer': {'Q': {'f2': 1}, 'R': {'a': 1}, 'length': {'f2': 0.5}}}");
  measure("three parts of the example “portal”", "portal", 5, "{'data.simulate.damage': []}");
  measure("the damping of “cantilever”, under the JIS", "cantilever", 6,
          "{'unknown': ['force', 'zeta'], 'P0.zeta': 1e-5, 'filters': [{'type': 'jis'}]}");
  measure("two Bouc-Wen parameters of “tower”", "tower", 2, "{}");
  double shares[3], spread = 0, reported = 0;
  spring_coverage(2000, 1000, shares);
  g_print("90 %% intervals over 2000 records hold k %.1f %%, c %.1f %%, R %.1f %%\n",
          100 * shares[0], 100 * shares[1], 100 * shares[2]);
  spring_evidence_errors(500, &spread, &reported);
  g_print("over 500 seeds the log-evidence has a deviation of %.3f, and reports %.3f\n", spread,
          reported);
  return seconds < limit ? 0 : 1;
}
