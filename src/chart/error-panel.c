#include "chart/error-panel.h"

#include "base/error.h"
#include "chart/autoscale.h"

enum { WINDOWS = 20 };

static const double panel_weight = .62;

/* Pinned runs and earlier trials are ghosts, and may be of another record. */
static gboolean is_estimate(const BscLayer *layer) {
  return (layer->kind == BSC_LAYER_LINE || layer->kind == BSC_LAYER_BAND) &&
         layer->style.color >= BSC_COLOR_SERIES && layer->style.opacity >= 1;
}

gboolean bsc_chart_has_errors(const BscChart *chart) {
  for (size_t i = 0; chart->reference.values && i < chart->layers->len; i++)
    if (is_estimate(bsc_chart_layer(chart, i)))
      return TRUE;
  return FALSE;
}

static double *differences(const BscChart *chart, const BscLayer *line, size_t count) {
  double *values = g_new(double, count + 1);
  for (size_t row = 0; row < count; row++) {
    values[row] = bsc_series_at(&line->y, row) - bsc_series_at(&chart->reference, row);
    if (chart->period > 0)
      values[row] = remainder(values[row], chart->period);
  }
  return values;
}

/* Each window is the end of one block and the start of the next. Sums that are never subtracted
 * keep a small error exact after a large one. */
static double *running_rms(const double *errors, size_t count, size_t half) {
  const size_t block = MAX(2 * half + 1, 1), padded = count + 2 * half;
  typedef struct {
    double squares, samples;
  } Sum;
  g_autofree Sum *since = g_new0(Sum, padded), *until = g_new0(Sum, padded);
  for (size_t row = 0; row < count; row++)
    if (!isnan(errors[row]))
      since[row + half] = until[row + half] = (Sum){errors[row] * errors[row], 1};
  for (size_t i = 1; i < padded; i++) {
    const size_t back = padded - 1 - i;
    if (i % block != 0)
      since[i] =
          (Sum){since[i].squares + since[i - 1].squares, since[i].samples + since[i - 1].samples};
    if ((back + 1) % block != 0)
      until[back] = (Sum){until[back].squares + until[back + 1].squares,
                          until[back].samples + until[back + 1].samples};
  }
  double *rms = g_new(double, count + 1);
  for (size_t row = 0; row < count; row++) {
    const Sum first = until[row], second = row % block != 0 ? since[row + 2 * half] : (Sum){0};
    rms[row] = sqrt((first.squares + second.squares) / (first.samples + second.samples));
  }
  return rms;
}

static void add_line(BscChart *panel, const BscChart *chart, const BscLayer *line, BscRange shown,
                     gboolean running) {
  const size_t count = MIN(bsc_layer_count(line), bsc_series_count(&chart->reference));
  g_autofree double *errors = differences(chart, line, count);
  const BscRows rows = bsc_layer_rows(line, shown, 0);
  g_autofree double *rms =
      running ? running_rms(errors, count, (rows.to - rows.from) / WINDOWS / 2) : NULL;
  BscStyle style = line->style;
  if (!running) {
    style.width = .7;
    style.dash = BSC_DASH_SOLID;
  }
  bsc_chart_line(panel, line->x, bsc_values(running ? rms : errors, count), &style);
}

/* About zero instead of about the estimate, so that it is the error that should stay within it. */
static void add_band(BscChart *panel, const BscLayer *band) {
  static const double zero = 0;
  if (band->y_extents.deviations > 0)
    bsc_chart_band(panel, band->x, bsc_series_strided(band->y2.feed, &zero, 0), band->y2,
                   band->y_extents.deviations, &band->style);
}

/* Errors that start at nothing, in a system at rest, would stretch the axis over empty decades. */
static void choose_scale(const BscFigure *figure, BscChart *panel, BscRange shown) {
  enum { PIECES = 10 };
  const double step = (shown.high - shown.low) / PIECES;
  BscExtent later = BSC_NO_EXTENT, all = BSC_NO_EXTENT;
  for (size_t i = 0; i < panel->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(panel, i);
    if (layer->style.unscaled || bsc_view_state_is_hidden(figure->state, layer->style.key))
      continue;
    const BscRows rows = bsc_layer_rows(layer, shown, 0);
    const size_t settled = bsc_layer_rows(layer, (BscRange){shown.low + step, shown.high}, 0).from;
    const BscExtent own = bsc_pyramid_extent(&layer->y_extents, rows.from, rows.to);
    const BscExtent own_later = bsc_pyramid_extent(&layer->y_extents, settled, rows.to);
    bsc_extent_join(&all, &own);
    bsc_extent_join(&later, &own_later);
  }
  const gboolean log = all.high > 100 * later.least_positive;
  bsc_chart_log(panel, BSC_AXIS_Y, log);
  bsc_chart_range(panel, BSC_AXIS_Y, log ? fmax(later.least_positive / 1.3, all.high * 1e-6) : 0,
                  NAN);
}

static void fill_panel(const BscFigure *figure, BscChart *panel, const BscChart *chart,
                       gboolean running) {
  const BscAxis *axis = &chart->axes[BSC_AXIS_Y];
  const BscRange shown = bsc_autoscale_x(figure, chart);
  bsc_chart_time_axis(panel);
  bsc_chart_axis(panel, BSC_AXIS_Y, running ? _("RMSE") : _("Error"), axis->unit);
  for (size_t i = 0; i < chart->layers->len; i++) {
    const BscLayer *layer = bsc_chart_layer(chart, i);
    if (is_estimate(layer) && layer->kind == BSC_LAYER_LINE)
      add_line(panel, chart, layer, shown, running);
    else if (is_estimate(layer) && !running)
      add_band(panel, layer);
  }
  if (running)
    choose_scale(figure, panel, shown);
}

void bsc_figure_add_error_panels(BscFigure *figure, gboolean running) {
  const size_t count = bsc_figure_count(figure);
  size_t rows = 0;
  for (size_t i = 0; i < count; i++)
    rows = MAX(rows, bsc_figure_chart(figure, i)->row + bsc_figure_chart(figure, i)->rows);
  /* From the bottom up, so that the rows above keep their numbers. */
  for (size_t below = rows; below > 0; below--) {
    gboolean inserted = FALSE;
    for (size_t i = 0; i < count; i++) {
      const BscChart *chart = bsc_figure_chart(figure, i);
      if (chart->row + chart->rows != below || !bsc_chart_has_errors(chart))
        continue;
      if (!inserted)
        bsc_figure_insert_row(figure, below, panel_weight);
      inserted = TRUE;
      g_autofree char *id = g_strconcat("error/", chart->id, NULL);
      BscChart *panel = bsc_figure_add(figure, id, below, chart->column);
      bsc_chart_cells(panel, 1, chart->columns);
      panel->subordinate = TRUE;
      fill_panel(figure, panel, chart, running);
    }
  }
}
