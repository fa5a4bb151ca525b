/* The particles' cumulative weight, with lines from the parents to their children. */
#pragma once

#include "figures/stage-frame.h"

/* Among many particles no step can be seen, so to choose parents it closes in on a few. */
void bsc_draw_stage_staircase(BscChart *chart, const BscStageMoment *moment);
