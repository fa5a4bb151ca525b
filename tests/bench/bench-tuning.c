/* How soon the Tuning view answers, for the UKF on 2000 rows. Fails if a limit is missed. */
#include "app/tuning/widgets.h"
#include "bench/pace.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <time.h>

enum { MOVES = 61, REPEATS = 3 };

static const double move_limit = .05, map_limit = 3;

static double seconds_since(gint64 start) {
  return 1e-6 * (double)(g_get_monotonic_time() - start);
}

/* On a busy machine, this says more than the clock does. */
static void print_processor_time(clock_t start, int count) {
  g_print("  processor time of each, on all threads: %.1f ms\n",
          1e3 * (double)(clock() - start) / CLOCKS_PER_SEC / count);
}

/* Waits until the charts have been drawn after `draws` times, and the X server has the pixels. */
static void await_pixels(BscPlot *plot, guint draws) {
  while (bsc_plot_get_draw_count(plot) == draws)
    g_main_context_iteration(NULL, TRUE);
  gdk_display_sync(gdk_display_get_default());
}

static double time_move(BscTuningView *view, double exponent) {
  BscPlot *plot = bsc_view_get_plot(BSC_VIEW(view));
  const gint64 start = g_get_monotonic_time();
  gboolean handled = FALSE;
  guint draws = 0;
  g_signal_emit_by_name(widget_named(view, "Q.v"), "change-value", GTK_SCROLL_JUMP, exponent,
                        &handled);
  do {
    draws = bsc_plot_get_draw_count(plot);
    g_main_context_iteration(NULL, TRUE);
  } while (!tuning_is_settled(view));
  await_pixels(plot, draws);
  return seconds_since(start);
}

static gboolean measure_moves(BscTuningView *view, const char *name) {
  const clock_t began = clock();
  double times[MOVES];
  for (size_t i = 0; i < MOVES; i++) {
    pace_wait((guint)(20 + i % 17));
    times[i] = time_move(view, -10 + .05 * (double)i);
  }
  const double median = gsl_stats_median(times, 1, MOVES);
  g_print("slider to chart, %s: median %.1f ms, least %.1f ms, greatest %.1f ms (limit %.0f ms)\n",
          name, 1e3 * median, 1e3 * gsl_stats_min(times, 1, MOVES),
          1e3 * gsl_stats_max(times, 1, MOVES), 1e3 * move_limit);
  print_processor_time(began, MOVES);
  return median < move_limit;
}

static gboolean measure_map(BscTuningView *view) {
  BscPlot *plot = bsc_view_get_plot(BSC_VIEW(view));
  const clock_t began = clock();
  double best = INFINITY;
  choose_item(view->show_choice, "Map");
  for (int i = 0; i < REPEATS; i++) {
    const gint64 start = g_get_monotonic_time();
    bsc_tuning_sweep_clear(&view->sweep);
    bsc_view_rebuild(BSC_VIEW(view));
    while (!view->sweep.map || view->sweep.job)
      g_main_context_iteration(NULL, TRUE);
    await_pixels(plot, bsc_plot_get_draw_count(plot));
    best = fmin(best, seconds_since(start));
  }
  g_print("32×32 map in the window, best of %d: %.2f s (limit %.0f s)\n", REPEATS, best, map_limit);
  print_processor_time(began, REPEATS);
  return best < map_limit;
}

static double time_bare_map(const BscResult *run, const BscKnob knobs[2], size_t threads) {
  g_autoptr(BscPool) pool = bsc_pool_new(threads);
  const BscTuningTask task = {run->scenario, run->dataset, 0, pool};
  g_autoptr(BscMap) map = bsc_map_new(&task, knobs, BSC_MAP_SIZE, BSC_MAP_SPAN, NULL);
  const gint64 start = g_get_monotonic_time();
  bsc_map_fill(map, &task);
  return seconds_since(start);
}

static void measure_threads(const BscTuningView *view) {
  double best[] = {INFINITY, INFINITY};
  for (size_t i = 0; i < 2 * (size_t)REPEATS; i++)
    best[i % 2] = fmin(best[i % 2], time_bare_map(view->latest, view->sweep.map->knobs, i % 2 + 1));
  g_print("32×32 map alone: %.2f s on one thread, %.2f s on two, %.2f times faster\n", best[0],
          best[1], best[0] / best[1]);
}

int main(int argc, char **argv) {
  gboolean met = TRUE;
  drive_init(&argc, &argv);
  for (int large = 1; large >= 0; large--) {
    g_autoptr(Stage) stage = stage_open("tune-force", large ? 1920 : 1280, large ? 1080 : 720);
    BscTuningView *view = tuning_show(stage);
    met &= measure_moves(view, large ? "1920×1080" : "1280×720");
    if (large)
      continue;
    met &= measure_map(view);
    measure_threads(view);
  }
  return met ? 0 : 1;
}
