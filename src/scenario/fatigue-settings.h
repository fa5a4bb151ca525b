/* The scenario's "fatigue": how a signal becomes a stress, and a stress damage. */
#pragma once

#include "settings/value.h"

typedef enum { BSC_CURVE_EUROCODE, BSC_CURVE_EUROCODE_SHEAR, BSC_CURVE_BASQUIN } BscCurveKind;

typedef struct {
  double modulus, concentration;
  BscCurveKind curve;
  double category; /* MPa */
  double slope, strength, cycles;
  double equivalent_cycles;
  size_t draws;
  gboolean has_modulus, has_strength, has_equivalent_cycles;
} BscFatigueOptions;

/* Of one signal. */
extern const BscSetting bsc_fatigue_setting;

/* Those of a signal that has no entry. */
BscFatigueOptions bsc_fatigue_defaults(void);

/* A sentence on a key of a signal's entry that its curve does not take, or NULL. */
char *bsc_fatigue_find_idle(BscValue entry);
