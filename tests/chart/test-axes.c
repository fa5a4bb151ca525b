/* Labels, prefixes, ticks and ranges. */
#include "chart/autoscale.h"
#include "chart/samples.h"
#include "chart/scale.h"
#include "chart/ticks.h"

/* Takes over the label. */
static void assert_label(char *label, const char *expected) {
  g_autofree char *plain = bsc_label_plain(label);
  g_assert_cmpstr(plain, ==, expected);
  g_free(label);
}

static void test_labels(void) {
  const char *const symbols[][2] = {{"u̇₁₂", BSC_ITALIC("u̇") BSC_SUB("12")},
                                    {"k_c2", BSC_ITALIC("k") BSC_SUB("c2")},
                                    {"a3", BSC_ITALIC("a") BSC_SUB("3")},
                                    {"floor_2", "floor_2"},
                                    {"", ""}};
  for (size_t i = 0; i < G_N_ELEMENTS(symbols); i++) {
    g_autofree char *label = bsc_label_symbol(symbols[i][0]);
    g_assert_cmpstr(label, ==, symbols[i][1]);
  }
  g_autofree char *markup = bsc_label_markup("<b>a_b & *c*\xff" BSC_SUB("<"));
  g_assert_cmpstr(markup, ==,
                  "&lt;b&gt;a_b &amp; *c*\uFFFD<span size='75%' rise='-2pt'>&lt;</span>");
}

static void test_prefixes(void) {
  static const struct {
    double value;
    const char *unit, *expected;
  } cases[] = {
      {0.0025, "m", "2.5 mm"},      {-4e-5, "m/s²", "−40 µm/s²"},
      {0.002, "kg", "2 g"},         {3e-6, "kg", "3 mg"},
      {25000, "kg", "25000 kg"},    {2e7, "kg", "20 ×10^6 kg"},
      {2e9, "N/m³", "2 GN/m³"},     {5e4, "N·s/m", "50 kN·s/m"},
      {4e-6, "m²", "4 ×10^−6 m²"},  {4e-6, "m^2", "4 ×10^−6 m^2"},
      {0.002, "mm", "2 ×10^−3 mm"}, {0.002, "g", "2 ×10^−3 g"},
      {36000, "s", "36000 s"},      {1e-25, "m", "100 ×10^−27 m"},
      {0.05, NULL, "0.05"},         {0, "m", "0 m"},
      {0.001, "m", "1 mm"},         {NAN, "m", "—"},
      {9999.7, "N", "10000 N"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
    assert_label(bsc_quantity_label(cases[i].value, cases[i].unit, 4), cases[i].expected);
}

static void assert_ticks(BscRange range, gboolean log, double room, const char *expected) {
  BscAxis axis = {.label = "u", .unit = "m"};
  BscTicks ticks;
  bsc_ticks_choose(&ticks, &axis, range, log, room);
  g_autofree char *title = bsc_axis_title(&axis, ticks.exponent);
  GString *text = g_string_new(title);
  for (size_t i = 0; i < ticks.count; i++)
    if (!ticks.ticks[i].minor)
      g_string_append_printf(text, " %s", ticks.ticks[i].text);
  assert_label(g_string_free(text, FALSE), expected);
}

static void test_ticks(void) {
  assert_ticks((BscRange){0, 10}, FALSE, 5, "u (m) 0 2 4 6 8 10");
  assert_ticks((BscRange){0, 9.995}, FALSE, 4.9, "u (m) 0 2 4 6 8");
  assert_ticks((BscRange){-0.0011, 0.0011}, FALSE, 5, "u (mm) −1.0 −0.5 0 0.5 1.0");
  assert_ticks((BscRange){0.1, 0.3}, FALSE, 2, "u (m) 0.1 0.2 0.3");
  assert_ticks((BscRange){1e-9, 1e-6}, TRUE, 5, "u (m) 10^−9 10^−8 10^−7 10^−6");
  assert_ticks((BscRange){1e-20, 1e20}, TRUE, 4, "u (m) 10^−20 10^−10 10^0 10^10 10^20");
  assert_ticks((BscRange){1, 20}, TRUE, 8, "u (m) 1 2 5 10 20");
}

/* Over all sizes: at least two labels, all different, within the range, and true to their place. */
static void test_any_range(void) {
  for (int trial = 0; trial < 20000; trial++) {
    gboolean log = trial % 2;
    double low = pow(10, g_test_rand_double_range(-200, 200)) * (trial % 4 == 0 ? -1 : 1);
    BscRange range = {low, low + fabs(low) * pow(10, g_test_rand_double_range(-11, 30))};
    BscTicks ticks;
    bsc_ticks_choose(&ticks, &(BscAxis){0}, range, log, g_test_rand_double_range(0, 20));
    const char *previous = "";
    size_t labels = 0;
    BscScale scale = bsc_scale_make(range, log, 0, 1);
    for (const BscTick *tick = ticks.ticks; tick < ticks.ticks + ticks.count; tick++) {
      g_assert_cmpfloat_with_epsilon(bsc_scale_map(&scale, tick->value), 0.5, 0.52);
      if (tick->minor)
        continue;
      g_assert_cmpstr(tick->text, !=, previous);
      previous = tick->text;
      labels++;
      if (!log && tick->value > 0)
        g_assert_cmpfloat_with_epsilon(
            g_ascii_strtod(tick->text, NULL) * pow(10, ticks.exponent) / tick->value, 1, 1e-13);
    }
    g_assert_cmpuint(labels, >=, 2);
  }
}

static BscRange range_of(const double *values, size_t count, gboolean log) {
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  BscChart *chart = bsc_figure_add(figure, "a", 0, 0);
  bsc_chart_log(chart, BSC_AXIS_Y, log);
  bsc_chart_line(chart, bsc_values((const double[]){0, 1, 2}, count), bsc_values(values, count),
                 NULL);
  BscRange range = bsc_autoscale_y(figure, chart, bsc_autoscale_x(figure, chart));
  g_assert_true(bsc_range_is_usable(range, log));
  return range;
}

static void assert_snug(BscRange range, double low, double high) {
  g_assert_cmpfloat(range.low, <, low);
  g_assert_cmpfloat(range.high, >, high);
  g_assert_cmpfloat(range.high - range.low, <, 1.3 * (high - low));
}

static void test_awkward_series(void) {
  assert_snug(range_of((const double[]){1e-25, 3e-25}, 2, FALSE), 1e-25, 3e-25);
  assert_snug(range_of((const double[]){1, INFINITY, 2}, 3, FALSE), 1, 2);
  assert_snug(range_of((const double[]){7, 7}, 2, FALSE), 6.4, 7.6);
  assert_snug(range_of((const double[]){7e-25, 7e-25}, 2, FALSE), 6.4e-25, 7.6e-25);
  assert_snug(range_of((const double[]){0, 0}, 2, FALSE), -0.9, 0.9);
  g_assert_cmpfloat(range_of((const double[]){-5, 1e-3, 10}, 3, TRUE).low, >, 1e-4);
  for (int log = 0; log < 2; log++) {
    range_of((const double[]){0}, 0, log);
    range_of((const double[]){NAN, -INFINITY}, 2, log);
    range_of((const double[]){-G_MAXDOUBLE, G_MAXDOUBLE}, 2, log);
    range_of((const double[]){G_MAXDOUBLE, G_MAXDOUBLE}, 2, log);
    range_of((const double[]){5e-324, 1e-320}, 2, log);
    range_of((const double[]){-2, -1}, 2, log);
  }
}

/* The sample's bands start 600 times wider than its signals, which reach about ±4 mm. */
static void test_wide_prior(void) {
  g_autoptr(BscFeed) progress = NULL;
  g_autoptr(BscFigure) figure = sample_states(1, 1, 2000, &progress);
  BscChart *chart = bsc_figure_chart(figure, 0);
  for (size_t rows = 200; rows <= 2000; rows += 600) {
    bsc_feed_set_count(progress, rows);
    BscRange x = bsc_autoscale_x(figure, chart), y = bsc_autoscale_y(figure, chart, x);
    g_assert_true(x.low == 0 && x.high == 10);
    g_assert_cmpfloat(y.high, >, 0.004);
    g_assert_cmpfloat(y.high, <, 0.012);
  }
}

static void test_steady_band_and_fixed_end(void) {
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  BscChart *chart = bsc_figure_add(figure, "a", 0, 0);
  BscSeries x = bsc_values((const double[]){1, 2}, 2);
  bsc_chart_line(chart, x, x, NULL);
  bsc_chart_band(chart, x, x, bsc_values((const double[]){50, 50}, 2), 2, BSC_STYLE(.key = "band"));
  assert_snug(bsc_autoscale_y(figure, chart, (BscRange){1, 2}), -99, 102);
  bsc_view_state_set_hidden(bsc_figure_state(figure), "band", TRUE);
  assert_snug(bsc_autoscale_y(figure, chart, (BscRange){1, 2}), 1, 2);
  bsc_chart_range(chart, BSC_AXIS_Y, 0, NAN);
  g_assert_cmpfloat(bsc_autoscale_y(figure, chart, (BscRange){1, 2}).low, ==, 0);
}

static void test_blown_up_particle(void) {
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  BscChart *chart = bsc_figure_add(figure, "a", 0, 0);
  BscSeries values = bsc_values((const double[]){1, 2, 3, 4, 1e30}, 5);
  BscSeries weights = bsc_values((const double[]){0, 1, 0, 0, 0}, 5);
  bsc_chart_cloud(chart, values, values, weights, NULL);
  bsc_chart_histogram(chart, BSC_AXIS_Y, values, weights, NULL);
  assert_snug(bsc_autoscale_x(figure, chart), 1, 4);
  assert_snug(bsc_autoscale_y(figure, chart, (BscRange){1, 4}), 1, 4);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/axes/labels", test_labels);
  g_test_add_func("/axes/prefixes", test_prefixes);
  g_test_add_func("/axes/ticks", test_ticks);
  g_test_add_func("/axes/any-range", test_any_range);
  g_test_add_func("/axes/awkward-series", test_awkward_series);
  g_test_add_func("/axes/wide-prior", test_wide_prior);
  g_test_add_func("/axes/steady-band-and-fixed-end", test_steady_band_and_fixed_end);
  g_test_add_func("/axes/blown-up-particle", test_blown_up_particle);
  return g_test_run();
}
