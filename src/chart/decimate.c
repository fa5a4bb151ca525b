#include "chart/decimate.h"

static void add_column(GArray *columns, BscLayer *layer, size_t from, size_t to) {
  if (from >= to)
    return;
  BscPixelColumn column = {{from, to}, bsc_pyramid_extent(&layer->y_extents, from, to)};
  g_array_append_val(columns, column);
}

/* The first row at or past a position. */
static size_t row_at(const BscLayer *layer, const BscScale *x, double position, BscRows within) {
  if (position <= x->start || position >= x->end)
    return position <= x->start ? within.from : within.to;
  return bsc_series_search(&layer->x, within.from, within.to, bsc_scale_value(x, position));
}

GArray *bsc_decimate(BscLayer *layer, const BscScale *x, double width, BscRange part) {
  size_t first = (size_t)(fmax(part.low - x->start, 0) / width);
  size_t last = MAX(first, (size_t)ceil(fmax(fmin(part.high, x->end) - x->start, 0) / width));
  GArray *columns =
      g_array_sized_new(FALSE, FALSE, sizeof(BscPixelColumn), (guint)(last - first) + 2);
  BscRows left = bsc_layer_rows(layer, x->range, 0);
  left.from = row_at(layer, x, x->start + (double)first * width, left);
  add_column(columns, layer, left.from - MIN(left.from, 1), left.from);
  for (size_t i = first + 1; i <= last && left.from < left.to; i++) {
    size_t to = row_at(layer, x, x->start + (double)i * width, left);
    add_column(columns, layer, left.from, to);
    left.from = to;
  }
  add_column(columns, layer, left.from, MIN(left.from + 1, bsc_layer_count(layer)));
  return columns;
}
