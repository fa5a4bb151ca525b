/* Our addition: the Kalman filter itself, which every rule of points equals on a linear system. */
#pragma once

#include "filters/free-inputs.h"
#include "filters/gaussian.h"

typedef struct BscKalman BscKalman;

/* Whether filters made from now on take this path where they can. Tests and benchmarks turn it off,
 * to compare it with the general one. */
void bsc_kalman_allow(gboolean allowed);
gboolean bsc_kalman_applies(const BscSystem *system);

/* NULL unless the system is linear. It borrows `sigma`, for its prior and its evaluator;
 * `estimate`, where it keeps the posterior; and `inputs`, which may be NULL. */
BscKalman *bsc_kalman_new(BscFilter *filter, BscSigma *sigma, BscGaussian *estimate,
                          BscFreeInputs *inputs);

/* The functions of a BscFilterClass. `scale` is on the deviations of Q. */
void bsc_kalman_reset(BscKalman *kalman);
void bsc_kalman_predict(BscKalman *kalman, const BscStep *step, double scale);
void bsc_kalman_forecast(BscKalman *kalman, const BscMeasurement *measurement);
void bsc_kalman_correct(BscKalman *kalman, const BscMeasurement *measurement);
void bsc_kalman_archive(BscKalman *kalman, BscArchive *archive);

/* What the last prediction or reset gave. */
const BscGaussian *bsc_kalman_prior(const BscKalman *kalman);
