/* The whole window, as a user meets it. */
#include "app/desk.h"
#include "app/swatch.h"
#include "app/workspace.h"
#include "base/scratch.h"
#include "chart/export.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"

#include <string.h>

static BscPlayback *playback(void) {
  return bsc_window_get_playback(window);
}

static BscWorkspace *workspace(void) {
  g_autoptr(GPtrArray) found = desk_find_all(GTK_WIDGET(window), BSC_TYPE_WORKSPACE);
  return found->pdata[0];
}

static BscPlot *plot(void) {
  return bsc_view_get_plot(bsc_workspace_get_view(workspace()));
}

static gboolean has_finished(void) {
  const BscScene *scene = bsc_playback_get_scene(playback());
  return bsc_playback_get_phase(playback()) == BSC_RUNNER_DONE && scene &&
         scene->scenario == bsc_document_get_scenario(desk_document()) &&
         scene->tracks[0].rows == scene->dataset->rows;
}

static size_t count_filter_pixels(size_t filter) {
  const BscTheme theme = bsc_screen_theme();
  const BscScene *scene = bsc_playback_get_scene(playback());
  const BscColor own = filter < scene->n_tracks ? bsc_track_style(&scene->tracks[filter]).color
                                                : bsc_color_series(BSC_PALETTE_SIZE - 1);
  const BscRgba color = bsc_theme_color(&theme, own, 1);
  drive_frame(GTK_WIDGET(window));
  cairo_surface_t *image = bsc_plot_read_pixels(plot());
  const size_t count =
      drive_count_pixels(image,
                         (guint32)(255 * color.red) << 16 | (guint32)(255 * color.green) << 8 |
                             (guint32)(255 * color.blue),
                         35);
  cairo_surface_destroy(image);
  return count;
}

static void test_pixels(void) {
  desk_open("state");
  DRIVE_UNTIL(bsc_playback_get_scene(playback()));
  drive_keys("End");
  DRIVE_UNTIL(has_finished());
  g_assert_true(bsc_plot_uses_opengl(plot()));
  DRIVE_UNTIL(count_filter_pixels(0) > 1000);
  g_assert_cmpuint(count_filter_pixels(3), ==, 0);
  desk_click("filters.0", 0);
  DRIVE_UNTIL(has_finished() && count_filter_pixels(0) == 0 && count_filter_pixels(1) > 1000);
}

static char *read_text(const char *folder, const char *name, const char *suffix) {
  g_autofree char *path = g_strconcat(folder, "/", name, suffix, NULL);
  char *text = NULL;
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  return text;
}

static void run_cli(const char *scenario, const char *folder) {
  g_autoptr(GSubprocess) process =
      g_subprocess_new(G_SUBPROCESS_FLAGS_STDOUT_SILENCE, NULL, g_getenv("BSC_CLI"), "run",
                       scenario, "--out", folder, NULL);
  g_assert_true(g_subprocess_wait_check(process, NULL, NULL));
}

static void build_second_case(void) {
  drive_keys("ctrl+1");
  desk_toggle("model.dofs.0");
  desk_enter("model.dofs.0.kc", "2e12");
  desk_click("model.dofs.0.kc", 1);
  desk_enter("data.simulate.parameters.kc1", "1e12");
  drive_keys("ctrl+4");
  desk_click("filters.2", 2);
  desk_toggle("filters.1");
  desk_enter("filters.1.particles", "1000");
  desk_toggle("filters.1.noise");
  desk_toggle("filters.1.Q");
  desk_choose("filters.1.Q.+", "kc1");
  desk_enter("filters.1.Q.kc1", "1e19");
  desk_choose("filters.+", "mpf");
  desk_enter("filters.2.resample_below", "0.3");
  desk_choose("filters.+", "rbpf");
  desk_enter("filters.3.particles", "70");
  desk_enter("filters.3.resample_below", "0.2");
  desk_enter("filters.3.shrinkage", "0,95");
  desk_choose("filters.+", "gmsppf");
}

/* The last row of the named column. */
static double last_value(const char *csv, const char *column) {
  g_auto(GStrv) lines = g_strsplit(csv, "\n", -1);
  g_auto(GStrv) names = g_strsplit(lines[0], ",", -1);
  g_auto(GStrv) cells = g_strsplit(lines[g_strv_length(lines) - 2], ",", -1);
  for (size_t i = 0; names[i]; i++)
    if (g_str_equal(names[i], column))
      return g_ascii_strtod(cells[i], NULL);
  g_assert_not_reached();
}

static void test_second_case(void) {
  g_autofree char *path = scratch_path("second.json"), *built = scratch_path("built"),
                  *example = scratch_path("example");
  desk_open("state");
  build_second_case();
  DRIVE_UNTIL(has_finished());
  drive_keys("ctrl+s");
  desk_choose_file(path);
  DRIVE_UNTIL(g_file_test(path, G_FILE_TEST_EXISTS));
  g_assert_false(bsc_document_is_modified(desk_document()));
  run_cli(path, built);
  run_cli("parameter", example);
  const BscScene *scene = bsc_playback_get_scene(playback());
  g_assert_cmpuint(scene->n_tracks, ==, 5);
  for (size_t i = 0; i < scene->n_tracks; i++) {
    const char *name = bsc_scenario_filter_name(scene->scenario, i);
    g_autofree char *ours = read_text(built, name, ".csv"),
                    *theirs = read_text(example, name, ".csv");
    g_assert_true(g_str_equal(ours, theirs));
    const BscEstimate *kc1 =
        bsc_result_find(scene->tracks[i].result, bsc_model_find(scene->model, "kc1"));
    g_assert_cmpfloat(kc1->mean[scene->dataset->rows - 1], ==, last_value(ours, "kc1"));
  }
}

static void test_mid_run(void) {
  static const char *const keys[] = {"F5", "shift+F5", "ctrl+z", "ctrl+r", "alt+2", "F9"};
  for (size_t round = 0; round < 6; round++) {
    desk_open("parameter");
    bsc_document_set(desk_document(), "filters.1.particles", bsc_json_number(200000), NULL, NULL);
    if (round % 3 == 0)
      desk_click("filters.0", round % 2 + 1);
    g_assert_cmpint(bsc_playback_get_phase(playback()), !=, BSC_RUNNER_DONE);
    drive_keys(keys[round]);
    bsc_document_set(desk_document(), "seed", bsc_json_number((double)round + 2), NULL, NULL);
    drive_xdotool("key %s ctrl+4", keys[(round + 1) % 6]);
    bsc_document_set(desk_document(), "R.u1", bsc_json_number(1e-10), NULL, NULL);
    drive_keys("ctrl+q");
    desk_answer("Discard");
    DRIVE_UNTIL(window == NULL);
  }
}

static void expect_refusal(const char *name, const char *contents) {
  g_autofree char *path = scratch_path(name);
  g_assert_true(!contents || g_file_set_contents(path, contents, -1, NULL));
  const BscScenario *before = bsc_document_get_scenario(desk_document());
  bsc_window_open(window, path);
  g_assert_nonnull(strstr(
      adw_message_dialog_get_body(ADW_MESSAGE_DIALOG(desk_dialog(ADW_TYPE_MESSAGE_DIALOG))), name));
  desk_answer("Close");
  g_assert_true(bsc_document_get_scenario(desk_document()) == before);
}

static void test_bad_files(void) {
  desk_open("growth");
  expect_refusal("<cut>.json", "{\"model\":");
  expect_refusal("plain.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>");
  expect_refusal("absent.png", NULL);
}

static void drop(const char *path) {
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_auto(GValue) value = G_VALUE_INIT;
  g_value_init(&value, GDK_TYPE_FILE_LIST);
  g_value_take_boxed(&value, gdk_file_list_new_from_array(&file, 1));
  g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(window));
  gboolean taken = FALSE;
  for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
    g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
    if (GTK_IS_DROP_TARGET(controller))
      g_signal_emit_by_name(controller, "drop", &value, 0., 0., &taken);
  }
  g_assert_true(taken);
}

static void test_figures(void) {
  g_autoptr(BscScenario) other = bsc_scenario_open("outliers", NULL);
  g_autofree char *text = bsc_scenario_print(other, NULL);
  for (int png = 0; png < 2; png++) {
    g_autofree char *path = scratch_path(png ? "figure.png" : "figure.svg");
    desk_open("growth");
    DRIVE_UNTIL(bsc_plot_get_figure(plot()));
    const BscExport options = {png ? BSC_FIGURE_PNG : BSC_FIGURE_SVG, 120, 90, .dpi = 50,
                               .metadata = text};
    g_assert_true(bsc_figure_export_file(bsc_plot_get_figure(plot()), &options, path, NULL));
    drop(path);
    g_assert_true(json_node_equal(desk_value("").node, bsc_scenario_root(other).node));
    /* Saving must not write a scenario over the figure. */
    g_assert_null(bsc_document_get_path(desk_document()));
  }
}

static void test_prompt(void) {
  g_autofree char *path = scratch_path("mine.json");
  desk_open("growth");
  g_assert_true(bsc_document_save(desk_document(), path, NULL));
  drive_keys("ctrl+6");
  desk_click("seed", 0);
  drive_keys("7 ctrl+q");
  drive_screenshot(desk_dialog(ADW_TYPE_MESSAGE_DIALOG), "prompt");
  desk_answer("Cancel");
  g_assert_nonnull(window);
  gtk_widget_activate_action(GTK_WIDGET(window), "win.example", "s", "outliers");
  desk_answer("Save");
  g_assert_cmpstr(bsc_value_text(desk_value("model.type"), ""), ==, "chain");
  g_autoptr(BscScenario) saved = bsc_scenario_open(path, NULL);
  g_assert_cmpfloat(bsc_value_number(bsc_scenario_root(saved), "seed"), ==, 7);
  GSettings *settings =
      bsc_application_get_settings(BSC_APPLICATION(gtk_window_get_application(GTK_WINDOW(window))));
  g_auto(GStrv) recent = g_settings_get_strv(settings, "recent-files");
  g_assert_cmpstr(recent[0], ==, path);
}

static void test_remembered(void) {
  desk_open("growth");
  drive_keys("alt+1 alt+2");
  gtk_window_set_default_size(GTK_WINDOW(window), 1260, 650);
  DRIVE_UNTIL(gtk_widget_get_height(GTK_WIDGET(window)) <= 650);
  desk_open("growth");
  g_assert_cmpint(gtk_widget_get_height(GTK_WIDGET(window)), <=, 650);
  g_assert_cmpstr(adw_view_stack_get_visible_child_name(bsc_workspace_get_stack(workspace())), ==,
                  "unknowns");
  drive_keys("alt+1 ctrl+question");
  drive_screenshot(desk_dialog(ADW_TYPE_PREFERENCES_WINDOW), "shortcuts");
  g_assert_nonnull(drive_find_label(desk_dialog(ADW_TYPE_PREFERENCES_WINDOW), "Undo"));
  gtk_window_destroy(GTK_WINDOW(desk_dialog(ADW_TYPE_PREFERENCES_WINDOW)));
  desk_focus();
  drive_keys("shift+F1");
  AdwAboutWindow *about = ADW_ABOUT_WINDOW(desk_dialog(ADW_TYPE_ABOUT_WINDOW));
  drive_screenshot(GTK_WIDGET(about), "about");
  g_assert_nonnull(strstr(adw_about_window_get_comments(about), "Tatsis, Dertimanis and Chatzi"));
}

static void test_space(void) {
  desk_open("state");
  GtkWidget *panels = GTK_WIDGET(bsc_window_get_sidebar(window));
  bsc_playback_set_speed(playback(), bsc_speeds[0]);
  drive_keys("space");
  g_assert_false(bsc_playback_is_playing(playback()));
  g_assert_true(gtk_widget_get_visible(panels));
  desk_click("filters.0", 0);
  drive_keys("space");
  g_assert_true(bsc_playback_is_playing(playback()));
  g_assert_true(bsc_value_boolean(desk_value("filters.0.hidden"), ""));
  /* A heading that the keyboard went to keeps the key, and so does a field. */
  drive_keys("ctrl+6 space");
  g_assert_null(bsc_form_find_row(desk_form(), "title"));
  drive_keys("space");
  desk_enter("title", "a b");
  g_assert_cmpstr(bsc_value_text(desk_value("title"), ""), ==, "a b");
}

static void test_file_names(void) {
  g_autofree char *bare = scratch_path("bare"), *completed = scratch_path("bare.json");
  desk_open("growth");
  drive_keys("ctrl+shift+s");
  desk_choose_file(bare);
  DRIVE_UNTIL(bsc_document_get_path(desk_document()));
  g_assert_cmpstr(bsc_document_get_path(desk_document()), ==, completed);
  /* The chooser did not ask about overwriting that file. */
  drive_keys("ctrl+shift+s");
  desk_choose_file(bare);
  DRIVE_UNTIL(g_strcmp0(bsc_document_get_path(desk_document()), bare) == 0);

  g_autofree char *results = scratch_path("results");
  g_assert_cmpint(g_mkdir_with_parents(results, 0700), ==, 0);
  drive_keys("F6");
  GtkWidget *dialog = desk_dialog(GTK_TYPE_FILE_CHOOSER_DIALOG);
  g_autofree char *proposed = gtk_file_chooser_get_current_name(GTK_FILE_CHOOSER(dialog));
  g_assert_cmpstr(proposed, ==, "results-2");
}

static gboolean has_copy(void) {
  g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "bayescope", "unsaved", NULL);
  g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
  for (const char *name; entries && (name = g_dir_read_name(entries));)
    if (g_str_has_suffix(name, ".json"))
      return TRUE;
  return FALSE;
}

static void test_killed(void) {
  desk_close();
  g_assert_false(has_copy());
  g_autoptr(GSubprocess) program =
      g_subprocess_new(G_SUBPROCESS_FLAGS_NONE, NULL, g_getenv("BSC_PROGRAM"), "growth", NULL);
  drive_xdotool("search --sync --onlyvisible --name Growth windowfocus --sync %%1");
  /* From the panel's heading, the next control is the title. */
  DRIVE_UNTIL(has_copy() || (drive_keys("ctrl+6"), drive_keys("Tab K e p t Return"), FALSE));
  desk_open("state");
  bsc_window_offer_recovery(window);
  g_assert_false(desk_has_dialog(ADW_TYPE_MESSAGE_DIALOG));
  g_subprocess_force_exit(program);
  g_subprocess_wait(program, NULL, NULL);
  bsc_window_offer_recovery(window);
  desk_answer("Restore");
  g_assert_cmpstr(bsc_value_text(desk_value("title"), ""), ==, "Kept");
  g_assert_true(bsc_document_is_modified(desk_document()));
  desk_close();
  g_assert_false(has_copy());
}

static void expect_output(const char *argument, int status, const char *text) {
  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE);
  g_subprocess_launcher_unsetenv(launcher, "DISPLAY");
  g_autoptr(GSubprocess) program =
      g_subprocess_launcher_spawn(launcher, NULL, g_getenv("BSC_PROGRAM"), argument, NULL);
  g_autofree char *output = NULL;
  g_assert_true(g_subprocess_communicate_utf8(program, NULL, NULL, &output, NULL, NULL));
  g_assert_cmpint(g_subprocess_get_exit_status(program), ==, status);
  g_assert_nonnull(strstr(output, text));
}

static void test_no_display(void) {
  expect_output("--version", 0, "bayescope 0.");
  expect_output("--help", 0, "[SCENARIO]");
  expect_output("state", 2, "no display");
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  g_test_add_func("/window/pixels", test_pixels);
  g_test_add_func("/window/second-case", test_second_case);
  g_test_add_func("/window/bad-files", test_bad_files);
  g_test_add_func("/window/figures", test_figures);
  g_test_add_func("/window/prompt", test_prompt);
  g_test_add_func("/window/space", test_space);
  g_test_add_func("/window/file-names", test_file_names);
  g_test_add_func("/window/killed", test_killed);
  g_test_add_func("/window/no-display", test_no_display);
  g_test_add_func("/window/mid-run", test_mid_run);
  g_test_add_func("/window/remembered", test_remembered);
  return desk_run();
}
