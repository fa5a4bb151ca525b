/* The corner plot: each quantity's posterior on the diagonal, and each pair's draws below it, under
 * the filters' own final answers. */
#pragma once

#include "chart/figure.h"
#include "inference/posterior.h"

enum { BSC_MOST_IN_A_CORNER = 9 };

/* Of those of the prior's quantities, at least one. `scenario` says which filters are hidden, and
 * must compute as the posterior's does. */
BscFigure *bsc_figure_corner(const BscPosterior *drawn, BscScenario *scenario,
                             const size_t *quantities, size_t count);
