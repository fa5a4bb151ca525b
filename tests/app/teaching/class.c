#include "app/teaching/class.h"

#include "app/desk.h"
#include "app/teaching/classroom.h"
#include "app/teaching/lesson-pane.h"

BscLessonPlayer *class_player(void) {
  return bsc_classroom_get_player(bsc_window_get_classroom(window));
}

static GtkWidget *find(GtkWidget *root, GType type) {
  g_autoptr(GPtrArray) found = desk_find_all(root, type);
  return found->pdata[0];
}

void class_finish_run(void) {
  BscPlayback *playback = bsc_window_get_playback(window);
  DRIVE_UNTIL(bsc_playback_get_scene(playback) &&
              bsc_playback_get_phase(playback) != BSC_RUNNER_LOADING);
  bsc_playback_seek(playback, BSC_ALL_ROWS);
  DRIVE_UNTIL(bsc_playback_get_phase(playback) == BSC_RUNNER_DONE);
}

gboolean class_is_judged(void) {
  double reading;
  return bsc_lesson_player_get_reading(class_player(), 0, &reading);
}

/* What is still being measured or ranked is greyed out. */
static gboolean has_all_numbers(void) {
  g_autoptr(GPtrArray) boxes =
      desk_find_all(find(GTK_WIDGET(window), BSC_TYPE_LESSON_PANE), GTK_TYPE_BOX);
  for (guint i = 0; i < boxes->len; i++)
    if (!gtk_widget_get_sensitive(boxes->pdata[i]))
      return FALSE;
  return TRUE;
}

static void wait_for_picture(void) {
  BscWorkspace *workspace = BSC_WORKSPACE(find(GTK_WIDGET(window), BSC_TYPE_WORKSPACE));
  DRIVE_UNTIL(has_all_numbers() && !bsc_playback_is_playing(bsc_window_get_playback(window)) &&
              bsc_plot_get_figure(bsc_view_get_plot(bsc_workspace_get_view(workspace))));
  drive_frame(GTK_WIDGET(window));
}

static void advance(void) {
  g_assert_true(gtk_widget_activate_action(GTK_WIDGET(window), "win.lesson-advance", NULL));
}

static void give_step(void (*look)(const char *moment)) {
  const BscValue step = bsc_lesson_player_get_step(class_player());
  if (bsc_lesson_player_is_asking(class_player())) {
    wait_for_picture();
    look("a-question");
    advance();
  }
  if (!bsc_value_is_set(step, "pause_at"))
    class_finish_run();
  wait_for_picture();
  look("b-step");
  if (!bsc_value_is_set(step, "try"))
    return;
  g_assert_false(bsc_lesson_player_is_done(class_player()));
  advance();
  DRIVE_UNTIL(bsc_lesson_player_is_done(class_player()));
  wait_for_picture();
  look("c-solved");
}

void class_give_lesson(void (*look)(const char *moment)) {
  const size_t steps = bsc_lesson_n_steps(bsc_lesson_player_get_lesson(class_player()));
  for (size_t i = 0; i < steps; i++) {
    if (i > 0)
      advance();
    g_assert_cmpuint(bsc_lesson_player_get_index(class_player()), ==, i);
    give_step(look);
  }
}

double class_overflow(void) {
  GtkAdjustment *scroll = gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(
      find(find(GTK_WIDGET(window), BSC_TYPE_LESSON_PANE), GTK_TYPE_SCROLLED_WINDOW)));
  return gtk_adjustment_get_upper(scroll) - gtk_adjustment_get_page_size(scroll);
}
