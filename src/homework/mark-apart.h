/* Marks a hand-in in a process of its own, which can be limited and ended. A thread could not be
 * stopped within a row, and one row of a hand-in may take hours. The process is bayescope-cli. */
#pragma once

#include "homework/mark.h"

enum { BSC_MARK_SECONDS = 60, BSC_MARK_MEGABYTES = 2000 };
enum { BSC_MARK_MOST_SECONDS = 86400, BSC_MARK_LEAST_MEGABYTES = 200 };

typedef struct {
  unsigned seconds; /* of the processor's time */
  unsigned megabytes;
} BscMarkLimits;

/* As bsc_mark_file. NULL only if it is cancelled, or if no process can be started. */
BscMark *bsc_mark_apart(const BscHomeworkKey *key, size_t record, const char *path,
                        BscMarkLimits limits, GCancellable *cancellable, GError **error);

/* That process's side, for "bayescope-cli mark KEY [FILE] --record N": prints the mark. */
gboolean bsc_mark_serve(const char *key_path, size_t record, const char *path, BscMarkLimits limits,
                        GError **error);
