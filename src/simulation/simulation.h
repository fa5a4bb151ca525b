/* A synthetic record: the truth, and what noisy sensors make of it. */
#pragma once

#include "records/record.h"
#include "scenario/scenario.h"

#include <gio/gio.h>

/* Has a column for each input and each measured or held-out signal, and a true_* column for each
 * state, output, load, unknown and damaged parameter.
 *
 * Appending a load, damage or a fault that starts at time t changes no row before t. The one
 * exception is the first load on a system that was at rest, as it sets the size of percent noise.
 */
BscRecord *bsc_simulate(const BscScenario *scenario, GCancellable *cancellable, GError **error);

/* By signal, the usual variance of the noise on those that are measured or held out; 0 where that
 * takes a simulation which fails. The caller frees it. */
double *bsc_simulate_sensor_variances(const BscScenario *scenario);
