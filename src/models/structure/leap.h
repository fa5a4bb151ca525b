/* The workspace for a structure's steps. It belongs to one evaluator.
 *
 * The linear part, with its known parameters and every input, is stepped exactly. What an unknown
 * parameter or a link adds to it is a force g0 + g1 s, with s from -1 to 1 over a substep.
 * leap-kernels.c finds that force. */
#pragma once

#include "models/step.h"
#include "models/structure/state.h"
#include "numerics/phi-functions.h"

/* What a substep does to one coordinate, for a cause of 1: the rise of q, its mean less its start,
 * and dq at the end. */
typedef struct {
  double rise, mean, rate;
} BscResponse;

enum { BSC_MOST_POWERS = 4, BSC_KEPT_PROPAGATORS = 4 };

/* The first two have a pair for each two coordinates that are coupled, row by row. */
typedef struct {
  double h;            /* 0 if it holds nothing */
  BscResponse *states; /* to q, and to dq */
  BscResponse *forces; /* to g0, and to g1 */
  BscResponse *inputs; /* by input, by power of the substep's fraction, and by coordinate */
} BscPropagator;

/* The rise of q and the final dq, in each lane. */
typedef struct {
  BscTile rise, rate;
} BscLaneResponse;

/* The whole usual step, where each lane holds its own parameters. As BscPropagator. */
typedef struct {
  BscTile *values; /* of the unknown terms, for which it was made */
  gboolean made;
  size_t width;
  BscLaneResponse *states, *inputs;
} BscLanePropagator;

struct BscLeap {
  const BscStructure *structure;
  const BscSampling *sampling;
  size_t *inputs; /* signals: the sampling's, and then the unknown ones */
  size_t n_inputs, n_powers;
  /* By input: NULL, or a Matérn 3/2 load that goes straight to where its rate takes it. */
  const BscComponent **ramps;
  size_t *varying; /* the terms whose parameter is unknown */
  size_t n_varying;
  gboolean varying_couples, forced; /* `forced`: there may be a force g */
  double *signals;                  /* the parameters that the linear part has */
  double *stiffness, *damping;
  gboolean coupled;
  BscPropagator propagators[BSC_KEPT_PROPAGATORS];
  size_t oldest;
  BscLanePropagator *lanes;        /* NULL unless the system holds its parameters */
  BscPhiFunctions *whole, *single; /* for all coordinates, if they can be coupled, and for one */
  double *exponent;
  BscTile *scratch;
};

/* The system's structure is prepared, or has failed to be. */
BscLeap *bsc_leap_new(BscArena *arena, const BscSystem *system);

/* For a substep of that length, with the frame's known parameters. */
const BscPropagator *bsc_leap_propagator(BscLeap *leap, const BscFrame *frame, double h);

/* For the usual step, with all the frame's parameters. The links must be linear. */
const BscLanePropagator *bsc_leap_lanes(BscLeap *leap, const BscFrame *frame);

/* How many vectors the kernel's scratch holds, for each of its uses. */
typedef struct {
  size_t motion, force, change, system, link_forces, link_gains, links;
} BscLeapScratch;

enum { BSC_LINK_SCRATCH = 9 };

static inline BscLeapScratch bsc_leap_scratch(const BscLeap *leap, gboolean mixed) {
  const size_t n = leap->structure->n, links = leap->structure->source.options.links.count;
  const size_t pairs = leap->n_varying == 0 ? 0 : mixed ? n * n : n;
  return (BscLeapScratch){3 * n,
                          2 * n,
                          2 * pairs,
                          4 * pairs,
                          4 * n * links,
                          4 * links * links,
                          BSC_LINK_SCRATCH * links};
}
