/* What the parts of the drawing code share. */
#pragma once

#include "chart/layout.h"
#include "chart/path.h"

typedef struct {
  const BscLayout *layout;
  BscPainter *painter;
  const BscTheme *theme;
  double em, pen;
  const BscChartFrame *frame; /* the chart being drawn, and its scales */
  const BscScale *x, *y;
  BscRect patch; /* nothing outside it needs to be drawn */
  double fade;   /* a factor on the opacity of layers */
} BscCanvas;

BscRgba bsc_canvas_color(const BscCanvas *canvas, const BscLayer *layer, double opacity);

/* The layer's line width or dot radius, or else `usual`, at the theme's scale. */
double bsc_canvas_size(const BscCanvas *canvas, const BscLayer *layer, double usual);
BscPen bsc_canvas_pen(const BscCanvas *canvas, const BscLayer *layer);

/* For the edges of an outlined band. */
BscPen bsc_canvas_outline_pen(const BscCanvas *canvas, const BscLayer *layer);

/* A rectangle between two corners in any order, cut to the plot area. */
void bsc_canvas_fill(const BscCanvas *canvas, BscPoint a, BscPoint b, BscRgba color);

/* A horizontal or vertical line, on whole pixels where there are pixels. */
void bsc_canvas_hairline(const BscCanvas *canvas, BscPoint from, BscPoint to, BscPen pen);

/* Draws the text, cut short if it is wider than `room`. */
void bsc_canvas_text(const BscCanvas *canvas, BscText text, double room);

void bsc_draw_line(const BscCanvas *canvas, BscLayer *layer);
void bsc_draw_band(const BscCanvas *canvas, BscLayer *layer);
void bsc_draw_dots(const BscCanvas *canvas, BscLayer *layer);
void bsc_draw_cloud(const BscCanvas *canvas, BscLayer *layer);
void bsc_draw_marker(const BscCanvas *canvas, const BscLayer *layer, BscPoint at);
void bsc_draw_heat_map(const BscCanvas *canvas, BscLayer *layer);
void bsc_draw_shaded(const BscCanvas *canvas, BscLayer *layer);

/* The colour at 0 ≤ level ≤ 1 of the layer's colour bar, as 0xAARRGGBB. */
guint32 bsc_canvas_shade(const BscCanvas *canvas, const BscLayer *layer, double level);

/* All of the chart's names, since each makes room for those before it. */
void bsc_draw_names(const BscCanvas *canvas);

/* A layer of any other kind. */
void bsc_draw_layer(const BscCanvas *canvas, BscLayer *layer);

void bsc_draw_grid(const BscCanvas *canvas);
void bsc_draw_axes(const BscCanvas *canvas);

/* For a chart with a message, where numbers would mean nothing. */
void bsc_draw_blank_axes(const BscCanvas *canvas);

/* On a chart, the box that its inset enlarges, and a line to that; and then the inset's own. */
void bsc_draw_inset_source(const BscCanvas *canvas, const BscChartFrame *inset);
void bsc_draw_inset_axes(const BscCanvas *canvas);
