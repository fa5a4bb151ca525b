/* Where in a key's text an error lies, for an editor to mark. */
#pragma once

#include <glib.h>

/* `offset` counts bytes. Call it once the error has its key. Returns FALSE. */
gboolean bsc_error_set_place(GError **error, size_t offset);

gboolean bsc_error_get_place(const GError *error, size_t *offset);
