#include "chart/inset.h"

#include "chart/autoscale.h"
#include "chart/painter.h"
#include "chart/scale.h"

enum { STRETCHES = 70, CANDIDATES = 200, PROBES = 16, PLACES = 5 };

/* As shares of the plot area. They include the inset's numbers. */
static const double width = .46, height = .47, margin = .012;

static gboolean is_curve(const BscFigure *figure, BscLayer *layer) {
  return layer->kind == BSC_LAYER_LINE && !layer->style.unscaled && bsc_layer_is_signal(layer) &&
         !(figure && bsc_view_state_is_hidden(figure->state, layer->style.key));
}

gboolean bsc_chart_takes_inset(const BscChart *chart) {
  if (!chart->timed || chart->subordinate || bsc_chart_find_layer(chart, BSC_LAYER_HEAT_MAP))
    return FALSE;
  for (size_t i = 0; i < chart->layers->len; i++)
    if (is_curve(NULL, bsc_chart_layer(chart, i)) && bsc_layer_count(bsc_chart_layer(chart, i)) > 1)
      return TRUE;
  return FALSE;
}

static BscExtent extent_during(const BscFigure *figure, const BscChart *chart, BscRange time,
                               gboolean with_dots) {
  BscExtent extent = BSC_NO_EXTENT;
  for (size_t i = 0; i < chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(chart, i);
    const gboolean dots = layer->kind == BSC_LAYER_DOTS && bsc_layer_is_signal(layer) &&
                          !bsc_view_state_is_hidden(figure->state, layer->style.key);
    if (!is_curve(figure, layer) && !(dots && with_dots))
      continue;
    const BscRows rows = bsc_layer_rows(layer, time, 1);
    const BscExtent own = bsc_pyramid_extent(&layer->y_extents, rows.from, rows.to);
    bsc_extent_join(&extent, &own);
  }
  return extent;
}

static double spread_at(const BscFigure *figure, const BscChart *chart, double time) {
  BscExtent extent = BSC_NO_EXTENT;
  for (size_t i = 0; i < chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(chart, i);
    const size_t count = is_curve(figure, layer) ? bsc_layer_count(layer) : 0;
    const size_t row = bsc_series_search(&layer->x, 0, count, time);
    if (row < count)
      bsc_extent_add(&extent, bsc_series_at(&layer->y, row));
  }
  return fmax(extent.high - extent.low, 0);
}

static gboolean is_alone(const BscFigure *figure, const BscChart *chart) {
  size_t curves = 0;
  for (size_t i = 0; i < chart->layers->len; i++)
    if (is_curve(figure, bsc_chart_layer(chart, i)) &&
        bsc_layer_count(bsc_chart_layer(chart, i)) > 0)
      curves++;
  return curves < 2;
}

static BscRange find_strongest(const BscFigure *figure, const BscChart *chart, BscRange within,
                               double length) {
  double best = 0, start = within.high - length;
  for (int i = 0; i <= CANDIDATES; i++) {
    const double from = within.low + (within.high - length - within.low) * i / CANDIDATES;
    const BscExtent extent = extent_during(figure, chart, (BscRange){from, from + length}, FALSE);
    if (extent.high - extent.low > best) {
      best = extent.high - extent.low;
      start = from;
    }
  }
  return (BscRange){start, start + length};
}

/* A stretch needs some rows to have a shape. */
static double stretch_length(const BscFigure *figure, const BscChart *chart, BscRange shown) {
  enum { FEWEST_ROWS = 12 };
  size_t most = 1;
  for (size_t i = 0; i < chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(chart, i);
    const BscRows rows = is_curve(figure, layer) ? bsc_layer_rows(layer, shown, 0) : (BscRows){0};
    most = MAX(most, rows.to - rows.from);
  }
  return (shown.high - shown.low) * CLAMP(FEWEST_ROWS / (double)most, 1. / STRETCHES, .5);
}

/* Returns the share of its height by which the curves differ there, on average. */
static double find_stretch(const BscFigure *figure, const BscChart *chart, BscRange within,
                           double length, BscRange *stretch) {
  double best = 0;
  *stretch = (BscRange){within.high - length, within.high};
  for (int i = 0; i <= CANDIDATES; i++) {
    const double from = within.low + (within.high - length - within.low) * i / CANDIDATES;
    const BscExtent extent = extent_during(figure, chart, (BscRange){from, from + length}, FALSE);
    double spread = 0;
    for (int probe = 0; probe < PROBES; probe++)
      spread += spread_at(figure, chart, from + length * (probe + .5) / PROBES) / PROBES;
    if (spread / (extent.high - extent.low) > best) {
      best = spread / (extent.high - extent.low);
      *stretch = (BscRange){from, from + length};
    }
  }
  return best;
}

BscRange bsc_inset_choose(const BscFigure *figure, const BscChart *chart) {
  const double plain_to_see = .3;
  const BscRange shown = bsc_autoscale_x(figure, chart);
  /* The start is left out: curves at rest or at their priors differ by all of their height. */
  const BscRange within = {shown.low + .2 * (shown.high - shown.low), shown.high};
  const double shortest = stretch_length(figure, chart, shown);
  if (is_alone(figure, chart))
    return find_strongest(figure, chart, within, shortest);
  BscRange stretch;
  for (int halvings = 0;; halvings++) {
    const double length = fmax(ldexp(within.high - within.low, -halvings), shortest);
    if (find_stretch(figure, chart, within, length, &stretch) >= plain_to_see || length == shortest)
      return stretch;
  }
}

/* A place for the inset, and by what factor the axis must grow to clear it. */
typedef struct {
  double left;
  gboolean on_top;
  double growth;
} Place;

static Place try_place(const BscFigure *figure, const BscChart *chart, const BscScale *x,
                       const BscScale *y, double left, gboolean on_top) {
  const BscRange under = {bsc_scale_value(x, left), bsc_scale_value(x, left + width)};
  const BscExtent data = extent_during(figure, chart, under, TRUE);
  const double reach = bsc_extent_is_empty(&data) ? 0
                       : on_top                   ? bsc_scale_map_edge(y, data.high)
                                                  : 1 - bsc_scale_map_edge(y, data.low);
  return (Place){left, on_top, fmax(fmin(reach, 1) / (1 - height - 4 * margin), 1)};
}

/* Of places that are about as good, the one nearest to what it enlarges. */
static Place find_place(const BscFigure *figure, const BscChart *chart, const BscScale *x,
                        const BscScale *y, BscPoint source) {
  Place best = {0};
  double least = INFINITY;
  for (int i = 0; i < 2 * PLACES; i++) {
    const double left = margin + (1 - width - 2 * margin) * (i % PLACES) / (PLACES - 1);
    const Place place = try_place(figure, chart, x, y, left, i < PLACES);
    const double cost = place.growth + 1.5 * fabs(left + width / 2 - source.x) +
                        .25 * (place.on_top ? 1 - source.y : source.y);
    if (cost < least) {
      least = cost;
      best = place;
    }
  }
  return best;
}

gboolean bsc_inset_enlarges(const BscFigure *figure, const BscChart *chart, BscRange time) {
  const BscRange shown = bsc_autoscale_x(figure, chart), y = bsc_autoscale_y(figure, chart, shown);
  const BscExtent extent = extent_during(figure, chart, time, FALSE);
  return time.high - time.low < width / 3 * (shown.high - shown.low) ||
         extent.high - extent.low < height / 3 * (y.high - y.low);
}

void bsc_inset_add(BscFigure *figure, BscChart *chart, BscRange time) {
  const BscRange shown = bsc_autoscale_x(figure, chart);
  const gboolean log = bsc_axis_is_log(figure, chart, BSC_AXIS_Y);
  const BscScale x = bsc_scale_make(shown, FALSE, 0, 1);
  const BscScale y = bsc_scale_make(bsc_autoscale_y(figure, chart, shown), log, 0, 1);
  const BscRange values = bsc_range_fit(extent_during(figure, chart, time, is_alone(figure, chart)),
                                        log, .12, (BscRange){NAN, NAN});
  const Place place =
      find_place(figure, chart, &x, &y,
                 (BscPoint){bsc_scale_map(&x, (time.low + time.high) / 2),
                            bsc_scale_map_edge(&y, (values.low + values.high) / 2)});
  chart->inset = (BscInsetPlace){
      time, values, place.left, place.on_top ? margin : 1 - margin - height, width, height};
  BscAxisState *axis = bsc_view_state_axis(figure->state, chart, BSC_AXIS_Y);
  axis->zoomed = TRUE;
  axis->range = (BscRange){bsc_scale_value(&y, place.on_top ? 0 : 1 - place.growth),
                           bsc_scale_value(&y, place.on_top ? place.growth : 1)};
}
