/* Lessons, projector mode, events and frames, in the real window. */
#include "app/desk.h"
#include "app/export/frames.h"
#include "app/teaching/class.h"
#include "app/teaching/lesson-pane.h"
#include "app/timeline-marks.h"
#include "app/views/step.h"
#include "base/scratch.h"
#include "figures/event-marks.h"

#include <string.h>

static BscPlayback *playback(void) {
  return bsc_window_get_playback(window);
}

static GtkWidget *find(GType type) {
  g_autoptr(GPtrArray) found = desk_find_all(GTK_WIDGET(window), type);
  return found->pdata[0];
}

static BscWorkspace *workspace(void) {
  return BSC_WORKSPACE(find(BSC_TYPE_WORKSPACE));
}

static void act(const char *action) {
  g_assert_true(gtk_widget_activate_action(GTK_WIDGET(window), action, NULL));
}

static size_t cursor(void) {
  const BscScene *scene = bsc_playback_get_scene(playback());
  return scene && bsc_playback_get_phase(playback()) != BSC_RUNNER_LOADING ? scene->cursor
                                                                           : BSC_NONE;
}

static gboolean panels_shown(void) {
  return gtk_widget_get_mapped(GTK_WIDGET(bsc_window_get_sidebar(window)));
}

static void open_at(const char *name, int width, int height) {
  desk_open(name);
  gtk_window_set_default_size(GTK_WINDOW(window), width, height);
  DRIVE_UNTIL(gtk_widget_get_allocated_width(GTK_WIDGET(window)) >= width - 20);
}

static void assert_fits(void) {
  int width, height;
  gtk_widget_measure(GTK_WIDGET(window), GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL, NULL);
  gtk_widget_measure(GTK_WIDGET(window), GTK_ORIENTATION_VERTICAL, MAX(width, 1280), &height, NULL,
                     NULL, NULL);
  g_assert_cmpint(width, <=, 1280);
  g_assert_cmpint(height, <=, 720);
}

static void test_pane(void) {
  open_at("state", 1280, 720);
  desk_click_label("Lessons");
  desk_click_label("1. What the cubic spring does");
  DRIVE_UNTIL(desk_label("Three masses, three springs") && !panels_shown());
  desk_click_label("Next");
  DRIVE_UNTIL(desk_label("Much less far") && cursor() == 1999);
  g_assert_false(bsc_playback_is_playing(playback()));
  g_assert_cmpfloat(bsc_value_number(desk_value("data.simulate.parameters.kc1"), ""), ==, 0);
  g_assert_null(desk_label("True peak"));
  desk_click_label("Further");
  DRIVE_UNTIL(desk_label("✗ Further") && desk_label("✓ Much less far") && cursor() > 0);
  g_assert_cmpfloat(bsc_value_number(desk_value("data.simulate.parameters.kc1"), ""), ==, 1e12);
  DRIVE_UNTIL(desk_label("True peak") && desk_label("3.82 mm"));
  desk_click_label("Next");
  DRIVE_UNTIL(desk_label("3 of 4"));
  desk_click_label("Next");
  desk_click_label("5");
  DRIVE_UNTIL(bsc_value_number(desk_value("data.simulate.excitation.0.rms"), "") == 5 &&
              class_is_judged());
  g_assert_null(desk_label("✓ Done"));
  desk_click_label("0.05");
  DRIVE_UNTIL(desk_label("✓ Done"));
  drive_keys("ctrl+z");
  DRIVE_UNTIL(!desk_label("✓ Done"));
  act("win.lesson-close");
  DRIVE_UNTIL(panels_shown() && !gtk_widget_get_mapped(find(BSC_TYPE_LESSON_PANE)));
}

static void ignore_notice(G_GNUC_UNUSED gpointer data) {}

/* As on a slow computer, where the filters are quicker than the window: it stands still until a
 * rival that set off after its own runner has been through the whole record. */
static void let_the_runner_lead(void) {
  g_autoptr(BscRunner) rival = bsc_runner_new(bsc_document_get_scenario(desk_document()), NULL,
                                              BSC_ALL_ROWS, ignore_notice, NULL);
  while (bsc_runner_phase(rival) < BSC_RUNNER_DONE)
    g_thread_yield();
}

static void test_question_holds_the_run(void) {
  desk_open("state");
  bsc_playback_set_speed(playback(), BSC_FLAT_OUT);
  g_signal_connect(playback(), "opened", G_CALLBACK(let_the_runner_lead), NULL);
  bsc_window_open(window, "lesson:impoverishment");
  DRIVE_UNTIL(bsc_lesson_player_is_asking(class_player()) && cursor() == 0);
  /* The row that is asked for next comes with all those that were filtered before. */
  act("win.step");
  DRIVE_UNTIL(cursor() == 1);
  g_assert_cmpuint(bsc_playback_get_scene(playback())->tracks[0].rows, ==, 2);
  /* Nor does the truth run ahead, until the answer is out. */
  g_assert_cmpuint(bsc_series_count(&bsc_playback_get_scene(playback())->time), ==, 2);
  act("win.lesson-advance");
  g_assert_cmpuint(bsc_series_count(&bsc_playback_get_scene(playback())->time), ==, 750);
}

static void test_hidden_series(void) {
  desk_open("state");
  gtk_widget_activate_action(GTK_WIDGET(window), "win.view", "s", "states");
  BscPlot *plot = bsc_view_get_plot(bsc_workspace_get_view(workspace()));
  DRIVE_UNTIL(bsc_plot_get_figure(plot));
  g_autofree char *key =
      g_strdup(g_array_index(bsc_plot_get_layout(plot)->legend, BscLegendEntry, 0).key);
  gtk_widget_activate_action(GTK_WIDGET(plot), "plot.toggle-series", "i", 0);
  g_assert_true(bsc_view_state_is_hidden(bsc_figure_state(bsc_plot_get_figure(plot)), key));
  bsc_window_open(window, "lesson:cubic-spring");
  DRIVE_UNTIL(cursor() != BSC_NONE && bsc_plot_get_figure(plot));
  g_assert_false(bsc_view_state_is_hidden(bsc_figure_state(bsc_plot_get_figure(plot)), key));
}

/* The words need no scrolling, and the charts have most of the screen. */
static void assert_legible(G_GNUC_UNUSED const char *moment) {
  GtkWidget *plot = GTK_WIDGET(bsc_view_get_plot(bsc_workspace_get_view(workspace())));
  assert_fits();
  g_assert_cmpfloat(class_overflow(), ==, 0);
  g_assert_cmpint(gtk_widget_get_width(plot), >, 1280 * 2 / 3);
  g_assert_cmpint(gtk_widget_get_height(plot), >, 720 / 2);
  if (bsc_lesson_player_screen(class_player(), "chart").node)
    g_assert_nonnull(bsc_plot_get_layout(BSC_PLOT(plot))->page.only);
}

/* With the presenter's one button, from the first lesson to the end of the last. */
static void test_course(void) {
  open_at("lesson:cubic-spring", 1280, 720);
  act("win.projector");
  size_t lessons = 0;
  for (; bsc_lesson_player_get_lesson(class_player()); lessons++) {
    class_give_lesson(assert_legible);
    act("win.lesson-advance");
  }
  g_assert_cmpuint(lessons, ==, g_strv_length((char **)bsc_lesson_names));
}

static gboolean says(const char *words) {
  g_autoptr(GPtrArray) labels = desk_find_all(GTK_WIDGET(window), GTK_TYPE_LABEL);
  for (guint i = 0; i < labels->len; i++)
    if (gtk_widget_get_mapped(labels->pdata[i]) &&
        strstr(gtk_label_get_text(labels->pdata[i]), words))
      return TRUE;
  return FALSE;
}

static void test_stages(void) {
  open_at("lesson:unscented", 1280, 720);
  act("win.projector");
  drive_keys("Next");
  BscStepView *view = BSC_STEP_VIEW(find(BSC_TYPE_STEP_VIEW));
  BscStageMoment moment;
  DRIVE_UNTIL((bsc_step_view_get_moment(view, &moment) && cursor() == 1 &&
               bsc_moment_stage(&moment) == BSC_STAGE_PROPAGATED));
  drive_frame(GTK_WIDGET(window));
  drive_screenshot(GTK_WIDGET(window), "transform");
  DRIVE_UNTIL(desk_label("Mean force of 10,000 draws") && desk_label("10 N"));
  g_assert_false(says("Place the sigma points"));
  DRIVE_UNTIL(bsc_step_view_get_moment(view, &moment));
  g_assert_cmpstr(bsc_cycle_signal(moment.cycle, moment.x)->name, ==, "d");
  const size_t index = moment.index;
  drive_keys("Right");
  DRIVE_UNTIL(bsc_step_view_get_moment(view, &moment) && moment.index == index + 1);
  DRIVE_UNTIL(says("Place the sigma points"));
  g_assert_cmpuint(bsc_lesson_player_get_index(class_player()), ==, 0);
  drive_keys("Next");
  DRIVE_UNTIL(desk_label("2 of 4"));
}

static void test_pages_while_dragging(void) {
  open_at("lesson:bayes-rule", 1280, 720);
  DRIVE_UNTIL(bsc_step_view_get_what_if(BSC_STEP_VIEW(find(BSC_TYPE_STEP_VIEW))));
  gtk_widget_grab_focus(GTK_WIDGET(bsc_view_get_plot(bsc_workspace_get_view(workspace()))));
  drive_keys("Next Next");
  DRIVE_UNTIL(desk_label("2 of 5"));
}

static BscPlot *shown_plot(void) {
  return bsc_view_get_plot(bsc_workspace_get_view(workspace()));
}

static gboolean plane_says(const char *words) {
  const BscFigure *figure = bsc_plot_get_figure(shown_plot());
  const BscChart *chart = figure ? bsc_figure_find(figure, "what-if-plane") : NULL;
  return chart && chart->title && strstr(chart->title, words);
}

/* In millimetres, P_uu is 4.5 (as the first reading has halved its 1, and 0.1 s of v add 4), P_uv
 * 40 and P_vv 400. So a reading leaves v a variance of 400 − 40² / (4.5 + R). */
static void test_deviation_follows_the_drag(void) {
  open_at("lesson:bayes-rule", 1280, 720);
  bsc_lesson_player_go(class_player(), 3);
  DRIVE_UNTIL(plane_says("20 → 10"));
  g_signal_emit_by_name(shown_plot(), "dragged", BSC_WHAT_IF_NOISE_SD, .005 + 2 * .0025);
  DRIVE_UNTIL(plane_says("20 → 16"));
}

static void test_numbers_only(void) {
  open_at("lesson:predict-correct", 1280, 720);
  bsc_lesson_player_go(class_player(), 2);
  DRIVE_UNTIL(says("9.00") && bsc_view_state_is_hidden(bsc_plot_get_state(shown_plot()), "points"));
  g_assert_false(says("Place the sigma points"));
  desk_click_label("Next Stage");
  DRIVE_UNTIL(says("Place the sigma points"));
  g_assert_false(bsc_view_state_is_hidden(bsc_plot_get_state(shown_plot()), "points"));
}

static void test_ranking(void) {
  open_at("lesson:placement", 1280, 720);
  bsc_lesson_player_go(class_player(), 2);
  class_finish_run();
  DRIVE_UNTIL(says("(goal: below 80"));
  GtkWidget *pane = find(BSC_TYPE_LESSON_PANE);
  g_autoptr(GPtrArray) bars = desk_find_all(pane, GTK_TYPE_PROGRESS_BAR);
  DRIVE_UNTIL((g_ptr_array_unref(bars), bars = desk_find_all(pane, GTK_TYPE_PROGRESS_BAR))->len ==
              3);
  drive_frame(pane);
  drive_click_middle_of(bars->pdata[0]);
  DRIVE_UNTIL(desk_label("✓ Done"));
  g_assert_true(bsc_value_contains(desk_value("measured"), "", "u1"));
}

static void test_files(void) {
  g_autofree char *path =
      g_test_build_filename(G_TEST_DIST, "teaching/version-1-lesson.json", NULL);
  g_autofree char *bad = scratch_path("bad.json");
  g_assert_true(g_file_set_contents(bad, "{\"lesson\": 1, \"titel\": \"\"}", -1, NULL));
  open_at("state", 1280, 720);
  bsc_window_open(window, path);
  DRIVE_UNTIL(desk_label("Every key of version 1"));
  drive_keys("Next");
  DRIVE_UNTIL(cursor() == 200);
  bsc_window_open(window, bad);
  g_assert_nonnull(
      strstr(adw_message_dialog_get_body(ADW_MESSAGE_DIALOG(desk_dialog(ADW_TYPE_MESSAGE_DIALOG))),
             "titel"));
  desk_answer("Close");
  g_assert_nonnull(bsc_lesson_player_get_lesson(class_player()));
  bsc_window_open(window, "growth");
  g_assert_null(bsc_lesson_player_get_lesson(class_player()));
}

static void test_projector(void) {
  open_at("state", 1280, 720);
  bsc_playback_set_speed(playback(), .01);
  bsc_playback_seek(playback(), 100);
  DRIVE_UNTIL(cursor() == 100);
  drive_frame(GTK_WIDGET(window));
  BscPlot *plot = bsc_view_get_plot(bsc_workspace_get_view(workspace()));
  const double scale = bsc_plot_get_layout(plot)->em;
  drive_keys("F11");
  DRIVE_UNTIL(desk_label("Strike a Mass") && !panels_shown() && !desk_label("Examples"));
  DRIVE_UNTIL(bsc_plot_get_layout(plot)->em > 1.3 * scale);
  drive_keys("Next Right");
  DRIVE_UNTIL(cursor() == 300);
  drive_keys("Prior");
  DRIVE_UNTIL(cursor() == 200);
  static const char *const pairs[][2] = {{"b", "period"}, {"F5", "Escape"}};
  for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++) {
    drive_keys(pairs[i][0]);
    DRIVE_UNTIL(bsc_playback_is_playing(playback()));
    drive_keys(pairs[i][1]);
    DRIVE_UNTIL(!bsc_playback_is_playing(playback()));
  }
  g_assert_false(panels_shown());
  drive_keys("Escape");
  DRIVE_UNTIL(panels_shown() && desk_label("Examples") && !desk_label("Strike a Mass"));
  DRIVE_UNTIL(bsc_plot_get_layout(plot)->em == scale);
}

/* The menu's button keeps the focus, or its popover does. */
static void test_projector_keys(void) {
  static const char *const picks[][2] = {{"View", "Particles"},
                                         {"Lessons", "3. Predict, then correct"}};
  open_at("state", 1280, 720);
  act("win.projector");
  bsc_playback_set_speed(playback(), .01);
  for (size_t i = 0; i < G_N_ELEMENTS(picks); i++) {
    desk_click_label(picks[i][0]);
    desk_click_label(picks[i][1]);
    DRIVE_UNTIL(!desk_label(picks[i][1]) && cursor() != BSC_NONE);
    drive_keys("Tab End");
    DRIVE_UNTIL(cursor() + 1 == bsc_playback_get_scene(playback())->dataset->rows);
    drive_keys("Home");
    DRIVE_UNTIL(cursor() == 0 && !bsc_playback_is_playing(playback()));
    drive_keys("space");
    DRIVE_UNTIL(bsc_playback_is_playing(playback()));
  }
}

static size_t count_marks(void) {
  g_autoptr(GArray) marks = bsc_event_marks(bsc_playback_get_scene(playback()));
  return marks->len;
}

static gboolean timeline_says(const char *events) {
  return g_strcmp0(gtk_widget_get_tooltip_text(find(BSC_TYPE_MARKED_SCALE)), events) == 0;
}

static void test_damage(void) {
  open_at("state", 1280, 720);
  act("win.projector");
  bsc_playback_set_speed(playback(), BSC_FLAT_OUT);
  bsc_window_open(window, "lesson:damage");
  DRIVE_UNTIL(cursor() != BSC_NONE);
  g_assert_cmpfloat(bsc_playback_get_speed(playback()), ==, 1);
  g_assert_cmpuint(count_marks(), ==, 0);
  class_finish_run();
  act("win.weaken");
  DRIVE_UNTIL(timeline_says("k1 −30\u00a0%") && cursor() != BSC_NONE && cursor() > 2800);
  g_assert_cmpfloat(bsc_value_number(desk_value("data.simulate.damage.0.start"), ""), ==, 60);
  g_assert_true(bsc_playback_is_playing(playback()));
  g_assert_cmpuint(cursor(), <, 5000);
  bsc_playback_seek(playback(), 100);
  act("win.strike");
  act("win.break-sensor");
  DRIVE_UNTIL(count_marks() == 3);
  assert_fits();
  act("win.undo");
  DRIVE_UNTIL(timeline_says("m2 struck, k1 −30\u00a0%"));
  g_assert_true(bsc_lesson_player_owns_document(class_player()));
}

static void test_pace(void) {
  open_at("damage", 1280, 720);
  DRIVE_UNTIL(cursor() != BSC_NONE);
  g_assert_cmpfloat(bsc_playback_get_speed(playback()), >, 1);
  act("win.projector");
  g_assert_cmpfloat(bsc_playback_get_speed(playback()), ==, 1);
  g_assert_cmpuint(count_marks(), ==, 3);
}

static void test_events(void) {
  static const char *const events[][2] = {{"Weaken a Spring", "data.simulate.damage.0.start"},
                                          {"Strike a Mass", "data.simulate.excitation.1.start"},
                                          {"Break a Sensor", "data.simulate.faults.0.start"}};
  open_at("state", 1280, 720);
  act("win.event-buttons");
  bsc_playback_set_speed(playback(), .01);
  for (size_t i = 0; i < G_N_ELEMENTS(events); i++) {
    bsc_playback_seek(playback(), 400);
    DRIVE_UNTIL(cursor() == 400);
    bsc_playback_play(playback());
    desk_click_label(events[i][0]);
    DRIVE_UNTIL(desk_value(events[i][1]).node);
    const double row = bsc_value_number(desk_value(events[i][1]), "") / .005;
    g_assert_cmpfloat(row, >, 400);
    /* Neither from the start, nor flat out: at two rows a second. */
    DRIVE_UNTIL(cursor() != BSC_NONE && cursor() > row - 1.5);
    g_assert_true(bsc_playback_is_playing(playback()));
    g_assert_cmpfloat(cursor(), <, row + 100);
    g_assert_cmpfloat(bsc_playback_get_scene(playback())->tracks[0].rows, <, row + 100);
    drive_keys("ctrl+z");
    DRIVE_UNTIL(!desk_value(events[i][1]).node && cursor() != BSC_NONE && cursor() >= row - 1.5);
    DRIVE_UNTIL(bsc_playback_is_playing(playback()));
    g_assert_cmpfloat(cursor(), <, row + 200);
  }
}

static void test_events_need_simulation(void) {
  g_autofree char *record = scratch_path("record.csv"), *path = scratch_path("scenario.json");
  g_assert_true(g_file_set_contents(record, "t,y\n0,1\n1,2\n2,1\n", -1, NULL));
  g_assert_true(g_file_set_contents(
      path, "{\"model\": {\"type\": \"growth\"}, \"data\": {\"file\": \"record.csv\"}}", -1, NULL));
  open_at(path, 1280, 720);
  drive_keys("F11");
  DRIVE_UNTIL(
      desk_label("This record comes from a file, so what happened cannot be changed. Events "
                 "need a simulated record."));
  g_assert_null(desk_label("Break a Sensor"));
}

static GBytes *read_frame(const char *folder, size_t number) {
  g_autofree char *path = g_strdup_printf("%s/frame-%03zu.png", folder, number);
  char *bytes = NULL;
  size_t size = 0;
  return g_file_get_contents(path, &bytes, &size, NULL) ? g_bytes_new_take(bytes, size) : NULL;
}

static void test_frames(void) {
  g_autofree char *folder = scratch_path("slides"), *other = scratch_path("cancelled");
  open_at("lesson:degeneracy", 1280, 720);
  class_finish_run();
  DRIVE_UNTIL(bsc_plot_get_figure(bsc_view_get_plot(bsc_workspace_get_view(workspace()))));
  act("win.export-frames");
  g_autoptr(GPtrArray) lists =
      desk_find_all(desk_dialog(GTK_TYPE_FILE_CHOOSER_DIALOG), GTK_TYPE_DROP_DOWN);
  for (guint i = 0; i < lists->len; i++) {
    GListModel *model = gtk_drop_down_get_model(lists->pdata[i]);
    if (GTK_IS_STRING_LIST(model) &&
        g_strcmp0(gtk_string_list_get_string(GTK_STRING_LIST(model), 1), "5") == 0)
      gtk_drop_down_set_selected(lists->pdata[i], 1);
  }
  desk_choose_file(folder);
  DRIVE_UNTIL(desk_label("Exported 5 frames"));
  g_autoptr(GBytes) first = read_frame(folder, 1), last = read_frame(folder, 5);
  g_assert_false(g_bytes_equal(first, last));
  g_assert_null(read_frame(folder, 6));
  g_assert_null(bsc_frames_export(workspace(), folder, 2, BSC_FIGURE_PNG));
  g_assert_nonnull(bsc_frames_export(workspace(), other, 700, BSC_FIGURE_PNG));
  desk_answer("Cancel");
  DRIVE_UNTIL(!desk_has_dialog(ADW_TYPE_MESSAGE_DIALOG));
  g_assert_null(read_frame(other, 700));
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  g_test_add_func("/classroom/pane", test_pane);
  g_test_add_func("/classroom/ranking", test_ranking);
  g_test_add_func("/classroom/pages-while-dragging", test_pages_while_dragging);
  g_test_add_func("/classroom/deviation-follows-the-drag", test_deviation_follows_the_drag);
  g_test_add_func("/classroom/numbers-only", test_numbers_only);
  g_test_add_func("/classroom/stages", test_stages);
  g_test_add_func("/classroom/files", test_files);
  g_test_add_func("/classroom/projector", test_projector);
  g_test_add_func("/classroom/projector-keys", test_projector_keys);
  g_test_add_func("/classroom/damage", test_damage);
  g_test_add_func("/classroom/pace", test_pace);
  g_test_add_func("/classroom/events", test_events);
  g_test_add_func("/classroom/events-need-simulation", test_events_need_simulation);
  g_test_add_func("/classroom/frames", test_frames);
  g_test_add_func("/classroom/course", test_course);
  g_test_add_func("/classroom/question-holds-the-run", test_question_holds_the_run);
  g_test_add_func("/classroom/hidden-series", test_hidden_series);
  return desk_run();
}
