/* What the commands print. */
#pragma once

#include "analysis/study.h"
#include "cli/commands.h"

/* A name from a file must not send the terminal control codes. */
char *bsc_terminal_printable(const char *text);

/* Prints the error, and returns the exit status for it. */
BscExit bsc_terminal_refuse(const GError *error);

/* A line on standard error; `subject` may be NULL. */
void bsc_terminal_note(const char *subject, const char *message);
void bsc_terminal_notes(const char *subject, const GPtrArray *messages);

/* The same on standard output. */
void bsc_terminal_line(const char *subject, const char *message);

/* Notes a finished filter's warnings, and its failure. Returns whether it failed. */
gboolean bsc_terminal_outcome(const BscResult *result);

/* Tells those that are known before the first row, which the outcome then leaves out. */
void bsc_terminal_forewarn(BscResult *result);

/* A bar on standard error, if that is a terminal. `label` is a string. Any other output clears it.
 */
void bsc_terminal_progress(double fraction, gpointer label);
void bsc_terminal_clear_progress(void);

/* Each line is a GStrv of as many cells. The first column is set to the left, and the others right.
 */
void bsc_terminal_table(const GPtrArray *lines);

/* A line of a table: a name, a word on how it went, and its measures. */
typedef struct {
  const char *name;
  char status[64];
  double values[BSC_N_MEASURES];
} BscScoreLine;

/* Leaves out the measures that no line has. */
void bsc_terminal_scores(const char *status_heading, const BscScoreLine *lines, size_t count);

/* The final estimate of each unknown, by each of the results (BscResult) that has finished. */
void bsc_terminal_estimates(const GPtrArray *results);
