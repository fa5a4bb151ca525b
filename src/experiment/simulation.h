/* A synthetic record: the truth, and what noisy sensors make of it. */
#pragma once

#include "experiment/scenario.h"
#include "records/record.h"

#include <gio/gio.h>

/* Any larger whole number might not survive JSON. */
#define BSC_MAX_SEED 9007199254740991.

/* The members of data.simulate. */
extern const BscSetting bsc_simulation_settings[];

/* A scenario's data.simulate, and the rows that it asks for. */
BscValue bsc_simulation_of(const BscScenario *scenario);
double bsc_simulation_rows(BscValue settings);

gboolean bsc_simulation_check(const BscScenario *scenario, GError **error);

/* Has a column for each input and each measured or held-out signal, and a true_* column for each
 * state, output, load, unknown and damaged parameter.
 *
 * Appending a load, damage or a fault that starts at time t changes no row before t. The one
 * exception is the first load on a system that was at rest, as it sets the size of percent noise.
 */
BscRecord *bsc_simulate(const BscScenario *scenario, GCancellable *cancellable, GError **error);
