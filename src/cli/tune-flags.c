#include "cli/tune-flags.h"

#include "base/error.h"
#include "base/number.h"
#include "cli/terminal.h"
#include "settings/json.h"

static gboolean apply(BscInvocation *invocation, const char *path, JsonNode *value,
                      GError **error) {
  BscScenario *changed = bsc_scenario_with(invocation->scenario, path, value, error);
  if (!changed)
    return FALSE;
  bsc_scenario_unref(invocation->scenario);
  invocation->scenario = changed;
  return TRUE;
}

gboolean bsc_tuning_command_parse(BscTuningCommand *command, const BscCommandInfo *info, int argc,
                                  char **argv, GError **error) {
  const GOptionEntry shared[] = {
      {"objective", 0, 0, G_OPTION_ARG_STRING, &command->objective,
       N_("held-out (the default, if a signal is held out) or likelihood"), N_("OBJECTIVE")},
      {"fit", 0, 0, G_OPTION_ARG_STRING, &command->fit,
       N_("Use only this first share of the record, such as 0.7"), N_("SHARE")},
  };
  g_autoptr(GArray) options = g_array_new(TRUE, TRUE, sizeof(GOptionEntry));
  g_array_append_vals(options, shared, G_N_ELEMENTS(shared));
  for (const GOptionEntry *own = info->options; own->long_name; own++)
    g_array_append_vals(options, own, 1);
  BscCommandInfo whole = *info;
  whole.options = &g_array_index(options, GOptionEntry, 0);
  double share = 1;
  if (!bsc_invocation_parse(&command->invocation, &whole, argc, argv, error))
    return FALSE;
  if (command->fit && !bsc_number_parse_typed(command->fit, &share))
    return bsc_fail(error, _("--fit %s: must be a share of the record, such as 0.7"), command->fit);
  return (!command->objective || apply(&command->invocation, "tuning.objective",
                                       bsc_json_text(command->objective), error)) &&
         (!command->fit ||
          apply(&command->invocation, "tuning.fit", bsc_json_number(share), error));
}

gboolean bsc_tuning_command_load(BscTuningCommand *command, BscTuningTask *task, GError **error) {
  command->dataset = bsc_invocation_load(&command->invocation, error);
  if (!command->dataset)
    return FALSE;
  *task = (BscTuningTask){.scenario = command->invocation.scenario,
                          .dataset = command->dataset,
                          .pool = command->invocation.pool,
                          .progress = bsc_terminal_progress,
                          .progress_data = _("tuning")};
  return TRUE;
}

void bsc_tuning_command_clear(BscTuningCommand *command) {
  bsc_invocation_clear(&command->invocation);
  g_clear_pointer(&command->dataset, bsc_dataset_unref);
  g_free(command->objective);
  g_free(command->fit);
}
