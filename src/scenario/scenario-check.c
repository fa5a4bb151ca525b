#include "scenario/scenario-check.h"

#include "base/error.h"
#include "base/file.h"
#include "scenario/noise-check.h"
#include "scenario/signal-check.h"

#include <string.h>

enum { LONGEST_NAME = 100 };

static gboolean check_list(const BscScenario *scenario, BscList list, unsigned roles,
                           GError **error) {
  const BscTextList *names = &bsc_scenario_options(scenario)->lists[list];
  g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
  for (size_t i = 0; i < names->count; i++) {
    const char *name = names->items[i];
    if (!bsc_check_signal(bsc_scenario_model(scenario), bsc_list_keys[list], name, roles, FALSE,
                          error))
      return FALSE;
    if (!g_hash_table_add(seen, (gpointer)name))
      return bsc_fail_at(error, bsc_list_keys[list], _("“%s” is listed twice"), name);
  }
  return TRUE;
}

static gboolean check_lists(const BscScenario *scenario, GError **error) {
  if (!check_list(scenario, BSC_LIST_INPUTS, BSC_INPUTS, error) ||
      !check_list(scenario, BSC_LIST_MEASURED, BSC_SENSORS, error) ||
      !check_list(scenario, BSC_LIST_HELD_OUT, BSC_SENSORS, error) ||
      !check_list(scenario, BSC_LIST_REPORT, BSC_SENSORS, error) ||
      !check_list(scenario, BSC_LIST_UNKNOWN, BSC_UNKNOWNS, error))
    return FALSE;
  const BscModel *model = bsc_scenario_model(scenario);
  for (size_t i = 0; i < model->n_signals; i++) {
    const BscSignal *signal = &model->signals[i];
    if (bsc_scenario_lists(scenario, BSC_LIST_HELD_OUT, i) &&
        bsc_scenario_lists(scenario, BSC_LIST_MEASURED, i))
      return bsc_fail_at(error, "held_out",
                         _("“%s” is also measured; it can only be one of the two"), signal->name);
    if (signal->role == BSC_ROLE_INPUT && bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, i) &&
        !bsc_scenario_lists(scenario, BSC_LIST_INPUTS, i))
      return bsc_fail_at(error, "unknown", _("“%s” must be listed in “inputs” too"), signal->name);
  }
  return TRUE;
}

static gboolean check_estimate(const BscScenario *scenario, size_t filter, size_t index,
                               GError **error) {
  const BscSignal *signal = &bsc_scenario_model(scenario)->signals[index];
  const BscEstimateOptions options = bsc_scenario_estimate(scenario, index);
  const gboolean uniform = options.prior == BSC_PRIOR_UNIFORM;
  if (uniform && !(options.low < options.high))
    return bsc_fail_at(error, BSC_KEY("estimate.%s", signal->name),
                       _("a uniform prior needs “low” below “high”"));
  if (options.process != BSC_PROCESS_WALK && signal->role != BSC_ROLE_INPUT)
    return bsc_fail_at(error, BSC_KEY("estimate.%s.process", signal->name),
                       options.process == BSC_PROCESS_WHITE
                           ? _("only an input can be white noise")
                           : _("only an input can be a Matérn process"));
  if (!options.logarithm)
    return TRUE;
  if (signal->role != BSC_ROLE_PARAMETER)
    return bsc_fail_at(error, BSC_KEY("estimate.%s.logarithm", signal->name),
                       _("only a parameter can be kept positive"));
  if (bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, index) &&
      (uniform ? options.low < 0 : bsc_scenario_mean(scenario, filter, index) <= 0))
    return bsc_fail_at(error, BSC_KEY("estimate.%s.logarithm", signal->name),
                       _("the prior must start above 0"));
  return TRUE;
}

/* Two names must not lead to one file, even where letter case is ignored. */
static gboolean check_name(const BscScenario *scenario, size_t index, GHashTable *files,
                           GError **error) {
  const char *name = bsc_scenario_filter_name(scenario, index);
  if (name[strspn(name, " ")] == '\0' || g_utf8_strlen(name, -1) > LONGEST_NAME)
    return bsc_fail_at(error, BSC_KEY("filters.%zu.name", index),
                       _("must have from 1 to %d characters"), LONGEST_NAME);
  g_autofree char *file = bsc_file_safe_name(name);
  if (!g_hash_table_add(files, g_utf8_casefold(file, -1)))
    return bsc_fail_at(error, BSC_KEY("filters.%zu.name", index),
                       _("an earlier filter is already called “%s”; give each its own name"), name);
  return TRUE;
}

static gboolean check_filters(const BscScenario *scenario, GError **error) {
  const BscModel *model = bsc_scenario_model(scenario);
  g_autoptr(GHashTable) files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  for (size_t f = 0; f < bsc_scenario_n_filters(scenario); f++) {
    if (!check_name(scenario, f, files, error))
      return FALSE;
    if (!bsc_check_noise_keys(model, &bsc_scenario_filter(scenario, f)->noise,
                              BSC_STATES | BSC_UNKNOWNS, error))
      return bsc_error_nest(error, BSC_KEY("filters.%zu", f));
    for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED); i++) {
      const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_MEASURED, i);
      if (bsc_scenario_variance(scenario, f, BSC_NOISE_R, signal) <= 0 &&
          !bsc_scenario_sensor(scenario, signal).sd_column)
        return bsc_fail_at(error, BSC_KEY("R.%s", model->signals[signal].name),
                           _("a measured signal needs a variance above 0 (filter “%s”)"),
                           bsc_scenario_filter_name(scenario, f));
    }
    for (size_t i = 0;
         bsc_scenario_options(scenario)->estimate.keys.count > 0 && i < model->n_signals; i++)
      if (!check_estimate(scenario, f, i, error))
        return FALSE;
  }
  return TRUE;
}

static gboolean check_fatigue(const BscScenario *scenario, GError **error) {
  const BscKeys *keys = &bsc_scenario_options(scenario)->fatigue.keys;
  for (size_t i = 0; i < keys->count; i++)
    if (!bsc_check_signal(bsc_scenario_model(scenario), BSC_KEY("fatigue.%s", keys->names[i]),
                          keys->names[i], BSC_SENSORS | BSC_INPUTS, FALSE, error))
      return FALSE;
  return TRUE;
}

static gboolean check_infer(const BscModel *model, const BscInferOptions *infer, GError **error) {
  return bsc_check_signal_keys(model, "infer.Q", &infer->q.keys,
                               BSC_STATES | BSC_INPUTS | BSC_ROLES(BSC_ROLE_NOISE), error) &&
         bsc_check_signal_keys(model, "infer.R", &infer->r.keys, BSC_SENSORS, error) &&
         bsc_check_signal_keys(model, "infer.length", &infer->length.keys, BSC_INPUTS, error);
}

gboolean bsc_scenario_check(const BscScenario *scenario, GError **error) {
  const BscModel *model = bsc_scenario_model(scenario);
  const BscScenarioOptions *options = bsc_scenario_options(scenario);
  const unsigned components = BSC_STATES | BSC_UNKNOWNS;
  return bsc_check_signal_keys(model, "sensors", &options->sensors.keys, BSC_SENSORS, error) &&
         check_lists(scenario, error) && check_fatigue(scenario, error) &&
         bsc_validation_check(&options->validation, model, error) &&
         bsc_check_noise_keys(model, &options->noise, components, error) &&
         bsc_check_signal_keys(model, "estimate", &options->estimate.keys, components, error) &&
         check_infer(model, &options->infer, error) && check_filters(scenario, error) &&
         bsc_scenario_check_noise(scenario, error) && bsc_data_check(&options->data, model, error);
}
