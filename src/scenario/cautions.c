#include "scenario/cautions.h"

#include "base/error.h"
#include "scenario/families.h"
#include "scenario/scenario-system.h"
#include "scenario/structure-cautions.h"

static void check_unknown(const BscScenario *scenario, size_t filter, size_t signal,
                          GPtrArray *warnings) {
  const char *name = bsc_scenario_model(scenario)->signals[signal].name;
  if (!bsc_scenario_frees_input(scenario, filter, signal) &&
      bsc_scenario_estimate(scenario, signal).prior == BSC_PRIOR_NORMAL &&
      bsc_scenario_variance(scenario, filter, BSC_NOISE_P0, signal) == 0 &&
      bsc_scenario_variance(scenario, filter, BSC_NOISE_Q, signal) == 0)
    g_ptr_array_add(
        warnings,
        g_strdup_printf(_("%s is unknown, but has no P0 and no Q, so it stays at %g with a "
                          "deviation of 0; set P0.%s to the square of your doubt in it"),
                        name, bsc_scenario_mean(scenario, filter, signal), name));
}

/* A structure has no noise but its states', and starts with none. */
static void check_doubt(const BscScenario *scenario, size_t filter, GPtrArray *warnings) {
  const BscModel *model = bsc_scenario_model(scenario);
  if (bsc_scenario_options(scenario)->model.type != BSC_MODEL_STRUCTURE ||
      bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN) > 0 ||
      bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED) == 0)
    return;
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role == BSC_ROLE_STATE &&
        (bsc_scenario_variance(scenario, filter, BSC_NOISE_P0, i) > 0 ||
         bsc_scenario_variance(scenario, filter, BSC_NOISE_Q, i) > 0))
      return;
  g_ptr_array_add(warnings,
                  g_strdup(_("nothing is unknown, and P0 and Q are 0, so the filter ignores "
                             "its sensors and only replays the model; set Q.dq, or let "
                             "Propose set it")));
}

static void check_estimate(const char *name, const BscEstimateOptions *options,
                           GPtrArray *warnings) {
  const gboolean uniform = options->prior == BSC_PRIOR_UNIFORM;
  const gboolean matern =
      options->process == BSC_PROCESS_MATERN12 || options->process == BSC_PROCESS_MATERN32;
  const struct {
    const char *key;
    gboolean idle;
    const char *needs;
  } keys[] = {{"low", options->has_low && !uniform, "\"prior\": \"uniform\""},
              {"high", options->has_high && !uniform, "\"prior\": \"uniform\""},
              {"length", options->has_length && !matern, "\"process\": \"matern32\""}};
  for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
    if (keys[i].idle)
      g_ptr_array_add(warnings,
                      g_strdup_printf(_("estimate.%s.%s has no effect; add %s, or leave it out"),
                                      name, keys[i].key, keys[i].needs));
}

void bsc_scenario_cautions(const BscScenario *scenario, size_t filter, GPtrArray *warnings) {
  const BscScenarioOptions *options = bsc_scenario_options(scenario);
  bsc_scenario_family_cautions(scenario, filter, warnings);
  bsc_structure_cautions(scenario, warnings);
  check_doubt(scenario, filter, warnings);
  if (bsc_scenario_likelihood_stands_apart(scenario, filter))
    g_ptr_array_add(warnings, g_strdup(_("its log-likelihood assumes nothing of the loads, so it "
                                         "cannot be compared with the other filters’")));
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++)
    check_unknown(scenario, filter, bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i), warnings);
  for (size_t i = 0; filter == 0 && i < options->estimate.keys.count; i++)
    check_estimate(options->estimate.keys.names[i], &options->estimate.items[i], warnings);
}
