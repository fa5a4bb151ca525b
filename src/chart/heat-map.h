/* From positions on a chart to the cells of its heat map. */
#pragma once

#include "chart/layout.h"

/* Maps a position along an axis of the frame to a fractional column or row of the grid. */
typedef struct {
  double start, step;
  size_t count;
} BscCells;

BscCells bsc_heat_map_cells(const BscChartFrame *frame, const BscLayer *layer, BscAxisId axis);

/* NAN where there is no cell, or none yet. */
double bsc_heat_map_value(const BscLayer *layer, double column, double row);
