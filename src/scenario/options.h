/* What a scenario says, typed. It is decoded once, and all that computes reads it from here. */
#pragma once

#include "filters/options.h"
#include "models/options.h"
#include "models/sensor.h"
#include "models/system.h"
#include "scenario/data-settings.h"
#include "scenario/fatigue-settings.h"
#include "scenario/figure-settings.h"
#include "scenario/validation-settings.h"

/* The lists of signals. */
typedef enum {
  BSC_LIST_INPUTS,
  BSC_LIST_MEASURED,
  BSC_LIST_HELD_OUT,
  BSC_LIST_REPORT,
  BSC_LIST_UNKNOWN,
  BSC_N_LISTS,
} BscList;

typedef enum { BSC_PRIOR_NORMAL, BSC_PRIOR_UNIFORM } BscPriorShape;

/* An entry of "estimate". */
typedef struct {
  BscPriorShape prior;
  double low, high;
  gboolean logarithm;
  BscProcess process;
  double length;
  gboolean has_low, has_high, has_length;
  double min, max;
  gboolean has_min, has_max;
} BscEstimateOptions;

typedef enum { BSC_OBJECTIVE_HELD_OUT, BSC_OBJECTIVE_LIKELIHOOD } BscObjective;

typedef struct {
  BscObjective objective;
  gboolean has_objective;
  double fit;
  BscTextList locked;
} BscTuningOptions;

/* Each map gives a prior's standard deviation, in decades. */
typedef struct {
  size_t draws, moves;
  BscNumberMap q, r, length;
} BscInferOptions;

typedef struct {
  size_t version;
  const char *title, *description; /* may be NULL */
  BscModelOptions model;
  BscDataOptions data;
  BscTextList lists[BSC_N_LISTS];
  BSC_MAP_OF(BscEstimateOptions) estimate;
  BscNoiseOptions noise;
  BscCorrelations correlation;
  BscSensorMap sensors;
  BscValidationOptions validation;
  BscTuningOptions tuning;
  BSC_MAP_OF(BscFatigueOptions) fatigue;
  BscInferOptions infer;
  size_t seed;
  BSC_LIST_OF(BscFilterOptions) filters;
  BSC_MAP_OF(BscFigureOptions) figures;
} BscScenarioOptions;
