#include "analysis/adoption.h"
#include "base/error.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "run/pass.h"
#include "scenario/scenario-file.h"

static GPtrArray *run_filters(const BscInvocation *invocation, GError **error) {
  g_autoptr(BscDataset) dataset = bsc_invocation_load(invocation, error);
  g_autoptr(GPtrArray) results = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_result_unref);
  for (size_t i = 0; dataset && i < bsc_scenario_n_filters(invocation->scenario); i++) {
    BscResult *result = bsc_run_filter(invocation->scenario, dataset, i, BSC_OUTPUTS_NAMED,
                                       invocation->pool, NULL, error);
    if (!result)
      return NULL;
    g_ptr_array_add(results, result);
    if (result->failure)
      bsc_terminal_outcome(result);
  }
  return dataset ? g_steal_pointer(&results) : NULL;
}

int bsc_cli_adopt(int argc, char **argv) {
  const BscCommandInfo info = {_("Runs a scenario’s filters, and writes the final estimates of the "
                                 "likeliest into the model."),
                               _("FILE"), _("The scenario to write")};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error))
    return bsc_terminal_refuse(error);
  if (!bsc_adoption_applies(invocation.scenario)) {
    bsc_fail(&error, _("No parameter is unknown, so there is nothing to adopt."));
    return bsc_terminal_refuse(error);
  }
  g_autoptr(GPtrArray) results = run_filters(&invocation, &error);
  if (!results)
    return bsc_terminal_refuse(error);
  const size_t chosen = bsc_adoption_choose(results);
  if (chosen == BSC_NONE)
    return BSC_EXIT_FILTER_FAILED;
  BscResult *result = results->pdata[chosen];
  g_autoptr(BscAdoption) adoption = bsc_adoption_new(invocation.whole, result, NULL, &error);
  if (!adoption || !bsc_scenario_save(adoption->scenario, invocation.out, &error))
    return bsc_terminal_refuse(error);
  g_autoptr(GPtrArray) adopted = g_ptr_array_new();
  g_ptr_array_add(adopted, result);
  bsc_terminal_estimates(adopted);
  bsc_terminal_notes(_("adopted in doubt"), adoption->doubts);
  return BSC_EXIT_DONE;
}
