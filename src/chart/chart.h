/* One chart: two axes and a stack of layers, drawn in the order added, with areas beneath.
 *
 *   BscChart *chart = bsc_figure_add(figure, "u1", row, column);
 *   bsc_chart_time_axis(chart);
 *   bsc_chart_axis(chart, BSC_AXIS_Y, BSC_ITALIC("u") BSC_SUB("1"), "m");
 *   BscSeries t = bsc_series(record_feed, times), mean = bsc_series(run_feed, means);
 *   const BscStyle *style = BSC_STYLE(.label = "UKF", .color = bsc_color_series(0));
 *   bsc_chart_band(chart, t, mean, bsc_series(run_feed, deviations), 2, style);
 *   bsc_chart_line(chart, t, mean, style);
 *
 * Strings and styles are copied. A layer shows as many rows as its shortest series has, but an
 * ascending x spans the axis with all of its rows, so that a live run fills in a steady axis.
 * Values that are not finite are left out. Every label may carry the marks of chart/label.h. */
#pragma once

#include "chart/label.h"
#include "chart/series.h"
#include "chart/theme.h"

typedef struct BscChart BscChart;

typedef enum { BSC_AXIS_X, BSC_AXIS_Y, BSC_AXIS_COLOR } BscAxisId;

typedef enum {
  BSC_MARKER_DISC,
  BSC_MARKER_RING,
  BSC_MARKER_CROSS,
  BSC_MARKER_PLUS,
  BSC_MARKER_DIAMOND,
} BscMarker;

/* Zero is the default of every field, and a NULL style is all defaults. */
typedef struct {
  const char *label; /* in the legend, the readout and tables */
  const char *key;   /* layers with one key share a legend entry; defaults to the label */
  BscColor color;
  BscDash dash;
  BscMarker marker;
  double width;      /* of a line, or a dot's radius, in pixels at scale 1 */
  double opacity;    /* a factor on the layer's usual opacity; about 0.3 makes a ghost */
  gboolean arrow;    /* segments end in an arrowhead */
  gboolean unscaled; /* the axes do not stretch to show this layer */
  gboolean outlined; /* a band is two thin lines, and not an area */
  size_t tail;       /* a parametric curve shows only this many of its last rows */
} BscStyle;

#define BSC_STYLE(...) (&(const BscStyle){__VA_ARGS__})

const char *bsc_chart_id(const BscChart *chart);
void bsc_chart_title(BscChart *chart, const char *title);

/* Shown in the middle while no layer has anything to draw. */
void bsc_chart_message(BscChart *chart, const char *message);

/* Makes the chart cover more cells of its figure's grid. */
void bsc_chart_cells(BscChart *chart, size_t rows, size_t columns);

/* Removes the layers and keeps the axes. */
void bsc_chart_clear(BscChart *chart);

/* Axes. `unit` is the unit of the data, such as "m/s²" or "kg", or NULL; a prefix is chosen. */
void bsc_chart_axis(BscChart *chart, BscAxisId axis, const char *label, const char *unit);
void bsc_chart_log(BscChart *chart, BscAxisId axis, gboolean log);

/* Fixes either end; NAN leaves that end to the data. */
void bsc_chart_range(BscChart *chart, BscAxisId axis, double low, double high);

/* Puts the NULL-terminated names at 0, 1, 2, … in place of numbers. */
void bsc_chart_categories(BscChart *chart, BscAxisId axis, const char *const *names);

/* Axes with one key are zoomed together. */
void bsc_chart_link(BscChart *chart, BscAxisId axis, const char *key);

/* Leaves an axis' numbers and title to a neighbour, unless the chart is shown alone. */
void bsc_chart_bare(BscChart *chart, BscAxisId axis);

/* For a drawing: widens one axis until a unit is as long on both, and leaves the grid out. */
void bsc_chart_to_scale(BscChart *chart);

/* Makes x time in seconds, linked with the figure's other time axes. */
void bsc_chart_time_axis(BscChart *chart);

/* What the chart's lines in a filter's colour are estimates of, row for row. A `period` other than
 * 0 is that with which the two wrap. An error panel is made from this. */
void bsc_chart_reference(BscChart *chart, BscSeries reference, double period);

/* A signal if x ascends, and otherwise a parametric curve. */
void bsc_chart_line(BscChart *chart, BscSeries x, BscSeries y, const BscStyle *style);

/* mean ± deviations · sd, or low to high, over an ascending x. */
void bsc_chart_band(BscChart *chart, BscSeries x, BscSeries mean, BscSeries sd, double deviations,
                    const BscStyle *style);
void bsc_chart_between(BscChart *chart, BscSeries x, BscSeries low, BscSeries high,
                       const BscStyle *style);

/* Small dots, thinned where they crowd. Over an ascending x, the extremes always stay. */
void bsc_chart_dots(BscChart *chart, BscSeries x, BscSeries y, const BscStyle *style);

/* Dots whose area follows their weight (linear, any sum, or BSC_NO_SERIES). Of a large cloud,
 * the heaviest and an even sample of the rest are drawn. */
void bsc_chart_cloud(BscChart *chart, BscSeries x, BscSeries y, BscSeries weight,
                     const BscStyle *style);

/* A few prominent points in the shape of style->marker. */
void bsc_chart_markers(BscChart *chart, BscSeries x, BscSeries y, const BscStyle *style);

/* The contour of a Gaussian at that many deviations. */
void bsc_chart_ellipse(BscChart *chart, double x, double y, double variance_x, double covariance,
                       double variance_y, double deviations, const BscStyle *style);

/* A line, or a shaded stretch, across the chart at values of `axis`. */
void bsc_chart_rule(BscChart *chart, BscAxisId axis, double value, const BscStyle *style);
void bsc_chart_span(BscChart *chart, BscAxisId axis, double from, double to, const BscStyle *style);

/* Ticks along the bottom at each x whose flag is above 0, or at every x with BSC_NO_SERIES. */
void bsc_chart_events(BscChart *chart, BscSeries x, BscSeries flag, const BscStyle *style);

/* Bars from 0, placed along `axis`, each `width` wide in that axis' unit. */
void bsc_chart_bars(BscChart *chart, BscAxisId axis, BscSeries position, BscSeries length,
                    double width, const BscStyle *style);

/* A marginal histogram of the values, along the edge that carries `axis`. */
void bsc_chart_histogram(BscChart *chart, BscAxisId axis, BscSeries values, BscSeries weight,
                         const BscStyle *style);

/* Tukey's box plot of the samples as they are now, at x. */
void bsc_chart_box(BscChart *chart, double x, BscSeries samples, const BscStyle *style);

/* Cell (column, row) is values[column * rows + row], row 0 at the bottom, so that a feed reveals
 * whole columns from the left. The grid's outer edges are given; its cells are even on the axes'
 * scales, logarithmic or not. BSC_AXIS_COLOR describes the colour bar. With a filter's colour in
 * the style, the map goes from the ground to that colour. */
typedef struct {
  size_t columns, rows;
  double left, right, bottom, top;
} BscGrid;

void bsc_chart_heat_map(BscChart *chart, BscSeries values, BscGrid grid, const BscStyle *style);

void bsc_chart_segments(BscChart *chart, BscSeries from_x, BscSeries from_y, BscSeries to_x,
                        BscSeries to_y, const BscStyle *style);

/* Segments, from x and y to x and y in `ends`, whose left and right halves are coloured by these.
 * BSC_AXIS_COLOR needs a fixed range; one that starts below 0 runs from blue through grey to red.
 */
void bsc_chart_shaded(BscChart *chart, const BscSeries ends[4], BscSeries left, BscSeries right,
                      const BscStyle *style);

/* Text beside a point. A NAN x means the left edge, and a NAN y the top. */
void bsc_chart_text(BscChart *chart, double x, double y, const char *text, const BscStyle *style);

/* Text that keeps clear of the chart's earlier names. It stands style->width from its point, at the
 * first of the bearings that has room, in radians anticlockwise from the right. With none, it moves
 * a line or two further off, or is left out. A NAN y means the top. */
void bsc_chart_name(BscChart *chart, double x, double y, const char *text, BscSeries bearings,
                    const BscStyle *style);
