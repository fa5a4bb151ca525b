/* A linear model's frequency response, C (sI − A)⁻¹ B + D. */
#pragma once

#include "models/linear.h"

#include <complex.h>

/* By frequency, then by output, then by input. The frequencies are in Hz, and `dt` is a discrete
 * model's step, or 0. */
double complex *bsc_linear_response(BscArena *arena, const BscLinearModel *linear, double dt,
                                    const double *frequencies, size_t count);
