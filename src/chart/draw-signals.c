/* Lines, bands, dots and clouds: the layers that can have a million rows. */
#include "chart/canvas.h"

#include "chart/decimate.h"

enum { SOLID_PROBES = 32, DOTS_A_COLUMN = 4, CLOUD_SAMPLE = 16000, CLOUD_HEAVY = 4000 };

/* From this many rows a pixel on, a screen gets columns of two pixels, at half the cost. */
enum { CROWDED = 64 };

static double x_at(const BscCanvas *canvas, const BscLayer *layer, size_t row) {
  return bsc_scale_map(canvas->x, bsc_series_at(&layer->x, row));
}

static double y_at(const BscCanvas *canvas, const BscLayer *layer, size_t row) {
  return bsc_scale_map(canvas->y, bsc_series_at(&layer->y, row));
}

/* The positions along x whose rows can show in the patch. */
static BscRange part_of(const BscCanvas *canvas, const BscLayer *layer) {
  /* Dashes count from the start of the line. */
  gboolean dashed =
      layer->kind == BSC_LAYER_LINE && bsc_canvas_pen(canvas, layer).dash != BSC_DASH_SOLID;
  double reach = dashed ? INFINITY : bsc_layer_reach(layer, canvas->theme);
  return (BscRange){fmax(canvas->patch.x - reach, canvas->x->start),
                    fmin(canvas->patch.x + canvas->patch.width + reach, canvas->x->end)};
}

static gboolean is_crowded(const BscCanvas *canvas, const BscLayer *layer) {
  const size_t count = bsc_series_count(&layer->x);
  return canvas->theme->kind != BSC_THEME_PRINT && count > 1 &&
         (double)count > CROWDED * (x_at(canvas, layer, count - 1) - x_at(canvas, layer, 0));
}

static double column_width(const BscCanvas *canvas, const BscLayer *layer) {
  return is_crowded(canvas, layer) ? 2 : 1 / canvas->painter->resolution;
}

/* Where a column's greatest and least drawable values lie; NaN if it has none. */
static BscSlice slice_of(const BscCanvas *canvas, const BscLayer *layer,
                         const BscPixelColumn *column) {
  const BscExtent *extent = &column->extent;
  double x = x_at(canvas, layer, (column->rows.from + column->rows.to - 1) / 2);
  return (BscSlice){
      x, bsc_scale_map(canvas->y, extent->high),
      bsc_scale_map(canvas->y, canvas->y->log ? extent->least_positive : extent->low)};
}

/* Whether many columns hold a whole oscillation, so that the line has become an area. Judged on a
 * sample of all the rows in view, so that every patch gets the same answer. */
static gboolean is_solid(const BscCanvas *canvas, BscLayer *layer, BscRows rows,
                         size_t per_column) {
  size_t solid = 0, room = rows.to - rows.from - per_column;
  for (size_t i = 0; i < SOLID_PROBES; i++) {
    size_t from = rows.from + room * i / SOLID_PROBES, to = from + per_column;
    BscPixelColumn column = {{from, to}, bsc_pyramid_extent(&layer->y_extents, from, to)};
    BscSlice slice = slice_of(canvas, layer, &column);
    double rise = y_at(canvas, layer, to - 1) - y_at(canvas, layer, from);
    solid += slice.bottom - slice.top - fabs(rise) > 2 * canvas->pen;
  }
  return 2 * solid > SOLID_PROBES;
}

/* Far fewer pixels to fill than a zigzag that covers the same ground. */
static void draw_envelope(const BscCanvas *canvas, const BscLayer *layer, const GArray *columns) {
  BscPen pen = bsc_canvas_pen(canvas, layer);
  pen.dash = BSC_DASH_SOLID;
  BscArea inside = bsc_area_begin(canvas->painter, canvas->frame->plot, pen.color);
  pen.width *= 0.75;
  BscPath top = bsc_path_begin(canvas->painter, canvas->frame->plot, pen);
  BscPath bottom = bsc_path_begin(canvas->painter, canvas->frame->plot, pen);
  for (guint i = 0; i < columns->len; i++) {
    const BscPixelColumn *column = &g_array_index(columns, BscPixelColumn, i);
    BscSlice slice = slice_of(canvas, layer, column);
    bsc_area_add(&inside, slice.x, slice.top, slice.bottom);
    bsc_path_add(&top, slice.x, slice.top);
    bsc_path_add(&bottom, slice.x, slice.bottom);
    if (column->extent.gap) {
      bsc_area_break(&inside);
      bsc_path_break(&top);
      bsc_path_break(&bottom);
    }
  }
  bsc_area_end(&inside);
  bsc_path_end(&top);
  bsc_path_end(&bottom);
}

/* The same without its outline. Each column takes in the row before, so that a step stays joined.
 */
static void draw_plain_envelope(const BscCanvas *canvas, const BscLayer *layer,
                                const GArray *columns) {
  const BscPen pen = bsc_canvas_pen(canvas, layer);
  BscArea area = bsc_area_begin(canvas->painter, canvas->frame->plot, pen.color);
  BscSlice last = {NAN, NAN, NAN};
  for (guint i = 0; i < columns->len; i++) {
    const BscPixelColumn *column = &g_array_index(columns, BscPixelColumn, i);
    const BscSlice slice = slice_of(canvas, layer, column);
    const double before =
        isnan(slice.top) ? NAN : y_at(canvas, layer, MAX(column->rows.from, 1) - 1);
    bsc_area_add(&area, slice.x, fmin(slice.top, before) - pen.width / 2,
                 fmax(slice.bottom, before) + pen.width / 2);
    /* An area would taper a spike to nothing. */
    const BscRect bar = {slice.x - pen.width / 2, slice.top, pen.width, slice.bottom - slice.top};
    if (slice.top < last.top - 3 * pen.width || slice.bottom > last.bottom + 3 * pen.width)
      canvas->painter->rect(canvas->painter, bsc_rect_intersect(bar, canvas->frame->plot),
                            pen.color);
    last = slice;
    if (column->extent.gap)
      bsc_area_break(&area);
  }
  bsc_area_end(&area);
}

static void add_column(const BscCanvas *canvas, const BscLayer *layer, const BscPixelColumn *column,
                       BscPath *path) {
  size_t first = column->rows.from, last = column->rows.to - 1;
  BscSlice slice = slice_of(canvas, layer, column);
  double enter = y_at(canvas, layer, first), leave = y_at(canvas, layer, last);
  gboolean rises = enter > leave;
  if (isnan(enter))
    bsc_path_break(path);
  else
    bsc_path_add(path, x_at(canvas, layer, first), enter);
  double ends[] = {rises ? slice.bottom : slice.top, rises ? slice.top : slice.bottom};
  if (ends[0] != enter)
    bsc_path_add(path, slice.x, ends[0]);
  if (ends[1] != leave)
    bsc_path_add(path, slice.x, ends[1]);
  bsc_path_add(path, x_at(canvas, layer, last), leave);
  if (column->extent.gap && !isnan(enter))
    bsc_path_break(path);
}

static void stroke_rows(const BscCanvas *canvas, const BscLayer *layer, BscRows rows, BscRect box) {
  BscPath path = bsc_path_begin(canvas->painter, box, bsc_canvas_pen(canvas, layer));
  for (size_t row = rows.from; row < rows.to; row++)
    bsc_path_add(&path, x_at(canvas, layer, row), y_at(canvas, layer, row));
  bsc_path_end(&path);
}

static void stroke_columns(const BscCanvas *canvas, const BscLayer *layer, const GArray *columns) {
  BscPath path =
      bsc_path_begin(canvas->painter, canvas->frame->plot, bsc_canvas_pen(canvas, layer));
  for (guint i = 0; i < columns->len; i++)
    add_column(canvas, layer, &g_array_index(columns, BscPixelColumn, i), &path);
  bsc_path_end(&path);
}

void bsc_draw_line(const BscCanvas *canvas, BscLayer *layer) {
  if (!bsc_layer_is_signal(layer)) {
    const size_t count = bsc_layer_count(layer), tail = layer->style.tail;
    const gboolean solid = bsc_canvas_pen(canvas, layer).dash == BSC_DASH_SOLID;
    const BscRect near = bsc_rect_grow(canvas->patch, bsc_layer_reach(layer, canvas->theme));
    stroke_rows(canvas, layer, (BscRows){tail && count > tail ? count - tail : 0, count},
                solid ? bsc_rect_intersect(near, canvas->frame->plot) : canvas->frame->plot);
    return;
  }
  BscRange part = part_of(canvas, layer);
  BscRows rows = bsc_layer_rows(layer, canvas->x->range, 0);
  double width = column_width(canvas, layer), length = width;
  if (rows.to > rows.from)
    length = fmax(x_at(canvas, layer, rows.to - 1) - x_at(canvas, layer, rows.from), width);
  size_t per_column = (size_t)((double)(rows.to - rows.from) * (width / length));
  if (per_column < 3) {
    BscRange values = {bsc_scale_value(canvas->x, part.low), bsc_scale_value(canvas->x, part.high)};
    stroke_rows(canvas, layer, bsc_layer_rows(layer, values, 1), canvas->frame->plot);
    return;
  }
  g_autoptr(GArray) columns = bsc_decimate(layer, canvas->x, width, part);
  if (!is_solid(canvas, layer, rows, per_column))
    stroke_columns(canvas, layer, columns);
  else if (is_crowded(canvas, layer))
    draw_plain_envelope(canvas, layer, columns);
  else
    draw_envelope(canvas, layer, columns);
}

static void draw_band_outline(const BscCanvas *canvas, BscLayer *layer) {
  const BscPen pen = bsc_canvas_outline_pen(canvas, layer);
  g_autoptr(GArray) columns =
      bsc_decimate(layer, canvas->x, column_width(canvas, layer), part_of(canvas, layer));
  for (int upper = 0; upper < 2; upper++) {
    BscPath path = bsc_path_begin(canvas->painter, canvas->frame->plot, pen);
    for (guint i = 0; i < columns->len; i++) {
      const BscPixelColumn *column = &g_array_index(columns, BscPixelColumn, i);
      bsc_path_add(&path, slice_of(canvas, layer, column).x,
                   bsc_scale_map(canvas->y, upper ? column->extent.high : column->extent.low));
      if (column->extent.gap)
        bsc_path_break(&path);
    }
    bsc_path_end(&path);
  }
}

void bsc_draw_band(const BscCanvas *canvas, BscLayer *layer) {
  if (!bsc_layer_is_signal(layer) || bsc_layer_count(layer) == 0)
    return;
  if (layer->style.outlined) {
    draw_band_outline(canvas, layer);
    return;
  }
  /* Many bands on top of each other must not turn into mud. */
  const BscChart *chart = canvas->frame->chart;
  double bands = 0;
  for (size_t i = 0; i < chart->layers->len; i++) {
    const BscLayer *other = bsc_chart_layer(chart, i);
    bands += other->kind == BSC_LAYER_BAND && other->x.values &&
             !bsc_view_state_is_hidden(canvas->layout->figure->state, other->style.key);
  }
  BscArea area = bsc_area_begin(canvas->painter, canvas->frame->plot,
                                bsc_canvas_color(canvas, layer, 0.24 / sqrt(fmax(bands, 1))));
  g_autoptr(GArray) columns =
      bsc_decimate(layer, canvas->x, column_width(canvas, layer), part_of(canvas, layer));
  for (guint i = 0; i < columns->len; i++) {
    const BscPixelColumn *column = &g_array_index(columns, BscPixelColumn, i);
    if (!bsc_extent_is_empty(&column->extent))
      bsc_area_add(&area, slice_of(canvas, layer, column).x,
                   bsc_scale_map_edge(canvas->y, column->extent.low),
                   bsc_scale_map_edge(canvas->y, column->extent.high));
    if (column->extent.gap)
      bsc_area_break(&area);
  }
  bsc_area_end(&area);
}

static void add_dot(const BscCanvas *canvas, GArray *dots, BscDot dot) {
  if (bsc_rect_contains(bsc_rect_grow(canvas->frame->plot, dot.radius), (BscPoint){dot.x, dot.y}))
    g_array_append_val(dots, dot);
}

static void paint_dots(const BscCanvas *canvas, const GArray *dots, BscRgba color) {
  if (dots->len)
    canvas->painter->dots(canvas->painter, &g_array_index(dots, BscDot, 0), dots->len, color);
}

void bsc_draw_dots(const BscCanvas *canvas, BscLayer *layer) {
  if (!bsc_layer_is_signal(layer)) {
    bsc_draw_cloud(canvas, layer);
    return;
  }
  size_t first = MIN(bsc_series_count(&layer->x), BSC_SPACING_ROWS);
  double spacing =
      first > 1 ? (x_at(canvas, layer, first - 1) - x_at(canvas, layer, 0)) / (double)(first - 1)
                : NAN;
  double radius =
      bsc_canvas_size(canvas, layer, fmax(fmin(1.4 * pow(spacing / canvas->pen, 0.25), 2.4), 1.15));

  g_autoptr(GArray) dots = g_array_new(FALSE, FALSE, sizeof(BscDot));
  g_autoptr(GArray) columns = bsc_decimate(
      layer, canvas->x, (is_crowded(canvas, layer) ? 2 : 1) * canvas->pen, part_of(canvas, layer));
  for (guint i = 0; i < columns->len; i++) {
    const BscPixelColumn *column = &g_array_index(columns, BscPixelColumn, i);
    size_t count = column->rows.to - column->rows.from, shown = count;
    if (count > DOTS_A_COLUMN) {
      BscSlice slice = slice_of(canvas, layer, column);
      add_dot(canvas, dots, (BscDot){slice.x, slice.top, radius});
      if (slice.bottom != slice.top)
        add_dot(canvas, dots, (BscDot){slice.x, slice.bottom, radius});
      shown = DOTS_A_COLUMN - 2;
    }
    for (size_t k = 0; k < shown; k++) {
      size_t row = column->rows.from + (2 * k + 1) * count / (2 * shown);
      add_dot(canvas, dots, (BscDot){x_at(canvas, layer, row), y_at(canvas, layer, row), radius});
    }
  }
  paint_dots(canvas, dots, bsc_canvas_color(canvas, layer, 0.7));
}

static double weight_at(const BscLayer *layer, size_t row) {
  double weight = layer->y2.values ? bsc_series_at(&layer->y2, row) : 1;
  return isfinite(weight) && weight > 0 ? weight : 0;
}

static gboolean in_view(const BscCanvas *canvas, const BscLayer *layer, size_t row) {
  double x = bsc_series_at(&layer->x, row), y = bsc_series_at(&layer->y, row);
  return x >= canvas->x->range.low && x <= canvas->x->range.high && y >= canvas->y->range.low &&
         y <= canvas->y->range.high;
}

void bsc_draw_cloud(const BscCanvas *canvas, BscLayer *layer) {
  size_t count = bsc_layer_count(layer), visible = 0;
  double total = 0;
  for (size_t row = 0; row < count; row++) {
    total += weight_at(layer, row);
    visible += (size_t)in_view(canvas, layer, row);
  }
  double share = fmin(1, CLOUD_SAMPLE / fmax((double)visible, 1)), owed = 0.5;
  double drawn = fmax(share * (double)visible, 1);
  double usual = bsc_canvas_size(canvas, layer, CLAMP(7 / pow(drawn, 0.17), 1.2, 3));
  g_autoptr(GArray) dots = g_array_sized_new(FALSE, FALSE, sizeof(BscDot), (guint)drawn);
  for (size_t row = 0; row < count; row++) {
    if (!in_view(canvas, layer, row))
      continue;
    double part = total > 0 ? weight_at(layer, row) / total : 0;
    owed += share;
    if (owed >= 1)
      owed -= 1;
    else if (part * CLOUD_HEAVY < 1)
      continue;
    double radius = CLAMP(usual * sqrt(part * (double)count), 0.7 * canvas->pen, 5 * usual);
    add_dot(canvas, dots, (BscDot){x_at(canvas, layer, row), y_at(canvas, layer, row), radius});
  }
  paint_dots(canvas, dots, bsc_canvas_color(canvas, layer, CLAMP(20 / sqrt(drawn), 0.2, 0.65)));
}
