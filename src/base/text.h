/* Text as people save it. */
#pragma once

#include <glib.h>

/* The bytes of a text file as NUL-terminated UTF-8 with no byte-order mark. */
char *bsc_text_decode(GBytes *bytes, GError **error);
