/* Whole files in and out. Errors name the file. */
#pragma once

#include <glib.h>
#include <stdio.h>

/* Refuses a file of more than `limit` bytes before reading it, a folder, and a device such as
 * /dev/zero. A pipe is read up to the limit. A NUL follows the bytes, outside their size. */
GBytes *bsc_file_read(const char *path, size_t limit, GError **error);

/* A descriptor to read as much from as comes, or -1. */
int bsc_file_open(const char *path, GError **error);

/* Atomic: on any failure the earlier file stays whole. Permissions are kept and a symbolic link is
 * followed. A pipe or a device such as /dev/stdout is written directly. */
gboolean bsc_file_write(const char *path, const char *data, size_t size, GError **error);

/* Writes a file's contents. It need not check its writes, though it may stop at ferror(). */
typedef void (*BscFileWriter)(FILE *stream, gconstpointer data);

/* As bsc_file_write(), for contents too large to hold whole. */
gboolean bsc_file_write_with(const char *path, BscFileWriter writer, gconstpointer data,
                             GError **error);

/* With its parents; one that exists is fine. */
gboolean bsc_folder_make(const char *folder, GError **error);

/* Each fails as writing or making would, but leaves nothing behind. */
gboolean bsc_file_check_writable(const char *path, GError **error);
gboolean bsc_folder_check_makeable(const char *folder, GError **error);

/* The path from the root, without "." and "..". Links stay in it, unless a ".." after one leads
 * elsewhere than the text says. */
char *bsc_file_absolute(const char *path);

/* A path of a document in that folder, as one that can be opened. */
char *bsc_file_resolve(const char *folder, const char *path);

/* A user's name as one path component that cannot leave its folder, with room for an extension.
 * Ordinary names are unchanged, and different names stay different. */
char *bsc_file_safe_name(const char *name);

/* For a signal handler that ends the program: removes the temporary file of a write under way. */
void bsc_file_abandon(void);
