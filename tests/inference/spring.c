#include "inference/spring.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

BscScenario *spring_scenario(size_t rows) {
  return trial_scenario(
      "{'model': {'substeps': 1, 'dofs': [{'m': 1, 'k': 100, 'c': 1}]},"
      " 'data': {'simulate': {'dt': 0.03125, 'duration': %.17g, 'R': {'a': 0.01}, 'Q': {'v': 1e-5},"
      "  'excitation': [{'input': 'f1', 'type': 'band', 'rms': 2, 'from': 0.5, 'to': 5}]}},"
      " 'inputs': ['f1'], 'measured': ['a1'], 'unknown': ['k1'], 'infer': {'draws': 200},"
      " 'P0': {'k': 400}, 'Q': {'v': 1e-5}, 'R': {'a': 0.01}, 'filters': [{'type': 'ukf'}]}",
      (double)rows / 32);
}

BscPosterior *spring_infer(BscScenario *scenario) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, &error);
  g_assert_no_error(error);
  BscPosterior *posterior = bsc_infer(scenario, dataset, &(BscEffort){0}, &error);
  g_assert_no_error(error);
  return posterior;
}

static BscScenario *with_three_unknowns(void) {
  BscScenario *scenario = spring_scenario(40);
  trial_set(&scenario, "{'unknown': ['k1', 'c1'], 'infer.R': {'a': 0.5},"
                       " 'estimate.c1': {'prior': 'uniform', 'low': 0.2, 'high': 2}}");
  return scenario;
}

void spring_coverage(size_t records, size_t draws, double shares[3]) {
  g_autoptr(BscScenario) scenario = with_three_unknowns();
  trial_set(&scenario, "{'infer.draws': %zu}", draws);
  bsc_fill(shares, 3, 0);
  for (size_t record = 0; record < records; record++) {
    const BscStream stream = bsc_stream_new(record, "truth");
    const double truth[] = {100 + 20 * bsc_random_normal(stream, 0),
                            .2 + 1.8 * bsc_random_uniform(bsc_stream_at(stream, 1), 0),
                            .01 * pow(10, .5 * bsc_random_normal(stream, 1))};
    trial_set(&scenario,
              "{'seed': %zu, 'data.simulate.parameters': {'k1': %.17g, 'c1': %.17g},"
              " 'data.simulate.R.a': %.17g}",
              record, truth[0], truth[1], truth[2]);
    g_autoptr(BscPosterior) posterior = spring_infer(scenario);
    for (size_t i = 0; i < 3; i++)
      shares[i] +=
          (posterior->marginals[i].low < truth[i] && truth[i] < posterior->marginals[i].high) /
          (double)records;
  }
}

void spring_evidence_errors(size_t seeds, double *spread, double *reported) {
  g_autoptr(BscScenario) scenario = with_three_unknowns();
  g_autofree double *evidences = g_new(double, seeds);
  double squares = 0;
  for (size_t seed = 0; seed < seeds; seed++) {
    trial_set(&scenario, "{'seed': %zu, 'data.simulate.seed': 1}", seed);
    g_autoptr(BscPosterior) posterior = spring_infer(scenario);
    evidences[seed] = posterior->draws->log_evidence;
    squares += pow(posterior->draws->evidence_error, 2);
  }
  *spread = gsl_stats_sd(evidences, 1, seeds);
  *reported = sqrt(squares / (double)seeds);
}
