#include "figures/sweep.h"
#include "base/error.h"
#include "base/file.h"
#include "cli/findings.h"
#include "cli/terminal.h"
#include "inference/comparison-files.h"
#include "inference/sweep-values.h"

static const char *const file_names[] = {"sweep.csv", NULL};

static gboolean write_files(const BscInvocation *invocation, const BscSweep *sweep,
                            const char *figure_name, GError **error) {
  g_autofree char *path = g_build_filename(invocation->out, file_names[0], NULL);
  g_autoptr(BscFigure) figure = bsc_figure_sweep(sweep, NULL);
  return bsc_folder_make(invocation->out, error) && bsc_sweep_write(sweep, path, error) &&
         (!figure || bsc_findings_write_figure(invocation, figure, figure_name, error));
}

static BscExit report(const BscSweep *sweep) {
  g_autoptr(BscTextTable) table = bsc_sweep_table(sweep, FALSE);
  bsc_findings_print_table(table);
  bsc_terminal_notes(_("warning"), sweep->warnings);
  for (const BscSweepPoint *point = sweep->points; point < sweep->points + sweep->count; point++)
    for (size_t f = 0; f < bsc_scenario_n_filters(point->scenario); f++)
      if (point->runs[f].failure)
        return BSC_EXIT_FILTER_FAILED;
  return BSC_EXIT_DONE;
}

int bsc_cli_sweep(int argc, char **argv) {
  g_autofree char *given = NULL, *key = NULL, *list = NULL;
  const GOptionEntry options[] = {
      {"key", 0, 0, G_OPTION_ARG_STRING, &key,
       N_("The dotted path to vary, as in R.a or filters.0.particles"), N_("PATH")},
      {"values", 0, 0, G_OPTION_ARG_STRING, &list,
       N_("Its values between commas; FROM:TO:COUNT and FROM:TO:COUNT:log are ranges"), N_("LIST")},
      {"figure", 0, 0, G_OPTION_ARG_FILENAME, &given,
       N_("The chart’s name in the folder; sweep.svg by default"), N_("NAME")},
      {0},
  };
  const BscCommandInfo info = {
      _("Runs a scenario with each of a list of values at one key, into a table and a chart."),
      _("DIR"), _("The folder to write to"), options, .writes_folder = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (bsc_invocation_parse(&invocation, &info, argc, argv, &error) && (!key || !list))
    bsc_fail(&error, _("--key and --values are needed, as in --key R.a --values 1e-7,1e-6"));
  const char *name = given ? given : "sweep.svg";
  if (error || !bsc_findings_check(&invocation, file_names, name, &error))
    return bsc_terminal_refuse(error);
  g_autoptr(JsonArray) values = bsc_sweep_parse_values(list, &error);
  if (!values) {
    g_prefix_error(&error, "--values: ");
    return bsc_terminal_refuse(error);
  }
  const BscEffort effort = bsc_findings_effort(&invocation, key);
  g_autoptr(BscDataset) dataset = bsc_invocation_load(&invocation, &error);
  g_autoptr(BscSweep) sweep =
      dataset ? bsc_sweep_run(invocation.scenario, key, values, dataset, &effort, &error) : NULL;
  if (!sweep || !write_files(&invocation, sweep, name, &error))
    return bsc_terminal_refuse(error);
  return report(sweep);
}
