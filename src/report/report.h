/* A run written up as a PDF. */
#pragma once

#include "run/result.h"

/* `results` holds the BscResult of each of a scenario's filters, none of them running. It filters
 * again for the diagnostics, so it belongs on a thread that may take as long as the run did. */
GBytes *bsc_report_make(const GPtrArray *results, GError **error);
gboolean bsc_report_write(const GPtrArray *results, const char *path, GError **error);
