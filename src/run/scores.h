/* How near an estimate is to the truth, or to a recorded signal. NaN means nothing to compare. */
#pragma once

#include "run/result.h"

#include <math.h>

typedef struct {
  double rmse;
  double nrmse; /* over the reference's standard deviation */
  double
      coverage; /* the share of rows in which the 95 % band, mean ± 1.96 sd, holds the reference */
  double spread; /* the reference's standard deviation */
} BscFit;

/* The same row by row, from zeros. A gap in the reference is left out. */
typedef struct {
  double count, errors, origin, sum, squares;
} BscFitSums;

static inline void bsc_fit_add(BscFitSums *sums, double estimate, double reference) {
  if (isnan(reference))
    return;
  sums->origin = sums->count++ == 0 ? reference : sums->origin;
  sums->errors += (estimate - reference) * (estimate - reference);
  sums->sum += reference - sums->origin;
  sums->squares += (reference - sums->origin) * (reference - sums->origin);
}

double bsc_fit_nrmse(const BscFitSums *sums);

/* The root mean square of those errors that are not NaN. Start from zeros. */
typedef struct {
  double squares, count;
} BscErrorMean;

void bsc_error_mean_add(BscErrorMean *mean, double error);
double bsc_error_mean_value(BscErrorMean mean);

/* Over rows [first, end), leaving out the reference's gaps. Either argument may be NULL. */
BscFit bsc_fit(const BscEstimate *estimate, const double *reference, size_t first, size_t end);

/* The root mean square of the NRMSE of the signals in "held_out" or "measured", against their
 * records. Reads no truth. */
double bsc_recorded_error(const BscResult *result, BscList list, size_t first, size_t end);

/* The worst state's NRMSE against the truth. A structure's elastic coordinates count together, as
 * its whole deformation weighted by mass, since one that hardly moves says nothing. So do their
 * rates, and those of its rigid motion. */
double bsc_state_error(const BscResult *result, size_t first, size_t end);

typedef struct {
  double state_error;
  double coverage;        /* the states' mean */
  double parameter_error; /* the worst unknown parameter's relative error, in the last row */
  double input_error;     /* the worst unknown input's NRMSE */
  double held_out_error;
} BscScores;

/* Over the first `rows` rows, or as many as there are so far. */
BscScores bsc_result_scores(const BscResult *result, size_t rows);

/* That of the worst state or unknown, once the run has ended well. */
double bsc_result_monte_carlo_error(const BscResult *result);

typedef enum {
  BSC_MEASURE_STATE_ERROR,
  BSC_MEASURE_COVERAGE,
  BSC_MEASURE_PARAMETER_ERROR,
  BSC_MEASURE_INPUT_ERROR,
  BSC_MEASURE_HELD_OUT_ERROR,
  BSC_MEASURE_LOG_LIKELIHOOD,
  BSC_MEASURE_SECONDS,
  BSC_MEASURE_MONTE_CARLO_ERROR,
  BSC_N_MEASURES,
} BscMeasure;

/* The key in output files, and the label, marked with N_(). */
extern const BscChoice bsc_measures[BSC_N_MEASURES];

/* All of a result's measures; NaN where one does not apply. */
void bsc_result_measure(const BscResult *result, double out[BSC_N_MEASURES]);

/* For a table that people read: "1.23 %", "28 ms", or a dash for NaN. */
char *bsc_measure_format(BscMeasure measure, double value);
