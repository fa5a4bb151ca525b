/* The range that each axis shows: the viewer's zoom, the fixed range, or what the data need. */
#pragma once

#include "chart/description.h"

gboolean bsc_axis_is_log(const BscFigure *figure, const BscChart *chart, BscAxisId axis);

/* Whether the viewer may switch this axis between linear and logarithmic. */
gboolean bsc_axis_can_flip(const BscChart *chart, BscAxisId axis);

BscRange bsc_autoscale_x(const BscFigure *figure, const BscChart *chart);

/* Signals count only as far as they lie within `x`. */
BscRange bsc_autoscale_y(const BscFigure *figure, const BscChart *chart, BscRange x);

BscRange bsc_autoscale_color(const BscChart *chart);
