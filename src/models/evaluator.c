#include "models/evaluator.h"

BscFrame bsc_frame_new(BscArena *arena, const BscModel *model) {
  const BscFrame frame = {.values = BSC_NEW(arena, BscTile, model->n_signals + model->n_scratch)};
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role == BSC_ROLE_PARAMETER)
      bsc_fill(frame.values[i].lane, BSC_TILE, model->signals[i].value);
  return frame;
}

BscEvaluator *bsc_evaluator_new(BscArena *arena, const BscSystem *system) {
  BscEvaluator *evaluator = BSC_NEW(arena, BscEvaluator, 1);
  evaluator->system = system;
  evaluator->kernels = BSC_KERNELS(bsc_evaluator_kernels);
  evaluator->frame = bsc_frame_new(arena, system->model);
  evaluator->slopes = BSC_NEW(arena, BscTile, 4 * system->model->n_states);
  return evaluator;
}

void bsc_evaluator_set(BscEvaluator *evaluator, size_t signal, double value) {
  bsc_fill(evaluator->frame.values[signal].lane, BSC_TILE, value);
}
