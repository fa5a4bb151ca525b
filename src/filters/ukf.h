/* The UKF, and the extended, cubature and Gauss-Hermite filters, which differ from it by their
 * rule. */
#pragma once

#include "filters/gaussian.h"
#include "filters/matching.h"

typedef struct {
  BscFilter filter;
  BscSigma sigma;
  BscGaussian estimate;
  BscMatching matching;
} BscUkf;

extern const BscFilterClass bsc_ukf_class, bsc_ekf_class, bsc_ckf_class, bsc_ghf_class;
