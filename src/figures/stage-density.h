/* A stage's Gaussians along one signal. */
#pragma once

#include "figures/stage-frame.h"

/* The Gaussians along the entry that the stage is about, with its sensor if it has one. */
void bsc_draw_stage_density(BscChart *chart, const BscStageMoment *moment);

/* The measured entry that a moment's side chart and sentence speak of; with no sensor, its y. */
size_t bsc_moment_sensor(const BscStageMoment *moment);

/* A histogram of the particles, on which a Gaussian of deviation 1 / `peak` would have height 1. */
void bsc_chart_bins(BscChart *chart, BscSpan span, const BscCloud *cloud, size_t entry, double peak,
                    const BscStyle *style);

/* The curve of a Gaussian's x over the span, with that height at its peak. */
void bsc_chart_bell(BscChart *chart, BscSpan span, double mean, double variance, double height,
                    const BscStyle *style);
