/* Whether the estimated model has the frequencies that the record shows. */
#pragma once

#include "analysis/diagnostics.h"
#include "modal/identify.h"

/* Adds the verdict, if the filter has finished, has estimated a parameter, and the frequencies can
 * be compared. Where it speaks up, it is a root cause. `record` keeps the dataset's identification
 * from one filter to the next: start it at NULL, and release it after the last. */
void bsc_diagnostics_add_modes(BscDiagnostics *diagnostics, BscIdentification **record,
                               GCancellable *cancellable);
