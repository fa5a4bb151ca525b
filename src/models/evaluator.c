#include "models/evaluator.h"

#include "models/equations-lowering.h"
#include "models/equations.h"
#include "models/structure/leap.h"

#include <string.h>

/* The points that are confined at a time. */
enum { STRIP = BSC_STRIP_TILES * BSC_TILE };

static BscRoutine routine_new(BscArena *arena, BscProgram program) {
  return (BscRoutine){program,
                      BSC_NEW(arena, BscTile, bsc_program_memory(&program, BSC_STRIP_TILES))};
}

static void lower(BscEvaluator *evaluator, BscArena *arena, const BscEquations *equations) {
  const BscSystem *system = evaluator->system;
  g_autofree BscPointRow *rows = g_new(BscPointRow, system->size);
  for (size_t i = 0; i < system->size; i++)
    rows[i] = (BscPointRow){system->components[i].signal, system->components[i].logarithm};
  const BscEquationsUse use = {system->model, equations->graph, equations->terms, rows,
                               system->size};
  evaluator->kernels = BSC_KERNELS(bsc_typed_evaluator_kernels);
  evaluator->advance =
      routine_new(arena, system->model->discrete ? bsc_lower_evolution(arena, &use)
                                                 : bsc_lower_runge_kutta(arena, &use));
  evaluator->observe =
      routine_new(arena, bsc_lower_signals(arena, &use, system->derived, system->n_derived));
}

static BscBatch strip_at(BscBatch batch, size_t lane) {
  return bsc_batch_slice(batch, lane, MIN(STRIP, batch.lanes - lane));
}

/* The model sees no value outside its bounds, though the point of a rule may lie there. */
static void confine(const BscEvaluator *evaluator, BscBatch strip) {
  const BscSystem *system = evaluator->system;
  for (size_t i = 0; i < system->size; i++)
    if (system->components[i].bounded)
      memcpy(bsc_batch_row(evaluator->unconfined, i), bsc_batch_row(strip, i),
             strip.lanes * sizeof(double));
  bsc_system_confine(system, BSC_GROUP_ALL, strip);
}

/* What G does not move goes back where it was. Otherwise each step would trim a constant's
 * Gaussian anew, and narrow it with no data. */
static void release(const BscEvaluator *evaluator, gboolean moved, BscBatch strip) {
  const BscSystem *system = evaluator->system;
  for (size_t i = 0; i < system->size; i++)
    if (system->components[i].bounded &&
        (!moved || system->components[i].process == BSC_PROCESS_WALK))
      memcpy(bsc_batch_row(strip, i), bsc_batch_row(evaluator->unconfined, i),
             strip.lanes * sizeof(double));
}

static void advance_confined(BscEvaluator *evaluator, const BscStep *step, BscBatch points) {
  for (size_t lane = 0; lane < points.lanes; lane += STRIP) {
    const BscBatch strip = strip_at(points, lane);
    confine(evaluator, strip);
    evaluator->own_kernels->advance(evaluator, step, strip);
    release(evaluator, TRUE, strip);
  }
}

static void add_biases(const BscSystem *system, BscBatch points, BscBatch derived) {
  for (size_t i = 0; i < system->n_measured; i++) {
    const BscSensor *sensor = &system->sensors[i];
    if (sensor->bias == BSC_NONE)
      continue;
    const double *unbiased = bsc_system_source(system, points, derived, sensor->unbiased),
                 *bias = bsc_system_source(system, points, derived, sensor->bias);
    double *reading = bsc_system_source(system, points, derived, system->measured[i].source);
    for (size_t j = 0; j < points.lanes; j++)
      reading[j] = unbiased[j] + bias[j];
  }
}

static void observe_confined(BscEvaluator *evaluator, const BscInstant *at, BscBatch points,
                             BscBatch derived) {
  for (size_t lane = 0; lane < points.lanes; lane += STRIP) {
    const BscBatch strip = strip_at(points, lane),
                   out = bsc_batch_slice(derived, lane, strip.lanes);
    confine(evaluator, strip);
    evaluator->own_kernels->observe(evaluator, at, strip, out);
    add_biases(evaluator->system, strip, out);
    release(evaluator, FALSE, strip);
  }
}

static const BscEvaluatorKernels confined_kernels = {advance_confined, observe_confined};

BscEvaluator *bsc_evaluator_new(BscArena *arena, const BscSystem *system) {
  BscEvaluator *evaluator = BSC_NEW(arena, BscEvaluator, 1);
  evaluator->system = system;
  evaluator->kernels = BSC_KERNELS(bsc_evaluator_kernels);
  evaluator->frame = bsc_frame_new(arena, system->model);
  evaluator->frame.on_demand = FALSE;
  for (size_t i = 0; i < system->n_derived; i++)
    evaluator->frame.on_demand |= system->model->signals[system->derived[i]].on_demand;
  evaluator->slopes = BSC_NEW(arena, BscTile, 4 * system->model->n_states);
  const BscEquations *equations = bsc_model_equations(system->model);
  if (equations)
    lower(evaluator, arena, equations);
  if (bsc_model_structure(system->model))
    evaluator->leap = bsc_leap_new(arena, system);
  if (system->n_bounded > 0 || system->n_biased > 0) {
    evaluator->own_kernels = evaluator->kernels;
    evaluator->kernels = &confined_kernels;
    evaluator->unconfined = bsc_arena_batch(arena, system->size, STRIP);
  }
  return evaluator;
}

void bsc_evaluator_set(BscEvaluator *evaluator, size_t signal, double value) {
  bsc_fill(evaluator->frame.values[signal].lane, BSC_TILE, value);
  evaluator->advance.settled = evaluator->observe.settled = FALSE;
}
