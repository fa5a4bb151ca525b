/* The sampler's proposals: a mixture q of Student's t densities, fitted to weighted points.
 *
 * Both kinds of move leave q itself as it is. So either is accepted with the probability
 * min(1, w(new) / w(old)), where w is the target's density over q's. */
#pragma once

#include "numerics/arena.h"
#include "numerics/random.h"

typedef struct BscTMixture BscTMixture;

/* Starts as wide as the standard normal. `count` is how many points a fit is given. It is not to be
 * shared between threads. */
BscTMixture *bsc_t_mixture_new(BscArena *arena, size_t size, size_t count);

/* The weights sum to 1. Points too few or too alike to be fitted leave the mixture as it was. */
void bsc_t_mixture_fit(BscTMixture *self, const double *points, const double *weights);

/* But for a constant. */
double bsc_t_mixture_log_density(BscTMixture *self, const double *point);

/* A draw from q, which may land on any peak. */
void bsc_t_mixture_jump(BscTMixture *self, BscStream stream, double *to);

/* A Crank–Nicolson step within the point's own component; `length` is between 0 and 1. */
void bsc_t_mixture_step(BscTMixture *self, BscStream stream, double length, const double *from,
                        double *to);
