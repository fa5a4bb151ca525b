/* The row's likelihood, shaded behind a cloud. */
#pragma once

#include "figures/stage-frame.h"

/* Where an axis is a measured signal, this is exactly the likelihood of the sensors on the axes.
 * Otherwise each sensor is regressed on the two axes over the predicted cloud, and what the
 * regression leaves counts as more noise; the legend then calls it approximate. */
void bsc_draw_likelihood(BscChart *chart, const BscStageMoment *moment, BscSpan x, BscSpan y);
