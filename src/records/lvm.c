/* LabVIEW measurement files: a header, then segments, each of which may have a header of its own.
 * Time is one X column, one for each channel, or X0 and Delta_X alone. */
#include "base/error.h"
#include "records/cells.h"
#include "records/channels.h"

#include <math.h>
#include <string.h>

enum { ROWS_BETWEEN_REPORTS = 8192 };

typedef struct {
  BscTimedChannel *channel; /* NULL for an X column and for the comments */
  double start, step;
  size_t index; /* of the next sample in this segment */
  double shift; /* puts a segment whose time starts again after the one before */
} Column;

typedef struct {
  char separator;
  gboolean has_x;
  BscTextCursor units, starts, steps; /* rows of the latest segment header */
  GArray *columns;                    /* of the segment; NULL while in a header */
  GPtrArray *channels;
  GArray *lines;
  gboolean shifted, commented;
} Reader;

static void clear_reader(Reader *reader) {
  g_clear_pointer(&reader->columns, g_array_unref);
  g_ptr_array_unref(reader->channels);
  g_array_unref(reader->lines);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reader, clear_reader)

static gboolean recognise_lvm(const BscSource *source) {
  return g_str_has_prefix(source->text, "LabVIEW Measurement");
}

/* LabVIEW never separates thousands, so either mark is the decimal one, whatever the header says.
 */
static BscCellKind read_cell(const BscRow *row, size_t index, double *value) {
  *value = NAN;
  if (index >= row->filled)
    return BSC_CELL_EMPTY;
  const BscCell *cell = &row->cells[index];
  double number = NAN;
  const BscCellKind kind =
      bsc_cell_read(cell, memchr(cell->text, ',', cell->length) ? ',' : '.', &number, NULL);
  *value = kind == BSC_CELL_NUMBER ? number : NAN;
  return kind;
}

static BscRow *row_at(BscTextCursor cursor, char separator) {
  BscRow *row = bsc_row_new();
  if (cursor.at)
    bsc_row_read(row, &cursor, separator);
  return row;
}

/* A later segment continues the channel of its name; `taken` keeps equal names apart. */
static BscTimedChannel *find_channel(Reader *reader, const char *name, const char *unit,
                                     GHashTable *taken) {
  BscTimedChannel *found = NULL;
  for (guint i = 0; i < reader->channels->len && !found; i++) {
    BscTimedChannel *channel = reader->channels->pdata[i];
    if (g_str_equal(channel->name, name) && !g_hash_table_contains(taken, channel))
      found = channel;
  }
  found = found ? found : bsc_channels_add(reader->channels, name, unit, NULL);
  g_hash_table_add(taken, found);
  return found;
}

static gboolean start_segment(Reader *reader, const BscRow *names, GError **error) {
  g_autoptr(BscRow) units = row_at(reader->units, reader->separator);
  g_autoptr(BscRow) starts = row_at(reader->starts, reader->separator);
  g_autoptr(BscRow) steps = row_at(reader->steps, reader->separator);
  g_autoptr(GHashTable) taken = g_hash_table_new(NULL, NULL);
  g_clear_pointer(&reader->columns, g_array_unref);
  reader->columns = g_array_new(FALSE, TRUE, sizeof(Column));
  const size_t width =
      names->filled - (bsc_cell_is(&names->cells[names->filled - 1], "Comment") != 0);
  for (size_t i = 0; i < width; i++) {
    Column column = {0};
    if (!bsc_cell_is(&names->cells[i], "X_Value")) {
      g_autofree char *name = bsc_row_text(names, i);
      g_autofree char *unit = bsc_row_text(units, i);
      column.channel = find_channel(reader, name, unit, taken);
      read_cell(starts, i, &column.start);
      read_cell(steps, i, &column.step);
      column.start = isfinite(column.start) ? column.start : 0;
      if (!reader->has_x && !(column.step > 0 && isfinite(column.step)))
        return bsc_fail(error, _("line %zu: the channel “%s” has neither X values nor a Delta_X"),
                        names->start.line, name);
    }
    g_array_append_val(reader->columns, column);
  }
  return bsc_check_record_size(0, reader->channels->len + 1, error);
}

static gboolean read_setting(Reader *reader, const BscRow *row, GError **error) {
  const BscCell *key = &row->cells[0];
  if (bsc_cell_is(key, "X_Columns"))
    reader->has_x = row->filled > 1 && !bsc_cell_is(&row->cells[1], "No");
  else if (bsc_cell_is(key, "Y_Unit_Label"))
    reader->units = row->start;
  else if (bsc_cell_is(key, "X0"))
    reader->starts = row->start;
  else if (bsc_cell_is(key, "Delta_X"))
    reader->steps = row->start;
  else if (bsc_cell_is(key, "X_Dimension") && row->filled > 1 &&
           bsc_cell_is(&row->cells[1], "Frequency"))
    return bsc_fail(error,
                    _("this file holds a spectrum or a frequency response, not a time record"));
  return TRUE;
}

static void add_sample(Reader *reader, Column *column, double time, double value) {
  GArray *times = column->channel->time;
  const double last = times->len > 0 ? g_array_index(times, double, times->len - 1) : -INFINITY;
  if (column->index++ == 0 && time <= last && column->step > 0) {
    column->shift = last + column->step - time;
    reader->shifted = TRUE;
  }
  time += column->shift;
  g_array_append_val(times, time);
  g_array_append_val(column->channel->values, value);
}

static gboolean read_samples(Reader *reader, const BscRow *row, GError **error) {
  if (!bsc_check_record_size(reader->lines->len + 1, reader->channels->len + 1, error))
    return FALSE;
  double x = NAN;
  for (guint i = 0; i < reader->columns->len; i++) {
    Column *column = &g_array_index(reader->columns, Column, i);
    double value = NAN;
    const BscCellKind kind = read_cell(row, i, &value);
    if (kind == BSC_CELL_TEXT || kind == BSC_CELL_STAMP) {
      g_autofree char *shown = bsc_excerpt(row->cells[i].text, row->cells[i].length);
      return bsc_fail(error, _("line %zu: “%s” is not a number"), row->start.line, shown);
    }
    if (!column->channel)
      x = value;
    else
      add_sample(reader, column,
                 reader->has_x ? x : bsc_even_time(column->start, column->step, column->index),
                 value);
  }
  reader->commented |= row->filled > reader->columns->len;
  const guint32 line = (guint32)row->start.line;
  g_array_append_val(reader->lines, line);
  return TRUE;
}

static gboolean read_row(Reader *reader, const BscRow *row, GError **error) {
  const BscCell *key = &row->cells[0];
  if (bsc_cell_is(key, "X_Value"))
    return start_segment(reader, row, error);
  if (bsc_cell_is(key, "Channels") || bsc_cell_is(key, "Notes") || bsc_cell_is(key, "Test_Name") ||
      bsc_cell_is(key, "LabVIEW Measurement"))
    g_clear_pointer(&reader->columns, g_array_unref);
  return reader->columns ? read_samples(reader, row, error) : read_setting(reader, row, error);
}

static gboolean read_lvm(const BscSource *source, BscDraft *draft, GError **error) {
  const size_t size = strlen(source->text);
  g_auto(Reader)
      reader = {.separator = g_strstr_len(source->text, 1000, "\nSeparator,") ? ',' : '\t',
                .has_x = TRUE,
                .channels = bsc_channels_new(),
                .lines = g_array_new(FALSE, FALSE, sizeof(guint32))};
  g_autoptr(BscRow) row = bsc_row_new();
  gboolean special = FALSE;
  for (BscTextCursor cursor = {source->text, 1}; bsc_row_read(row, &cursor, reader.separator);) {
    if (cursor.line % ROWS_BETWEEN_REPORTS == 0 &&
        !bsc_source_advance(source, (double)(cursor.at - source->text) / (double)size, error))
      return FALSE;
    special |= bsc_cell_is(&row->cells[0], "***Start_Special***");
    if (!special && row->filled > 0 && !read_row(&reader, row, error))
      return FALSE;
    special &= !bsc_cell_is(&row->cells[0], "***End_Special***");
  }
  if (reader.commented)
    bsc_record_note(draft->record, _("Skipped the column of comments."));
  if (reader.shifted)
    bsc_record_note(
        draft->record,
        _("A segment whose time starts again was put straight after the one before it."));
  draft->lines = g_array_steal(reader.lines, NULL);
  return bsc_channels_join(reader.channels, draft, error);
}

const BscFormat bsc_format_lvm = {N_("LabVIEW measurement"), TRUE, recognise_lvm, read_lvm};
