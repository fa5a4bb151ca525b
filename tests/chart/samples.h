/* Made-up figures that the tests and the benchmark draw. */
#pragma once

#include "chart/figure.h"

/* Displacement and velocity of each mass over 10 s: truth, dots, and each filter's mean and band.
 * The filters' rows are shown through `*progress`, which the caller unrefs. */
BscFigure *sample_states(size_t masses, size_t filters, size_t rows, BscFeed **progress);

/* Every kind of layer. */
BscFigure *sample_gallery(void);
