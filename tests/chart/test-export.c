/* Exported figures, read back by other code: GMarkup, libpng through Cairo, and Poppler. */
#include "base/error.h"
#include "base/scratch.h"
#include "chart/export.h"
#include "chart/samples.h"
#include "chart/visible-table.h"

#include <glib/gstdio.h>
#include <math.h>

static const char scenario[] = "{\"name\": \"ü̇ ]]> </metadata> & (\\\\) \x01\"}\r\n\t😀";

static GBytes *export(const BscFigure *figure, BscFigureFormat format, const char *chart) {
  BscExport options = bsc_export_preset(figure, chart, BSC_PRESET_TWO_COLUMNS, format);
  options.metadata = scenario;
  options.dpi = 127;
  g_autoptr(GError) error = NULL;
  GBytes *bytes = bsc_figure_export(figure, &options, &error);
  g_assert_no_error(error);
  return bytes;
}

static void collect(GMarkupParseContext *context, const char *text, gsize length, gpointer out,
                    GError **error G_GNUC_UNUSED) {
  if (g_strcmp0(g_markup_parse_context_get_element(context), "tspan") == 0)
    g_string_append_c(g_string_append_len(out, text, (gssize)length), '|');
}

/* Every run of text, each followed by a bar. */
static char *svg_text(const BscFigure *figure, const char *chart) {
  g_autoptr(GBytes) svg = export(figure, BSC_FIGURE_SVG, chart);
  GString *text = g_string_new("|");
  const GMarkupParser parser = {.text = collect};
  g_autoptr(GMarkupParseContext) context = g_markup_parse_context_new(&parser, 0, text, NULL);
  g_autofree char *source = g_strndup(g_bytes_get_data(svg, NULL), g_bytes_get_size(svg));
  g_assert_true(g_markup_parse_context_parse(context, source, -1, NULL));
  g_assert_true(g_markup_parse_context_end_parse(context, NULL));
  g_assert_nonnull(strstr(source, "width=\"190mm\""));
  g_assert_false(g_regex_match_simple("[\" ,(]-?(nan|inf)", source, 0, 0));
  return g_string_free(text, FALSE);
}

static void test_svg(void) {
  g_autoptr(BscFigure) figure = sample_gallery();
  g_autofree char *all = svg_text(figure, NULL);
  g_assert_nonnull(strstr(all, "|<b>R&D</b>|"));
  g_assert_nonnull(strstr(all, "|k|c| (GN/m³)|"));
  g_assert_nonnull(strstr(all, "|Threshold|"));

  BscViewState *state = bsc_figure_state(figure);
  bsc_view_state_set_hidden(state, "Threshold", TRUE);
  *bsc_view_state_axis(state, bsc_figure_find(figure, "ess"), BSC_AXIS_X) =
      (BscAxisState){TRUE, {1.3, 1.4}};
  g_autofree char *one = svg_text(figure, "ess");
  g_assert_nonnull(strstr(one, "|1.34|"));
  g_assert_null(strstr(one, "Threshold"));
  g_assert_null(strstr(one, "Particles"));
}

static void test_awkward_layers(void) {
  static const double values[][3] = {{NAN, NAN, NAN},
                                     {0, 0, 0},
                                     {-INFINITY, 1, INFINITY},
                                     {-1e308, 1e-320, 1e308},
                                     {1e-25, 3e-25, 2e-25}};
  for (size_t trial = 0; trial < 4 * G_N_ELEMENTS(values); trial++) {
    const double *v = values[trial / 4];
    BscSeries s = bsc_values(v, trial % 4 == 3 ? 0 : 3),
              x = trial % 4 ? s : bsc_values((const double[]){1, 2, 3}, 3);
    g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
    BscChart *chart = bsc_figure_add(figure, "a", 0, 0), *map = bsc_figure_add(figure, "b", 0, 1);
    bsc_chart_log(chart, BSC_AXIS_X, trial % 4 == 2);
    bsc_chart_log(chart, BSC_AXIS_Y, trial % 4 == 2);
    bsc_chart_line(chart, x, s, NULL);
    bsc_chart_band(chart, x, s, s, 2, NULL);
    bsc_chart_dots(chart, x, s, NULL);
    bsc_chart_cloud(chart, x, s, s, NULL);
    bsc_chart_markers(chart, x, s, NULL);
    bsc_chart_ellipse(chart, v[1], v[1], v[2], v[0], v[2], 2, NULL);
    bsc_chart_rule(chart, BSC_AXIS_Y, v[0], NULL);
    bsc_chart_span(chart, BSC_AXIS_X, v[0], v[2], NULL);
    bsc_chart_events(chart, x, s, NULL);
    bsc_chart_bars(chart, BSC_AXIS_X, x, s, 1, NULL);
    bsc_chart_histogram(chart, BSC_AXIS_Y, s, s, NULL);
    bsc_chart_box(chart, 1, s, NULL);
    bsc_chart_segments(chart, x, s, s, x, BSC_STYLE(.arrow = TRUE));
    bsc_chart_text(chart, v[0], v[1], "\x01\xff", NULL);
    bsc_chart_heat_map(map, s, (BscGrid){3, 1, v[0], v[2], 0, 1}, NULL);
    g_free(svg_text(figure, NULL));
    g_bytes_unref(export(figure, BSC_FIGURE_PDF, NULL));
  }
}

static void assert_unreadable(GBytes *file, const char *reason) {
  g_autoptr(GError) error = NULL;
  g_assert_null(bsc_figure_read_metadata(file, &error));
  g_assert_nonnull(strstr(error->message, reason));
  g_bytes_unref(file);
}

static void test_metadata(void) {
  g_autoptr(BscFigure) figure = sample_gallery();
  for (BscFigureFormat format = BSC_FIGURE_SVG; format <= BSC_FIGURE_PNG; format += 2) {
    g_autoptr(GBytes) file = export(figure, format, "map");
    g_autofree char *text = bsc_figure_read_metadata(file, NULL);
    g_assert_cmpstr(text, ==, scenario);
    assert_unreadable(g_bytes_new_from_bytes(file, 0, format == BSC_FIGURE_PNG ? 90 : 380),
                      "damaged");
    BscExport bare = {format, 50, 50, .dpi = 20, .chart = "map"};
    assert_unreadable(bsc_figure_export(figure, &bare, NULL), "no scenario");
  }
  assert_unreadable(g_bytes_new(NULL, 0), "no scenario");
}

static char *save(const BscFigure *figure, const char *name) {
  char *path = scratch_path(name);
  BscExport options = {.width = 127, .height = 101.6, .dpi = 100, .metadata = "scénario (1)"};
  g_assert_true(bsc_figure_format_from_path(path, &options.format, NULL));
  g_assert_true(bsc_figure_export_file(figure, &options, path, NULL));
  return path;
}

static char *output_of(const char *program, const char *path, const char *last) {
  const char *arguments[] = {program, path, last, NULL};
  char *out = NULL;
  g_assert_true(g_spawn_sync(NULL, (char **)arguments, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &out,
                             NULL, NULL, NULL));
  return out;
}

static void test_files(void) {
  g_autoptr(BscFigure) figure = sample_gallery();
  g_autofree char *png = save(figure, "figure.PNG"), *pdf = save(figure, "figure.pdf");
  g_autoptr(cairo_surface_t) image = cairo_image_surface_create_from_png(png);
  g_assert_cmpint(cairo_image_surface_get_width(image), ==, 500);
  g_assert_cmpint(cairo_image_surface_get_height(image), ==, 400);
  g_assert_cmphex(*(guint32 *)cairo_image_surface_get_data(image), ==, 0xffffffff);
  g_autofree char *text = output_of("pdftotext", pdf, "-"),
                  *facts = output_of("pdfinfo", pdf, NULL);
  g_assert_nonnull(strstr(text, "Every layer"));
  g_assert_nonnull(strstr(facts, "360 x 288 pts"));
  g_assert_nonnull(strstr(facts, "scénario (1)"));
}

static void test_refusals(void) {
  g_autoptr(BscFeed) progress = NULL;
  g_autoptr(BscFigure) figure = sample_states(20, 1, 10, &progress);
  const BscExport bad[] = {{BSC_FIGURE_SVG, NAN, 500},
                           {BSC_FIGURE_SVG, 100, 500, .chart = "none"},
                           {BSC_FIGURE_PDF, 100, 40},
                           {BSC_FIGURE_PNG, 2000, 2000, .dpi = 600},
                           {BSC_FIGURE_SVG, 100, 500, .scale = -1},
                           {BSC_FIGURE_SVG, 100, 500, .metadata = "\xff"}};
  for (size_t i = 0; i < G_N_ELEMENTS(bad); i++) {
    g_autoptr(GError) error = NULL;
    g_assert_null(bsc_figure_export(figure, &bad[i], &error));
    g_assert_error(error, BSC_ERROR, BSC_ERROR_INPUT);
  }
  g_assert_false(bsc_figure_format_from_path("a.svg.txt", &(BscFigureFormat){0}, NULL));
}

static void test_table(void) {
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  BscChart *chart = bsc_figure_add(figure, "a", 0, 0);
  bsc_chart_time_axis(chart);
  bsc_chart_axis(chart, BSC_AXIS_Y, BSC_ITALIC("u") BSC_SUB("1"), "m");
  BscSeries t = bsc_values((const double[]){0, 1, 2, 3, 4}, 5);
  BscSeries mean = bsc_values((const double[]){5, 6, 7}, 3);
  bsc_chart_line(chart, t, t, BSC_STYLE(.label = "Truth"));
  bsc_chart_line(chart, t, t, BSC_STYLE(.label = "Hidden"));
  bsc_chart_band(chart, t, mean, t, 2, BSC_STYLE(.label = "UKF"));
  bsc_chart_dots(chart, BSC_VALUE(1.5), BSC_VALUE(9), BSC_STYLE(.label = "Slow"));
  bsc_view_state_set_hidden(bsc_figure_state(figure), "Hidden", TRUE);
  *bsc_view_state_axis(bsc_figure_state(figure), chart, BSC_AXIS_X) =
      (BscAxisState){TRUE, {0.5, 3}};
  g_autoptr(BscVisibleTable) visible = bsc_visible_table_new(figure, chart);
  g_autoptr(GString) text = g_string_new(NULL);
  for (size_t c = 0; c < visible->table.n_columns; c++) {
    g_string_append_printf(text, "|%s", visible->table.columns[c].name);
    for (size_t row = 0; row < visible->table.rows; row++)
      g_string_append_printf(text, " %g", visible->table.columns[c].values[row]);
  }
  g_assert_cmpstr(text->str, ==,
                  "|t (s) 1 2 3|Truth u1 (m) 1 2 3|UKF u1 lower (m) 4 3 nan"
                  "|UKF u1 upper (m) 8 11 nan|Slow t (s) 1.5 nan nan|Slow u1 (m) 9 nan nan");
}

static void test_box(void) {
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  BscChart *chart = bsc_figure_add(figure, "a", 0, 0);
  bsc_chart_box(chart, 0, bsc_values((const double[]){8, 100, 3, NAN, 1, 2, 4, 7, 5, 6}, 10), NULL);
  g_autoptr(BscVisibleTable) visible = bsc_visible_table_new(figure, chart);
  static const double expected[] = {1, 3, 5, 7, 8, 100};
  g_assert_cmpuint(visible->table.n_columns, ==, G_N_ELEMENTS(expected));
  for (size_t i = 0; i < G_N_ELEMENTS(expected); i++)
    g_assert_cmpfloat(visible->table.columns[i].values[0], ==, expected[i]);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/export/svg", test_svg);
  g_test_add_func("/export/awkward-layers", test_awkward_layers);
  g_test_add_func("/export/metadata", test_metadata);
  g_test_add_func("/export/files", test_files);
  g_test_add_func("/export/refusals", test_refusals);
  g_test_add_func("/export/table", test_table);
  g_test_add_func("/export/box", test_box);
  return g_test_run();
}
