#include "records/reader.h"

#include "base/error.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "records/foreign.h"
#include "records/format.h"
#include "records/time-column.h"
#include "records/units.h"

#include <math.h>
#include <string.h>

/* The first that recognises a file reads it. Binary formats come first, and the last takes all. */
static const BscFormat *const formats[] = {
    &bsc_format_mat,       &bsc_format_npy,    &bsc_format_tdms,       &bsc_format_wav,
    &bsc_format_xlsx,      &bsc_format_sac,    &bsc_format_uff_binary, &bsc_format_uff,
    &bsc_format_cosmos,    &bsc_format_geonet, &bsc_format_csmip,      &bsc_format_smc,
    &bsc_format_sac_text,  &bsc_format_lvm,    &bsc_format_catman,     &bsc_format_at2,
    &bsc_format_knet,      &bsc_format_slist,  &bsc_format_octave,     &bsc_format_wrapped,
    &bsc_format_delimited,
};

static void clear_draft(BscDraft *draft) {
  g_clear_pointer(&draft->record, bsc_record_unref);
  g_free(draft->lines);
  g_free(draft->step_note);
  g_strfreev(draft->units);
  g_clear_pointer(&draft->labels, g_ptr_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BscDraft, clear_draft)

static gboolean read_draft(const char *path, GBytes **bytes, const BscReadOptions *options,
                           BscDraft *draft, GError **error) {
  BscSource source = {.path = path, .options = options};
  source.bytes = g_bytes_get_data(*bytes, &source.size);
  if (!bsc_check_not_foreign(&source, error) || !bsc_source_advance(&source, 0, error))
    return FALSE;
  g_autofree char *text = NULL;
  const BscFormat *const *format = formats;
  for (;; format++) {
    if ((*format)->is_text && !text) {
      const char *guess = NULL;
      if (!bsc_memory_check_room((double)source.size, NULL, _("a record this long"), error))
        return FALSE;
      source.text = text = bsc_text_decode_as(*bytes, options->encoding, &guess, error);
      if (!text)
        return bsc_refuse_unknown(&source, error);
      source.bytes = NULL;
      g_clear_pointer(bytes, g_bytes_unref);
      if (guess)
        bsc_record_note(draft->record,
                        _("The text is not UTF-8, and was read as %s. If names look wrong, set "
                          "data.encoding (--encoding)."),
                        guess);
    }
    if ((*format)->recognise(&source))
      break;
  }
  draft->record->format = _((*format)->name);
  return (*format)->read(&source, draft, error) && bsc_source_advance(&source, 1, error);
}

/* A list with one unit too many starts with that of time. */
static void give_stated_units(const BscDraft *draft) {
  const BscRecord *record = draft->record;
  if (!draft->units)
    return;
  const size_t count = g_strv_length(draft->units);
  const size_t first = count == record->n_columns + 1 && bsc_unit_find_time(draft->units[0]);
  if (count - first != record->n_columns && !(count == 1 && draft->unit_is_shared))
    return;
  for (size_t i = 0; i < record->n_columns; i++) {
    BscColumn *column = &record->columns[i];
    if (!column->unit && !bsc_unit_of_column(column) && !bsc_name_is_time(column->name))
      column->unit = g_strdup(draft->units[count == 1 ? 0 : first + i]);
  }
}

static void take_unit_from_name(BscColumn *column) {
  g_autofree char *unit = NULL;
  g_free(bsc_column_name_split(column->name, &unit));
  /* Round brackets also hold remarks, as in "Response (Trigger)". */
  if (!column->unit && unit && (bsc_unit_is_plausible(unit) || strchr(unit, '/')))
    column->unit = g_steal_pointer(&unit);
}

static void mark_infinities(BscColumn *column, BscRecord *record) {
  const size_t infinite = bsc_mark_gaps(column->values, record->rows, INFINITY) +
                          bsc_mark_gaps(column->values, record->rows, -INFINITY);
  if (infinite > 0)
    bsc_record_note(record,
                    ngettext("The column “%s” has %zu infinite value, which was read as a gap.",
                             "The column “%s” has %zu infinite values, which were read as gaps.",
                             infinite),
                    column->name, infinite);
}

/* Wireless sensors write a row of zeros before their first measurement. An accelerometer at rest
 * reads gravity, so to a filter that row is a shock. */
gboolean bsc_record_starts_idle(const BscRecord *record) {
  enum { FEWEST_COLUMNS = 3, ROWS_COMPARED = 10 };
  size_t idle = 0, jumps = 0;
  for (size_t i = 0; record->rows > ROWS_COMPARED && i < record->n_columns; i++) {
    const double *values = record->columns[i].values;
    gboolean steady = values[0] == 0 && values[1] != 0;
    idle += steady != 0;
    for (size_t row = 2; steady && row <= ROWS_COMPARED; row++)
      steady = fabs(values[row] - values[1]) < 0.1 * fabs(values[1]);
    jumps += steady && values[1] != round(values[1]);
  }
  return idle >= FEWEST_COLUMNS && jumps > 0;
}

const char *bsc_record_idle_note(void) {
  return _("The first row holds zeros, as if the sensor had not started. To "
           "leave it out, start data.rows at 1.");
}

static void note_idle_start(BscRecord *record) {
  if (bsc_record_starts_idle(record))
    bsc_record_note(record, "%s", bsc_record_idle_note());
}

static gboolean finish(BscDraft *draft, const BscReadOptions *options, GError **error) {
  BscRecord *record = draft->record;
  if (record->rows == 0 || record->n_columns == 0)
    return bsc_fail(error, _("there are no rows of numbers"));
  record->counts_rows = options->counts_rows;
  for (size_t i = 0; i < record->n_columns; i++)
    take_unit_from_name(&record->columns[i]);
  bsc_record_make_names_unique(record);
  if (!bsc_draft_take_time(draft, options, error))
    return FALSE;
  for (size_t i = 0; i < record->n_columns; i++)
    mark_infinities(&record->columns[i], record);
  give_stated_units(draft);
  note_idle_start(record);
  return TRUE;
}

BscRecord *bsc_record_read(const char *path, const BscReadOptions *options, GError **error) {
  static const BscReadOptions detect = {0};
  options = options ? options : &detect;
  if (!(options->time_scale >= 0 && isfinite(options->time_scale))) {
    bsc_fail(error, _("the time scale must be a positive number"));
    return NULL;
  }
  g_autoptr(GBytes) bytes = bsc_file_read(path, BSC_RECORD_MAX_BYTES, error);
  if (!bytes)
    return NULL;
  g_auto(BscDraft) draft = {.record = bsc_record_new(0)};
  if (read_draft(path, &bytes, options, &draft, error) && finish(&draft, options, error))
    return g_steal_pointer(&draft.record);
  g_autofree char *shown = g_filename_display_name(path);
  g_prefix_error(error, "%s: ", shown);
  return NULL;
}
