#include "teaching/stage-algorithm.h"

const char bsc_transform_equation[] =
    "\"E\"[G(x)] ≈ ∑_i G(x^i) / N" BSC_GAP "\"E\"[G(x)] ≈ ∑_j W^j_{\"m\"} G(χ^j)" BSC_GAP
    "\"E\"[G(x)] ≈ G(x̂)";

size_t bsc_algorithm_lines(const BscCycle *cycle, BscAlgorithmLine lines[BSC_N_STAGES]) {
  const BscStage unused = cycle->row == 0 ? BSC_STAGE_STARTED : BSC_STAGE_PRIOR;
  size_t count = 0;
  for (BscStage stage = 0; stage < BSC_N_STAGES; stage++)
    if (stage != unused && bsc_cycle_has(cycle, stage))
      lines[count++] =
          (BscAlgorithmLine){stage, cycle->lines[stage].text, cycle->lines[stage].equation};
  return count;
}

static const char *const names[] = {
    "prior",    "started",     "drawn",    "propagated", "predicted", "input-updated",
    "observed", "corrected",   "sampled",  "weighed",    "refitted",  "selected",
    "copied",   "regularised", "replaced", "mutated",    "moved",     "smoothed",
};
G_STATIC_ASSERT(G_N_ELEMENTS(names) == BSC_N_STAGES);

const char *bsc_stage_name(BscStage stage) {
  return names[stage];
}

gboolean bsc_stage_from_name(const char *name, BscStage *stage) {
  for (size_t i = 0; i < BSC_N_STAGES; i++)
    if (g_str_equal(names[i], name)) {
      *stage = (BscStage)i;
      return TRUE;
    }
  return FALSE;
}
