#include "cli/terminal.h"

#include "analysis/estimates.h"
#include "base/error.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

enum { BAR_WIDTH = 30, REDRAW_MICROSECONDS = 50000 };

static gint64 bar_drawn_at;

char *bsc_terminal_printable(const char *text) {
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  GString *out = g_string_new(NULL);
  for (const char *at = valid; *at; at = g_utf8_next_char(at))
    g_string_append_unichar(out,
                            g_unichar_iscntrl(g_utf8_get_char(at)) ? ' ' : g_utf8_get_char(at));
  return g_string_free(out, FALSE);
}

void bsc_terminal_clear_progress(void) {
  if (bar_drawn_at != 0)
    fputs("\r\033[K", stderr);
  bar_drawn_at = 0;
}

void bsc_terminal_progress(double fraction, gpointer label) {
  const gint64 now = g_get_monotonic_time();
  if (now - bar_drawn_at < REDRAW_MICROSECONDS || !isatty(STDERR_FILENO))
    return;
  bar_drawn_at = now;
  g_autofree char *name = bsc_terminal_printable(label);
  g_autoptr(GString) bar = g_string_new(NULL);
  for (int i = 0; i < BAR_WIDTH; i++)
    g_string_append(bar, i < fraction * BAR_WIDTH ? "█" : "░");
  g_printerr("\r\033[K%s %3.0f %%  %s", bar->str, 100 * fraction, name);
}

void bsc_terminal_note(const char *subject, const char *message) {
  g_autofree char *line = g_strconcat(subject ? subject : "bayescope-cli", ": ", message, NULL);
  g_autofree char *safe = bsc_terminal_printable(line);
  bsc_terminal_clear_progress();
  g_printerr("%s\n", safe);
}

void bsc_terminal_notes(const char *subject, const GPtrArray *messages) {
  for (guint i = 0; i < messages->len; i++)
    bsc_terminal_note(subject, messages->pdata[i]);
}

void bsc_terminal_line(const char *subject, const char *message) {
  g_autofree char *line = g_strconcat(subject, ": ", message, NULL);
  g_autofree char *safe = bsc_terminal_printable(line);
  g_print("%s\n", safe);
}

void bsc_terminal_forewarn(BscResult *result) {
  bsc_terminal_notes(result->name, result->forewarnings);
  result->n_told = result->forewarnings->len;
}

gboolean bsc_terminal_outcome(const BscResult *result) {
  for (size_t i = result->n_told; i < result->warnings->len; i++)
    bsc_terminal_note(result->name, result->warnings->pdata[i]);
  if (result->failure)
    bsc_terminal_note(result->name, result->failure);
  return result->failure != NULL;
}

BscExit bsc_terminal_refuse(const GError *error) {
  bsc_terminal_note(NULL, error->message);
  return BSC_EXIT_BAD_INPUT;
}

void bsc_terminal_table(const GPtrArray *lines) {
  g_autofree long *widths = g_new0(long, g_strv_length(lines->pdata[0]));
  bsc_terminal_clear_progress();
  for (int printing = 0; printing < 2; printing++)
    for (guint row = 0; row < lines->len; row++) {
      const char *const *cells = lines->pdata[row];
      for (size_t column = 0; cells[column]; column++) {
        g_autofree char *text = bsc_terminal_printable(cells[column]);
        const long width = g_utf8_strlen(text, -1);
        widths[column] = MAX(widths[column], width);
        const int gap = (int)(widths[column] - width);
        if (printing)
          g_print("%*s%s%*s", column == 0 ? 0 : gap + 2, "", text, column == 0 ? gap : 0, "");
      }
      if (printing)
        g_print("\n");
    }
}

static char *cell(const char *status_heading, const BscScoreLine *line, size_t column) {
  if (column == 0)
    return g_strdup(line ? line->name : _("Filter"));
  if (column == 1)
    return g_strdup(line ? line->status : status_heading);
  return line ? bsc_measure_format((BscMeasure)(column - 2), line->values[column - 2])
              : g_strdup(_(bsc_measures[column - 2].label));
}

void bsc_terminal_scores(const char *status_heading, const BscScoreLine *lines, size_t count) {
  enum { COLUMNS = 2 + BSC_N_MEASURES };
  gboolean shown[COLUMNS] = {TRUE, TRUE};
  for (size_t row = 0; row < count; row++)
    for (size_t measure = 0; measure < BSC_N_MEASURES; measure++)
      shown[2 + measure] |= !isnan(lines[row].values[measure]);
  g_autoptr(GPtrArray) table = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
  for (size_t row = 0; row <= count; row++) {
    char **cells = g_new0(char *, COLUMNS + 1);
    g_ptr_array_add(table, cells);
    for (size_t column = 0; column < COLUMNS; column++)
      if (shown[column])
        *cells++ = cell(status_heading, row > 0 ? &lines[row - 1] : NULL, column);
  }
  bsc_terminal_table(table);
}

static void print_estimate(const BscResult *result, size_t signal, const char *name,
                           long name_width, long filter_width) {
  g_autofree char *filter = bsc_terminal_printable(result->name);
  g_autofree char *estimate = bsc_estimate_describe(result, signal, result->rows);
  g_autofree char *safe = bsc_terminal_printable(estimate);
  g_print("  %s%*s  %s%*s  %s\n", name, (int)(name_width - g_utf8_strlen(name, -1)), "", filter,
          (int)(filter_width - g_utf8_strlen(filter, -1)), "", safe);
}

void bsc_terminal_estimates(const GPtrArray *results) {
  const BscScenario *scenario = ((const BscResult *)results->pdata[0])->scenario;
  const BscSignal *signals = bsc_scenario_model(scenario)->signals;
  const size_t count = bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN);
  g_autoptr(GPtrArray) finished = g_ptr_array_new();
  long name_width = 0, filter_width = 0;
  for (guint i = 0; i < results->len; i++) {
    BscResult *result = results->pdata[i];
    if (result->status != BSC_RESULT_OK)
      continue;
    g_ptr_array_add(finished, result);
    filter_width = MAX(filter_width, g_utf8_strlen(result->name, -1));
  }
  if (count == 0 || finished->len == 0)
    return;
  for (size_t i = 0; i < count; i++) {
    const char *name = signals[bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i)].name;
    name_width = MAX(name_width, g_utf8_strlen(name, -1));
  }
  g_print("\n%s\n", _("Final estimates ± one standard deviation"));
  for (size_t i = 0; i < count; i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i);
    for (guint f = 0; f < finished->len; f++)
      print_estimate(finished->pdata[f], signal, signals[signal].name, name_width, filter_width);
  }
}
