/* The check that stands between a MAT file and libmatio. */
#include "fuzz/fuzz.h"
#include "records/mat-check.h"

#include <string.h>

gboolean fuzz_target(const uint8_t *data, size_t size) {
  /* A source's bytes are followed by a NUL. */
  g_autofree char *bytes = g_malloc0(size + 1);
  memcpy(bytes, data, size);
  const size_t sound = bsc_mat_sound_size(&(BscSource){.bytes = bytes, .size = size});
  g_assert_true(sound == 0 || sound >= size);
  return sound > 0;
}
