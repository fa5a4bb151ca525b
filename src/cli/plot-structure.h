/* The views of `plot` that draw a frame, and that of fatigue. */
#pragma once

#include "cli/plot-views.h"

typedef BscFigure *BscPlotDrawing(BscPlotJob *job, GError **error);

BscPlotDrawing bsc_plot_fatigue, bsc_plot_frame_strain, bsc_plot_frame_doubt, bsc_plot_frame_nodes,
    bsc_plot_frame_mode, bsc_plot_next_strain, bsc_plot_next_acceleration,
    bsc_plot_next_displacement;
