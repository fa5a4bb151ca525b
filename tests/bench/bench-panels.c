/* How long the panels hold the main loop: the processor time of its longest turn after each act,
 * which includes laying out and painting the whole window. */
#include "app/desk.h"
#include "bench/pace.h"
#include "settings/json.h"

#include <time.h>

enum { ROUNDS = 5, MASSES = 50 };

static double thread_milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static double longest_turn(void (*act)(int round), int round) {
  double start = thread_milliseconds();
  act(round);
  double longest = thread_milliseconds() - start;
  for (const gint64 end = g_get_monotonic_time() + 400000; g_get_monotonic_time() < end;) {
    start = thread_milliseconds();
    if (!g_main_context_iteration(NULL, FALSE))
      g_usleep(500);
    longest = MAX(longest, thread_milliseconds() - start);
  }
  return longest;
}

static void measure(const char *what, void (*act)(int round)) {
  double least = G_MAXDOUBLE, most = 0;
  for (int round = 0; round < ROUNDS; round++) {
    const double turn = longest_turn(act, round);
    least = MIN(least, turn);
    most = MAX(most, turn);
  }
  g_print("%-40s %5.1f to %5.1f ms\n", what, least, most);
}

static void open_example(int round) {
  gtk_widget_activate_action(GTK_WIDGET(window), "win.example", "s",
                             round % 2 ? "state" : "parameter");
}

static void change_value(int round) {
  bsc_control_submit(
      bsc_form_row_get_control(BSC_FORM_ROW(bsc_form_find_row(desk_form(), "model.dofs.0.m")), 2),
      bsc_json_number(9000 + round), NULL);
}

static void open_panel(int round) {
  static const char *const panels[ROUNDS] = {"data", "sensors", "filters", "noise", "system"};
  bsc_sidebar_show_panel(bsc_window_get_sidebar(window), panels[round]);
}

static void measure_panels(void) {
  bsc_form_set_open(desk_form(), "model.dofs.0", TRUE);
  measure("  opening a panel", open_panel);
  measure("  changing a value", change_value);
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  desk_open("parameter");
  pace_wait(1000);
  measure("opening an example", open_example);
  bsc_playback_pause(bsc_window_get_playback(window));
  g_print("3 masses, 5 filters\n");
  measure_panels();
  desk_open("state");
  for (int i = 3; i < MASSES; i++) {
    g_autofree char *path = g_strdup_printf("model.dofs.%d", i);
    bsc_document_set(desk_document(), path,
                     bsc_json_parse("{\"m\":1000,\"k\":1e4,\"c\":250}", NULL), NULL, NULL);
  }
  bsc_document_set(desk_document(), "filters.2", NULL, NULL, NULL);
  pace_wait(1500);
  g_print("%d masses, 2 filters\n", MASSES);
  measure_panels();
  desk_close();
  bsc_runner_wait_for_all();
  return 0;
}
