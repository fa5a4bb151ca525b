#include "models/structure/state.h"

const BscStructure *bsc_model_structure(const BscModel *model) {
  return model->kernels->leap ? (const BscStructure *)model : NULL;
}
