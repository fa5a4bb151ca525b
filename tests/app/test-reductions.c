/* The window while a structure is being reduced. A pipe in place of M's file holds that up. */
#include "app/desk.h"
#include "base/scratch.h"
#include "models/structure/cache.h"
#include "settings/json.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <string.h>
#include <unistd.h>

static const char mass[] = "1,0\n0,1\n";

static void write_file(const char *name, const char *text) {
  g_autofree char *path = scratch_path(name);
  g_remove(path);
  g_assert_true(g_file_set_contents(path, text, -1, NULL));
}

/* Its first mode is at 1 Hz. */
static char *write_scenario(const char *more) {
  g_autofree char *pipe = scratch_path("M.csv");
  g_assert_cmpint(mkfifo(pipe, 0600), ==, 0);
  g_autofree char *text = g_strdup_printf(
      "{\"model\": {\"type\": \"structure\", \"M\": \"M.csv\", \"K\": [[39.4784, 0], [0, 400]]%s},"
      " \"data\": {\"simulate\": {}}}",
      more);
  write_file("held.json", text);
  return scratch_path("held.json");
}

static int await_reader(void) {
  g_autofree char *path = scratch_path("M.csv");
  int pipe = -1;
  DRIVE_UNTIL(pipe >= 0 || (pipe = open(path, O_WRONLY | O_NONBLOCK)) >= 0);
  return pipe;
}

static void release(int pipe, const char *text) {
  g_assert_cmpint(write(pipe, text, strlen(text)), ==, (gssize)strlen(text));
  close(pipe);
}

static const BscModel *model(void) {
  return bsc_scenario_model(bsc_document_get_scenario(desk_document()));
}

static int open_with_frequencies(void) {
  g_autofree char *path = write_scenario(", \"modes\": 1");
  desk_open(path);
  const int pipe = await_reader();
  bsc_form_set_open(desk_form(), "system", TRUE);
  DRIVE_UNTIL(bsc_cache_use().waiting == 1 && desk_label("Finding the structure’s modes…"));
  return pipe;
}

static void test_stop(void) {
  const int pipe = open_with_frequencies();
  gtk_widget_activate_action(GTK_WIDGET(window), "win.stop", NULL);
  DRIVE_UNTIL(bsc_cache_use().waiting == 0);
  release(pipe, mass);
  DRIVE_UNTIL(desk_label("The run was stopped before the structure’s modes were found."));
  drive_rest();
  g_assert_false(bsc_model_prepare_at_once(model()));

  write_file("M.csv", mass);
  bsc_playback_play(bsc_window_get_playback(window));
  DRIVE_UNTIL(desk_label("1.000 Hz  ·  ζ = 0.00 %"));
  desk_close();
}

/* The pipe is read once, so the first run's work must serve the second. */
static void test_edit(void) {
  const int pipe = open_with_frequencies();
  desk_enter("model.damping_ratio.all", "0.05");
  DRIVE_UNTIL(desk_value("model.damping_ratio").node && bsc_cache_use().waiting == 2);
  release(pipe, mass);
  DRIVE_UNTIL(desk_label("1.000 Hz  ·  ζ = 5.00 %"));
  desk_close();
}

/* Without "modes", the main thread would be the pipe's reader, and this test would never end. */
static void test_open(void) {
  g_autofree char *path = write_scenario("");
  desk_open("state");
  bsc_window_open(window, path);
  release(await_reader(), "1,0\n0,-1\n");
  desk_dialog(ADW_TYPE_MESSAGE_DIALOG);
  desk_answer("Close");
  g_assert_null(desk_value("model.M").node);
  bsc_window_open(window, path);
  release(await_reader(), mass);
  DRIVE_UNTIL(desk_value("model.M").node);
  g_assert_cmpuint(model()->n_states, ==, 4);
  g_assert_cmpstr(bsc_document_get_path(desk_document()), ==, path);
  desk_close();
}

static void test_draft(void) {
  g_autofree char *path = write_scenario(", \"modes\": 1");
  desk_open(path);
  release(await_reader(), mass);
  bsc_form_set_open(desk_form(), "system", TRUE);
  DRIVE_UNTIL(desk_label("1.000 Hz  ·  ζ = 0.00 %"));
  drive_click(desk_control("model.modes", 0), 12, 15, 1);
  drive_keys("ctrl+a");
  drive_keys("BackSpace");
  drive_keys("Return");
  release(await_reader(), "1,0\n0,-1\n");
  DRIVE_UNTIL(strstr(bsc_form_draft_fault(desk_form()), "M has the negative value"));
  desk_enter("model.damping_ratio.all", "0.05");
  const int pipe = await_reader();
  g_assert_cmpuint(model()->n_states, ==, 2);
  release(pipe, mass);
  DRIVE_UNTIL(model()->n_states == 4 && desk_label("1.000 Hz  ·  ζ = 5.00 %"));
  g_assert_null(bsc_form_draft_fault(desk_form()));

  /* A mass less is a mode less, and what named that mode goes with it. */
  bsc_document_set(desk_document(), "x0.q2", bsc_json_number(1), NULL, NULL);
  write_file("lighter.csv", "1,0\n0,0\n");
  g_autofree char *lighter = scratch_path("lighter.csv");
  desk_click("model.M.file", 0);
  desk_choose_file(lighter);
  DRIVE_UNTIL(model()->n_states == 2);
  g_assert_null(desk_value("x0.q2").node);
  desk_close();
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  g_test_add_func("/reductions/stop", test_stop);
  g_test_add_func("/reductions/edit", test_edit);
  g_test_add_func("/reductions/open", test_open);
  g_test_add_func("/reductions/draft", test_draft);
  return desk_run();
}
