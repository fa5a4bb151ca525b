#include "analysis/rainflow.h"

#include <math.h>

static void count_range(BscRainflow *rainflow, const double *ends, double count) {
  rainflow->count(rainflow,
                  (BscLoadCycle){fabs(ends[1] - ends[0]), ends[0] / 2 + ends[1] / 2, count});
}

static gboolean goes_on(const BscRainflow *rainflow, double value) {
  if (rainflow->n_open < 2)
    return FALSE;
  const double *last = rainflow->open + rainflow->n_open - 1;
  return (value > last[0]) == (last[0] > last[-1]);
}

/* The standard's X is the latest range, and its Y the one before. X can only grow while its end
 * moves on, so Y may be counted as soon as X has reached it. */
static void close_ranges(BscRainflow *rainflow) {
  while (rainflow->n_open >= 3) {
    double *y = rainflow->open + rainflow->n_open - 3;
    if (fabs(y[2] - y[1]) < fabs(y[1] - y[0]))
      return;
    const gboolean holds_start = rainflow->n_open == 3;
    count_range(rainflow, y, holds_start ? .5 : 1);
    y[0] = y[holds_start ? 1 : 2];
    y[1] = y[2];
    rainflow->n_open -= holds_start ? 1 : 2;
  }
}

void bsc_rainflow_add(BscRainflow *rainflow, double value) {
  if (!isfinite(value) || (rainflow->n_open > 0 && value == rainflow->open[rainflow->n_open - 1]))
    return;
  if (!goes_on(rainflow, value) && rainflow->n_open++ == rainflow->room) {
    rainflow->room = 2 * rainflow->room + 16;
    rainflow->open = g_renew(double, rainflow->open, rainflow->room);
  }
  rainflow->open[rainflow->n_open - 1] = value;
  close_ranges(rainflow);
}

void bsc_rainflow_finish(BscRainflow *rainflow) {
  for (size_t i = 1; i < rainflow->n_open; i++)
    count_range(rainflow, rainflow->open + i - 1, .5);
  g_free(rainflow->open);
  *rainflow = (BscRainflow){rainflow->count};
}

typedef struct {
  BscRainflow rainflow;
  GArray *cycles;
} Listing;

static void list_cycle(BscRainflow *rainflow, BscLoadCycle cycle) {
  g_array_append_val(((Listing *)rainflow)->cycles, cycle);
}

GArray *bsc_rainflow_cycles(const double *values, size_t count) {
  Listing listing = {{list_cycle}, g_array_new(FALSE, FALSE, sizeof(BscLoadCycle))};
  for (size_t i = 0; i < count; i++)
    bsc_rainflow_add(&listing.rainflow, values[i]);
  bsc_rainflow_finish(&listing.rainflow);
  return listing.cycles;
}
