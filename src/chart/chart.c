#include "chart/description.h"

#include "base/error.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

enum { ELLIPSE_SIDES = 96 };

static void free_layer(gpointer data) {
  BscLayer *layer = data;
  bsc_series_release(&layer->x);
  bsc_series_release(&layer->y);
  bsc_series_release(&layer->x2);
  bsc_series_release(&layer->y2);
  bsc_series_release(&layer->shades[0]);
  bsc_series_release(&layer->shades[1]);
  bsc_pyramid_clear(&layer->x_extents);
  bsc_pyramid_clear(&layer->y_extents);
  g_free((char *)layer->style.label);
  g_free((char *)layer->style.key);
  g_free(layer->text);
  g_free(layer);
}

static void revise(BscChart *chart) {
  static int revisions;
  chart->revision = (guint)g_atomic_int_add(&revisions, 1);
}

BscChart *bsc_chart_new(const char *id, size_t row, size_t column) {
  BscChart *chart = g_new(BscChart, 1);
  *chart = (BscChart){.id = g_strdup(id), .row = row, .column = column, .rows = 1, .columns = 1};
  for (size_t i = 0; i < G_N_ELEMENTS(chart->axes); i++)
    chart->axes[i].fixed = (BscRange){NAN, NAN};
  chart->layers = g_ptr_array_new_with_free_func(free_layer);
  revise(chart);
  return chart;
}

void bsc_chart_free(BscChart *chart) {
  for (size_t i = 0; i < G_N_ELEMENTS(chart->axes); i++) {
    g_free(chart->axes[i].label);
    g_free(chart->axes[i].unit);
    g_free(chart->axes[i].link);
    g_strfreev(chart->axes[i].categories);
  }
  g_ptr_array_unref(chart->layers);
  bsc_series_release(&chart->reference);
  g_free(chart->id);
  g_free(chart->title);
  g_free(chart->message);
  g_free(chart);
}

static char *copy_text(const char *text) {
  return text && *text ? g_strdup(text) : NULL;
}

static void replace_text(char **field, const char *text) {
  g_free(*field);
  *field = copy_text(text);
}

const char *bsc_chart_id(const BscChart *chart) {
  return chart->id;
}

void bsc_chart_title(BscChart *chart, const char *title) {
  revise(chart);
  replace_text(&chart->title, title);
}

void bsc_chart_message(BscChart *chart, const char *message) {
  revise(chart);
  replace_text(&chart->message, message);
}

void bsc_chart_cells(BscChart *chart, size_t rows, size_t columns) {
  revise(chart);
  chart->rows = MAX(rows, 1);
  chart->columns = MAX(columns, 1);
}

void bsc_chart_clear(BscChart *chart) {
  revise(chart);
  g_ptr_array_set_size(chart->layers, 0);
}

void bsc_chart_axis(BscChart *chart, BscAxisId axis, const char *label, const char *unit) {
  revise(chart);
  replace_text(&chart->axes[axis].label, label);
  replace_text(&chart->axes[axis].unit, unit);
}

void bsc_chart_log(BscChart *chart, BscAxisId axis, gboolean log) {
  revise(chart);
  chart->axes[axis].log = log != FALSE;
}

void bsc_chart_range(BscChart *chart, BscAxisId axis, double low, double high) {
  revise(chart);
  chart->axes[axis].fixed = (BscRange){low, high};
}

void bsc_chart_categories(BscChart *chart, BscAxisId axis, const char *const *names) {
  revise(chart);
  g_strfreev(chart->axes[axis].categories);
  chart->axes[axis].categories = g_strdupv((char **)names);
}

void bsc_chart_link(BscChart *chart, BscAxisId axis, const char *key) {
  revise(chart);
  replace_text(&chart->axes[axis].link, key);
}

void bsc_chart_bare(BscChart *chart, BscAxisId axis) {
  revise(chart);
  chart->axes[axis].bare = TRUE;
}

void bsc_chart_to_scale(BscChart *chart) {
  revise(chart);
  chart->to_scale = TRUE;
}

void bsc_chart_time_axis(BscChart *chart) {
  bsc_chart_axis(chart, BSC_AXIS_X, _("Time"), "s");
  chart->timed = TRUE;
}

static BscLayer *add_layer(BscChart *chart, BscLayerKind kind, BscSeries x, BscSeries y,
                           const BscStyle *style) {
  revise(chart);
  BscLayer *layer = g_new0(BscLayer, 1);
  layer->kind = kind;
  if (style) {
    layer->style = *style;
    layer->style.label = copy_text(style->label);
    layer->style.key = copy_text(style->key ? style->key : style->label);
  }
  if (layer->style.opacity <= 0)
    layer->style.opacity = 1;
  layer->x = bsc_series_hold(x);
  layer->y = bsc_series_hold(y);
  layer->x_extents.first = &layer->x;
  layer->y_extents.first = &layer->y;
  g_ptr_array_add(chart->layers, layer);
  return layer;
}

void bsc_chart_copy(BscChart *chart, const BscChart *original) {
  bsc_chart_title(chart, original->title);
  bsc_chart_message(chart, original->message);
  bsc_chart_reference(chart, original->reference, original->period);
  chart->timed = original->timed;
  chart->to_scale = original->to_scale;
  for (BscAxisId id = BSC_AXIS_X; id <= BSC_AXIS_COLOR; id++) {
    const BscAxis *axis = &original->axes[id];
    bsc_chart_axis(chart, id, axis->label, axis->unit);
    bsc_chart_categories(chart, id, (const char *const *)axis->categories);
    bsc_chart_log(chart, id, axis->log);
    bsc_chart_range(chart, id, axis->fixed.low, axis->fixed.high);
  }
  for (size_t i = 0; i < original->layers->len; i++) {
    const BscLayer *old = bsc_chart_layer(original, i);
    BscLayer *layer = add_layer(chart, old->kind, old->x, old->y, &old->style);
    layer->x2 = bsc_series_hold(old->x2);
    layer->y2 = bsc_series_hold(old->y2);
    layer->shades[0] = bsc_series_hold(old->shades[0]);
    layer->shades[1] = bsc_series_hold(old->shades[1]);
    layer->axis = old->axis;
    layer->width = old->width;
    layer->grid = old->grid;
    layer->text = g_strdup(old->text);
    layer->x_extents.second = old->x_extents.second ? &layer->x2 : NULL;
    layer->y_extents.second = old->y_extents.second ? &layer->y2 : NULL;
    layer->y_extents.deviations = old->y_extents.deviations;
  }
}

void bsc_chart_reference(BscChart *chart, BscSeries reference, double period) {
  bsc_series_release(&chart->reference);
  chart->reference = bsc_series_hold(reference);
  chart->period = period;
}

void bsc_chart_line(BscChart *chart, BscSeries x, BscSeries y, const BscStyle *style) {
  add_layer(chart, BSC_LAYER_LINE, x, y, style);
}

void bsc_chart_band(BscChart *chart, BscSeries x, BscSeries mean, BscSeries sd, double deviations,
                    const BscStyle *style) {
  BscLayer *layer = add_layer(chart, BSC_LAYER_BAND, x, mean, style);
  layer->y2 = bsc_series_hold(sd);
  layer->y_extents.second = &layer->y2;
  layer->y_extents.deviations = deviations;
}

void bsc_chart_between(BscChart *chart, BscSeries x, BscSeries low, BscSeries high,
                       const BscStyle *style) {
  bsc_chart_band(chart, x, low, high, 0, style);
}

void bsc_chart_dots(BscChart *chart, BscSeries x, BscSeries y, const BscStyle *style) {
  add_layer(chart, BSC_LAYER_DOTS, x, y, style);
}

void bsc_chart_cloud(BscChart *chart, BscSeries x, BscSeries y, BscSeries weight,
                     const BscStyle *style) {
  add_layer(chart, BSC_LAYER_CLOUD, x, y, style)->y2 = bsc_series_hold(weight);
}

void bsc_chart_markers(BscChart *chart, BscSeries x, BscSeries y, const BscStyle *style) {
  add_layer(chart, BSC_LAYER_MARKERS, x, y, style);
}

void bsc_chart_ellipse(BscChart *chart, double x, double y, double variance_x, double covariance,
                       double variance_y, double deviations, const BscStyle *style) {
  /* The Cholesky factor on a circle. Points i and SIDES − i share their x, which the fill uses. */
  double l11 = sqrt(variance_x), l21 = l11 > 0 ? covariance / l11 : 0;
  double l22 = isnan(variance_y) ? NAN : sqrt(fmax(variance_y - l21 * l21, 0));
  double xs[ELLIPSE_SIDES + 1], ys[ELLIPSE_SIDES + 1];
  for (int i = 0; i <= ELLIPSE_SIDES; i++) {
    double angle = 2 * G_PI * i / ELLIPSE_SIDES;
    xs[i] = x - deviations * l11 * cos(angle);
    ys[i] = y - deviations * (l21 * cos(angle) + l22 * sin(angle));
  }
  add_layer(chart, BSC_LAYER_ELLIPSE, bsc_values(xs, G_N_ELEMENTS(xs)),
            bsc_values(ys, G_N_ELEMENTS(ys)), style);
}

void bsc_chart_rule(BscChart *chart, BscAxisId axis, double value, const BscStyle *style) {
  add_layer(chart, BSC_LAYER_RULE, BSC_VALUE(value), BSC_NO_SERIES, style)->axis = axis;
}

void bsc_chart_span(BscChart *chart, BscAxisId axis, double from, double to,
                    const BscStyle *style) {
  const double ends[] = {from, to};
  add_layer(chart, BSC_LAYER_SPAN, bsc_values(ends, 2), BSC_NO_SERIES, style)->axis = axis;
}

void bsc_chart_events(BscChart *chart, BscSeries x, BscSeries flag, const BscStyle *style) {
  add_layer(chart, BSC_LAYER_EVENTS, x, BSC_NO_SERIES, style)->y2 = bsc_series_hold(flag);
}

void bsc_chart_bars(BscChart *chart, BscAxisId axis, BscSeries position, BscSeries length,
                    double width, const BscStyle *style) {
  BscLayer *layer = add_layer(chart, BSC_LAYER_BARS, position, length, style);
  layer->axis = axis;
  layer->width = width;
}

void bsc_chart_histogram(BscChart *chart, BscAxisId axis, BscSeries values, BscSeries weight,
                         const BscStyle *style) {
  BscLayer *layer = add_layer(chart, BSC_LAYER_HISTOGRAM, values, BSC_NO_SERIES, style);
  layer->axis = axis;
  layer->y2 = bsc_series_hold(weight);
}

void bsc_chart_box(BscChart *chart, double x, BscSeries samples, const BscStyle *style) {
  size_t total = bsc_series_count(&samples), count = 0, used = 0;
  g_autofree double *rows = g_new(double, BSC_BOX_OUTLIERS + total);
  double *sorted = rows + BSC_BOX_OUTLIERS;
  for (size_t i = 0; i < total; i++)
    if (isfinite(bsc_series_at(&samples, i)))
      sorted[count++] = bsc_series_at(&samples, i);
  if (count) {
    gsl_sort(sorted, 1, count);
    for (int quarter = BSC_BOX_Q1; quarter <= BSC_BOX_Q3; quarter++)
      rows[quarter] = gsl_stats_quantile_from_sorted_data(sorted, 1, count, quarter / 4.0);
    double reach = 1.5 * (rows[BSC_BOX_Q3] - rows[BSC_BOX_Q1]);
    rows[BSC_BOX_LOW] = rows[BSC_BOX_Q1];
    rows[BSC_BOX_HIGH] = rows[BSC_BOX_Q3];
    used = BSC_BOX_OUTLIERS;
    for (size_t i = 0; i < count; i++) {
      if (sorted[i] < rows[BSC_BOX_Q1] - reach || sorted[i] > rows[BSC_BOX_Q3] + reach) {
        rows[used++] = sorted[i];
      } else {
        rows[BSC_BOX_LOW] = fmin(rows[BSC_BOX_LOW], sorted[i]);
        rows[BSC_BOX_HIGH] = fmax(rows[BSC_BOX_HIGH], sorted[i]);
      }
    }
  }
  add_layer(chart, BSC_LAYER_BOX, (BscSeries){&x, 0, used, NULL}, bsc_values(rows, used), style);
}

void bsc_chart_heat_map(BscChart *chart, BscSeries values, BscGrid grid, const BscStyle *style) {
  add_layer(chart, BSC_LAYER_HEAT_MAP, BSC_NO_SERIES, values, style)->grid = grid;
}

void bsc_chart_segments(BscChart *chart, BscSeries from_x, BscSeries from_y, BscSeries to_x,
                        BscSeries to_y, const BscStyle *style) {
  BscLayer *layer = add_layer(chart, BSC_LAYER_SEGMENTS, from_x, from_y, style);
  layer->x2 = bsc_series_hold(to_x);
  layer->y2 = bsc_series_hold(to_y);
  layer->x_extents.second = &layer->x2;
  layer->y_extents.second = &layer->y2;
}

void bsc_chart_shaded(BscChart *chart, const BscSeries ends[4], BscSeries left, BscSeries right,
                      const BscStyle *style) {
  bsc_chart_segments(chart, ends[0], ends[1], ends[2], ends[3], style);
  BscLayer *layer = bsc_chart_layer(chart, chart->layers->len - 1);
  layer->kind = BSC_LAYER_SHADED;
  layer->shades[0] = bsc_series_hold(left);
  layer->shades[1] = bsc_series_hold(right);
}

void bsc_chart_text(BscChart *chart, double x, double y, const char *text, const BscStyle *style) {
  add_layer(chart, BSC_LAYER_TEXT, BSC_VALUE(x), BSC_VALUE(y), style)->text = g_strdup(text);
}

void bsc_chart_name(BscChart *chart, double x, double y, const char *text, BscSeries bearings,
                    const BscStyle *style) {
  BscLayer *layer = add_layer(chart, BSC_LAYER_NAME, BSC_VALUE(x), BSC_VALUE(y), style);
  layer->text = g_strdup(text);
  layer->y2 = bsc_series_hold(bearings);
}
