/* Segments whose two sides are coloured by value. */
#include "chart/canvas.h"

#include <math.h>

/* Through a grey that shows on a light ground and on a dark one. */
static guint32 diverge(double level) {
  static const double stops[][3] = {
      {24, 78, 178}, {104, 164, 222}, {190, 190, 190}, {238, 140, 96}, {190, 22, 38}};
  return bsc_color_between(stops, G_N_ELEMENTS(stops), level);
}

guint32 bsc_canvas_shade(const BscCanvas *canvas, const BscLayer *layer, double level) {
  const BscRange range = canvas->frame->scales[BSC_AXIS_COLOR].range;
  return layer->kind == BSC_LAYER_SHADED && range.low < 0
             ? diverge(level)
             : bsc_color_ramp(canvas->theme, layer->style.color, level);
}

static BscRgba unpack(guint32 pixel) {
  return (BscRgba){(float)(pixel >> 16 & 0xff) / 255, (float)(pixel >> 8 & 0xff) / 255,
                   (float)(pixel & 0xff) / 255, 1};
}

/* Each stroke reaches a little into the next, so that no seam shows between them. */
void bsc_draw_shaded(const BscCanvas *canvas, BscLayer *layer) {
  const BscScale level = bsc_scale_make(canvas->frame->scales[BSC_AXIS_COLOR].range, FALSE, 0, 1);
  const double width = bsc_canvas_size(canvas, layer, 6), lap = .6 * canvas->pen;
  for (size_t row = 0, count = bsc_layer_count(layer); row < count; row++) {
    const BscPoint from = {bsc_scale_map(canvas->x, bsc_series_at(&layer->x, row)),
                           bsc_scale_map(canvas->y, bsc_series_at(&layer->y, row))};
    const BscPoint to = {bsc_scale_map(canvas->x, bsc_series_at(&layer->x2, row)),
                         bsc_scale_map(canvas->y, bsc_series_at(&layer->y2, row))};
    const double length = hypot(to.x - from.x, to.y - from.y);
    const BscPoint along = {(to.x - from.x) / length, (to.y - from.y) / length};
    for (size_t side = 0; length > 0 && side < 2; side++) {
      const double value = bsc_series_at(&layer->shades[side], row);
      const double left = (side == 0 ? .25 : -.25) * width;
      const BscPen pen = {
          isfinite(value) ? unpack(bsc_canvas_shade(canvas, layer, bsc_scale_map(&level, value)))
                          : bsc_theme_color(canvas->theme, BSC_COLOR_GRID, 1),
          width / 2 + lap, BSC_DASH_SOLID};
      BscPath path = bsc_path_begin(canvas->painter, canvas->frame->plot, pen);
      bsc_path_add(&path, from.x + left * along.y - lap * along.x,
                   from.y - left * along.x - lap * along.y);
      bsc_path_add(&path, to.x + left * along.y + lap * along.x,
                   to.y - left * along.x + lap * along.y);
      bsc_path_end(&path);
    }
  }
}
