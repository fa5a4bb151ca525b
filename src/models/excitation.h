/* Loads for the simulator. */
#pragma once

#include "numerics/random.h"
#include "settings/setting.h"

/* One entry of data.simulate.excitation. */
extern const BscSetting bsc_excitation_setting;

/* Adds the load to `rows` samples that are dt apart. An error starts with the key at fault. */
gboolean bsc_excitation_add(BscValue settings, BscStream stream, double dt, size_t rows,
                            double *values, GError **error);
