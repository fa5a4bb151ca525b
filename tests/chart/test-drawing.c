/* Decimation, layout, patches and readouts. */
#include "chart/decimate.h"
#include "chart/draw.h"
#include "chart/readout.h"
#include "chart/samples.h"

static const BscPage page = {800, 400, {BSC_THEME_LIGHT, 1}};
static BscTypesetter *typesetter;

static cairo_surface_t *draw(const BscLayout *layout) {
  cairo_surface_t *image = bsc_page_surface_new(&layout->page, 1);
  bsc_draw_to_surface(layout, typesetter, 1, NULL, image);
  return image;
}

static void assert_extent(BscExtent extent, const double *values, BscRows rows) {
  double low = INFINITY, high = -INFINITY;
  gboolean gap = FALSE;
  for (size_t i = rows.from; i < rows.to; i++) {
    low = fmin(low, values[i]);
    high = fmax(high, values[i]);
    gap |= isnan(values[i]) != 0;
  }
  g_assert_true(extent.low == low && extent.high == high && extent.gap == gap);
}

static void test_decimation(void) {
  enum { ROWS = 30000 };
  static double x[ROWS], y[ROWS];
  g_autoptr(BscFeed) feed = bsc_feed_new(NULL, NULL, 0);
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  BscChart *chart = bsc_figure_add(figure, "a", 0, 0);
  bsc_chart_line(chart, bsc_series(feed, x), bsc_series(feed, y), NULL);
  for (int trial = 0; trial < 60; trial++) {
    for (size_t i = 0; trial % 20 == 0 && i < ROWS; i++) {
      x[i] = (i ? x[i - 1] : 0) + g_test_rand_double_range(0, i % 5000 ? 2 : 500);
      y[i] = g_test_rand_int_range(0, 700) ? g_test_rand_double_range(-1, 1) : NAN;
      bsc_feed_touch(feed);
    }
    size_t count = (size_t)g_test_rand_int_range(1, ROWS);
    bsc_feed_set_count(feed, count);
    double low = g_test_rand_double_range(-1000, 15000);
    BscRange view = {low, low + g_test_rand_double_range(1, 30000)};
    BscScale scale = bsc_scale_make(view, FALSE, 10, 110);
    g_autoptr(GArray) columns =
        bsc_decimate(bsc_chart_layer(chart, 0), &scale, 1, (BscRange){10, 110});
    size_t covered = 0, inside = 0;
    for (guint i = 0; i < columns->len; i++) {
      const BscPixelColumn *column = &g_array_index(columns, BscPixelColumn, i);
      assert_extent(column->extent, y, column->rows);
      double first = bsc_scale_map(&scale, x[column->rows.from]);
      g_assert_cmpfloat(floor(first), ==, floor(bsc_scale_map(&scale, x[column->rows.to - 1])));
      covered += first >= 10 && first <= 110 ? column->rows.to - column->rows.from : 0;
    }
    for (size_t i = 0; i < count; i++)
      inside += x[i] >= view.low && x[i] <= view.high;
    g_assert_cmpuint(covered, ==, inside);
  }
}

/* Whether there is blue ink within a pixel of a point of the data. */
static gboolean inked(cairo_surface_t *image, const BscChartFrame *frame, double x, double y) {
  int column = (int)bsc_scale_map(&frame->scales[BSC_AXIS_X], x);
  int row = (int)bsc_scale_map(&frame->scales[BSC_AXIS_Y], y);
  const guint32 *pixels = (const guint32 *)cairo_image_surface_get_data(image);
  for (int i = 0; i < 9; i++) {
    guint32 pixel = pixels[(row + i / 3 - 1) * (int)page.width + column + i % 3 - 1];
    if ((pixel & 255) > (pixel >> 16 & 255) + 12)
      return TRUE;
  }
  return FALSE;
}

static void test_spikes_and_gaps(void) {
  enum { ROWS = 200000 };
  static double x[ROWS], y[ROWS];
  for (int trial = 0; trial < 6; trial++) {
    for (size_t i = 0; i < ROWS; i++) {
      x[i] = (double)i;
      y[i] = i > 150000 && i < 152000 ? NAN : trial % 2 ? g_test_rand_double_range(-1, 1) : 0.5;
    }
    y[51234] = 10;
    y[101235] = -10;
    g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
    BscChart *chart = bsc_figure_add(figure, "a", 0, 0);
    BscSeries xs = bsc_values(x, ROWS), ys = bsc_values(y, ROWS);
    const BscStyle *style = BSC_STYLE(.color = bsc_color_series(0));
    if (trial < 2)
      bsc_chart_line(chart, xs, ys, style);
    else if (trial < 4)
      bsc_chart_dots(chart, xs, ys, style);
    else
      bsc_chart_between(chart, xs, (BscSeries){&(double){0}, 0, ROWS, NULL}, ys, style);
    bsc_chart_range(chart, BSC_AXIS_Y, -11, 11);
    g_autoptr(BscLayout) layout = bsc_layout_new(figure, &page, typesetter);
    g_autoptr(cairo_surface_t) image = draw(layout);
    const BscChartFrame *frame = bsc_layout_frame(layout, 0);
    double tip = trial < 4 ? 10 : 6; /* a band's spike is a faint, tapering triangle */
    g_assert_true(inked(image, frame, 51234, tip));
    g_assert_true(inked(image, frame, 101235, -tip));
    g_assert_false(inked(image, frame, 53000, 5));
    g_assert_false(inked(image, frame, 151000, 0.5));
    g_assert_true(trial == 3 || inked(image, frame, 149000, 0.5));
  }
}

static void test_alignment(void) {
  g_autoptr(BscFigure) figure = bsc_figure_new("Title");
  for (size_t row = 0; row < 3; row++) {
    BscChart *chart = bsc_figure_add(figure, (const char *[]){"a", "b", "c"}[row], row, 0);
    double x[] = {(double)row, (double)row + 1}, y[] = {1, row == 1 ? 1.000001 : 2};
    bsc_chart_time_axis(chart);
    bsc_chart_line(chart, bsc_values(x, 2), bsc_values(y, 2), NULL);
  }
  g_autoptr(BscLayout) layout = bsc_layout_new(figure, &page, typesetter);
  for (size_t i = 0; i < 3; i++) {
    const BscChartFrame *frame = bsc_layout_frame(layout, i), *first = bsc_layout_frame(layout, 0);
    g_assert_true(frame->plot.x == first->plot.x && frame->plot.width == first->plot.width);
    g_assert_cmpfloat(frame->plot.height, ==, first->plot.height);
    g_assert_cmpfloat(frame->scales[BSC_AXIS_X].range.low, ==, 0);
    g_assert_cmpfloat(frame->scales[BSC_AXIS_X].range.high, ==, 3);
    g_assert_cmpint(frame->has_x_numbers, ==, i == 2);
  }
}

typedef struct {
  BscFigure *figure;
  BscDamageTracker *damage;
  cairo_surface_t *image;
} Patched;

/* Patches the image, compares it with a fresh one, and returns the share that was redrawn. */
static double patch(const Patched *patched) {
  g_autoptr(BscLayout) layout = bsc_layout_new(patched->figure, &page, typesetter);
  g_autoptr(GArray) patches = bsc_damage_update(patched->damage, layout);
  bsc_draw_to_surface(layout, typesetter, 1, patches, patched->image);
  g_autoptr(cairo_surface_t) fresh = draw(layout);
  BscRect all = {0, 0, page.width, page.height};
  g_assert_cmpfloat(image_mismatch(patched->image, fresh, all, 1), <, 1e-4);
  double area = 0;
  for (guint i = 0; i < patches->len; i++)
    area += g_array_index(patches, BscPatch, i).rect.width *
            g_array_index(patches, BscPatch, i).rect.height;
  return area / (page.width * page.height);
}

static void test_patches(void) {
  g_autoptr(BscFeed) progress = NULL;
  g_autoptr(BscFigure) figure = sample_states(1, 2, 3000, &progress);
  g_autoptr(BscDamageTracker) damage = bsc_damage_new();
  g_autoptr(cairo_surface_t) image = bsc_page_surface_new(&page, 1);
  Patched patched = {figure, damage, image};
  g_assert_cmpfloat(patch(&patched), ==, 1);
  g_assert_cmpfloat(patch(&patched), ==, 0);
  static const size_t counts[] = {0, 1, 2, 40, 900, 2000, 1500, 1530};
  double share = 1;
  for (size_t i = 0; i < G_N_ELEMENTS(counts); i++) {
    bsc_feed_set_count(progress, counts[i]);
    share = patch(&patched);
  }
  g_assert_cmpfloat(share, <, 0.05);
  bsc_view_state_set_hidden(bsc_figure_state(figure), "PF", TRUE);
  patch(&patched);
  BscChart *chart = bsc_figure_chart(figure, 0);
  *bsc_view_state_axis(bsc_figure_state(figure), chart, BSC_AXIS_Y) =
      (BscAxisState){TRUE, {-0.002, 0.002}};
  patch(&patched);
  bsc_chart_rule(chart, BSC_AXIS_Y, 0.001, NULL);
  patch(&patched);
}

static void assert_row(const GArray *rows, guint index, const char *expected) {
  g_assert_cmpuint(index, <, rows->len);
  g_autoptr(GString) text = g_string_new(NULL);
  for (size_t i = 0; i < BSC_READOUT_CELLS; i++) {
    const char *cell = g_array_index(rows, BscReadoutRow, index).cells[i];
    g_string_append_printf(text, "%s|", cell ? cell : "");
  }
  g_assert_cmpstr(text->str, ==, expected);
}

static void test_readout(void) {
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  BscChart *chart = bsc_figure_add(figure, "a", 0, 0);
  bsc_chart_time_axis(chart);
  bsc_chart_axis(chart, BSC_AXIS_Y, "u", "m");
  BscSeries t = bsc_values((const double[]){0, 0.5, 2}, 3);
  BscSeries mean = bsc_values((const double[]){0.004, 0.001, NAN}, 3);
  bsc_chart_band(chart, t, mean, bsc_values((const double[]){6e-8, 2e-4, 0}, 3), 2,
                 BSC_STYLE(.label = "UKF"));
  bsc_chart_line(chart, t, mean, BSC_STYLE(.label = "UKF"));
  g_autoptr(BscLayout) layout = bsc_layout_new(figure, &page, typesetter);
  const BscChartFrame *frame = bsc_layout_frame(layout, 0);
  g_autoptr(GArray) near = bsc_readout_at(
      figure, frame, (BscPoint){bsc_scale_map(&frame->scales[BSC_AXIS_X], 0.9), 100});
  assert_row(near, 0, "Time|0.500 s|||");
  assert_row(near, 1, "UKF|1.000 mm|± 0.400 mm||");
  g_autoptr(GArray) narrow =
      bsc_readout_at(figure, frame, (BscPoint){bsc_scale_map(&frame->scales[BSC_AXIS_X], 0), 100});
  assert_row(narrow, 1, "UKF|4.000 mm|± 120 nm||");
  g_autoptr(GArray) between = bsc_readout_between(figure, frame, 0, 0.5);
  assert_row(between, 2, "Frequency|||2 Hz|");
  assert_row(between, 3, "UKF|4.000 mm|1.000 mm|−3.000 mm|");
  g_autoptr(GArray) missing = bsc_readout_between(figure, frame, 0, 2);
  assert_row(missing, 3, "UKF|4.000 mm|—|—|");
}

static GArray *read_figure(BscFigure *figure, double x, double y) {
  g_autoptr(BscLayout) layout = bsc_layout_new(figure, &page, typesetter);
  const BscChartFrame *frame = bsc_layout_frame(layout, 0);
  return bsc_readout_at(figure, frame,
                        (BscPoint){bsc_scale_map(&frame->scales[BSC_AXIS_X], x),
                                   bsc_scale_map(&frame->scales[BSC_AXIS_Y], y)});
}

static void test_readout_of_categories(void) {
  static const char *const names[] = {"UKF", "PF", NULL};
  g_autoptr(BscFigure) bars = bsc_figure_new(NULL), boxes = bsc_figure_new(NULL);
  BscChart *chart = bsc_figure_add(bars, "a", 0, 0);
  bsc_chart_categories(chart, BSC_AXIS_Y, names);
  bsc_chart_bars(chart, BSC_AXIS_Y, BSC_VALUE(0), BSC_VALUE(1.5), 0.7, BSC_STYLE(.label = "UKF"));
  bsc_chart_bars(chart, BSC_AXIS_Y, BSC_VALUE(1), BSC_VALUE(4), 0.7, BSC_STYLE(.label = "PF"));
  g_autoptr(GArray) beside_bar = read_figure(bars, 3, 0.2);
  g_assert_cmpuint(beside_bar->len, ==, 2);
  assert_row(beside_bar, 1, "UKF|1.500|||");

  chart = bsc_figure_add(boxes, "b", 0, 0);
  bsc_chart_categories(chart, BSC_AXIS_X, names);
  bsc_chart_box(chart, 1, bsc_values((const double[]){5, 1, 4, 2, 3}, 5), BSC_STYLE(.label = "PF"));
  g_autoptr(GArray) in_box = read_figure(boxes, 0.9, 4.5);
  assert_row(in_box, 1, "Upper quartile|4.000|||");
  assert_row(in_box, 2, "Median|3.000|||");
  assert_row(in_box, 3, "Lower quartile|2.000|||");
}

static void test_owner_lifetime(void) {
  GObject *owner = g_object_new(G_TYPE_OBJECT, NULL);
  g_object_add_weak_pointer(owner, (gpointer *)&owner);
  BscFeed *feed = bsc_feed_new(owner, g_object_unref, 1);
  BscFigure *figure = bsc_figure_new(NULL);
  BscSeries series = bsc_series(feed, (const double[]){1});
  bsc_chart_line(bsc_figure_add(figure, "a", 0, 0), series, series, NULL);
  bsc_feed_unref(feed);
  g_assert_nonnull(owner);
  bsc_figure_unref(figure);
  g_assert_null(owner);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_autoptr(BscTypesetter) shared = typesetter = bsc_typesetter_new(NULL);
  g_test_add_func("/drawing/decimation", test_decimation);
  g_test_add_func("/drawing/spikes-and-gaps", test_spikes_and_gaps);
  g_test_add_func("/drawing/alignment", test_alignment);
  g_test_add_func("/drawing/patches", test_patches);
  g_test_add_func("/drawing/readout", test_readout);
  g_test_add_func("/drawing/readout-of-categories", test_readout_of_categories);
  g_test_add_func("/drawing/owner-lifetime", test_owner_lifetime);
  return g_test_run();
}
