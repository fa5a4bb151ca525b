/* Scenarios to start from with a structure. Both reduce it, so they belong off the main thread. */
#pragma once

#include "scenario/templates.h"

/* A template under an unknown random load, with a sample time, Q and R that suit it. */
BscScenario *bsc_start_from_template(const BscTemplateOptions *options, GError **error);

/* The lowest modes of the matrices in some files; `paths` ends with NULL. Which is M, K and C is
 * told from their own names, or those of their files. */
BscScenario *bsc_start_from_matrices(const char *const *paths, GCancellable *cancellable,
                                     GError **error);
