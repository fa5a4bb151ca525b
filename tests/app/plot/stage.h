/* One plot in one window, for the tests in this folder. */
#pragma once

#include "app/drive.h"
#include "app/plot/plot.h"
#include "chart/samples.h"

enum { BLUE = 0x0072c6, ORANGE = 0xdb5a00, WHITE = 0xffffff };

extern GtkWidget *window, *widget;
extern BscPlot *plot;

/* Opens a new window, and takes over the figure. */
void show(BscFigure *figure);
BscFigure *states(size_t masses, size_t filters);

const BscChartFrame *frame(const char *id);

/* Where a point of a chart's data lies in the widget. */
BscPoint at(const char *id, double x, double y);

size_t count_pixels(guint32 rgb);
guint32 pixel_at(BscPoint point);
