#include "base/file.h"

#include "base/error.h"

#include <glib/gstdio.h>

GBytes *bsc_file_read(const char *path, size_t limit, GError **error) {
  GStatBuf status;
  if (g_stat(path, &status) == 0 && (size_t)status.st_size > limit) {
    g_autofree char *most = g_format_size(limit);
    g_set_error(error, BSC_ERROR, BSC_ERROR_LIMIT, _("%s: larger than the limit of %s"), path,
                most);
    return NULL;
  }
  char *data = NULL;
  size_t size = 0;
  return g_file_get_contents(path, &data, &size, error) ? g_bytes_new_take(data, size) : NULL;
}

gboolean bsc_file_write(const char *path, const char *data, size_t size, GError **error) {
  return g_file_set_contents(path, data, (gssize)size, error);
}
