/* bayescope-cli convert FILE: any supported record as plain CSV. */
#include "cli/commands.h"

#include "base/error.h"
#include "cli/record-flags.h"
#include "cli/terminal.h"
#include "records/table.h"

/* A name for a column that is called "t" but is not the time. */
static char *other_t_name(const BscRecord *record) {
  for (unsigned copy = 2;; copy++) {
    g_autofree char *name = g_strdup_printf("t_%u", copy);
    if (!bsc_record_find(record, name))
      return g_steal_pointer(&name);
  }
}

static gboolean write_record(const BscRecord *record, GError **error) {
  g_autofree BscTableColumn *columns = g_new(BscTableColumn, record->n_columns + 1);
  g_autofree char *other_t = other_t_name(record);
  size_t count = 0;
  if (record->time)
    columns[count++] = (BscTableColumn){"t", record->time};
  for (size_t i = 0; i < record->n_columns; i++) {
    const BscColumn *column = &record->columns[i];
    const gboolean clashes = record->time && g_str_equal(column->name, "t");
    columns[count++] = (BscTableColumn){clashes ? other_t : column->name, column->values};
  }
  return bsc_table_write(&(BscTable){record->rows, count, columns}, BSC_TABLE_CSV, "/dev/stdout",
                         error);
}

int bsc_cli_convert(int argc, char **argv) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscRecord) record = bsc_record_flags_read(
      _("Write a record as plain CSV: one row of names, time in seconds first, and values in\n"
        "the file's own units. Reads delimited text, Excel xlsx, WAV, LabVIEW LVM and TDMS,\n"
        "Universal File 58, HBM catman text, MATLAB MAT, NumPy NPY, and the ground motions of\n"
        "PEER, CSMIP, K-NET, GeoNet, USGS SMC and SAC."),
      NULL, argc, argv, &error);
  return (int)(record && write_record(record, &error) ? BSC_EXIT_DONE : bsc_terminal_refuse(error));
}
