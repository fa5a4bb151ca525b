#include "app/edits/simulated-noise.h"

#include "base/error.h"
#include "base/number.h"
#include "settings/json.h"
#include "simulation/simulation.h"

/* A larger frame takes too long to reduce within an edit; the second is for many modes. */
enum { MOST_ELEMENTS = 1000, FEW_ELEMENTS = 100, FEW_MODES = 30 };

/* An R this near is the simulation's, rounded. */
static const double tolerance = .1;

static gboolean is_small_frame(const BscScenario *scenario) {
  const BscStructureOptions *structure = &bsc_scenario_options(scenario)->model.structure;
  size_t elements = 0;
  for (size_t i = 0; structure->has_frame && i < structure->frame.members.count; i++)
    elements += structure->frame.members.items[i].elements;
  const gboolean few_modes = structure->modes > 0 && structure->modes <= FEW_MODES;
  return structure->has_frame && elements <= (few_modes ? MOST_ELEMENTS : FEW_ELEMENTS);
}

double *bsc_simulated_noise(JsonNode *document, const BscScenario *like) {
  static const double most_values = 2e6;
  const BscSimulationOptions *options = &bsc_scenario_options(like)->data.simulate;
  const double longest = options->dt * most_values / (double)bsc_scenario_model(like)->n_signals;
  bsc_json_set(document, "data.simulate.duration",
               bsc_json_number(fmin(options->duration, longest)), NULL);
  g_autoptr(BscScenario) probe = bsc_scenario_new(document, bsc_scenario_folder(like), NULL);
  return probe && (is_small_frame(probe) || bsc_model_prepare_at_once(bsc_scenario_model(probe)))
             ? bsc_simulate_sensor_variances(probe)
             : NULL;
}

static gboolean fits(double variance, double simulated) {
  return fabs(variance / simulated - 1) < tolerance;
}

void bsc_simulated_noise_follow(JsonNode *document, const BscScenario *before) {
  const size_t measured = bsc_scenario_n_listed(before, BSC_LIST_MEASURED);
  if (!bsc_scenario_options(before)->data.simulated || !is_small_frame(before) || measured == 0)
    return;
  g_autoptr(BscScenario) after =
      bsc_scenario_new(bsc_json_copy(document), bsc_scenario_folder(before), NULL);
  if (!after || !bsc_scenario_options(after)->data.simulated || !is_small_frame(after))
    return;
  g_autofree double *was = bsc_simulated_noise(bsc_scenario_copy_document(before), before),
                    *is = bsc_simulated_noise(bsc_scenario_copy_document(after), after);
  for (size_t i = 0; was && is && i < measured; i++) {
    const size_t old = bsc_scenario_listed(before, BSC_LIST_MEASURED, i);
    const char *name = bsc_scenario_model(before)->signals[old].name;
    const size_t signal = bsc_model_find(bsc_scenario_model(after), name);
    const double variance = bsc_scenario_variance(before, BSC_NONE, BSC_NOISE_R, old);
    if (signal != BSC_NONE && is[signal] > 0 && fits(variance, was[old]) && was[old] != is[signal])
      bsc_json_set(document, BSC_KEY("R.%s", name),
                   bsc_json_number(bsc_round_to_digits(is[signal], 2)), NULL);
  }
}
