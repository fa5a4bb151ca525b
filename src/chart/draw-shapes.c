/* The layers made of a few shapes, and the choice among all kinds. */
#include "chart/canvas.h"

enum { HISTOGRAM_BINS = 48 };

static BscPoint place(const BscCanvas *canvas, const BscSeries *x, const BscSeries *y, size_t row) {
  return (BscPoint){bsc_scale_map(canvas->x, bsc_series_at(x, row)),
                    bsc_scale_map(canvas->y, bsc_series_at(y, row))};
}

static const BscScale *along(const BscCanvas *canvas, const BscLayer *layer) {
  return layer->axis == BSC_AXIS_X ? canvas->x : canvas->y;
}

static const BscScale *across(const BscCanvas *canvas, const BscLayer *layer) {
  return layer->axis == BSC_AXIS_X ? canvas->y : canvas->x;
}

static BscPoint orient(const BscLayer *layer, double position, double offset) {
  return layer->axis == BSC_AXIS_X ? (BscPoint){position, offset} : (BscPoint){offset, position};
}

static void stroke(const BscCanvas *canvas, BscPen pen, const BscPoint *points, size_t count) {
  BscPath path = bsc_path_begin(canvas->painter, canvas->frame->plot, pen);
  for (size_t i = 0; i < count; i++)
    bsc_path_add(&path, points[i].x, points[i].y);
  bsc_path_end(&path);
}

static void stroke_marker(BscPainter *painter, BscMarker marker, BscDot dot, const BscPen *pen) {
  gboolean closed = marker == BSC_MARKER_RING || marker == BSC_MARKER_DIAMOND;
  size_t sides = marker == BSC_MARKER_RING ? 20 : 4;
  double radius = dot.radius * (marker == BSC_MARKER_RING ? 1 : 1.35);
  BscPoint corners[22];
  for (size_t i = 0; i < sides + 2; i++) {
    double angle = 2 * G_PI * ((double)i + (marker == BSC_MARKER_CROSS ? 0.5 : 0)) / (double)sides;
    corners[i] = (BscPoint){dot.x + radius * cos(angle), dot.y + radius * sin(angle)};
  }
  if (closed)
    painter->line(painter, corners, sides + 2, pen);
  for (size_t i = 0; !closed && i < 2; i++)
    painter->line(painter, (const BscPoint[]){corners[i], corners[i + 2]}, 2, pen);
}

/* A halo in the ground's colour keeps a marker legible on a cloud or a heat map. */
void bsc_draw_marker(const BscCanvas *canvas, const BscLayer *layer, BscPoint at) {
  BscPainter *painter = canvas->painter;
  BscDot dot = {at.x, at.y, bsc_canvas_size(canvas, layer, 4)};
  BscPen pen = {bsc_canvas_color(canvas, layer, 1), 1.8 * canvas->pen, BSC_DASH_SOLID};
  BscPen halo = {bsc_theme_color(canvas->theme, BSC_COLOR_GROUND, 0.85 * pen.color.alpha),
                 3.8 * canvas->pen, BSC_DASH_SOLID};
  if (layer->style.marker == BSC_MARKER_DISC) {
    painter->dots(painter, &(BscDot){at.x, at.y, dot.radius + canvas->pen}, 1, halo.color);
    painter->dots(painter, &dot, 1, pen.color);
  } else {
    stroke_marker(painter, layer->style.marker, dot, &halo);
    stroke_marker(painter, layer->style.marker, dot, &pen);
  }
}

static void draw_markers(const BscCanvas *canvas, BscLayer *layer) {
  for (size_t row = 0; row < bsc_layer_count(layer); row++) {
    BscPoint at = place(canvas, &layer->x, &layer->y, row);
    if (bsc_rect_contains(bsc_rect_grow(canvas->frame->plot, canvas->em), at))
      bsc_draw_marker(canvas, layer, at);
  }
}

static void draw_ellipse(const BscCanvas *canvas, BscLayer *layer) {
  BscArea area =
      bsc_area_begin(canvas->painter, canvas->frame->plot, bsc_canvas_color(canvas, layer, 0.08));
  size_t sides = bsc_layer_count(layer) - 1;
  for (size_t i = 0; i <= sides / 2; i++) {
    BscPoint lower = place(canvas, &layer->x, &layer->y, i);
    bsc_area_add(&area, lower.x, lower.y, place(canvas, &layer->x, &layer->y, sides - i).y);
  }
  bsc_area_end(&area);
  bsc_draw_line(canvas, layer);
}

static gboolean within(const BscScale *scale, double position) {
  return (position - scale->start) * (position - scale->end) <= 0;
}

static void draw_rule(const BscCanvas *canvas, BscLayer *layer) {
  double position = bsc_scale_map(along(canvas, layer), bsc_series_at(&layer->x, 0));
  const BscScale *other = across(canvas, layer);
  if (within(along(canvas, layer), position))
    bsc_canvas_hairline(canvas, orient(layer, position, other->start),
                        orient(layer, position, other->end), bsc_canvas_pen(canvas, layer));
}

static void draw_span(const BscCanvas *canvas, BscLayer *layer) {
  const BscScale *scale = along(canvas, layer), *other = across(canvas, layer);
  bsc_canvas_fill(
      canvas, orient(layer, bsc_scale_map_edge(scale, bsc_series_at(&layer->x, 0)), other->start),
      orient(layer, bsc_scale_map_edge(scale, bsc_series_at(&layer->x, 1)), other->end),
      bsc_canvas_color(canvas, layer, 0.12));
}

/* Each further layer of events takes the lane above the one before. */
static void draw_events(const BscCanvas *canvas, BscLayer *layer) {
  const BscChart *chart = canvas->frame->chart;
  double height = 0.4 * canvas->em, base = canvas->y->start, previous = INFINITY;
  for (size_t i = 0; bsc_chart_layer(chart, i) != layer; i++)
    if (bsc_chart_layer(chart, i)->kind == BSC_LAYER_EVENTS)
      base -= height + canvas->pen;
  BscPen pen = {bsc_canvas_color(canvas, layer, 0.85), bsc_canvas_size(canvas, layer, 1),
                BSC_DASH_SOLID};
  for (size_t row = 0, count = bsc_layer_count(layer); row < count; row++) {
    if (layer->y2.values && !(bsc_series_at(&layer->y2, row) > 0))
      continue;
    double x = bsc_scale_map(canvas->x, bsc_series_at(&layer->x, row));
    if (!within(canvas->x, x) || floor(x / pen.width) == previous)
      continue;
    previous = floor(x / pen.width);
    x = (previous + 0.5) * pen.width;
    bsc_canvas_hairline(canvas, (BscPoint){x, base}, (BscPoint){x, base - height}, pen);
  }
}

static void draw_bars(const BscCanvas *canvas, BscLayer *layer) {
  const BscScale *scale = along(canvas, layer), *other = across(canvas, layer);
  for (size_t row = 0, count = bsc_layer_count(layer); row < count; row++) {
    double middle = bsc_series_at(&layer->x, row), half = layer->width / 2;
    bsc_canvas_fill(
        canvas, orient(layer, bsc_scale_map(scale, middle - half), bsc_scale_map_edge(other, 0)),
        orient(layer, bsc_scale_map(scale, middle + half),
               bsc_scale_map(other, bsc_series_at(&layer->y, row))),
        bsc_canvas_color(canvas, layer, 0.75));
  }
}

static void draw_histogram(const BscCanvas *canvas, BscLayer *layer) {
  const BscScale *scale = along(canvas, layer), *other = across(canvas, layer);
  double bins[HISTOGRAM_BINS] = {0}, tallest = 0;
  double step = (scale->end - scale->start) / HISTOGRAM_BINS;
  for (size_t row = 0, count = bsc_layer_count(layer); row < count; row++) {
    double bin = (bsc_scale_map(scale, bsc_series_at(&layer->x, row)) - scale->start) / step;
    double weight = layer->y2.values ? bsc_series_at(&layer->y2, row) : 1;
    if (bin >= 0 && bin <= HISTOGRAM_BINS && isfinite(weight) && weight > 0)
      bins[MIN((size_t)bin, HISTOGRAM_BINS - 1)] += weight;
  }
  for (size_t i = 0; i < HISTOGRAM_BINS; i++)
    tallest = fmax(tallest, bins[i]);
  BscRect plot = canvas->frame->plot;
  double reach = copysign(0.16 * fmin(plot.width, plot.height), other->end - other->start);
  for (size_t i = 0; tallest > 0 && i < HISTOGRAM_BINS; i++) {
    double from = scale->start + (double)i * step;
    bsc_canvas_fill(canvas, orient(layer, from, other->start),
                    orient(layer, from + step, other->start + reach * bins[i] / tallest),
                    bsc_canvas_color(canvas, layer, 0.3));
  }
}

static void draw_box(const BscCanvas *canvas, BscLayer *layer) {
  size_t count = bsc_layer_count(layer);
  if (!count)
    return;
  double y[BSC_BOX_OUTLIERS], at = bsc_series_at(&layer->x, 0), x = bsc_scale_map(canvas->x, at);
  if (!within(canvas->x, x))
    return;
  for (size_t i = 0; i < BSC_BOX_OUTLIERS; i++) {
    y[i] = bsc_scale_map_edge(canvas->y, bsc_series_at(&layer->y, i));
    y[i] = CLAMP(y[i], canvas->y->end - canvas->em, canvas->y->start + canvas->em);
  }
  double half = fmin(bsc_scale_map(canvas->x, at + 0.28) - x, 2.5 * canvas->em);
  double q1 = y[BSC_BOX_Q1], q3 = y[BSC_BOX_Q3];
  bsc_canvas_fill(canvas, (BscPoint){x - half, q1}, (BscPoint){x + half, q3},
                  bsc_canvas_color(canvas, layer, 0.22));
  BscPen pen = bsc_canvas_pen(canvas, layer);
  const BscSlice uprights[] = {
      {x, y[BSC_BOX_HIGH], q3}, {x, q1, y[BSC_BOX_LOW]}, {x - half, q3, q1}, {x + half, q3, q1}};
  for (size_t i = 0; i < G_N_ELEMENTS(uprights); i++)
    bsc_canvas_hairline(canvas, (BscPoint){uprights[i].x, uprights[i].top},
                        (BscPoint){uprights[i].x, uprights[i].bottom}, pen);
  for (size_t i = 0; i < BSC_BOX_OUTLIERS; i++) {
    double reach = i == BSC_BOX_LOW || i == BSC_BOX_HIGH ? half / 2.5 : half + pen.width / 2;
    BscPen level = {pen.color, pen.width * (i == BSC_BOX_MEDIAN ? 2 : 1), pen.dash};
    bsc_canvas_hairline(canvas, (BscPoint){x - reach, y[i]}, (BscPoint){x + reach, y[i]}, level);
  }
  for (size_t row = BSC_BOX_OUTLIERS; row < count; row++) {
    BscDot dot = {x, place(canvas, &layer->x, &layer->y, row).y, 2.2 * canvas->pen};
    if (within(canvas->y, dot.y))
      canvas->painter->dots(canvas->painter, &dot, 1, pen.color);
  }
}

static void draw_segments(const BscCanvas *canvas, BscLayer *layer) {
  BscPen pen = bsc_canvas_pen(canvas, layer), solid = {pen.color, pen.width, BSC_DASH_SOLID};
  for (size_t row = 0, count = bsc_layer_count(layer); row < count; row++) {
    BscPoint from = place(canvas, &layer->x, &layer->y, row);
    BscPoint to = place(canvas, &layer->x2, &layer->y2, row);
    double length = hypot(to.x - from.x, to.y - from.y);
    if (!(length > 0))
      continue;
    stroke(canvas, pen, (const BscPoint[]){from, to}, 2);
    if (!layer->style.arrow)
      continue;
    double size = fmin(4 * canvas->pen + 2.5 * pen.width, length / 2) / length;
    double dx = (from.x - to.x) * size, dy = (from.y - to.y) * size;
    const BscPoint head[] = {{to.x + dx - 0.45 * dy, to.y + dy + 0.45 * dx},
                             to,
                             {to.x + dx + 0.45 * dy, to.y + dy - 0.45 * dx}};
    stroke(canvas, solid, head, G_N_ELEMENTS(head));
  }
}

static void draw_text(const BscCanvas *canvas, BscLayer *layer) {
  BscPoint at = place(canvas, &layer->x, &layer->y, 0);
  if (isnan(bsc_series_at(&layer->x, 0)))
    at.x = canvas->x->start;
  if (isnan(bsc_series_at(&layer->y, 0)))
    at.y = canvas->y->end;
  if (!layer->text || !within(canvas->x, at.x) || !within(canvas->y, at.y))
    return;
  /* Up and to the right of the point, unless the edge is in the way. */
  double gap = 0.5 * canvas->em, rise = 0.85 * canvas->em;
  BscFont font = bsc_font_number(canvas->em);
  double right = canvas->x->end - at.x - gap, left = at.x - gap - canvas->x->start;
  gboolean flip =
      bsc_typeset(canvas->painter->typesetter, layer->text, font)->width > right && left > right;
  BscPoint anchor = {at.x + (flip ? -gap : gap),
                     at.y + (at.y - 2 * rise < canvas->y->end ? rise : -rise)};
  bsc_canvas_text(canvas,
                  (BscText){layer->text, anchor, flip, font, bsc_canvas_color(canvas, layer, 1)},
                  flip ? left : right);
}

void bsc_draw_layer(const BscCanvas *canvas, BscLayer *layer) {
  static void (*const draw[])(const BscCanvas *, BscLayer *) = {
      [BSC_LAYER_LINE] = bsc_draw_line,
      [BSC_LAYER_BAND] = bsc_draw_band,
      [BSC_LAYER_DOTS] = bsc_draw_dots,
      [BSC_LAYER_CLOUD] = bsc_draw_cloud,
      [BSC_LAYER_MARKERS] = draw_markers,
      [BSC_LAYER_ELLIPSE] = draw_ellipse,
      [BSC_LAYER_RULE] = draw_rule,
      [BSC_LAYER_SPAN] = draw_span,
      [BSC_LAYER_EVENTS] = draw_events,
      [BSC_LAYER_BARS] = draw_bars,
      [BSC_LAYER_HISTOGRAM] = draw_histogram,
      [BSC_LAYER_BOX] = draw_box,
      [BSC_LAYER_HEAT_MAP] = bsc_draw_heat_map,
      [BSC_LAYER_SEGMENTS] = draw_segments,
      [BSC_LAYER_SHADED] = bsc_draw_shaded,
      [BSC_LAYER_TEXT] = draw_text,
  };
  draw[layer->kind](canvas, layer);
}
