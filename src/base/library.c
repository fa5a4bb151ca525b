#include "base/library.h"

#include "base/error.h"

#include <gmodule.h>

gboolean bsc_library_load(const char *file, const BscSymbol *symbols, GError **error) {
  static GMutex mutex;
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&mutex);
  GModule *module = NULL;
  for (const BscSymbol *symbol = symbols; symbol->name; symbol++) {
    if (*symbol->address)
      continue;
    module = module ? module : g_module_open(file, G_MODULE_BIND_LAZY | G_MODULE_BIND_LOCAL);
    if (!module || !g_module_symbol(module, symbol->name, symbol->address))
      return bsc_fail(error, _("this needs the library %s, which did not load: %s"), file,
                      g_module_error());
  }
  return TRUE;
}
