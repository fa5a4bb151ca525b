/* What just happened, in sentences with the run's numbers. They carry the marks of chart/label.h.
 */
#pragma once

#include "figures/stage-frame.h"

char *bsc_stage_caption(const BscStageMoment *moment);

/* For bsc_transform_figure. */
char *bsc_transform_caption(const BscStageMoment *moment);
