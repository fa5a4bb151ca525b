/* The keys of data.simulate, and the rules that tie them to the model. */
#pragma once

#include "models/correlation.h"
#include "models/mixture.h"
#include "scenario/load-settings.h"

typedef enum { BSC_FAULT_BIAS, BSC_FAULT_DROPOUT, BSC_FAULT_OUTLIERS } BscFaultType;

typedef struct {
  const char *parameter;
  double start, duration, factor, offset;
} BscDamage;

typedef struct {
  const char *sensor;
  BscFaultType type;
  double start, duration, size, lost, share;
} BscFault;

typedef struct {
  double dt, duration;
  size_t seed;
  gboolean has_seed;
  size_t modes; /* of a structure's truth; 0 for the model's own */
  double noise_percent, noise_range;
  BSC_LIST_OF(BscLoad) excitation;
  BSC_LIST_OF(BscDamage) damage;
  BSC_LIST_OF(BscFault) faults;
  BscNumberMap parameters;
  BscNoiseOptions noise;
  BscCorrelations correlation;
  BscNoiseParts process_mixture, measurement_mixture;
} BscSimulationOptions;

/* Any larger whole number might not survive JSON. */
#define BSC_MAX_SEED 9007199254740991.

/* The members of data.simulate. */
extern const BscSetting bsc_simulation_settings[];

/* The rows that it asks for. */
double bsc_simulation_rows(const BscSimulationOptions *options);

gboolean bsc_simulation_check(const BscSimulationOptions *options, const BscModel *model,
                              GError **error);
