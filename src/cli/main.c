#include "base/error.h"
#include "cli/commands.h"
#include "experiment/startup.h"

#include <stdio.h>

static const struct {
  const char *name;
  int (*run)(int argc, char **argv);
  const char *summary;
} commands[] = {
    {"run", bsc_cli_run, N_("Run a scenario’s filters and write their estimates")},
    {"simulate", bsc_cli_simulate, N_("Write a scenario’s synthetic record")},
    {"study", bsc_cli_study, N_("Compare the filters over many seeds")},
    {"convert", bsc_cli_convert, N_("Print any supported record as plain CSV")},
    {"plot", bsc_cli_plot, N_("Draw a view of a scenario’s results as SVG, PDF or PNG")},
    {"examples", bsc_cli_examples, N_("List the built-in examples, or print one")},
};

static void print_usage(FILE *stream) {
  fprintf(stream, "%s\n\n%s\n\n%s\n", _("Usage: bayescope-cli COMMAND [OPTION…]"),
          _("Sequential Bayesian inference on nonlinear structures."), _("Commands:"));
  for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
    fprintf(stream, "  %-10s %s\n", commands[i].name, _(commands[i].summary));
  fprintf(
      stream, "\n%s\n",
      _("“bayescope-cli COMMAND --help” lists a command’s options, and “--version” the version."));
}

int main(int argc, char **argv) {
  bsc_startup();
  if (argc < 2) {
    print_usage(stderr);
    return BSC_EXIT_BAD_INPUT;
  }
  if (g_str_equal(argv[1], "--help") || g_str_equal(argv[1], "-h") ||
      g_str_equal(argv[1], "help")) {
    print_usage(stdout);
    return BSC_EXIT_DONE;
  }
  if (g_str_equal(argv[1], "--version")) {
    puts("bayescope-cli " BSC_VERSION);
    return BSC_EXIT_DONE;
  }
  for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
    if (g_str_equal(argv[1], commands[i].name)) {
      g_autofree char *name = g_strconcat("bayescope-cli ", commands[i].name, NULL);
      g_set_prgname(name);
      return commands[i].run(argc - 1, argv + 1);
    }
  fprintf(stderr, _("bayescope-cli: “%s” is not a command\n\n"), argv[1]);
  print_usage(stderr);
  return BSC_EXIT_BAD_INPUT;
}
