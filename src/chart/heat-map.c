#include "chart/heat-map.h"

#include "chart/canvas.h"

BscCells bsc_heat_map_cells(const BscChartFrame *frame, const BscLayer *layer, BscAxisId axis) {
  const BscGrid *grid = &layer->grid;
  gboolean x = axis == BSC_AXIS_X;
  double start = bsc_scale_map(&frame->scales[axis], x ? grid->left : grid->bottom);
  double end = bsc_scale_map(&frame->scales[axis], x ? grid->right : grid->top);
  size_t count = x ? grid->columns : grid->rows;
  return (BscCells){start, (end - start) / (double)count, count};
}

double bsc_heat_map_value(const BscLayer *layer, double column, double row) {
  if (!(column >= 0 && column < (double)layer->grid.columns && row >= 0 &&
        row < (double)layer->grid.rows))
    return NAN;
  size_t index = (size_t)column * layer->grid.rows + (size_t)row;
  return index < bsc_series_count(&layer->y) ? bsc_series_at(&layer->y, index) : NAN;
}

/* The stretch of one axis that the image covers. */
typedef struct {
  double start, length;
  int pixels;
} Strip;

/* One pixel a cell, unless cells are finer than the painter's detail or larger than the chart. */
static Strip choose_strip(const BscCanvas *canvas, BscCells cells, const BscScale *scale) {
  double a = (scale->start - cells.start) / cells.step, b = (scale->end - cells.start) / cells.step;
  double from = fmax(floor(fmin(a, b) + 1e-6), 0);
  double to = fmin(ceil(fmax(a, b) - 1e-6), (double)cells.count);
  if (!isfinite(a + b) || from >= to)
    return (Strip){0};
  double length = fabs(scale->end - scale->start);
  double detail = fmin(ceil(length * canvas->painter->resolution), 2048);
  if (fabs(cells.step) > length)
    return (Strip){fmin(scale->start, scale->end), length, (int)detail};
  return (Strip){cells.start + cells.step * (cells.step > 0 ? from : to),
                 fabs(cells.step) * (to - from), (int)fmin(to - from, detail)};
}

static double cell_at(BscCells cells, Strip strip, int pixel) {
  return (strip.start + strip.length * (pixel + 0.5) / strip.pixels - cells.start) / cells.step;
}

void bsc_draw_heat_map(const BscCanvas *canvas, BscLayer *layer) {
  BscCells columns = bsc_heat_map_cells(canvas->frame, layer, BSC_AXIS_X);
  BscCells rows = bsc_heat_map_cells(canvas->frame, layer, BSC_AXIS_Y);
  Strip x = choose_strip(canvas, columns, canvas->x), y = choose_strip(canvas, rows, canvas->y);
  if (x.pixels < 1 || y.pixels < 1)
    return;
  const BscScale *bar = &canvas->frame->scales[BSC_AXIS_COLOR];
  BscScale level = bsc_scale_make(bar->range, bar->log, 0, 1);
  g_autofree guint32 *pixels = g_new(guint32, (size_t)x.pixels * (size_t)y.pixels);
  for (int i = 0; i < x.pixels; i++) {
    double column = cell_at(columns, x, i);
    for (int j = 0; j < y.pixels; j++) {
      double value = bsc_heat_map_value(layer, column, cell_at(rows, y, j));
      pixels[j * x.pixels + i] = isfinite(value) ? bsc_color_ramp(canvas->theme, layer->style.color,
                                                                  bsc_scale_map_edge(&level, value))
                                                 : 0;
    }
  }
  canvas->painter->image(canvas->painter, (BscRect){x.start, y.start, x.length, y.length},
                         &(BscImage){pixels, x.pixels, y.pixels});
}
