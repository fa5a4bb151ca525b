/* A run written up as a PDF. */
#pragma once

#include "inference/posterior.h"
#include "run/result.h"

/* `results` holds the BscResult of each of a scenario's filters, none of them running, and
 * `posterior` is that scenario's, or NULL. It filters
 * again for the diagnostics, so it belongs on a thread that may take as long as the run did. */
GBytes *bsc_report_make(const GPtrArray *results, const BscPosterior *posterior, GError **error);
gboolean bsc_report_write(const GPtrArray *results, const BscPosterior *posterior, const char *path,
                          GError **error);
