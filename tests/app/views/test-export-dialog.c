/* What the dialog exports, `plot` repeats from the scenario that the figure carries. */
#include "app/export/dialog.h"
#include "app/export/tables.h"
#include "app/views/stage.h"
#include "base/scratch.h"
#include "chart/export.h"

#include <string.h>

static const char small[] =
    "{\"title\": \"Two masses\", \"model\": {\"dofs\": ["
    "  {\"m\": 1, \"k\": 100, \"c\": 1}, {\"m\": 1, \"k\": 100, \"c\": 1}]},"
    " \"data\": {\"simulate\": {\"dt\": 0.01, \"duration\": 2, \"excitation\": [{\"input\": "
    "\"f2\"}]}},"
    " \"inputs\": [\"f2\"], \"measured\": [\"a2\"], \"held_out\": [\"u1\"], \"unknown\": [\"k1\"],"
    " \"P0\": {\"u\": 1e-8, \"v\": 1e-8, \"k1\": 25}, \"Q\": {\"v\": 1e-6}, \"R\": {\"a\": 1e-2},"
    " \"filters\": [{\"type\": \"ukf\"}, {\"type\": \"pf\", \"name\": \"A&B\", \"particles\": "
    "100}]}";

static GtkWidget *find_dialog(void) {
  g_autoptr(GList) windows = gtk_window_list_toplevels();
  for (GList *window = windows; window; window = window->next)
    if (BSC_IS_EXPORT_DIALOG(window->data))
      return window->data;
  return NULL;
}

/* The row of that type and title, on either page. */
static gpointer find_row(GtkWidget *root, GType type, const char *title) {
  if (G_TYPE_CHECK_INSTANCE_TYPE(root, type) &&
      g_strcmp0(adw_preferences_row_get_title(ADW_PREFERENCES_ROW(root)), title) == 0)
    return root;
  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(root); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = find_row(child, type, title);
  return found;
}

static void choose(const char *title, guint item) {
  adw_combo_row_set_selected(find_row(find_dialog(), ADW_TYPE_COMBO_ROW, title), item);
}

static GtkSwitch *find_switch(const char *title) {
  return GTK_SWITCH(
      adw_action_row_get_activatable_widget(find_row(find_dialog(), ADW_TYPE_ACTION_ROW, title)));
}

static void type_in(const char *title, const char *text) {
  gtk_editable_set_text(find_row(find_dialog(), ADW_TYPE_ENTRY_ROW, title), text);
}

static char *read_file(const char *name) {
  g_autofree char *path = scratch_path(name);
  char *text = NULL;
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  return text;
}

/* Saves from the open dialog, and returns the SVG. */
static char *save_and_repeat(const char *view) {
  g_autofree char *path = scratch_path("window.svg"), *again = scratch_path("plot.svg");
  g_autofree char *scenario = scratch_path("carried.json");
  bsc_export_dialog_save(BSC_EXPORT_DIALOG(find_dialog()), path);
  DRIVE_UNTIL(!find_dialog());
  char *svg = read_file("window.svg");
  g_autoptr(GBytes) bytes = g_bytes_new_static(svg, strlen(svg));
  g_autofree char *carried = bsc_figure_read_metadata(bytes, NULL);
  g_assert_true(g_file_set_contents(scenario, carried, -1, NULL));
  const char *argv[] = {
      g_getenv("BSC_CLI"), "plot", scenario, "--view", view, "--out", again, NULL};
  int status = 0;
  g_assert_true(g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_DEFAULT, NULL, NULL, NULL, NULL,
                             &status, NULL));
  g_assert_cmpint(status, ==, 0);
  g_autofree char *repeated = read_file("plot.svg");
  g_test_message("%s", carried);
  g_assert_true(g_str_equal(svg, repeated));
  return svg;
}

static void test_options_repeat(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  stage_finish(stage);
  const BscResult *result = stage_scene(stage)->tracks->result;
  const BscFigure *figure = bsc_plot_get_figure(stage_plot(stage));
  BscViewState *state = bsc_figure_state(figure);
  *bsc_view_state_axis(state, bsc_figure_chart(figure, 0), BSC_AXIS_X) =
      (BscAxisState){TRUE, {.3, 1.7}};
  *bsc_view_state_axis(state, bsc_figure_chart(figure, 1), BSC_AXIS_Y) =
      (BscAxisState){TRUE, {-.01, .07}};
  bsc_view_state_set_hidden(state, "/measured", TRUE);
  stage_act(stage, "export-view");
  choose("Zoomed inset", BSC_INSET_RANGE);
  choose("Error panel", BSC_PANEL_RMS);
  choose("Bands", BSC_BANDS_FILLED);
  choose("Font", BSC_FONT_SERIF);
  choose("Size", BSC_PRESET_SLIDE);
  gtk_switch_set_active(find_switch("Letters (a), (b)"), TRUE);
  gtk_switch_set_active(find_switch("Title"), TRUE);
  type_in("A&B", "Bootstrap <1>");
  g_autofree char *svg = save_and_repeat("states");
  const char *const parts[] = {"RMSE",  "<polygon",     "Serif, serif\">\n",    "254mm",
                               ">(b)<", ">Two masses<", ">Bootstrap &lt;1&gt;<"};
  for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
    g_assert_nonnull(strstr(svg, parts[i]));
  g_assert_null(strstr(svg, ">Measured<"));

  /* The scenario keeps them, with no new run, and the dialog comes back as it was. */
  g_assert_true(bsc_document_can_undo(stage->document));
  DRIVE_UNTIL(stage_scene(stage)->scenario == bsc_document_get_scenario(stage->document));
  g_assert_true(stage_scene(stage)->tracks->result == result);
  drive_frame(GTK_WIDGET(stage->window));
  stage_act(stage, "export-view");
  g_autofree char *second = save_and_repeat("states");
  g_assert_true(g_str_equal(strstr(svg, "</metadata>"), strstr(second, "</metadata>")));
}

static void test_views_repeat(void) {
  static const char *const views[][3] = {{"view::unknowns", "unknowns", "±2σ"},
                                         {"view::diagnostics", "innovations", "Innovation of"},
                                         {"view::tuning", "held-out", "Error of"},
                                         {"view::step", "step", "stage 1 of"}};
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  stage_finish(stage);
  for (size_t i = 0; i < G_N_ELEMENTS(views); i++) {
    stage_act(stage, views[i][0]);
    DRIVE_UNTIL(bsc_plot_get_figure(stage_plot(stage)));
    drive_rest();
    stage_act(stage, "export-view");
    g_autofree char *svg = save_and_repeat(views[i][1]);
    g_assert_nonnull(strstr(svg, views[i][2]));
  }
  g_assert_false(bsc_document_is_modified(stage->document));
}

static void note_end(gboolean *ended, G_GNUC_UNUSED const char *message, gboolean failed) {
  g_assert_false(failed);
  *ended = TRUE;
}

static void test_report_takes_the_run_to_its_end(void) {
  g_autoptr(Stage) stage = stage_open(small, 1280, 720);
  DRIVE_UNTIL(stage_scene(stage));
  bsc_playback_pause(stage->playback);
  g_autoptr(BscTableExporter) exporter = bsc_table_exporter_new(stage->document, stage->playback);
  g_autofree char *path = scratch_path("report.pdf"), *text = NULL;
  gboolean ended = FALSE;
  g_signal_connect_swapped(exporter, "ended", G_CALLBACK(note_end), &ended);
  bsc_table_exporter_write_report(exporter, path, NULL);
  DRIVE_UNTIL(ended);
  const char *argv[] = {"pdftotext", path, "-", NULL};
  g_assert_true(g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &text,
                             NULL, NULL, NULL));
  g_assert_nonnull(strstr(text, "Rows: 200,"));
  g_assert_nonnull(strstr(text, "A&B"));
}

int main(int argc, char **argv) {
  drive_init(&argc, &argv);
  g_test_add_func("/export-dialog/options-repeat", test_options_repeat);
  g_test_add_func("/export-dialog/views-repeat", test_views_repeat);
  g_test_add_func("/export-dialog/report", test_report_takes_the_run_to_its_end);
  return g_test_run();
}
