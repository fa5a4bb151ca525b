#include "chart/decimate.h"

static void add_column(GArray *columns, BscLayer *layer, size_t from, size_t to) {
  if (from >= to)
    return;
  BscColumn column = {{from, to}, bsc_pyramid_extent(&layer->y_extents, from, to)};
  g_array_append_val(columns, column);
}

GArray *bsc_decimate(BscLayer *layer, const BscScale *x, double width) {
  size_t count = (size_t)ceil((x->end - x->start) / width);
  GArray *columns = g_array_sized_new(FALSE, FALSE, sizeof(BscColumn), (guint)count + 2);
  BscRows inside = bsc_layer_rows(layer, x->range, 0);
  add_column(columns, layer, inside.from - MIN(inside.from, 1), inside.from);
  for (size_t i = 1, from = inside.from; i <= count && from < inside.to; i++) {
    double edge = i < count ? bsc_scale_value(x, x->start + (double)i * width) : INFINITY;
    size_t to = bsc_series_search(&layer->x, from, inside.to, edge);
    add_column(columns, layer, from, to);
    from = to;
  }
  add_column(columns, layer, inside.to, MIN(inside.to + 1, bsc_layer_count(layer)));
  return columns;
}
