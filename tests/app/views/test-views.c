#include "app/chain-strip.h"
#include "app/edits/edits.h"
#include "app/export/dialog.h"
#include "app/export/tables.h"
#include "app/views/stage.h"
#include "app/views/table.h"
#include "base/scratch.h"
#include "settings/json.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static const char small[] =
    "{\"title\": \"Two masses\", \"model\": {\"type\": \"chain\", \"dofs\": ["
    "  {\"m\": 1, \"k\": 100, \"c\": 1}, {\"m\": 1, \"k\": 100, \"c\": 1}]},"
    " \"data\": {\"simulate\": {\"dt\": 0.01, \"duration\": 4, \"noise\": 5, \"excitation\": ["
    "  {\"input\": \"f2\", \"type\": \"band\", \"rms\": 1, \"from\": 0.5, \"to\": 4}]}},"
    " \"inputs\": [\"f2\"], \"measured\": [\"a2\"], \"unknown\": [\"k1\"],"
    " \"P0\": {\"u\": 1e-8, \"v\": 1e-8, \"k1\": 25}, \"Q\": {\"v\": 1e-6}, \"R\": {\"a\": 1e-2},"
    " \"filters\": [{\"type\": \"ukf\"},"
    "  {\"type\": \"pf\", \"name\": \"A&B\", \"particles\": 300}]}";

static GtkWidget *label(Stage *stage, const char *text) {
  return drive_find_label(GTK_WIDGET(stage->window), text);
}

static void click(Stage *stage, const char *text) {
  DRIVE_UNTIL(label(stage, text));
  drive_frame(GTK_WIDGET(stage->window));
  drive_click_middle_of(label(stage, text));
}

static void set(Stage *stage, const char *path, const char *json) {
  g_autoptr(GError) error = NULL;
  bsc_document_set(stage->document, path, bsc_json_parse(json, NULL), NULL, &error);
  g_assert_no_error(error);
}

static void await_end(Stage *stage) {
  DRIVE_UNTIL(!bsc_playback_is_playing(stage->playback));
  drive_frame(GTK_WIDGET(stage->window));
}

static const BscChart *chart(Stage *stage, const char *id) {
  const BscFigure *figure = bsc_plot_get_figure(stage_plot(stage));
  return figure ? bsc_figure_find(figure, id) : NULL;
}

static gboolean in_legend(Stage *stage, const char *text) {
  const GArray *legend = bsc_plot_get_layout(stage_plot(stage))->legend;
  for (guint i = 0; i < legend->len; i++)
    if (g_str_equal(g_array_index(legend, BscLegendEntry, i).label, text))
      return TRUE;
  return FALSE;
}

static size_t pixels_of_filter(Stage *stage, size_t filter) {
  const BscRgba c = bsc_theme_color(&(BscTheme){BSC_THEME_LIGHT, 1},
                                    bsc_track_style(&stage_scene(stage)->tracks[filter]).color, 1);
  cairo_surface_t *image = bsc_plot_read_pixels(stage_plot(stage));
  const size_t count = drive_count_pixels(
      image, (guint32)(255 * c.red) << 16 | (guint32)(255 * c.green) << 8 | (guint32)(255 * c.blue),
      24);
  cairo_surface_destroy(image);
  return count;
}

static void test_time(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  stage_act(stage, "speed(0.01)");
  stage_act(stage, "restart");
  g_assert_true(bsc_playback_is_playing(stage->playback));
  DRIVE_UNTIL(stage_scene(stage));
  drive_keys("F5");
  DRIVE_UNTIL(!bsc_playback_is_playing(stage->playback));
  const size_t row = stage_scene(stage)->cursor;
  g_assert_cmpuint(row, <, 300);
  drive_keys("period period period");
  DRIVE_UNTIL(stage_scene(stage)->cursor == row + 3);
  drive_keys("comma");
  DRIVE_UNTIL(stage_scene(stage)->cursor == row + 2);
  drive_frame(GTK_WIDGET(stage->window));
  const size_t early = pixels_of_filter(stage, 0);

  drive_keys("shift+F5");
  DRIVE_UNTIL(bsc_playback_get_phase(stage->playback) == BSC_RUNNER_STOPPED);
  stage_act(stage, "go-end");
  drive_rest();
  g_assert_cmpint(bsc_playback_get_phase(stage->playback), ==, BSC_RUNNER_STOPPED);
  g_assert_cmpuint(stage_scene(stage)->cursor, <, 310);

  stage_act(stage, "speed(0.0)");
  stage_act(stage, "play");
  await_end(stage);
  g_assert_cmpuint(stage_scene(stage)->cursor + 1, ==, stage_scene(stage)->dataset->rows);
  g_assert_cmpuint(pixels_of_filter(stage, 0), >, early + 500);

  drive_rest();
  const guint draws = bsc_plot_get_draw_count(stage_plot(stage));
  drive_frame(GTK_WIDGET(stage->window));
  g_assert_cmpuint(bsc_plot_get_draw_count(stage_plot(stage)), ==, draws);
}

static void test_timeline_finds_particles(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  stage_finish(stage);
  BscPlot *states = stage_plot(stage);
  stage_act(stage, "view::particles");
  DRIVE_UNTIL(chart(stage, "cloud/u1/k1"));
  const guint draws = bsc_plot_get_draw_count(states);
  GtkWidget *scale = stage_find(GTK_WIDGET(stage->workspace), GTK_TYPE_SCALE);
  const double width = gtk_widget_get_width(scale), y = gtk_widget_get_height(scale) / 2.0;
  drive_drag(scale, width - 2, y, width / 2, y, 1);
  const size_t row = stage_scene(stage)->cursor;
  g_assert_cmpfloat_with_epsilon((double)row, 200, 20);
  g_autofree char *title = g_strdup_printf("Row %zu,", row);
  DRIVE_UNTIL(g_str_has_prefix(chart(stage, "cloud/u1/k1")->title, title));
  DRIVE_UNTIL(bsc_chart_find_layer(chart(stage, "density/k1"), BSC_LAYER_HEAT_MAP));
  const BscLayer *cloud = bsc_chart_find_layer(chart(stage, "cloud/u1/k1"), BSC_LAYER_CLOUD);
  g_assert_cmpuint(bsc_layer_count(cloud), ==, 300);
  g_assert_cmpuint(bsc_plot_get_draw_count(states), ==, draws);
}

static void test_edit_keeps_zoom_and_pins(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  stage_finish(stage);
  gtk_widget_activate_action(GTK_WIDGET(stage_plot(stage)), "plot.zoom-in", NULL);
  stage_act(stage, "speed(0.01)");
  stage_act(stage, "pin");
  set(stage, "R.a", "0.5");
  await_end(stage);
  const BscRange x =
      bsc_layout_frame(bsc_plot_get_layout(stage_plot(stage)), 0)->scales[BSC_AXIS_X].range;
  g_assert_cmpfloat_with_epsilon(x.high - x.low, 2, 0.02);
  g_assert_true(in_legend(stage, "Pinned 1"));

  const BscResult *result = stage_scene(stage)->tracks[0].result;
  set(stage, "filters.0.hidden", "true");
  DRIVE_UNTIL(!in_legend(stage, "UKF"));
  g_assert_true(stage_scene(stage)->tracks[0].result == result);
  g_assert_true(in_legend(stage, "A&B"));

  stage_act(stage, "view::compare");
  DRIVE_UNTIL(label(stage, "Use"));
  drive_frame(GTK_WIDGET(stage->window));
  /* The button that unpins has only an icon. */
  drive_click_middle_of(gtk_widget_get_next_sibling(gtk_widget_get_parent(label(stage, "Use"))));
  DRIVE_UNTIL(stage_scene(stage)->pinned->len == 0);
}

static void test_click_places_sensor(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  stage_finish(stage);
  GtkWidget *structure = stage_find(GTK_WIDGET(stage->workspace), BSC_TYPE_CHAIN_STRIP);
  const size_t a1 = bsc_model_find(stage_scene(stage)->model, "a1");
  for (int i = 0; i < 2; i++) {
    drive_click(structure, bsc_chain_strip_get_mass_x(BSC_CHAIN_STRIP(structure), 0), 48, 1);
    g_assert_cmpint(bsc_sensor_use(bsc_document_get_scenario(stage->document), a1), ==,
                    i == 0 ? BSC_SENSOR_MEASURED : BSC_SENSOR_OFF);
    await_end(stage);
    g_assert_cmpint(chart(stage, "a1") != NULL, ==, i == 0);
  }
  /* The drawing moves as the truth does. */
  const double *truth = stage_scene(stage)->dataset->truth[1];
  double x[3];
  for (size_t i = 0; i < 3; i++) {
    bsc_playback_seek(stage->playback, 100 * (i + 1));
    x[i] = bsc_chain_strip_get_mass_x(BSC_CHAIN_STRIP(structure), 1);
  }
  g_assert_cmpfloat_with_epsilon((x[1] - x[0]) / (x[2] - x[0]),
                                 (truth[200] - truth[100]) / (truth[300] - truth[100]), 1e-6);
}

static double top_of(Stage *stage, const char *text) {
  double x, y;
  gtk_widget_translate_coordinates(label(stage, text), GTK_WIDGET(stage->window), 0, 0, &x, &y);
  return y;
}

static void test_compare(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  stage_finish(stage);
  stage_act(stage, "view::compare");
  g_object_set(gtk_settings_get_default(), "gtk-double-click-time", 0, NULL);
  click(stage, "Filter");
  DRIVE_UNTIL(top_of(stage, "● A&B") < top_of(stage, "● UKF"));
  click(stage, "Filter");
  gtk_settings_reset_property(gtk_settings_get_default(), "gtk-double-click-time");
  DRIVE_UNTIL(top_of(stage, "● A&B") > top_of(stage, "● UKF"));

  GtkWidget *seeds = stage_find(GTK_WIDGET(stage->workspace), GTK_TYPE_SPIN_BUTTON);
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(seeds), BSC_MAX_RUNS);
  click(stage, "Run Study");
  click(stage, "Cancel");
  g_assert_null(chart(stage, "study/state_error"));
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(seeds), 5);
  click(stage, "Run Study");
  DRIVE_UNTIL(chart(stage, "study/state_error"));
  set(stage, "seed", "9");
  DRIVE_UNTIL(chart(stage, "score/state_error"));
}

/* Each either draws, or says why not. */
static void visit_every_view(Stage *stage) {
  static const char *const modes[] = {"Error", "Phase", "Force–Drift", "Estimates"};
  for (const BscViewEntry *entry = bsc_views; entry->id; entry++) {
    adw_view_stack_set_visible_child_name(bsc_workspace_get_stack(stage->workspace), entry->id);
    for (size_t i = 0; i < (entry == bsc_views ? G_N_ELEMENTS(modes) : 1); i++) {
      if (entry == bsc_views)
        gtk_toggle_button_set_active(
            GTK_TOGGLE_BUTTON(gtk_widget_get_parent(label(stage, modes[i]))), TRUE);
      drive_frame(GTK_WIDGET(stage->window));
      GtkWidget *plot = GTK_WIDGET(stage_plot(stage)), *reason = gtk_widget_get_next_sibling(plot);
      if (gtk_widget_get_visible(plot))
        g_assert_nonnull(bsc_plot_get_figure(BSC_PLOT(plot)));
      else
        g_assert_cmpuint(strlen(gtk_label_get_text(GTK_LABEL(reason))), >, 10);
    }
  }
}

static void test_awkward_scenarios(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  static const char *const edits[][2] = {
      {"measured", "[]"},
      {"filters", "[{\"type\": \"ukf\", \"hidden\": true}]"},
      {"filters", "[]"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(edits); i++) {
    set(stage, edits[i][0], edits[i][1]);
    await_end(stage);
    visit_every_view(stage);
  }
  set(stage, "model.dofs.0.k", "1e16");
  await_end(stage);
  g_assert_null(stage_scene(stage));
  DRIVE_UNTIL(label(stage, bsc_playback_get_refusal(stage->playback)->message));
  visit_every_view(stage);

  g_autoptr(BscScenario) growth = stage_scenario("growth");
  bsc_document_load(stage->document, growth, NULL);
  stage_finish(stage);
  visit_every_view(stage);
  stage_act(stage, "view::states");
  drive_frame(GTK_WIDGET(stage->window));
  g_assert_nonnull(chart(stage, "x"));
  g_assert_null(stage_find(GTK_WIDGET(stage->workspace), BSC_TYPE_CHAIN_STRIP));
}

static void test_close_in_mid_run(void) {
  static const char *const views[] = {"view::states", "view::particles", "study"};
  for (size_t i = 0; i < G_N_ELEMENTS(views); i++) {
    g_autoptr(Stage) stage = stage_open("parameter", 1280, 720);
    stage_act(stage, views[i]);
    for (guint edit = 0; edit < 4; edit++) {
      for (guint frame = 0; frame < edit; frame++)
        drive_frame(GTK_WIDGET(stage->window));
      set(stage, "seed", edit % 2 ? "2" : "3");
    }
    stage_act(stage, views[i]);
    g_assert_true(bsc_playback_is_playing(stage->playback));
    DRIVE_UNTIL(bsc_playback_get_phase(stage->playback) != BSC_RUNNER_LOADING);
    drive_frame(GTK_WIDGET(stage->window));
  }
}

static void count_ending(guint *endings, G_GNUC_UNUSED const char *message, gboolean failed) {
  g_assert_false(failed);
  ++*endings;
}

static GStrv lines_of(const char *path) {
  g_autofree char *text = NULL;
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  return g_strsplit(g_strchomp(text), "\n", -1);
}

static void test_export_tables(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  g_autoptr(BscTableExporter) exporter = bsc_table_exporter_new(stage->document, stage->playback);
  guint endings = 0;
  g_signal_connect_swapped(exporter, "ended", G_CALLBACK(count_ending), &endings);
  DRIVE_UNTIL(stage_scene(stage));
  stage_act(stage, "stop");
  DRIVE_UNTIL(bsc_playback_get_phase(stage->playback) == BSC_RUNNER_STOPPED);
  g_autofree char *folder = scratch_path("out"), *table = scratch_path("out/ukf.csv");
  bsc_table_exporter_write_results(exporter, folder, BSC_TABLE_CSV_SEMICOLON);
  DRIVE_UNTIL(endings == 1);
  g_auto(GStrv) results = lines_of(table);
  g_assert_cmpuint(g_strv_length(results), ==, stage_scene(stage)->dataset->rows + 1);
  g_assert_true(g_str_has_prefix(results[2], "0,01;"));

  g_autofree char *path = scratch_path("particles.csv");
  bsc_playback_seek(stage->playback, 77);
  bsc_table_exporter_write_particles(exporter, path, BSC_TABLE_CSV);
  DRIVE_UNTIL(endings == 2);
  g_auto(GStrv) points = lines_of(path);
  g_assert_cmpuint(g_strv_length(points), ==, 301);
  g_assert_true(g_str_has_prefix(points[0], "ukf_weight,ukf_u1,"));
  double mean = 0;
  for (size_t i = 1; points[i] && points[i][0] != ','; i++)
    mean += g_ascii_strtod(points[i], NULL) * g_ascii_strtod(strchr(points[i], ',') + 1, NULL);
  g_assert_cmpfloat_with_epsilon(mean, stage_scene(stage)->tracks[0].result->estimates[0].mean[77],
                                 1e-9);
}

static void keep_failure(char **kept, const char *message, gboolean failed) {
  g_assert_true(failed);
  g_free(*kept);
  *kept = g_strdup(message);
}

static void test_export_keeps_the_record(void) {
  static const char text[] = "t,f2,a2\n0,1,0\n0.01,1,1\n0.02,1,0\n";
  g_autofree char *folder = scratch_path(""), *record = scratch_path("ukf.csv"),
                  *link = scratch_path("link.csv");
  g_autofree char *data = g_strdup_printf("{\"file\": \"%s\"}", record), *message = NULL,
                  *left = NULL;
  g_assert_true(g_file_set_contents(record, text, -1, NULL));
  g_assert_cmpint(symlink(record, link), ==, 0);
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  set(stage, "data", data);
  stage_finish(stage);
  g_autoptr(BscTableExporter) exporter = bsc_table_exporter_new(stage->document, stage->playback);
  g_signal_connect_swapped(exporter, "ended", G_CALLBACK(keep_failure), (gpointer)&message);
  bsc_table_exporter_write_results(exporter, folder, BSC_TABLE_CSV);
  DRIVE_UNTIL(message);
  g_assert_nonnull(strstr(message, "would replace “ukf.csv”"));
  bsc_table_exporter_write_particles(exporter, link, BSC_TABLE_CSV);
  g_assert_nonnull(strstr(message, "is a link to “ukf.csv”"));
  g_assert_false(bsc_document_save(stage->document, link, NULL));
  g_assert_true(g_file_get_contents(record, &left, NULL, NULL));
  g_assert_cmpstr(left, ==, text);
}

/* The results of this run fit once, but not twice. */
static void test_restart_under_a_limit(void) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__) || !defined(__linux__)
  g_test_skip("this build cannot run under a limit on its address space");
  return;
#endif
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  stage_finish(stage);
  g_autofree char *status = NULL;
  g_assert_true(g_file_get_contents("/proc/self/status", &status, NULL, NULL));
  const rlim_t used =
      1024 * g_ascii_strtoull(strstr(status, "VmSize:") + strlen("VmSize:"), NULL, 10);
  struct rlimit before;
  getrlimit(RLIMIT_AS, &before);
  g_assert_cmpint(setrlimit(RLIMIT_AS, &(struct rlimit){used + 1300000000, before.rlim_max}), ==,
                  0);
  set(stage, "filters", "[{\"type\": \"ukf\"}]");
  set(stage, "data.simulate.excitation", "[{\"input\": \"f2\", \"type\": \"sine\"}]");
  set(stage, "data.simulate.duration", "17000");
  for (int run = 0; run < 3; run++) {
    bsc_playback_restart(stage->playback);
    DRIVE_UNTIL(bsc_playback_get_phase(stage->playback) == BSC_RUNNER_RUNNING &&
                stage_scene(stage));
    drive_frame(GTK_WIDGET(stage->window));
  }
  set(stage, "filters", "[{\"type\": \"pf\", \"particles\": 1e7}]");
  DRIVE_UNTIL(!stage_scene(stage) && bsc_playback_get_phase(stage->playback) == BSC_RUNNER_REFUSED);
  setrlimit(RLIMIT_AS, &before);
}

static GtkWidget *find_dialog(void) {
  g_autoptr(GList) windows = gtk_window_list_toplevels();
  for (GList *window = windows; window; window = window->next)
    if (BSC_IS_EXPORT_DIALOG(window->data))
      return window->data;
  return NULL;
}

static void test_export_figure(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  stage_finish(stage);
  stage_act(stage, "copy-view");
  g_assert_true(gdk_content_formats_contain_mime_type(
      gdk_clipboard_get_formats(gtk_widget_get_clipboard(GTK_WIDGET(stage->window))), "image/png"));

  stage_act(stage, "export-chart");
  GtkWidget *dialog = find_dialog();
  DRIVE_UNTIL(stage_find(dialog, GTK_TYPE_PICTURE) &&
              gtk_picture_get_paintable(GTK_PICTURE(stage_find(dialog, GTK_TYPE_PICTURE))));
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(stage_find(dialog, GTK_TYPE_SPIN_BUTTON)), 123);
  g_autofree char *nowhere = scratch_path("missing/figure.svg"), *path = scratch_path("figure.svg");
  bsc_export_dialog_save(BSC_EXPORT_DIALOG(dialog), nowhere);
  g_assert_true(find_dialog() == dialog);
  bsc_export_dialog_save(BSC_EXPORT_DIALOG(dialog), path);
  DRIVE_UNTIL(!find_dialog());
  char *svg = NULL;
  g_assert_true(g_file_get_contents(path, &svg, NULL, NULL));
  g_autoptr(GBytes) bytes = g_bytes_new_take(svg, strlen(svg));
  g_assert_nonnull(strstr(svg, "width=\"123mm\""));
  g_assert_nonnull(strstr(svg, "A&amp;B"));
  g_autofree char *carried = bsc_figure_read_metadata(bytes, NULL);
  g_autoptr(BscScenario) restored = stage_scenario(carried);
  g_assert_cmpstr(bsc_value_text(bsc_scenario_root(restored), "title"), ==, "Two masses");
}

static void keep_result(G_GNUC_UNUSED GObject *source, GAsyncResult *result, gpointer kept) {
  *(GAsyncResult **)kept = g_object_ref(result);
}

static gboolean clipboard_carries_scenario(Stage *stage, const char *type) {
  GdkContentProvider *content =
      gdk_clipboard_get_content(gtk_widget_get_clipboard(GTK_WIDGET(stage->window)));
  g_autoptr(GOutputStream) out = g_memory_output_stream_new_resizable();
  g_autoptr(GAsyncResult) result = NULL;
  gdk_content_provider_write_mime_type_async(content, type, out, G_PRIORITY_DEFAULT, NULL,
                                             keep_result, (gpointer)&result);
  DRIVE_UNTIL(result);
  g_assert_true(g_output_stream_close(out, NULL, NULL));
  g_autoptr(GBytes) bytes = g_memory_output_stream_steal_as_bytes(G_MEMORY_OUTPUT_STREAM(out));
  g_assert_cmpuint(g_bytes_get_size(bytes), >, 1000);
  g_autofree char *carried = bsc_figure_read_metadata(bytes, NULL);
  return carried != NULL;
}

static void test_export_without_scenario(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  stage_finish(stage);
  stage_act(stage, "copy-chart");
  g_assert_true(clipboard_carries_scenario(stage, "image/png"));
  stage_act(stage, "export-chart");
  GtkWidget *dialog = find_dialog();
  DRIVE_UNTIL(stage_find(dialog, GTK_TYPE_SWITCH));
  drive_screenshot(dialog, "export-dialog");
  gtk_switch_set_active(GTK_SWITCH(stage_find(dialog, GTK_TYPE_SWITCH)), FALSE);
  g_assert_nonnull(drive_find_label(dialog, "The file holds only the picture."));
  g_autofree char *path = scratch_path("figure.svg"), *svg = NULL;
  bsc_export_dialog_save(BSC_EXPORT_DIALOG(dialog), path);
  DRIVE_UNTIL(!find_dialog());
  g_assert_true(g_file_get_contents(path, &svg, NULL, NULL));
  g_assert_null(strstr(svg, "<metadata>"));
  stage_act(stage, "copy-chart");
  g_assert_false(clipboard_carries_scenario(stage, "image/png"));
  g_assert_false(clipboard_carries_scenario(stage, "image/svg+xml"));
}

int main(int argc, char **argv) {
  drive_init(&argc, &argv);
  g_test_add_func("/views/time", test_time);
  g_test_add_func("/views/timeline-finds-particles", test_timeline_finds_particles);
  g_test_add_func("/views/edit-keeps-zoom-and-pins", test_edit_keeps_zoom_and_pins);
  g_test_add_func("/views/click-places-sensor", test_click_places_sensor);
  g_test_add_func("/views/compare", test_compare);
  g_test_add_func("/views/awkward-scenarios", test_awkward_scenarios);
  g_test_add_func("/views/close-in-mid-run", test_close_in_mid_run);
  g_test_add_func("/views/export-tables", test_export_tables);
  g_test_add_func("/views/export-keeps-the-record", test_export_keeps_the_record);
  g_test_add_func("/views/restart-under-a-limit", test_restart_under_a_limit);
  g_test_add_func("/views/export-figure", test_export_figure);
  g_test_add_func("/views/export-without-scenario", test_export_without_scenario);
  return g_test_run();
}
