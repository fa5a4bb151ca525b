/* Whole files in and out. Errors name the file. */
#pragma once

#include <glib.h>

/* Refuses a file of more than `limit` bytes before reading it. */
GBytes *bsc_file_read(const char *path, size_t limit, GError **error);

/* Atomic: on any failure the earlier file stays whole. */
gboolean bsc_file_write(const char *path, const char *data, size_t size, GError **error);
