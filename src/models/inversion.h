/* How well a linear model's outputs tell its inputs. */
#pragma once

#include "models/linear.h"

#include <complex.h>

/* Rescales the states, which may have very unlike units, so that A is balanced. */
void bsc_linear_balance(BscLinearModel *linear);

/* The discrete model of a continuous one whose inputs are constant within each step. */
BscLinearModel bsc_linear_sample(BscArena *arena, const BscLinearModel *linear, double dt);

/* C inv(s I − A) B + D, with a row for each input. NULL if s is a pole. */
double complex *bsc_linear_transfer(BscArena *arena, const BscLinearModel *linear,
                                    double complex s);

/* The length of what no other input can imitate of one's row in such a matrix, once each output is
 * multiplied by its weight. The optional `whole` gets the length of the row. */
double bsc_transfer_own_part(const BscLinearModel *linear, const double complex *transfer,
                             const double complex *weights, size_t input, double *whole);

/* Weights that make the largest entry of each output 1, or 0 where it has none. */
double complex *bsc_transfer_even_weights(BscArena *arena, const BscLinearModel *linear,
                                          const double complex *transfer);

/* Of a discrete model: the magnitude of its largest invariant zero outside the unit circle, or 0.
 * An input that grows by this factor in each step can leave no trace in the outputs. It is also 0
 * if D does not have full column rank. */
double bsc_linear_unstable_zero(BscArena *arena, const BscLinearModel *linear);
