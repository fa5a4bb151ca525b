/* The corner plot: each quantity's posterior on the diagonal, and each pair's draws below it, under
 * the filters' own final answers. */
#pragma once

#include "chart/figure.h"
#include "inference/posterior.h"

/* Of those of the prior's quantities, at least one. */
BscFigure *bsc_figure_corner(const BscPosterior *posterior, const size_t *quantities, size_t count);
