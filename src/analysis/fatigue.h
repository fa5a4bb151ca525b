/* The fatigue of one signal: of its truth, its record, a filter's mean, and drawn paths. */
#pragma once

#include "analysis/tally.h"
#include "run/result.h"

typedef enum {
  BSC_COUNTED_TRUTH,
  BSC_COUNTED_RECORD,
  BSC_COUNTED_MEAN,
  BSC_N_COUNTED,
} BscCounted;

/* The quantiles of the draws that are reported: 5, 50 and 95 %. */
typedef enum { BSC_BAND_LOW, BSC_BAND_MEDIAN, BSC_BAND_HIGH, BSC_N_BAND } BscBandPart;

enum { BSC_SPECTRUM_LEVELS = 80 };

typedef struct {
  const double *values; /* of the signal; NULL where there is no such series, and for the band */
  BscFatigueScore score;
  double spectrum[BSC_SPECTRUM_LEVELS]; /* the range that each of `levels` cycles reach, or NaN */
} BscFatigueCount;

/* Never changes once made. */
typedef struct {
  BscScenario *scenario;
  BscDataset *dataset;
  BscResult *result; /* NULL if no filter estimates the signal */
  size_t signal;
  BscFatigueOptions options;
  BscTallyRule rule;
  gboolean of_stress;
  const char *unit; /* of the ranges */
  double duration;
  double levels[BSC_SPECTRUM_LEVELS];
  BscFatigueCount counts[BSC_N_COUNTED], band[BSC_N_BAND];
  size_t draws;                  /* 0 if there is no band */
  double *damages, *equivalents; /* of each draw, ascending */
  GPtrArray *notes;              /* strings: why a figure may not be right */
} BscFatigue;

typedef struct {
  BscScenario *scenario; /* for its "fatigue" */
  BscDataset *dataset;
  BscResult *result; /* a finished one, or NULL */
  size_t signal;
  /* The rest are optional. */
  GCancellable *cancellable;
  void (*progress)(double fraction, gpointer data);
  gpointer progress_data;
} BscFatigueRequest;

BscFatigue *bsc_fatigue_new(const BscFatigueRequest *request, GError **error);
void bsc_fatigue_unref(BscFatigue *fatigue);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscFatigue, bsc_fatigue_unref)

/* A signal's entry under "fatigue", or the defaults. */
BscFatigueOptions bsc_fatigue_options(const BscScenario *scenario, size_t signal);

/* The stress in Pa for one unit of a signal, without the stress factor; NaN if it is not known. */
double bsc_fatigue_modulus(const BscScenario *scenario, size_t signal);

/* A note on a recorded series, or NULL if it has no gaps. */
char *bsc_fatigue_describe_gaps(const char *name, const double *values, size_t rows);

/* The best figure that there is: the draws' median, or else the record's, or else the mean's. */
const BscFatigueCount *bsc_fatigue_best(const BscFatigue *fatigue);
