#include "chart/samples.h"

#include <math.h>

static double normal(GRand *random) {
  return sqrt(-2 * log(1 - g_rand_double(random))) * cos(2 * G_PI * g_rand_double(random));
}

static double *new_column(GPtrArray *columns, size_t rows) {
  g_ptr_array_add(columns, g_new0(double, rows));
  return columns->pdata[columns->len - 1];
}

BscFigure *sample_states(size_t masses, size_t filters, size_t rows, BscFeed **progress) {
  static const char *const names[] = {"UKF", "PF", "SPPF", "GMSPPF", "RBPF"};
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  GPtrArray *columns = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(BscFeed) record = bsc_feed_new(columns, (GDestroyNotify)g_ptr_array_unref, rows);
  *progress = bsc_feed_new(g_ptr_array_ref(columns), (GDestroyNotify)g_ptr_array_unref, rows);
  double *times = new_column(columns, rows);
  for (size_t i = 0; i < rows; i++)
    times[i] = 10.0 * (double)i / (double)(rows - 1);
  BscSeries t = bsc_series(record, times);

  BscFigure *figure = bsc_figure_new(NULL);
  for (size_t c = 0; c < 2 * masses; c++) {
    g_autofree char *id = g_strdup_printf(c % 2 ? "u̇%zu" : "u%zu", c / 2 + 1);
    g_autofree char *symbol = bsc_label_symbol(id);
    BscChart *chart = bsc_figure_add(figure, id, c / 2, c % 2);
    bsc_chart_time_axis(chart);
    bsc_chart_axis(chart, BSC_AXIS_Y, symbol, c % 2 ? "m/s" : "m");
    double size = c % 2 ? 0.03 : 0.003, phase = (double)c;
    double *truth = new_column(columns, rows), *measured = new_column(columns, rows);
    for (size_t i = 0; i < rows; i++) {
      truth[i] = size * (sin(7 * times[i] + phase) * sin(0.6 * times[i] + 0.3) +
                         0.35 * sin(19 * times[i] + 2 * phase));
      measured[i] = truth[i] + 0.12 * size * normal(random);
    }
    bsc_chart_dots(chart, t, bsc_series(record, measured),
                   c == 4 ? BSC_STYLE(.label = "Held out", .color = BSC_COLOR_HELD_OUT)
                          : BSC_STYLE(.label = "Measured", .color = BSC_COLOR_MEASUREMENT));
    bsc_chart_line(chart, t, bsc_series(record, truth), BSC_STYLE(.label = "Truth"));
    for (size_t f = 0; f < filters; f++) {
      double *mean = new_column(columns, rows), *sd = new_column(columns, rows), miss = size;
      for (size_t i = 0; i < rows; i++) {
        miss = 0.96 * miss + 0.015 * size * normal(random);
        mean[i] = truth[i] + miss;
        sd[i] = size * (0.07 + 0.015 * (double)f + 300 * exp(-40 * times[i]));
      }
      const BscStyle *style = BSC_STYLE(.label = names[f % 5], .color = bsc_color_series(f));
      bsc_chart_band(chart, t, bsc_series(*progress, mean), bsc_series(*progress, sd), 2, style);
      bsc_chart_line(chart, t, bsc_series(*progress, mean), style);
    }
  }
  return figure;
}

static void add_cloud(BscChart *chart, GRand *random) {
  enum { COUNT = 1500 };
  double x[COUNT], y[COUNT], weight[COUNT];
  for (size_t i = 0; i < COUNT; i++) {
    double a = normal(random), b = normal(random);
    x[i] = 0.002 * a;
    y[i] = 2e9 + 1e8 * (0.6 * a + 0.8 * b);
    weight[i] = exp(-(a - 0.5) * (a - 0.5));
  }
  bsc_chart_title(chart, "Particles");
  bsc_chart_axis(chart, BSC_AXIS_X, BSC_ITALIC("u") BSC_SUB("1"), "m");
  bsc_chart_axis(chart, BSC_AXIS_Y, BSC_ITALIC("k") BSC_SUB("c"), "N/m³");
  const BscStyle *pf = BSC_STYLE(.label = "PF", .color = bsc_color_series(1));
  const BscStyle *ukf = BSC_STYLE(.label = "UKF", .color = bsc_color_series(0));
  BscSeries weights = bsc_values(weight, COUNT);
  bsc_chart_cloud(chart, bsc_values(x, COUNT), bsc_values(y, COUNT), weights, pf);
  bsc_chart_histogram(chart, BSC_AXIS_X, bsc_values(x, COUNT), weights, pf);
  bsc_chart_histogram(chart, BSC_AXIS_Y, bsc_values(y, COUNT), weights, pf);
  bsc_chart_ellipse(chart, 0, 2e9, 4e-6, 1.2e5, 1e16, 2, ukf);
  bsc_chart_markers(chart, bsc_values(x, 5), bsc_values(y, 5), ukf);
  bsc_chart_markers(chart, BSC_VALUE(0.001), BSC_VALUE(2.02e9),
                    BSC_STYLE(.label = "Truth", .marker = BSC_MARKER_CROSS));
  bsc_chart_segments(chart, BSC_VALUE(-0.004), BSC_VALUE(2.25e9), BSC_VALUE(-0.001),
                     BSC_VALUE(2.1e9), BSC_STYLE(.arrow = TRUE));
  bsc_chart_text(chart, -0.005, 2.25e9, "<b>R&D</b>", NULL);
}

static void add_map(BscChart *chart) {
  enum { SIDE = 24 };
  double cells[SIDE * SIDE];
  for (int i = 0; i < SIDE; i++)
    for (int j = 0; j < SIDE; j++)
      cells[i * SIDE + j] = i + j < 5 ? NAN : 1 + pow(i - 14, 2) / 4 + pow(j - i + 3, 2) / 3;
  bsc_chart_title(chart, "Held-out error");
  bsc_chart_axis(chart, BSC_AXIS_X, BSC_ITALIC("Q"), "m²");
  bsc_chart_axis(chart, BSC_AXIS_Y, BSC_ITALIC("R"), "m²/s⁴");
  bsc_chart_axis(chart, BSC_AXIS_COLOR, "Error", "%");
  for (BscAxisId axis = BSC_AXIS_X; axis <= BSC_AXIS_COLOR; axis++)
    bsc_chart_log(chart, axis, TRUE);
  bsc_chart_heat_map(chart, bsc_values(cells, G_N_ELEMENTS(cells)),
                     (BscGrid){SIDE, SIDE, 1e-12, 1e-6, 1e-6, 1e-2}, NULL);
  bsc_chart_markers(chart, BSC_VALUE(1e-8), BSC_VALUE(1e-3), BSC_STYLE(.marker = BSC_MARKER_RING));
}

static void add_sample_size(BscChart *chart, GRand *random) {
  enum { COUNT = 300 };
  double t[COUNT], size[COUNT], resampled[COUNT], now = 1000;
  for (size_t i = 0; i < COUNT; i++) {
    now *= 1 - 0.12 * g_rand_double(random);
    t[i] = 0.01 * (double)i;
    size[i] = i > 180 && i < 200 ? NAN : now;
    resampled[i] = now < 500;
    now = now < 500 ? 1000 : now;
  }
  bsc_chart_time_axis(chart);
  bsc_chart_axis(chart, BSC_AXIS_Y, "ESS", NULL);
  bsc_chart_range(chart, BSC_AXIS_Y, 0, NAN);
  const BscStyle *pf = BSC_STYLE(.label = "PF", .color = bsc_color_series(1));
  bsc_chart_line(chart, bsc_values(t, COUNT), bsc_values(size, COUNT), pf);
  bsc_chart_events(chart, bsc_values(t, COUNT), bsc_values(resampled, COUNT), pf);
  bsc_chart_span(chart, BSC_AXIS_X, 1.8, 2, BSC_STYLE(.color = BSC_COLOR_WARNING));
  bsc_chart_rule(
      chart, BSC_AXIS_Y, 500,
      BSC_STYLE(.label = "Threshold", .color = BSC_COLOR_MUTED, .dash = BSC_DASH_DASHED));
}

static void add_study(BscChart *boxes, BscChart *bars, GRand *random) {
  static const char *const names[] = {"UKF", "PF", "SPPF", NULL};
  bsc_chart_categories(boxes, BSC_AXIS_X, names);
  bsc_chart_axis(boxes, BSC_AXIS_Y, "Error", "%");
  bsc_chart_categories(bars, BSC_AXIS_Y, names);
  bsc_chart_axis(bars, BSC_AXIS_X, "Time", "s");
  for (size_t f = 0; names[f]; f++) {
    double errors[40], at = (double)f;
    for (size_t i = 0; i < G_N_ELEMENTS(errors); i++)
      errors[i] = (1 + at) * exp(0.3 * normal(random));
    const BscStyle *style = BSC_STYLE(.label = names[f], .color = bsc_color_series(f));
    bsc_chart_box(boxes, at, bsc_values(errors, G_N_ELEMENTS(errors)), style);
    bsc_chart_bars(bars, BSC_AXIS_Y, BSC_VALUE(at), BSC_VALUE(0.004 + 0.01 * at), 0.6, style);
  }
}

BscFigure *sample_gallery(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(2);
  BscFigure *figure = bsc_figure_new("Every layer");
  BscChart *cloud = bsc_figure_add(figure, "cloud", 0, 0);
  bsc_chart_cells(cloud, 2, 1);
  add_cloud(cloud, random);
  add_map(bsc_figure_add(figure, "map", 0, 1));
  add_sample_size(bsc_figure_add(figure, "ess", 1, 1), random);
  BscChart *boxes = bsc_figure_add(figure, "boxes", 2, 0);
  add_study(boxes, bsc_figure_add(figure, "bars", 2, 1), random);
  BscChart *empty = bsc_figure_add(figure, "empty", 0, 2);
  bsc_chart_cells(empty, 3, 1);
  bsc_figure_column_weight(figure, 2, 0.4);
  bsc_chart_message(empty, "Tick a parameter as unknown to see it converge.");
  return figure;
}

double image_mismatch(cairo_surface_t *a, cairo_surface_t *b, BscRect rect, int scale) {
  int stride = cairo_image_surface_get_stride(a);
  g_assert_cmpint(cairo_image_surface_get_stride(b), ==, stride);
  double wrong = 0;
  for (int y = (int)rect.y * scale; y < (int)(rect.y + rect.height) * scale; y++) {
    for (int x = (int)rect.x * scale; x < (int)(rect.x + rect.width) * scale; x++) {
      const unsigned char *p = cairo_image_surface_get_data(a) + y * stride + 4 * x;
      const unsigned char *q = cairo_image_surface_get_data(b) + y * stride + 4 * x;
      wrong += abs(p[0] - q[0]) > 64 || abs(p[1] - q[1]) > 64 || abs(p[2] - q[2]) > 64;
    }
  }
  return wrong / (rect.width * rect.height * scale * scale);
}
