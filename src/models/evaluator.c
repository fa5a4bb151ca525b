#include "models/evaluator.h"

BscFrame bsc_frame_new(BscArena *arena, const BscModel *model) {
  BscTile *values = BSC_NEW(arena, BscTile, model->n_signals + model->n_scratch);
  const BscFrame frame = {
      .values = values, .states = {values->lane, BSC_TILE, BSC_TILE}, .on_demand = TRUE};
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
  evaluator->frame.on_demand = FALSE;
  for (size_t i = 0; i < system->n_derived; i++)
    evaluator->frame.on_demand |= system->model->signals[system->derived[i]].on_demand;
  evaluator->slopes = BSC_NEW(arena, BscTile, 4 * system->model->n_states);
  return evaluator;
}

void bsc_evaluator_set(BscEvaluator *evaluator, size_t signal, double value) {
  bsc_fill(evaluator->frame.values[signal].lane, BSC_TILE, value);
}
