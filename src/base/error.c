#include "base/error.h"

GQuark bsc_error_quark(void) {
  return g_quark_from_static_string("bsc-error-quark");
}

gboolean bsc_fail(GError **error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_propagate_error(error, g_error_new_valist(BSC_ERROR, BSC_ERROR_INPUT, format, arguments));
  va_end(arguments);
  return FALSE;
}
