/* Figures of the stages inside one step of a filter. */
#pragma once

#include "figures/stage-frame.h"

/* The plane of the two signals, beside the weights or a density. */
BscFigure *bsc_stage_figure(const BscStageMoment *moment);

/* The unscented transform against linearisation and Monte Carlo, for a cycle that has them. */
BscFigure *bsc_transform_figure(const BscStageMoment *moment);

/* That of the filter which transforms in this way. */
BscColor bsc_transform_color(BscTransform transform);
