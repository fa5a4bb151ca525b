/* HBM catman's text export: a row of names, a row of units, rows of settings, then the numbers.
 * Each device writes a time channel before its own channels. */
#include "base/error.h"
#include "base/number.h"
#include "records/channels.h"
#include "records/layout.h"
#include "records/units.h"

#include <stdlib.h>
#include <string.h>

enum { NO_VALUE = -1000000, MOST_PREAMBLE_LINES = 20 };

static gboolean recognise_catman(const BscSource *source) {
  return g_str_has_prefix(source->text, "HBM_CATMAN_DATAFILE");
}

/* Leaves the cursor at the row of names. */
static gboolean read_preamble(BscTextCursor *cursor, BscLayout *layout, size_t *promised,
                              GError **error) {
  layout->separator = '\t';
  while (cursor->line < MOST_PREAMBLE_LINES) {
    g_autofree char *line = bsc_text_cursor_read_line(cursor);
    const char *colon = strchr(line, ':');
    const unsigned long number = colon ? strtoul(colon + 1, NULL, 10) : 0;
    if (g_str_has_prefix(line, "SEPARATOR:") && number > 0 && number < 128)
      layout->separator = (char)number;
    if (g_str_has_prefix(line, "MAXLINES:")) {
      *promised = number;
      while (*cursor->at == '\r' || *cursor->at == '\n')
        bsc_text_cursor_skip_line(cursor);
      return TRUE;
    }
  }
  return bsc_fail(error, _("the catman header has no MAXLINES line"));
}

/* The seconds of a setting such as "dt =200 ms", or 0. */
static double parse_step(const char *setting) {
  g_autofree char *text = g_strdelimit(g_strdup(setting), ",", '.');
  const char *number = text + strspn(text, "dt =");
  double step = 0;
  const BscUnit *unit =
      bsc_unit_find_time(bsc_number_scan(number, text + strlen(text), '.', &step));
  return unit ? step * unit->to_si : 0;
}

/* `steps` gets each column's sample time, where the settings give one. */
static gboolean read_header(BscTextCursor cursor, BscLayout *layout, double **steps,
                            GError **error) {
  g_autoptr(BscRow) row = bsc_row_new();
  bsc_row_read(row, &cursor, layout->separator);
  layout->width = row->filled;
  if (!bsc_check_record_size(0, layout->width, error))
    return FALSE;
  layout->columns = g_new0(BscLayoutColumn, layout->width);
  *steps = g_new0(double, layout->width);
  for (size_t i = 0; i < layout->width; i++)
    layout->columns[i].name = bsc_row_text(row, i);
  bsc_row_read(row, &cursor, layout->separator);
  for (size_t i = 0; i < layout->width; i++)
    layout->columns[i].unit = bsc_row_text(row, i);
  /* The settings end with an empty line. A comment among them may be a number too. */
  for (gboolean after_empty = FALSE;
       layout->width > 0 && bsc_row_read(row, &cursor, layout->separator);
       after_empty = row->count == 1 && row->filled == 0) {
    if (after_empty && bsc_cell_kind(&row->cells[0]) == BSC_CELL_NUMBER) {
      layout->data = row->start;
      return TRUE;
    }
    for (size_t i = 0; i < MIN(row->filled, layout->width); i++) {
      g_autofree char *setting = bsc_row_text(row, i);
      if (g_str_has_prefix(setting, "dt ="))
        (*steps)[i] = parse_step(setting);
    }
  }
  return bsc_fail(error, _("there are no rows of numbers"));
}

/* Seconds for one unit of a time channel; 0 for any other channel. */
static double time_scale(const BscColumn *column) {
  const BscUnit *unit = bsc_unit_find_time(column->unit);
  const gboolean named = g_ascii_strncasecmp(column->name, "Zeit", 4) == 0 ||
                         g_ascii_strncasecmp(column->name, "Time", 4) == 0 ||
                         g_ascii_strncasecmp(column->name, "Temps", 5) == 0;
  return named && unit ? unit->to_si : 0;
}

static void mark_gaps(BscColumn *column, BscRecord *record) {
  const size_t count = bsc_mark_gaps(column->values, record->rows, NO_VALUE);
  if (count > 0)
    bsc_record_note(record,
                    ngettext("The column “%s” has %zu gap, which catman writes as −1000000.",
                             "The column “%s” has %zu gaps, which catman writes as −1000000.",
                             count),
                    column->name, count);
}

/* Gives each column the time channel before it, or else its own step. NULL if one has neither. */
static GPtrArray *list_channels(const BscRecord *record, const double *steps) {
  g_autoptr(GPtrArray) channels = bsc_channels_new();
  const BscColumn *clock = NULL;
  for (size_t i = 0; i < record->n_columns; i++) {
    const BscColumn *column = &record->columns[i];
    if (time_scale(column) > 0) {
      clock = column;
      continue;
    }
    if (!clock && !(steps[i] > 0))
      return NULL;
    const BscTimedChannel *channel = bsc_channels_add(channels, column->name, column->unit, NULL);
    const double scale = clock ? time_scale(clock) : 1;
    g_array_append_vals(channel->values, column->values, (guint)record->rows);
    for (size_t row = 0; row < record->rows; row++) {
      const double time = clock ? clock->values[row] * scale : bsc_even_time(0, steps[i], row);
      g_array_append_val(channel->time, time);
    }
  }
  return g_steal_pointer(&channels);
}

static gboolean read_catman(const BscSource *source, BscDraft *draft, GError **error) {
  BscRecord *record = draft->record;
  g_auto(BscLayout) layout = {0};
  g_autofree double *steps = NULL;
  BscTextCursor cursor = {source->text, 1};
  size_t promised = 0;
  if (!read_preamble(&cursor, &layout, &promised, error) ||
      !read_header(cursor, &layout, &steps, error) ||
      !bsc_layout_find_decimal(&layout, source->options->decimal, record, error) ||
      !bsc_layout_read_rows(&layout, source, draft, error))
    return FALSE;
  if (record->rows < promised)
    bsc_record_note(record, _("The file ends after %zu of the %zu rows that its header promises."),
                    record->rows, promised);
  for (size_t i = 0; i < record->n_columns; i++)
    mark_gaps(&record->columns[i], record);
  /* A time column that the user names must still be there to be found. */
  const char *wanted = source->options->time_column;
  if (record->n_columns != layout.width || (wanted && bsc_record_find(record, wanted)))
    return TRUE;
  g_autoptr(GPtrArray) channels = list_channels(record, steps);
  if (!channels)
    return TRUE;
  while (record->n_columns > 0)
    bsc_record_remove_column(record, record->n_columns - 1);
  draft->stamped = FALSE;
  return bsc_channels_join(channels, draft, error);
}

const BscFormat bsc_format_catman = {N_("HBM catman text"), TRUE, recognise_catman, read_catman};
