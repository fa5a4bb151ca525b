#include "base/error.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "simulation/simulation-file.h"
#include "simulation/simulation.h"

static gboolean simulate(const BscInvocation *invocation, gboolean with_truth, GError **error) {
  if (!bsc_scenario_options(invocation->scenario)->data.simulated)
    return bsc_fail_at(error, "data.simulate",
                       _("is missing; this scenario reads its record from a file"));
  g_autoptr(BscRecord) record = bsc_simulate(invocation->scenario, NULL, error);
  return record &&
         bsc_simulation_write(invocation->scenario, record, with_truth, invocation->out, error);
}

int bsc_cli_simulate(int argc, char **argv) {
  gboolean no_truth = FALSE;
  const GOptionEntry entries[] = {
      {"no-truth", 0, 0, G_OPTION_ARG_NONE, &no_truth,
       N_("Leave out the true_* columns, and those of unknown inputs"), NULL},
      {0},
  };
  const BscCommandInfo info = {
      _("Writes a scenario’s synthetic record as CSV, with true_* columns."),
      _("FILE"),
      _("The file to write"),
      entries,
      .works_without_filters = TRUE,
      .only_simulates = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error) ||
      !simulate(&invocation, !no_truth, &error))
    return bsc_terminal_refuse(error);
  return BSC_EXIT_DONE;
}
