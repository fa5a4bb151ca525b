/* The Kalman gain of a row. Filters work on roots and never form it, so it is worked out from the
 * moments that their stages show. */
#pragma once

#include "teaching/stage-cycle.h"

/* How far an entry moves for each unit of innovation in each reading: `n_readings` values. FALSE
 * if the row has no such update, or if P^xy (P^yy)⁻¹ is not what moved the states, as when a bound
 * holds them back. */
gboolean bsc_cycle_gain(const BscCycle *cycle, size_t entry, double *gain);

/* y − ŷ of one reading, as the state's update sees it. */
double bsc_cycle_innovation(const BscCycle *cycle, size_t reading);

/* P^yy of one reading, R included, in a cloud of the cycle. */
double bsc_cycle_innovation_variance(const BscCycle *cycle, const BscCloud *cloud, size_t reading);
