#include "chart/canvas.h"

BscRgba bsc_canvas_color(const BscCanvas *canvas, const BscLayer *layer, double opacity) {
  return bsc_theme_color(canvas->theme, layer->style.color,
                         fmin(opacity * layer->style.opacity * canvas->fade, 1));
}

double bsc_canvas_size(const BscCanvas *canvas, const BscLayer *layer, double usual) {
  return (layer->style.width > 0 ? layer->style.width : usual) * canvas->pen;
}

BscPen bsc_canvas_pen(const BscCanvas *canvas, const BscLayer *layer) {
  /* A dash pattern tells curves apart; on a box or an arrow it would only be clutter. */
  gboolean curve = layer->kind == BSC_LAYER_LINE || layer->kind == BSC_LAYER_ELLIPSE;
  BscColor patterned = curve ? layer->style.color : BSC_COLOR_INK;
  return (BscPen){bsc_canvas_color(canvas, layer, 1),
                  bsc_canvas_size(canvas, layer, curve ? 1.5 : 1.2),
                  bsc_theme_dash(canvas->theme, patterned, layer->style.dash)};
}

BscPen bsc_canvas_outline_pen(const BscCanvas *canvas, const BscLayer *layer) {
  return (BscPen){bsc_canvas_color(canvas, layer, .65), .6 * canvas->pen, BSC_DASH_SOLID};
}

static double snap(const BscCanvas *canvas, double position) {
  double resolution = canvas->painter->resolution;
  return canvas->painter->raster ? round(position * resolution) / resolution : position;
}

void bsc_canvas_fill(const BscCanvas *canvas, BscPoint a, BscPoint b, BscRgba color) {
  if (isnan(a.x + a.y + b.x + b.y))
    return;
  BscRect plot = canvas->frame->plot;
  double left = fmax(fmin(a.x, b.x), plot.x), right = fmin(fmax(a.x, b.x), plot.x + plot.width);
  double top = fmax(fmin(a.y, b.y), plot.y), bottom = fmin(fmax(a.y, b.y), plot.y + plot.height);
  if (left >= right || top >= bottom)
    return;
  double least = 1 / canvas->painter->resolution;
  left = snap(canvas, left);
  top = snap(canvas, top);
  BscRect rect = {left, top, fmax(snap(canvas, right) - left, least),
                  fmax(snap(canvas, bottom) - top, least)};
  canvas->painter->rect(canvas->painter, rect, color);
}

void bsc_canvas_hairline(const BscCanvas *canvas, BscPoint from, BscPoint to, BscPen pen) {
  BscPainter *painter = canvas->painter;
  if (!painter->line)
    return;
  pen.width = fmax(snap(canvas, pen.width), painter->raster ? 1 / painter->resolution : 0);
  double half = pen.width / 2;
  if (from.x == to.x)
    from.x = to.x = snap(canvas, from.x - half) + half;
  else
    from.y = to.y = snap(canvas, from.y - half) + half;
  painter->line(painter, (const BscPoint[]){from, to}, 2, &pen);
}

void bsc_canvas_text(const BscCanvas *canvas, BscText text, double room) {
  if (!text.label || !*text.label)
    return;
  g_autofree char *fitted =
      bsc_typeset_fit(canvas->painter->typesetter, text.label, text.font, room);
  text.label = fitted;
  canvas->painter->text(canvas->painter, &text);
}
