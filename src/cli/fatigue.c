/* bayescope-cli fatigue SCENARIO --out DIR: the damage of each signal under "fatigue". */
#include "analysis/fatigue-words.h"
#include "base/error.h"
#include "base/file.h"
#include "base/output.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "run/pass.h"
#include "settings/json.h"

static const char summary_name[] = "fatigue.json";

static gboolean add_signal(BscInvocation *invocation, const char *name, GError **error) {
  if (bsc_model_find(bsc_scenario_model(invocation->scenario), name) == BSC_NONE)
    return bsc_fail_at(error, "--signal", _("the model has no signal “%s”"), name);
  if (bsc_keys_find(&bsc_scenario_options(invocation->scenario)->fatigue.keys, name) != BSC_NONE)
    return TRUE;
  g_autofree char *path = g_strconcat("fatigue.", name, NULL);
  BscScenario *scenario = bsc_scenario_with(invocation->scenario, path, bsc_json_object(), error);
  if (!scenario)
    return FALSE;
  bsc_scenario_unref(invocation->scenario);
  invocation->scenario = scenario;
  return TRUE;
}

static char *name_table(const char *signal) {
  g_autofree char *safe = bsc_file_safe_name(signal);
  return g_strconcat("cycles-", safe, ".csv", NULL);
}

static gboolean check(const BscInvocation *invocation, const BscKeys *signals, GError **error) {
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  g_ptr_array_add(names, g_strdup(summary_name));
  for (size_t i = 0; i < signals->count; i++)
    g_ptr_array_add(names, name_table(signals->names[i]));
  return signals->count > 0
             ? bsc_output_check_folder(invocation->out, names, invocation->sources, error)
             : bsc_fail(error,
                        _("name a signal with --signal, or under “fatigue” in the scenario"));
}

static void print(const char *name, const BscFatigue *fatigue) {
  g_autoptr(GPtrArray) table = bsc_fatigue_table(fatigue);
  g_autofree char *outcome = bsc_fatigue_describe(fatigue);
  bsc_terminal_notes(name, fatigue->notes);
  bsc_terminal_line(name, outcome);
  bsc_terminal_table(table);
}

/* The cycles are the mean's, or else the record's. */
static gboolean write_cycles(const BscFatigue *fatigue, const char *folder, const char *name,
                             GError **error) {
  BscCounted counted = BSC_COUNTED_MEAN;
  while (!fatigue->counts[counted].values)
    counted--;
  g_autoptr(GArray) cycles =
      bsc_rainflow_cycles(fatigue->counts[counted].values, fatigue->dataset->rows);
  g_autofree char *file = name_table(name), *path = g_build_filename(folder, file, NULL);
  return bsc_fatigue_write_cycles(cycles, &fatigue->rule, path, error);
}

static gboolean assess(const BscInvocation *invocation, const BscKeys *signals, BscDataset *dataset,
                       BscResult *result, GError **error) {
  g_autoptr(JsonNode) summary = bsc_json_object();
  bsc_json_set(summary, "signals", bsc_json_list(), NULL);
  for (size_t i = 0; i < signals->count; i++) {
    const char *name = signals->names[i];
    const BscFatigueRequest request = {
        invocation->scenario,
        dataset,
        result,
        bsc_model_find(bsc_scenario_model(invocation->scenario), name),
        .progress = bsc_terminal_progress,
        .progress_data = (gpointer)name};
    g_autoptr(BscFatigue) fatigue = bsc_fatigue_new(&request, error);
    if (!fatigue || !bsc_folder_make(invocation->out, error) ||
        !write_cycles(fatigue, invocation->out, name, error))
      return FALSE;
    bsc_json_set(summary, BSC_KEY("signals.%zu", i), bsc_fatigue_json(fatigue), NULL);
    print(name, fatigue);
  }
  g_autofree char *text = bsc_json_print(summary);
  g_autofree char *path = g_build_filename(invocation->out, summary_name, NULL);
  return bsc_file_write(path, text, strlen(text), error);
}

static gboolean run(int argc, char **argv, BscExit *status, GError **error) {
  g_autofree char *signal = NULL;
  const GOptionEntry options[] = {
      {"signal", 0, 0, G_OPTION_ARG_STRING, &signal,
       N_("Count this signal, and not those under “fatigue”"), N_("NAME")},
      {0},
  };
  const BscCommandInfo info = {
      _("Runs a scenario’s first filter, and finds the fatigue damage of a signal, with a band "
        "from\n"
        "draws of its smoothed path. Writes fatigue.json, and the cycles of each signal."),
      _("DIR"),
      _("The folder to write to"),
      options,
      .works_without_filters = TRUE,
      .writes_folder = TRUE};
  g_auto(BscInvocation) invocation = {0};
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, error) ||
      (signal && !add_signal(&invocation, signal, error)))
    return FALSE;
  const BscKeys signals = signal ? (BscKeys){1, (const char *const *)&signal}
                                 : bsc_scenario_options(invocation.scenario)->fatigue.keys;
  g_autoptr(BscDataset) dataset =
      check(&invocation, &signals, error) ? bsc_invocation_load(&invocation, error) : NULL;
  if (!dataset)
    return FALSE;
  g_autoptr(BscResult) result = NULL;
  if (bsc_scenario_n_filters(invocation.scenario) > 0) {
    result = bsc_run_filter(invocation.scenario, dataset, 0, BSC_OUTPUTS_NAMED, invocation.pool,
                            NULL, error);
    if (!result)
      return FALSE;
    if (bsc_terminal_outcome(result))
      *status = BSC_EXIT_FILTER_FAILED;
  }
  return assess(&invocation, &signals, dataset, result, error);
}

int bsc_cli_fatigue(int argc, char **argv) {
  g_autoptr(GError) error = NULL;
  BscExit status = BSC_EXIT_DONE;
  const BscExit refused =
      run(argc, argv, &status, &error) ? BSC_EXIT_DONE : bsc_terminal_refuse(error);
  return (int)(status != BSC_EXIT_DONE ? status : refused);
}
