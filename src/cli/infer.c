#include "base/error.h"
#include "cli/findings.h"
#include "cli/posterior.h"
#include "cli/terminal.h"
#include "inference/posterior-files.h"

int bsc_cli_infer(int argc, char **argv) {
  g_autofree char *given = NULL;
  const GOptionEntry options[] = {
      {"figure", 0, 0, G_OPTION_ARG_FILENAME, &given,
       N_("The corner plot’s name in the folder; posterior.svg by default"), N_("NAME")},
      {0},
  };
  const BscCommandInfo info = {
      _("Draws the posterior of the constant parameters from the whole record, on the first "
        "filter’s likelihood, and finds the evidence."),
      _("DIR"), _("The folder to write to"), options, .writes_folder = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error))
    return bsc_terminal_refuse(error);
  const char *name = given ? given : "posterior.svg";
  if (!bsc_findings_check(&invocation, bsc_posterior_file_names, name, &error))
    return bsc_terminal_refuse(error);
  g_autoptr(BscPosterior) posterior = bsc_cli_posterior(&invocation, &error);
  if (!posterior) {
    const BscExit refused = bsc_terminal_refuse(error);
    return (int)(g_error_matches(error, BSC_ERROR, BSC_ERROR_NUMERIC) ? BSC_EXIT_FILTER_FAILED
                                                                      : refused);
  }
  g_autoptr(BscFigure) figure = bsc_cli_corner(posterior, NULL, NULL);
  if (!bsc_posterior_write(posterior, invocation.out, &error) ||
      !bsc_findings_write_figure(&invocation, figure, name, &error))
    return bsc_terminal_refuse(error);
  return BSC_EXIT_DONE;
}
