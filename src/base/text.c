#include "base/text.h"

#include "base/error.h"

char *bsc_text_decode(GBytes *bytes, GError **error) {
  size_t size = 0;
  const char *data = g_bytes_get_data(bytes, &size);
  if (size > 0 && !g_utf8_validate_len(data, size, NULL)) {
    bsc_fail(error, _("not UTF-8 text"));
    return NULL;
  }
  return g_strndup(size > 0 ? data : "", size);
}
