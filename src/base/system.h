/* What operating systems do in different ways. GLib does it where it can; the rest of their
 * differences is kept to this file and file.c. */
#pragma once

#include <glib.h>

/* Takes argv[0], before the working folder changes and before there are threads. */
void bsc_program_locate(const char *invoked_as);

/* The folder of the running program, with links followed; NULL if it cannot be found. A program
 * that was not located, such as a test, is looked for under g_get_prgname(). */
char *bsc_program_folder(void);

/* The path from the root with every link followed; NULL if there is nothing there. */
char *bsc_real_path(const char *path);

/* A text that changes whenever the file's size or time does; empty if there is no such file. */
char *bsc_file_stamp(const char *path);

/* Opens or makes a file for writing, and locks it until it is closed or the program dies. Returns
 * its descriptor, or -1 if another holds it. */
int bsc_file_lock(const char *path);

double bsc_physical_memory_bytes(void);

/* In bytes, as ulimit -v and -d set them; infinite where there is none. */
typedef struct {
  double address_space, data;
} BscProcessLimits;

BscProcessLimits bsc_process_limits(void);

/* From here on, the process gets no more memory than that, and exits with `status` once it has
 * computed for that long. Windows has neither limit. */
void bsc_process_restrict(double bytes, unsigned seconds, int status);

/* Under ulimit -v, has threads share one heap: glibc would reserve 64 MB for each, which counts
 * against the limit. Called before there are threads. */
void bsc_spare_address_space(void);
