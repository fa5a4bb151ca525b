#include "models/evaluator.h"
#include "numerics/vector.h"

BSC_INLINE void copy_tile(BscTile *to, const BscTile *from) {
  BSC_EACH(v)
    BSC_VEC(*to, v) = BSC_VEC(*from, v);
}

BSC_INLINE void set_tile(BscTile *to, double value) {
  BSC_EACH(v)
    BSC_VEC(*to, v) = vec_all(value);
}

BSC_INLINE void load(const BscSystem *system, BscBatch points, size_t lane, BscFrame *frame) {
  const size_t n_states = system->model->n_states, size = system->size;
  BscTile *values = frame->values;
  if (system->model->kernels->stage || system->model->kernels->leap)
    frame->states = bsc_batch_slice(points, lane, BSC_TILE);
  else
    for (size_t i = 0; i < n_states; i++)
      copy_tile(&values[i], bsc_batch_tile(points, i, lane));
  for (size_t i = n_states; i < size; i++) {
    const BscComponent *component = &system->components[i];
    const BscTile *tile = bsc_batch_tile(points, i, lane);
    if (component->logarithm)
      BSC_EACH(v)
        BSC_VEC(values[component->signal], v) = vec_exp(BSC_VEC(*tile, v));
    else if (component->signal != BSC_NONE)
      copy_tile(&values[component->signal], tile);
  }
}

/* Moves the frame to a fraction of the way through the step. */
BSC_INLINE void set_instant(BscFrame *frame, const BscSampling *sampling, const BscStep *step,
                            double fraction) {
  frame->time = step->from.time + fraction * step->dt;
  if (sampling->hold == BSC_HOLD_ZERO)
    return;
  for (size_t i = 0; i < sampling->n_inputs; i++)
    set_tile(&frame->values[sampling->inputs[i]],
             bsc_step_input(step, sampling->hold, i, fraction));
}

BSC_INLINE void set_row(BscFrame *frame, const BscSampling *sampling, const BscInstant *at) {
  frame->time = at->time;
  for (size_t i = 0; i < sampling->n_inputs; i++)
    set_tile(&frame->values[sampling->inputs[i]], at->inputs[i]);
}

/* stage = x + h slope */
BSC_INLINE void probe(BscTile *stage, size_t n, BscBatch x, size_t lane, double h,
                      const BscTile *slope) {
  for (size_t i = 0; i < n; i++)
    BSC_EACH(v)
      BSC_VEC(stage[i], v) = BSC_VEC(*bsc_batch_tile(x, i, lane), v) + h * BSC_VEC(slope[i], v);
}

BSC_INLINE void runge_kutta(BscEvaluator *evaluator, const BscStep *step, BscBatch x, size_t lane) {
  const BscModel *model = evaluator->system->model;
  const BscSampling *sampling = &evaluator->system->sampling;
  const size_t n = model->n_states;
  BscFrame *frame = &evaluator->frame;
  BscTile *stage = frame->values;
  BscTile *k1 = evaluator->slopes, *k2 = k1 + n, *k3 = k2 + n, *k4 = k3 + n;
  const double part = 1 / (double)step->substeps, h = step->dt * part, sixth = h / 6;
  for (size_t s = 0; s < step->substeps; s++) {
    if (s > 0)
      for (size_t i = 0; i < n; i++)
        copy_tile(&stage[i], bsc_batch_tile(x, i, lane));
    set_instant(frame, sampling, step, (double)s * part);
    model->kernels->evolve(model, frame, k1);
    set_instant(frame, sampling, step, ((double)s + .5) * part);
    probe(stage, n, x, lane, h / 2, k1);
    model->kernels->evolve(model, frame, k2);
    probe(stage, n, x, lane, h / 2, k2);
    model->kernels->evolve(model, frame, k3);
    set_instant(frame, sampling, step, ((double)s + 1) * part);
    probe(stage, n, x, lane, h, k3);
    model->kernels->evolve(model, frame, k4);
    for (size_t i = 0; i < n; i++)
      BSC_EACH(v) {
        const BscVec middle = BSC_VEC(k2[i], v) + BSC_VEC(k3[i], v);
        BSC_VEC(*bsc_batch_tile(x, i, lane), v) +=
            sixth * (BSC_VEC(k1[i], v) + BSC_VEC(k4[i], v) + 2 * middle);
      }
  }
}

BSC_INLINE void own_runge_kutta(BscEvaluator *evaluator, const BscStep *step) {
  static const double instants[] = {0, .5, .5, 1};
  const BscModel *model = evaluator->system->model;
  const double part = 1 / (double)step->substeps;
  for (size_t s = 0; s < step->substeps; s++)
#pragma GCC unroll 4
    for (int stage = 0; stage < 4; stage++) {
      if (stage != 2)
        set_instant(&evaluator->frame, &evaluator->system->sampling, step,
                    ((double)s + instants[stage]) * part);
      model->kernels->stage(model, &evaluator->frame, stage, step->dt * part, evaluator->slopes);
    }
}

/* The components that the model does not move. A pair is handled at its first member. */
BSC_INLINE void relax(const BscSystem *system, const BscStep *step, BscBatch x, size_t lane) {
  for (size_t i = system->model->n_states; i < system->size; i++) {
    const size_t j = system->components[i].partner;
    if (system->components[i].process == BSC_PROCESS_WALK || j < i)
      continue;
    const BscMotion first = step->motions[i], second = step->motions[j];
    BSC_EACH(v) {
      const BscVec a = BSC_VEC(*bsc_batch_tile(x, i, lane), v),
                   b = BSC_VEC(*bsc_batch_tile(x, j, lane), v);
      BSC_VEC(*bsc_batch_tile(x, j, lane), v) = second.keep * b + second.cross * a;
      BSC_VEC(*bsc_batch_tile(x, i, lane), v) = first.keep * a + first.cross * b;
    }
  }
}

static void advance(BscEvaluator *evaluator, const BscStep *step, BscBatch points) {
  const BscSystem *system = evaluator->system;
  const BscModel *model = system->model;
  evaluator->frame.row = step->to.row;
  set_row(&evaluator->frame, &system->sampling, &step->from);
  for (size_t lane = 0; lane < points.lanes; lane += BSC_TILE) {
    load(system, points, lane, &evaluator->frame);
    if (model->discrete) {
      model->kernels->evolve(model, &evaluator->frame, evaluator->slopes);
      for (size_t i = 0; i < model->n_states; i++)
        copy_tile(bsc_batch_tile(points, i, lane), &evaluator->slopes[i]);
    } else if (model->kernels->leap) {
      model->kernels->leap(evaluator->leap, &evaluator->frame, step);
    } else if (model->kernels->stage) {
      own_runge_kutta(evaluator, step);
    } else {
      runge_kutta(evaluator, step, points, lane);
    }
    relax(system, step, points, lane);
  }
}

static void observe(BscEvaluator *evaluator, const BscInstant *at, BscBatch points,
                    BscBatch derived) {
  const BscSystem *system = evaluator->system;
  const size_t *signals = system->derived, count = system->n_derived;
  BscTile *values = evaluator->frame.values;
  evaluator->frame.row = at->row;
  set_row(&evaluator->frame, &system->sampling, at);
  for (size_t lane = 0; lane < points.lanes; lane += BSC_TILE) {
    load(system, points, lane, &evaluator->frame);
    system->model->kernels->observe(system->model, &evaluator->frame);
    for (size_t i = 0; i < count; i++)
      copy_tile(bsc_batch_tile(derived, i, lane), &values[signals[i]]);
  }
}

const BscEvaluatorKernels BSC_KERNEL_TABLE(bsc_evaluator_kernels) = {advance, observe};

/* Brings a routine's shared numbers up to the frame's instant. */
BSC_INLINE void share(BscRoutine *routine, BscPace pace, const BscFrame *frame, double h) {
  if (!routine->settled)
    bsc_program_share(&routine->program, BSC_PACE_SETTLED, frame, h, routine->memory);
  routine->settled = TRUE;
  bsc_program_share(&routine->program, pace, frame, h, routine->memory);
}

BSC_INLINE void run(const BscRoutine *routine, BscBatch points, BscBatch results) {
  BSC_KERNEL_TABLE(bsc_program_kernels).run(&routine->program, routine->memory, points, results);
}

static void advance_typed(BscEvaluator *evaluator, const BscStep *step, BscBatch points) {
  const BscSystem *system = evaluator->system;
  BscFrame *frame = &evaluator->frame;
  frame->row = step->to.row;
  set_row(frame, &system->sampling, &step->from);
  if (system->model->discrete) {
    share(&evaluator->advance, BSC_PACE_START, frame, 0);
    run(&evaluator->advance, points, points);
  } else {
    const double part = 1 / (double)step->substeps;
    for (size_t s = 0; s < step->substeps; s++) {
      for (BscPace pace = BSC_PACE_START; pace <= BSC_PACE_END; pace++) {
        set_instant(frame, &system->sampling, step,
                    ((double)s + .5 * (pace - BSC_PACE_START)) * part);
        share(&evaluator->advance, pace, frame, step->dt * part);
      }
      run(&evaluator->advance, points, points);
    }
  }
  for (size_t lane = 0; lane < points.lanes; lane += BSC_TILE)
    relax(system, step, points, lane);
}

static void observe_typed(BscEvaluator *evaluator, const BscInstant *at, BscBatch points,
                          BscBatch derived) {
  evaluator->frame.row = at->row;
  set_row(&evaluator->frame, &evaluator->system->sampling, at);
  share(&evaluator->observe, BSC_PACE_START, &evaluator->frame, 0);
  run(&evaluator->observe, points, derived);
}

const BscEvaluatorKernels BSC_KERNEL_TABLE(bsc_typed_evaluator_kernels) = {advance_typed,
                                                                           observe_typed};
