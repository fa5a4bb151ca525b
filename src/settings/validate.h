/* Holds a document against its settings. */
#pragma once

#include "settings/setting.h"

/* The message starts with the dotted path of the first fault. */
gboolean bsc_value_validate(BscValue value, GError **error);

/* Fails with "PATH: MESSAGE", and offers the known name (const char *) nearest to `name`. */
gboolean bsc_fail_unknown(GError **error, const char *path, const char *message, const char *name,
                          const GPtrArray *known);
