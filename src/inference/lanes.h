/* A Gaussian filter at a tile of the sampler's points at once, on the bank of filters/bank.h. */
#pragma once

#include "filters/filter.h"
#include "inference/prior.h"
#include "inference/sampler.h"

/* Borrows all three pointers. The filter runs on `system`, which has been held at some point; it
 * changes `scratch`, another such system, as it needs. Its moments stay empty. With `linear`, the
 * covariances must not depend on the means or on the time. */
BscFilter *bsc_lanes_new(BscRuleOptions rule, gboolean linear, const BscPrior *prior,
                         const BscSystem *system, BscSystem *scratch, GError **error);

/* The passes from now on are at these points, and sum up their log-likelihoods. */
void bsc_lanes_take(BscFilter *filter, BscWeighing *weighing);
