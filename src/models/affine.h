/* A system whose G and H are linear, as matrices. They are found by running the evaluator on unit
 * vectors, so they are those of the step that any filter takes, for any type of model. */
#pragma once

#include "models/evaluator.h"
#include "numerics/packed.h"

/* Whether G and H are sums of constant multiples of the components and the known inputs. Bounds and
 * readings that wrap make them not so. Parameters that the system holds count as constants. */
gboolean bsc_system_is_affine(const BscSystem *system);

/* A function of the components x and of what is known, w: on_components x + on_known w. */
typedef struct {
  BscPacked on_components, on_known;
} BscAffineMap;

/* Belongs to one thread. Vectors have the pitch of matrix.h, with zeros beyond their size. */
typedef struct {
  BscEvaluator *evaluator;
  const BscPackedKernels *kernels;
  BscAffineMap usual, unusual;  /* G, for a step of the usual length and for the latest other */
  BscAffineMap sensed, derived; /* H, for each measured channel and for each derived signal */
  gboolean has_usual, has_outputs;
  BscBatch points;
  BscInstant instants[2];
  double *known, *entries;
} BscAffine;

/* Borrows the evaluator, and runs it only once a matrix is needed. */
BscAffine *bsc_affine_new(BscArena *arena, BscEvaluator *evaluator);

/* out = G(x). Returns its matrix, which lasts until the next call. */
const BscPacked *bsc_affine_advance(BscAffine *affine, const BscStep *step, const double *x,
                                    double *out);

/* out = H(x), by `sensed` or `derived`, once those have been found. */
void bsc_affine_observe(BscAffine *affine, const BscAffineMap *map, const BscInstant *at,
                        const double *x, double *out);

/* Finds those two, unless that has been done. */
void bsc_affine_find_outputs(BscAffine *affine);
