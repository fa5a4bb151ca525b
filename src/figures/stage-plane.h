/* The main chart of a stage: points and Gaussians in the plane of two signals. */
#pragma once

#include "figures/stage-frame.h"

void bsc_draw_stage_plane(BscChart *chart, const BscStageMoment *moment);
