/* What the layout and the drawing ask of a chart's layers. */
#include "chart/description.h"

BscLayer *bsc_chart_find_layer(const BscChart *chart, BscLayerKind kind) {
  for (size_t i = 0; i < chart->layers->len; i++)
    if (bsc_chart_layer(chart, i)->kind == kind)
      return bsc_chart_layer(chart, i);
  return NULL;
}

BscLayer *bsc_chart_find_colored(const BscChart *chart) {
  BscLayer *map = bsc_chart_find_layer(chart, BSC_LAYER_HEAT_MAP);
  return map ? map : bsc_chart_find_layer(chart, BSC_LAYER_SHADED);
}

size_t bsc_layer_count(const BscLayer *layer) {
  if (layer->kind == BSC_LAYER_HEAT_MAP)
    return MIN(bsc_series_count(&layer->y), layer->grid.columns * layer->grid.rows);
  gboolean positions_only = layer->kind == BSC_LAYER_RULE || layer->kind == BSC_LAYER_SPAN ||
                            layer->kind == BSC_LAYER_EVENTS || layer->kind == BSC_LAYER_HISTOGRAM;
  size_t count = bsc_series_count(&layer->x);
  if (!positions_only)
    count = MIN(count, bsc_series_count(&layer->y));
  if (layer->x_extents.second)
    count = MIN(count, bsc_series_count(&layer->x2));
  if (layer->y_extents.second || layer->y2.values)
    count = MIN(count, bsc_series_count(&layer->y2));
  return count;
}

gboolean bsc_layer_is_signal(BscLayer *layer) {
  if (layer->kind != BSC_LAYER_LINE && layer->kind != BSC_LAYER_BAND &&
      layer->kind != BSC_LAYER_DOTS)
    return FALSE;
  if (layer->ascending_revision != bsc_series_revision(&layer->x))
    layer->ascending = 0;
  layer->ascending_revision = bsc_series_revision(&layer->x);

  size_t count = bsc_series_count(&layer->x), row = layer->ascending;
  for (double last = row ? bsc_series_at(&layer->x, row - 1) : -G_MAXDOUBLE; row < count; row++) {
    double x = bsc_series_at(&layer->x, row);
    if (!(x >= last && x <= G_MAXDOUBLE))
      break;
    last = x;
  }
  layer->ascending = row;
  return row >= count;
}

BscRows bsc_layer_rows(const BscLayer *layer, BscRange range, size_t margin) {
  size_t count = bsc_layer_count(layer);
  size_t from = bsc_series_search(&layer->x, 0, count, range.low);
  size_t to = bsc_series_search(&layer->x, from, count, nextafter(range.high, INFINITY));
  return (BscRows){from - MIN(from, margin), MIN(to + margin, count)};
}

gboolean bsc_chart_shows_message(const BscChart *chart) {
  for (size_t i = 0; chart->message && i < chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(chart, i);
    BscExtent extent = bsc_pyramid_extent(layer->y.values ? &layer->y_extents : &layer->x_extents,
                                          0, bsc_layer_count(layer));
    if (!bsc_extent_is_empty(&extent) && layer->kind != BSC_LAYER_RULE &&
        layer->kind != BSC_LAYER_SPAN)
      return FALSE;
  }
  return chart->message != NULL;
}

double bsc_layer_reach(const BscLayer *layer, const BscTheme *theme) {
  return 2 + fmax(layer->style.width + 1, 3.5) * bsc_theme_pen(theme);
}
