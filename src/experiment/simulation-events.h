/* What goes wrong in a simulation: damage to the structure, and faults of its sensors. */
#pragma once

#include "numerics/random.h"
#include "settings/setting.h"

/* One entry each of data.simulate.damage and data.simulate.faults. */
extern const BscSetting bsc_damage_setting, bsc_fault_setting;

/* Both alter `rows` values that are dt apart, and touch none before the entry's start. */
void bsc_damage_apply(BscValue damage, double dt, size_t rows, double *values);
void bsc_fault_apply(BscValue fault, BscStream stream, double dt, size_t rows, double *values);
