/* The one error domain, and gettext for the messages that go into it. */
#pragma once

#include "config.h"

#include <glib.h>
#include <glib/gi18n-lib.h>

#define BSC_ERROR (bsc_error_quark())

typedef enum {
  BSC_ERROR_INPUT,   /* a bad file, value or flag */
  BSC_ERROR_LIMIT,   /* valid, but more than the program takes on */
  BSC_ERROR_NUMERIC, /* a computation broke down */
} BscError;

GQuark bsc_error_quark(void);

/* Sets a BSC_ERROR_INPUT and returns FALSE, for `return bsc_fail(error, ...)`. */
gboolean bsc_fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
