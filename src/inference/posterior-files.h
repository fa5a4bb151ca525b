/* A posterior's files: draws.csv and summary.json. */
#pragma once

#include "inference/posterior.h"

/* Their names, and NULL. */
extern const char *const bsc_posterior_file_names[];

gboolean bsc_posterior_write_draws(const BscPosterior *posterior, const char *path, GError **error);

/* Both, into `folder`, which is made if need be. */
gboolean bsc_posterior_write(const BscPosterior *posterior, const char *folder, GError **error);
