/* The readers of modes: tables and Universal Files. */
#include "fuzz/fuzz.h"
#include "records/mode-file.h"

#include <math.h>

gboolean fuzz_target(const uint8_t *data, size_t size) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscModeSet) set = bsc_mode_file_read(fuzz_file(data, size), &error);
  g_assert_true((set == NULL) == (error != NULL));
  if (!set)
    return FALSE;
  g_assert_true(set->count > 0 && set->size > 0 && g_strv_length(set->labels) == set->size);
  for (size_t j = 0; j < set->count; j++)
    g_assert_cmpfloat(set->frequencies[j], >=, j ? set->frequencies[j - 1] : 0);
  for (size_t k = 0; k < set->count * set->size; k++)
    g_assert_true(isfinite(set->shapes[k]));
  return TRUE;
}
