/* Text as people save it. */
#pragma once

#include <glib.h>

/* The bytes of a text file as NUL-terminated UTF-8 with no byte-order mark. They may be UTF-8,
 * UTF-16 or UTF-32, with or without a mark, or a Windows code page. Line ends stay as they are. */
char *bsc_text_decode(GBytes *bytes, GError **error);

/* The same, from `encoding` unless that is NULL or the text has a byte-order mark. The optional
 * `guess` is set to the name of a code page that had to be guessed, or else to NULL. */
char *bsc_text_decode_as(GBytes *bytes, const char *encoding, const char **guess, GError **error);

/* The first place of a text among bytes that may hold NULs, or NULL. */
const char *bsc_bytes_find(const char *bytes, size_t size, const char *text);

/* Orders names as a file manager does, with "floor2" before "floor10". */
int bsc_text_compare_naturally(const char *a, const char *b);
