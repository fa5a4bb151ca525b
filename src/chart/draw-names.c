/* Names beside their points, each where it covers no other. */
#include "chart/canvas.h"

enum { MOST_STEPS = 3 };

/* In em: a name's height, and the room between two on one line. */
static const double line_height = 1.15, word_gap = .3;

/* -1, 0 or 1: the side of the point that a part of a bearing leads to. */
static double side_of(double part) {
  return fabs(part) < .3 ? 0 : copysign(1, part);
}

/* `size` moved to the bearing, and then by so many lines further up or down. */
static BscRect box_at(BscPoint from, BscRect size, double reach, double bearing, int steps) {
  const double across = cos(bearing), down = -sin(bearing);
  return (BscRect){from.x + reach * across + (side_of(across) - 1) * size.width / 2,
                   from.y + reach * down + (side_of(down) - 1) * size.height / 2 +
                       (side_of(down) < 0 ? -steps : steps) * size.height,
                   size.width, size.height};
}

static gboolean overlap(BscRect a, BscRect b) {
  const BscRect both = bsc_rect_intersect(a, b);
  return both.width > 0 && both.height > .5;
}

static gboolean has_room(const BscCanvas *canvas, const GArray *taken, BscRect box) {
  const BscRect seen = bsc_rect_intersect(box, canvas->frame->plot);
  const double gap = word_gap * canvas->em;
  for (guint i = 0; i < taken->len; i++)
    if (overlap((BscRect){box.x - gap, box.y, box.width + 2 * gap, box.height},
                g_array_index(taken, BscRect, i)))
      return FALSE;
  return seen.width > box.width - 1 && seen.height > box.height - 1;
}

static void draw_name(const BscCanvas *canvas, const BscLayer *layer, GArray *taken) {
  const double y = bsc_series_at(&layer->y, 0), reach = bsc_canvas_size(canvas, layer, 4);
  const BscPoint from = {bsc_scale_map(canvas->x, bsc_series_at(&layer->x, 0)),
                         isnan(y) ? canvas->y->end : bsc_scale_map(canvas->y, y)};
  if (!bsc_rect_contains(bsc_rect_grow(canvas->frame->plot, 1), from))
    return;
  const gboolean projected = canvas->theme->kind != BSC_THEME_PRINT && canvas->theme->scale > 1;
  const BscFont font = bsc_font_label((projected ? 1.3 : 1) * canvas->em);
  const BscRect size = {.width = bsc_typeset(canvas->painter->typesetter, layer->text, font)->width,
                        .height = line_height * font.size};
  for (int steps = 0; steps < MOST_STEPS; steps++)
    for (size_t i = 0; i < bsc_series_count(&layer->y2); i++) {
      const BscRect box = box_at(from, size, reach, bsc_series_at(&layer->y2, i), steps);
      if (!has_room(canvas, taken, box))
        continue;
      const BscText text = {layer->text,
                            {box.x, box.y + box.height / 2},
                            0,
                            font,
                            bsc_canvas_color(canvas, layer, 1)};
      bsc_canvas_text(canvas, text, canvas->frame->plot.width);
      g_array_append_val(taken, box);
      return;
    }
}

void bsc_draw_names(const BscCanvas *canvas) {
  const BscChart *chart = canvas->frame->chart;
  g_autoptr(GArray) taken = g_array_new(FALSE, FALSE, sizeof(BscRect));
  for (size_t i = 0; i < chart->layers->len; i++) {
    const BscLayer *layer = bsc_chart_layer(chart, i);
    if (layer->kind == BSC_LAYER_NAME &&
        !bsc_view_state_is_hidden(canvas->layout->figure->state, layer->style.key))
      draw_name(canvas, layer, taken);
  }
}
