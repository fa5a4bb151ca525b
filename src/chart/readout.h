/* The values under the crosshair, and their differences between two cursors. */
#pragma once

#include "chart/layout.h"

enum { BSC_READOUT_CELLS = 4 };

typedef struct {
  const BscLayer *layer;          /* gives the row its colour; NULL for an axis or a heading */
  char *cells[BSC_READOUT_CELLS]; /* labels: a name, then values; unused ones are NULL */
  BscPoint at;                    /* where the value lies on the page, or NaN */
} BscReadoutRow;

/* Arrays of BscReadoutRow. */

/* Each visible signal at its row nearest to `point`, or else the point's own coordinates. */
GArray *bsc_readout_at(const BscFigure *figure, const BscChartFrame *frame, BscPoint point);

/* Each visible signal at `a` and at `b`, and the difference. */
GArray *bsc_readout_between(const BscFigure *figure, const BscChartFrame *frame, double a,
                            double b);

/* The x of the chart's sample nearest to `x`, or `x` itself if it has no signal there. */
double bsc_readout_snap(const BscFigure *figure, const BscChart *chart, double x);
