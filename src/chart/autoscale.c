#include "chart/autoscale.h"

#include "chart/scale.h"

#include <gsl/gsl_statistics_double.h>

enum { BAND_PIECES = 32, CLOUD_PROBES = 128 };

gboolean bsc_axis_can_flip(const BscChart *chart, BscAxisId axis) {
  return axis != BSC_AXIS_COLOR && !chart->to_scale && !chart->axes[axis].categories &&
         !(axis == BSC_AXIS_X && chart->timed) && !bsc_chart_find_layer(chart, BSC_LAYER_HEAT_MAP);
}

gboolean bsc_axis_is_log(const BscFigure *figure, const BscChart *chart, BscAxisId axis) {
  gboolean flipped = bsc_axis_can_flip(chart, axis) &&
                     bsc_view_state_axis(figure->state, chart, axis)->log_flipped;
  return chart->axes[axis].log != flipped;
}

static gboolean counts(const BscFigure *figure, const BscLayer *layer) {
  return !layer->style.unscaled && !bsc_view_state_is_hidden(figure->state, layer->style.key);
}

/* A particle that blew up has no weight and must not flatten the cloud; one that merely lost its
 * weight is what a degenerate cloud is made of, and stays in view. */
static BscExtent weighted_extent(const BscSeries *values, const BscSeries *weights, size_t count) {
  double probes[CLOUD_PROBES], work[CLOUD_PROBES];
  size_t used = 0;
  for (size_t row = 0; row < count; row += count / CLOUD_PROBES + 1)
    if (isfinite(bsc_series_at(values, row)))
      probes[used++] = bsc_series_at(values, row);
  double reach = used ? 10 * gsl_stats_mad(probes, 1, used, work) : 0;
  double middle = used ? gsl_stats_median(probes, 1, used) : 0;
  BscExtent extent = BSC_NO_EXTENT;
  for (size_t row = 0; row < count; row++) {
    double value = bsc_series_at(values, row);
    if (bsc_series_at(weights, row) > 0 || fabs(value - middle) <= reach)
      bsc_extent_add(&extent, value);
  }
  return extent;
}

/* Of a layer that is not a signal. */
static BscExtent shape_extent(BscLayer *layer, BscAxisId axis) {
  BscExtent extent = BSC_NO_EXTENT;
  size_t count = bsc_layer_count(layer);
  gboolean along = axis == layer->axis;
  if (layer->kind == BSC_LAYER_HEAT_MAP) {
    bsc_extent_add(&extent, along ? layer->grid.left : layer->grid.bottom);
    bsc_extent_add(&extent, along ? layer->grid.right : layer->grid.top);
    return extent;
  }
  if (bsc_layer_is_text(layer) || !count || (!along && !layer->y.values))
    return extent;

  if ((layer->kind == BSC_LAYER_CLOUD || layer->kind == BSC_LAYER_HISTOGRAM) && layer->y2.values)
    return weighted_extent(along ? &layer->x : &layer->y, &layer->y2, count);

  extent = bsc_pyramid_extent(along ? &layer->x_extents : &layer->y_extents, 0, count);
  if (layer->kind == BSC_LAYER_BARS && !along) {
    bsc_extent_add(&extent, 0);
  } else if (along && (layer->kind == BSC_LAYER_BARS || layer->kind == BSC_LAYER_BOX)) {
    double reach = layer->kind == BSC_LAYER_BOX ? 0.5 : layer->width / 2;
    bsc_extent_add(&extent, extent.low - reach);
    bsc_extent_add(&extent, extent.high + reach);
  }
  return extent;
}

static BscRange fit(const BscFigure *figure, const BscChart *chart, BscAxisId axis,
                    BscExtent extent, double padding) {
  const BscAxis *description = &chart->axes[axis];
  if (description->categories) {
    bsc_extent_add(&extent, -0.5);
    bsc_extent_add(&extent, g_strv_length(description->categories) - 0.5);
  }
  if (description->categories || bsc_chart_find_layer(chart, BSC_LAYER_HEAT_MAP))
    padding = 0;
  return bsc_range_fit(extent, bsc_axis_is_log(figure, chart, axis), padding, description->fixed);
}

static gboolean find_zoom(const BscFigure *figure, const BscChart *chart, BscAxisId axis,
                          BscRange *range) {
  const BscAxisState *state = bsc_view_state_axis(figure->state, chart, axis);
  *range = state->range;
  return state->zoomed && bsc_range_is_usable(*range, bsc_axis_is_log(figure, chart, axis));
}

/* Returns whether anything but lines and bands is there, which would be cut by a tight axis. */
static gboolean join_x(const BscFigure *figure, const BscChart *chart, BscExtent *extent) {
  gboolean loose = FALSE;
  for (size_t i = 0; i < chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(chart, i);
    size_t count = bsc_series_count(&layer->x);
    /* Time stands still when a series is hidden. */
    if (chart->timed ? layer->style.unscaled : !counts(figure, layer))
      continue;
    if (!bsc_layer_is_signal(layer)) {
      BscExtent shape = shape_extent(layer, BSC_AXIS_X);
      bsc_extent_join(extent, &shape);
      loose |= !bsc_extent_is_empty(&shape);
    } else if (count) {
      size_t positive = bsc_series_search(&layer->x, 0, count - 1, G_MINDOUBLE);
      bsc_extent_add(extent, bsc_series_at(&layer->x, 0));
      bsc_extent_add(extent, bsc_series_at(&layer->x, positive));
      bsc_extent_add(extent, bsc_series_at(&layer->x, count - 1));
      loose |= layer->kind == BSC_LAYER_DOTS;
    }
  }
  return loose;
}

BscRange bsc_autoscale_x(const BscFigure *figure, const BscChart *chart) {
  BscRange range;
  if (find_zoom(figure, chart, BSC_AXIS_X, &range))
    return range;
  BscExtent extent = BSC_NO_EXTENT;
  if (!chart->timed) {
    gboolean loose = join_x(figure, chart, &extent);
    return fit(figure, chart, BSC_AXIS_X, extent, loose ? 0.05 : 0);
  }
  BscRange fixed = {NAN, NAN};
  for (size_t i = 0; i < bsc_figure_count(figure); i++) {
    const BscChart *linked = bsc_figure_chart(figure, i);
    if (!linked->timed)
      continue;
    join_x(figure, linked, &extent);
    fixed.low = fmin(fixed.low, linked->axes[BSC_AXIS_X].fixed.low);
    fixed.high = fmax(fixed.high, linked->axes[BSC_AXIS_X].fixed.high);
  }
  return bsc_range_fit(extent, chart->axes[BSC_AXIS_X].log, 0, fixed);
}

/* A prior's band can be decades wider than what follows. So take the band's typical reach, and
 * then only those stretches of it that do not go much further than everything else. */
static void join_band(BscLayer *layer, BscRange x, const BscExtent *others, BscExtent *extent) {
  BscRows rows = bsc_layer_rows(layer, x, 0);
  BscExtent pieces[BAND_PIECES];
  double lows[BAND_PIECES], highs[BAND_PIECES];
  /* A power of two, so that the pieces stay put while rows arrive. */
  size_t count = 0, length = (size_t)1 << g_bit_storage((rows.to - rows.from) / BAND_PIECES);
  for (size_t from = rows.from; from < rows.to; from += length) {
    pieces[count] = bsc_pyramid_extent(&layer->y_extents, from, MIN(from + length, rows.to));
    lows[count] = pieces[count].low;
    highs[count] = pieces[count].high;
    count += !bsc_extent_is_empty(&pieces[count]);
  }
  if (!count)
    return;
  BscExtent typical = *others;
  bsc_extent_add(&typical, gsl_stats_median(lows, 1, count));
  bsc_extent_add(&typical, gsl_stats_median(highs, 1, count));
  bsc_extent_join(extent, &typical);
  double slack = 0.5 * (typical.high - typical.low);
  for (size_t i = 0; i < count; i++)
    if (pieces[i].low >= typical.low - slack && pieces[i].high <= typical.high + slack)
      bsc_extent_join(extent, &pieces[i]);
}

BscRange bsc_autoscale_y(const BscFigure *figure, const BscChart *chart, BscRange x) {
  BscRange range;
  if (find_zoom(figure, chart, BSC_AXIS_Y, &range))
    return range;
  BscExtent others = BSC_NO_EXTENT;
  for (size_t i = 0; i < chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(chart, i);
    if (!counts(figure, layer) || layer->kind == BSC_LAYER_BAND)
      continue;
    BscExtent extent;
    if (bsc_layer_is_signal(layer)) {
      BscRows rows = bsc_layer_rows(layer, x, 0);
      if (rows.to - rows.from < 2)
        rows = bsc_layer_rows(layer, x, 1);
      extent = bsc_pyramid_extent(&layer->y_extents, rows.from, rows.to);
    } else {
      extent = shape_extent(layer, BSC_AXIS_Y);
    }
    bsc_extent_join(&others, &extent);
  }
  BscExtent all = others;
  for (size_t i = 0; i < chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(chart, i);
    if (counts(figure, layer) && layer->kind == BSC_LAYER_BAND && bsc_layer_is_signal(layer))
      join_band(layer, x, &others, &all);
  }
  return fit(figure, chart, BSC_AXIS_Y, all, 0.07);
}

BscRange bsc_autoscale_color(const BscChart *chart) {
  BscLayer *map = bsc_chart_find_layer(chart, BSC_LAYER_HEAT_MAP);
  const BscAxis *axis = &chart->axes[BSC_AXIS_COLOR];
  BscExtent extent =
      map ? bsc_pyramid_extent(&map->y_extents, 0, bsc_layer_count(map)) : BSC_NO_EXTENT;
  return bsc_range_fit(extent, axis->log, 0, axis->fixed);
}
