#include "base/error.h"
#include "base/file.h"
#include "base/system.h"
#include "cli/commands.h"
#include "run/startup.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct {
  const char *name;
  int (*run)(int argc, char **argv);
  const char *summary;
} commands[] = {
    {"run", bsc_cli_run, N_("Run a scenario’s filters and write their estimates")},
    {"stream", bsc_cli_stream, N_("Filter rows from a pipe or a serial port as they arrive")},
    {"simulate", bsc_cli_simulate, N_("Write a scenario’s synthetic record")},
    {"tune", bsc_cli_tune, N_("Tune Q and R, and write the tuned scenario")},
    {"modes", bsc_cli_modes, N_("Print a model’s natural frequencies and damping")},
    {"identify", bsc_cli_identify, N_("Print the frequencies and damping that a record shows")},
    {"propose", bsc_cli_propose, N_("Propose starting values, P0, Q and R from the record")},
    {"map", bsc_cli_map, N_("Score a filter over a grid of two variances")},
    {"new", bsc_cli_new, N_("Write a new scenario, blank or made to suit records")},
    {"adopt", bsc_cli_adopt, N_("Write the final estimates into the model")},
    {"validate", bsc_cli_validate, N_("Score the model in open loop on data that it has not seen")},
    {"study", bsc_cli_study, N_("Compare the filters over many seeds")},
    {"sweep", bsc_cli_sweep, N_("Vary one key over a list, into a table and a chart")},
    {"infer", bsc_cli_infer, N_("Draw the parameters’ posterior from the whole record")},
    {"rank", bsc_cli_rank, N_("Rank models by evidence and by held-out error")},
    {"convert", bsc_cli_convert, N_("Print any supported record as plain CSV")},
    {"template", bsc_cli_template, N_("Write a scenario for a beam, a frame or matrices")},
    {"place", bsc_cli_place, N_("Rank the places on a frame for one more sensor")},
    {"cycles", bsc_cli_cycles, N_("Print the rainflow cycles of any record’s column")},
    {"fatigue", bsc_cli_fatigue, N_("Find the fatigue damage of a measured or virtual signal")},
    {"prepare", bsc_cli_prepare,
     N_("Write a scenario’s prepared record, and propose R and shifts")},
    {"plot", bsc_cli_plot, N_("Draw a view of a scenario’s results as SVG, PDF or PNG")},
    {"report", bsc_cli_report, N_("Write a run up as a PDF report")},
    {"examples", bsc_cli_examples, N_("List the built-in examples, or print one")},
    {"lesson", bsc_cli_lesson, N_("List the built-in lessons, or check a lesson’s claims")},
    {"homework", bsc_cli_homework, N_("Set a homework: records without truth, a start and a key")},
    {"mark", bsc_cli_mark, N_("Mark a folder of handed-in scenarios against a key")},
    {"schema", bsc_cli_schema, N_("Print the JSON Schema of scenario files")},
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

static const char *interruption;

/* Ends by the signal itself, so that a shell sees the usual status and stops its loop. */
static void on_interrupt(int number) {
  bsc_file_abandon(); /* NOLINT(bugprone-signal-handler): it only unlinks a file. */
  (void)!write(STDERR_FILENO, interruption, strlen(interruption));
  signal(number, SIG_DFL);
  raise(number);
}

static void end_on(int number) {
  if (signal(number, SIG_IGN) != SIG_IGN)
    signal(number, on_interrupt);
}

static void handle_signals(void) {
  interruption = _("\nbayescope-cli: interrupted; no file was left half written\n");
  end_on(SIGINT);
  end_on(SIGTERM);
#ifdef G_OS_UNIX
  end_on(SIGHUP);
  /* A limit on file size then gives an error, as a full disk does. */
  signal(SIGXFSZ, SIG_IGN);
#endif
}

static const char *lack_of_memory;

/* What bsc_memory_check lets through may still not fit, and GLib would then abort. */
static void on_fatal(const char *domain, GLogLevelFlags level, const char *message, gpointer data) {
  if (!strstr(message, "failed to allocate") && !strstr(message, "creating thread")) {
    g_log_default_handler(domain, level, message, data);
    return;
  }
  bsc_file_abandon();
  (void)!write(STDERR_FILENO, lack_of_memory, strlen(lack_of_memory));
  _exit(BSC_EXIT_BAD_INPUT);
}

static void handle_lack_of_memory(void) {
  lack_of_memory = _(
      "bayescope-cli: out of memory; use fewer rows, particles or --threads, or raise the limit\n");
  g_log_set_handler("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL, on_fatal, NULL);
}

static int dispatch(int argc, char **argv) {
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

/* At exit, because a command's --help never returns. */
static void check_output(void) {
  if (fflush(stdout) == 0 && !ferror(stdout))
    return;
  fputs(_("bayescope-cli: the standard output cannot be written\n"), stderr);
  _exit(BSC_EXIT_BAD_INPUT);
}

int main(int argc, char **argv) {
  bsc_program_locate(argv[0]);
  bsc_startup();
  handle_signals();
  handle_lack_of_memory();
  atexit(check_output);
  if (argc == 3 && g_str_equal(argv[1], "help")) {
    char flag[] = "--help";
    return dispatch(argc, (char *[]){argv[0], argv[2], flag, NULL});
  }
  return dispatch(argc, argv);
}
