/* A sweep as charts and as a table. */
#pragma once

#include "chart/figure.h"
#include "figures/text-table.h"
#include "inference/sweep.h"

/* The scores and the first few parameters, against the key. NULL if every run failed. */
BscFigure *bsc_figure_sweep(const BscSweep *sweep, GError **error);

/* With `typeset` it has symbols and labels, and otherwise the names that a scenario uses. */
BscTextTable *bsc_sweep_table(const BscSweep *sweep, gboolean typeset);
