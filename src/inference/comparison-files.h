/* A ranking and a sweep as CSV, which has text beside its numbers. */
#pragma once

#include "inference/ranking.h"
#include "inference/sweep.h"

gboolean bsc_ranking_write(const BscRanking *ranking, const char *path, GError **error);
gboolean bsc_sweep_write(const BscSweep *sweep, const char *path, GError **error);
