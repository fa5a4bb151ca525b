/* Reads a record from a file of any supported format, which it tells from the contents. */
#pragma once

#include "records/record.h"

#include <gio/gio.h>

enum {
  BSC_RECORD_MAX_BYTES = 1000000000,
  BSC_RECORD_MAX_ROWS = 20000000,
  BSC_RECORD_MAX_COLUMNS = 4096,
  BSC_RECORD_MAX_VALUES = 100000000, /* rows times columns */
};

typedef enum { BSC_DECIMAL_AUTO, BSC_DECIMAL_POINT, BSC_DECIMAL_COMMA } BscDecimalMark;

/* All zero means detect. In a scenario the first five are data.decimal ("point" or "comma"),
 * data.encoding, data.time_column, data.time_scale and data.sheet. */
typedef struct {
  BscDecimalMark decimal;
  const char *encoding;    /* an iconv name, such as "windows-1250" */
  const char *time_column; /* NULL to detect; "none" for no time, which keeps every column */
  double time_scale;       /* seconds for one unit of the time column; 0 takes the header's word */
  const char *sheet;       /* of a workbook, or a TDMS group: its name, or its number from 1 */
  gboolean counts_rows;    /* for a discrete model: a step that the header states gives no time */
  GCancellable *cancellable;
  void (*progress)(double fraction, gpointer data); /* called on the reading thread */
  gpointer progress_data;
} BscReadOptions;

/* `options` may be NULL. The record has at least one row, and its columns have unique names.
 * Errors name the file; cancelling gives G_IO_ERROR_CANCELLED. */
BscRecord *bsc_record_read(const char *path, const BscReadOptions *options, GError **error);

/* Whether the first row holds the zeros of a sensor that had not started. */
gboolean bsc_record_starts_idle(const BscRecord *record);
const char *bsc_record_idle_note(void); /* what its notes then say */
