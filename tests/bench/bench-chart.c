/* The cost of a frame of the plot widget, from the change to the pixels on the X server. */
#include "app/drive.h"
#include "app/plot/plot.h"
#include "app/plot/renderer.h"
#include "chart/samples.h"

#include <stdlib.h>
#include <sys/resource.h>

enum { FRAMES = 90 };

typedef struct Scene Scene;

struct Scene {
  const char *name;
  size_t masses, filters, rows;
  void (*step)(Scene *scene);
  BscPlot *plot;
  BscFeed *progress;
  size_t frame;
  gint64 began;
  double milliseconds[FRAMES];
};

static void grow(Scene *scene) {
  bsc_feed_set_count(scene->progress, scene->rows * (scene->frame + 1) / FRAMES);
  bsc_plot_refresh(scene->plot);
}

/* As when a slider moves: new data everywhere. */
static void redraw(Scene *scene) {
  bsc_feed_touch(scene->progress);
  bsc_plot_refresh(scene->plot);
}

static void pan(Scene *scene) {
  if (scene->frame == 0)
    gtk_widget_activate_action(GTK_WIDGET(scene->plot), "plot.zoom-in", NULL);
  gtk_widget_activate_action(GTK_WIDGET(scene->plot), "plot.pan", "d", 0.005);
}

static void move_time(Scene *scene) {
  bsc_plot_set_time(scene->plot, 0.1 * (double)scene->frame);
}

static gboolean on_tick(GtkWidget *widget G_GNUC_UNUSED, GdkFrameClock *clock G_GNUC_UNUSED,
                        gpointer data) {
  Scene *scene = data;
  scene->began = g_get_monotonic_time();
  if (scene->frame < FRAMES)
    scene->step(scene);
  return G_SOURCE_CONTINUE;
}

static void on_painted(Scene *scene) {
  gdk_display_sync(gdk_display_get_default());
  if (scene->began && scene->frame < FRAMES)
    scene->milliseconds[scene->frame++] = (double)(g_get_monotonic_time() - scene->began) / 1e3;
}

static double processor_seconds(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void measure(Scene *scene) {
  g_autoptr(BscFigure) figure =
      sample_states(scene->masses, scene->filters, scene->rows, &scene->progress);
  GtkWidget *window = gtk_window_new(), *plot = bsc_plot_new();
  scene->plot = BSC_PLOT(plot);
  bsc_plot_set_figure(scene->plot, figure);
  gtk_window_set_default_size(GTK_WINDOW(window), 950, 520);
  gtk_window_set_child(GTK_WINDOW(window), plot);
  drive_show(GTK_WINDOW(window));

  GdkFrameClock *clock = gtk_widget_get_frame_clock(window);
  gulong handler = g_signal_connect_swapped(clock, "after-paint", G_CALLBACK(on_painted), scene);
  gtk_widget_add_tick_callback(plot, on_tick, scene, NULL);
  double before = processor_seconds();
  while (scene->frame < FRAMES)
    g_main_context_iteration(NULL, TRUE);
  double used = processor_seconds() - before;
  g_signal_handler_disconnect(clock, handler);

  qsort(scene->milliseconds, FRAMES, sizeof(double), ascending);
  g_print("%-44s %-6s %6.1f %6.1f %6.1f %9.1f\n", scene->name,
          bsc_plot_uses_opengl(scene->plot) ? "OpenGL" : "Cairo", scene->milliseconds[0],
          scene->milliseconds[FRAMES / 2], scene->milliseconds[FRAMES * 9 / 10],
          1e3 * used / FRAMES);
  gtk_window_destroy(GTK_WINDOW(window));
  bsc_feed_unref(scene->progress);
}

int main(int argc, char **argv) {
  drive_init(&argc, &argv);
  bsc_choose_window_renderer(gdk_display_get_default());
  Scene scenes[] = {
      {"6 charts, 5 filters, 2000 rows: growing", 3, 5, 2000, grow},
      {"6 charts, 5 filters, 2000 rows: full redraw", 3, 5, 2000, redraw},
      {"6 charts, 5 filters, 2000 rows: time cursor", 3, 5, 2000, move_time},
      {"6 charts, 1 filter, 2000 rows: full redraw", 3, 1, 2000, redraw},
      {"2 charts, 1 filter, 1,000,000 rows: pan", 1, 1, 1000000, pan},
      {"100 charts, 2 filters, 2000 rows: pan", 50, 2, 2000, pan},
  };
  g_print("%-51s %6s %6s %6s %9s\n", "milliseconds a frame at 950x520", "best", "median", "90 %",
          "processor");
  for (size_t i = 0; i < G_N_ELEMENTS(scenes); i++)
    if (argc < 2 || strstr(scenes[i].name, argv[1]))
      measure(&scenes[i]);
  return 0;
}
