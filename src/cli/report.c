#include "report/report.h"
#include "base/error.h"
#include "cli/findings.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "inference/infer.h"

int bsc_cli_report(int argc, char **argv) {
  gboolean with_posterior = FALSE;
  const GOptionEntry options[] = {
      {"posterior", 0, 0, G_OPTION_ARG_NONE, &with_posterior,
       N_("Draw the posterior too, as “infer” does"), NULL},
      {0},
  };
  const BscCommandInfo info = {
      _("Runs a scenario and writes it up: model, data, settings, estimates, diagnostics, figures "
        "and methods."),
      _("FILE"), _("The PDF to write"), options};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error))
    return bsc_terminal_refuse(error);
  g_autofree char *name = g_ascii_strdown(invocation.out, -1);
  if (!g_str_has_suffix(name, ".pdf")) {
    g_autofree char *shown = g_filename_display_name(invocation.out);
    bsc_fail(&error, _("%s: a report’s name must end in .pdf."), shown);
    return bsc_terminal_refuse(error);
  }
  g_autoptr(BscDataset) dataset = bsc_invocation_load(&invocation, &error);
  g_autoptr(GPtrArray) results = dataset ? bsc_invocation_run(&invocation, dataset, &error) : NULL;
  if (!results)
    return bsc_terminal_refuse(error);
  BscExit status = BSC_EXIT_DONE;
  for (guint i = 0; i < results->len; i++)
    if (bsc_terminal_outcome(results->pdata[i]))
      status = BSC_EXIT_FILTER_FAILED;
  const BscEffort effort = bsc_findings_effort(&invocation, _("drawing the posterior"));
  g_autoptr(BscPosterior) posterior =
      with_posterior ? bsc_infer(invocation.scenario, dataset, &effort, &error) : NULL;
  bsc_terminal_clear_progress();
  if (error || !bsc_report_write(results, posterior, invocation.out, &error))
    return bsc_terminal_refuse(error);
  return status;
}
