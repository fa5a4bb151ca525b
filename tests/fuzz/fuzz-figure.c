/* The scenario inside an exported SVG or PNG. */
#include "chart/export.h"
#include "fuzz/fuzz.h"

gboolean fuzz_target(const uint8_t *data, size_t size) {
  g_autoptr(GBytes) bytes = g_bytes_new(data, size);
  g_autoptr(GError) error = NULL;
  g_autofree char *text = bsc_figure_read_metadata(bytes, &error);
  g_assert_true((text == NULL) == (error != NULL));
  return text != NULL;
}
