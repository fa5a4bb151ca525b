/* The commands of bayescope-cli. Each takes its own name as argv[0], and returns the exit status.
 */
#pragma once

typedef enum {
  BSC_EXIT_DONE = 0,
  BSC_EXIT_FILTER_FAILED = 1,
  BSC_EXIT_BAD_INPUT = 2,
} BscExit;

int bsc_cli_new(int argc, char **argv);
int bsc_cli_adopt(int argc, char **argv);
int bsc_cli_validate(int argc, char **argv);
int bsc_cli_prepare(int argc, char **argv);
int bsc_cli_run(int argc, char **argv);
int bsc_cli_stream(int argc, char **argv);
int bsc_cli_simulate(int argc, char **argv);
int bsc_cli_tune(int argc, char **argv);
int bsc_cli_modes(int argc, char **argv);
int bsc_cli_identify(int argc, char **argv);
int bsc_cli_propose(int argc, char **argv);
int bsc_cli_map(int argc, char **argv);
int bsc_cli_study(int argc, char **argv);
int bsc_cli_sweep(int argc, char **argv);
int bsc_cli_infer(int argc, char **argv);
int bsc_cli_rank(int argc, char **argv);
int bsc_cli_convert(int argc, char **argv);
int bsc_cli_template(int argc, char **argv);
int bsc_cli_place(int argc, char **argv);
int bsc_cli_cycles(int argc, char **argv);
int bsc_cli_fatigue(int argc, char **argv);
int bsc_cli_plot(int argc, char **argv);
int bsc_cli_report(int argc, char **argv);
int bsc_cli_schema(int argc, char **argv);
int bsc_cli_examples(int argc, char **argv);
int bsc_cli_lesson(int argc, char **argv);
int bsc_cli_homework(int argc, char **argv);
int bsc_cli_mark(int argc, char **argv);
