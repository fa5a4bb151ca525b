#include "experiment/startup.h"

#include "base/error.h"

#include <gsl/gsl_errno.h>
#include <locale.h>

void bsc_startup(void) {
  setlocale(LC_ALL, "");
  /* Under the bare C locale GLib would print every typeset character as a question mark. */
  if (g_strcmp0(setlocale(LC_CTYPE, NULL), "C") == 0)
    setlocale(LC_CTYPE, "C.UTF-8");
  bindtextdomain(GETTEXT_PACKAGE, BSC_LOCALEDIR);
  bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
  textdomain(GETTEXT_PACKAGE);
  gsl_set_error_handler_off();
}
