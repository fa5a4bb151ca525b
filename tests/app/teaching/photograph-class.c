/* For build-aux/class-screenshots: gives the lessons that are named, or all the built-in ones, in
 * projector mode, and saves every picture in $BSC_SCREENSHOTS. */
#include "app/desk.h"
#include "app/teaching/class.h"
#include "base/system.h"
#include "run/startup.h"

#include <time.h>

static char *prefix;

/* Views finish their pictures on threads of their own, so this waits until all are idle. */
static void settle(void) {
  enum { WATCH_MICROSECONDS = 600000, BUSY_SHARE = 25 };
  clock_t before;
  do {
    const gint64 end = g_get_monotonic_time() + WATCH_MICROSECONDS;
    before = clock();
    DRIVE_UNTIL(g_get_monotonic_time() > end);
  } while (clock() - before > CLOCKS_PER_SEC / BUSY_SHARE);
}

static void photograph(const char *moment) {
  g_autofree char *name =
      g_strdup_printf("%s-%zu%s", prefix, bsc_lesson_player_get_index(class_player()) + 1, moment);
  settle();
  drive_screenshot(GTK_WIDGET(window), name);
  int width = 0;
  gtk_widget_measure(GTK_WIDGET(window), GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL, NULL);
  g_print("%s%s%s\n", name, class_overflow() > 0 ? ": its words do not fit the pane" : "",
          width > 1280 ? ": the window is too wide" : "");
}

static void give(const char *name) {
  size_t place = 0;
  while (bsc_lesson_names[place] && !g_str_equal(name, bsc_lesson_names[place]))
    place++;
  const gboolean builtin = bsc_lesson_names[place] != NULL;
  g_autofree char *opened = g_strconcat(builtin ? "lesson:" : "", name, NULL);
  prefix = builtin ? g_strdup_printf("%02zu-%s", place + 1, name) : g_path_get_basename(name);
  bsc_window_open(window, opened);
  if (!bsc_lesson_player_get_lesson(class_player()) || desk_has_dialog(ADW_TYPE_MESSAGE_DIALOG))
    g_error("“%s” is not a lesson; `bayescope-cli lesson` says why", name);
  class_give_lesson(photograph);
  g_free(prefix);
}

int main(int argc, char **argv) {
  bsc_program_locate(argv[0]);
  bsc_startup();
  desk_init(&argc, &argv);
  desk_open("growth");
  gtk_window_set_default_size(GTK_WINDOW(window), 1280, 720);
  gtk_widget_activate_action(GTK_WIDGET(window), "win.projector", NULL);
  drive_xdotool("mousemove 1279 719");
  for (const char *const *name = argc > 1 ? (const char *const *)argv + 1 : bsc_lesson_names; *name;
       name++)
    give(*name);
  desk_close();
  bsc_runner_wait_for_all();
  return 0;
}
