/* The posterior, as both `infer` and `plot` give it. */
#pragma once

#include "chart/figure.h"
#include "cli/invocation.h"
#include "inference/posterior.h"

/* Draws it, and prints its numbers and its warnings. */
BscPosterior *bsc_cli_posterior(const BscInvocation *invocation, GError **error);

/* Its corner plot, of the quantities named between commas, or with NULL of the first few. */
BscFigure *bsc_cli_corner(const BscPosterior *posterior, const char *names, GError **error);
