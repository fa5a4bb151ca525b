/* What can be said before a run: whether its sensors can give its unknown inputs. */
#pragma once

#include "filters/filter.h"

/* Adds a string for each doubt, from the model linearised at the filter's prior mean. What a filter
 * cannot run with at all, its own `init` refuses. */
void bsc_filter_foresee(const BscFilter *filter, GPtrArray *warnings);
