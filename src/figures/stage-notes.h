/* What the Step view writes beside its charts, given to the figure so that it makes sense alone. */
#pragma once

#include "figures/stage-frame.h"

/* `comparing` is for the figure of the transforms. */
void bsc_stage_annotate(BscFigure *figure, const BscStageMoment *moment, gboolean comparing);
