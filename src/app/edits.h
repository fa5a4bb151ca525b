/* Compound edits that keep a scenario valid. Each returns a new scenario, or NULL and the cause. */
#pragma once

#include "experiment/scenario.h"

typedef enum { BSC_SENSOR_OFF, BSC_SENSOR_MEASURED, BSC_SENSOR_HELD_OUT } BscSensorUse;

BscSensorUse bsc_sensor_use(const BscScenario *scenario, size_t signal);

/* A signal that becomes measured and has no R gets one in keeping with the other sensors'. */
BscScenario *bsc_edit_sensor(const BscScenario *scenario, size_t signal, BscSensorUse use,
                             GError **error);
