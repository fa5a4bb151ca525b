/* What the commands that take a record share: FILE, and the flags that say how to read it. */
#pragma once

#include "records/reader.h"

/* Parses the command line, and reads the record and prints its notes. `summary` is for --help, and
 * `options` are the command's own, or NULL. */
BscRecord *bsc_record_flags_read(const char *summary, const GOptionEntry *options, int argc,
                                 char **argv, GError **error);
