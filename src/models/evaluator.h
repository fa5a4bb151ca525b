/* Runs batches of points through a system's G and H. One evaluator serves one thread. */
#pragma once

#include "models/equations-program.h"
#include "models/step.h"

typedef struct BscEvaluator BscEvaluator;

typedef struct {
  void (*advance)(BscEvaluator *evaluator, const BscStep *step, BscBatch points);
  void (*observe)(BscEvaluator *evaluator, const BscInstant *at, BscBatch points, BscBatch derived);
} BscEvaluatorKernels;

BSC_DECLARE_KERNELS(BscEvaluatorKernels, bsc_evaluator_kernels);
BSC_DECLARE_KERNELS(BscEvaluatorKernels, bsc_typed_evaluator_kernels);

/* G or H of typed equations, as a program for this system alone. */
typedef struct {
  BscProgram program;
  BscTile *memory;
  gboolean settled; /* whether what follows from the known parameters is up to date */
} BscRoutine;

struct BscEvaluator {
  const BscSystem *system;
  const BscEvaluatorKernels *kernels;
  BscFrame frame;
  BscTile *slopes; /* of the four Runge-Kutta stages */
  BscRoutine advance, observe;
  BscLeap *leap;
  /* For a system with bounds or biases, `kernels` adds those to the model's own. */
  const BscEvaluatorKernels *own_kernels;
  BscBatch unconfined;
};

/* A frame with the model's parameters in place and everything else zero. */
BscFrame bsc_frame_new(BscArena *arena, const BscModel *model);

BscEvaluator *bsc_evaluator_new(BscArena *arena, const BscSystem *system);

/* Gives a known parameter another value from now on. */
void bsc_evaluator_set(BscEvaluator *evaluator, size_t signal, double value);

/* points = G(points), with no noise. The batch has a row for each component. */
static inline void bsc_evaluator_advance(BscEvaluator *evaluator, const BscStep *step,
                                         BscBatch points) {
  evaluator->kernels->advance(evaluator, step, points);
}

/* Fills a row of `derived` for each of the system's derived signals. */
static inline void bsc_evaluator_observe(BscEvaluator *evaluator, const BscInstant *at,
                                         BscBatch points, BscBatch derived) {
  evaluator->kernels->observe(evaluator, at, points, derived);
}

/* The same for a batch with a row for each source. */
static inline void bsc_evaluator_derive(BscEvaluator *evaluator, const BscInstant *at,
                                        BscBatch sources) {
  bsc_evaluator_observe(evaluator, at, sources, bsc_batch_from(sources, evaluator->system->size));
}
