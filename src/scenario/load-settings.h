/* One entry of data.simulate.excitation. */
#pragma once

#include "settings/setting.h"

typedef enum {
  BSC_LOAD_BAND,
  BSC_LOAD_WHITE,
  BSC_LOAD_GUST,
  BSC_LOAD_SINE,
  BSC_LOAD_SWEEP,
  BSC_LOAD_IMPULSE,
  BSC_LOAD_EARTHQUAKE,
  BSC_LOAD_RECORD,
} BscLoadShape;

/* What a shape does not take is zero. */
typedef struct {
  const char *input;
  BscLoadShape shape;
  double rms, amplitude, frequency, from, to, length;
  double ground_frequency, ground_damping, rise, strong, decay;
  const char *file, *column;
  double scale, dt;
  gboolean has_scale;
  double start, width, ramp;
  gboolean recorded;
} BscLoad;

extern const BscSetting bsc_excitation_setting;
