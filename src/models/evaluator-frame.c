/* Apart from the evaluator, since linearising a model needs no more than this. */
#include "models/evaluator.h"

BscFrame bsc_frame_new(BscArena *arena, const BscModel *model) {
  bsc_model_prepare(model, NULL);
  BscTile *values = BSC_NEW(arena, BscTile, model->n_signals + model->n_scratch);
  const BscFrame frame = {
      .values = values, .states = {values->lane, BSC_TILE, BSC_TILE}, .on_demand = TRUE};
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role == BSC_ROLE_PARAMETER)
      bsc_fill(frame.values[i].lane, BSC_TILE, model->signals[i].value);
  return frame;
}
