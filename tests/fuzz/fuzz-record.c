/* Every format's reader: the contents choose it. */
#include "fuzz/fuzz.h"
#include "records/reader.h"

gboolean fuzz_target(const uint8_t *data, size_t size) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscRecord) record = bsc_record_read(fuzz_file(data, size), NULL, &error);
  g_assert_true((record == NULL) == (error != NULL));
  if (!record)
    return FALSE;
  g_assert_cmpuint(record->rows, >, 0);
  for (size_t k = 1; record->time && k < record->rows; k++)
    g_assert_cmpfloat(record->time[k], >, record->time[k - 1]);
  for (size_t i = 0; i < record->n_columns; i++)
    g_assert_true(g_utf8_validate(record->columns[i].name, -1, NULL));
  return TRUE;
}
