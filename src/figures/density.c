#include "figures/density.h"

#include "chart/view-state.h"
#include "filters/marginal.h"
#include "run/cursor.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdatomic.h>

enum { MOST_COLUMNS = 400, BINS = 64, MAP_ROWS = 128 };

/* How many deviations a column's bins reach, and how many of them the map makes room for. */
static const double reach = 4, shown = 3;

/* Each has bins of its own, because the map's range is not known until the end. */
typedef struct {
  size_t row;
  double mean, sd;
  double weights[BINS];
} Column;

struct BscDensity {
  BscScenario *scenario;
  BscDataset *dataset;
  size_t filter, signal;
  BscCursor *cursor;
  BscCloud *cloud;
  double start, step; /* the time of the first column, and between two */
  size_t count;
  Column columns[MOST_COLUMNS];
  atomic_size_t done;
  atomic_bool failed;
};

BscDensity *bsc_density_new(BscScenario *scenario, BscDataset *dataset, size_t filter,
                            size_t signal) {
  BscDensity *self = g_atomic_rc_box_new0(BscDensity);
  self->scenario = bsc_scenario_ref(scenario);
  self->dataset = bsc_dataset_ref(dataset);
  self->filter = filter;
  self->signal = signal;
  self->count = MIN(dataset->rows, MOST_COLUMNS);
  self->start = dataset->time[0];
  self->step = self->count > 1
                   ? (dataset->time[dataset->rows - 1] - self->start) / (double)(self->count - 1)
                   : 1;
  const BscSeries time = bsc_values(dataset->time, dataset->rows);
  for (size_t i = 0; i < self->count; i++)
    self->columns[i].row = bsc_series_search(&time, 0, dataset->rows - 1,
                                             self->start + ((double)i - 1e-6) * self->step);
  return self;
}

BscDensity *bsc_density_ref(BscDensity *self) {
  return g_atomic_rc_box_acquire(self);
}

static void clear_density(gpointer data) {
  BscDensity *self = data;
  g_clear_pointer(&self->cloud, bsc_cloud_unref);
  g_clear_pointer(&self->cursor, bsc_cursor_free);
  bsc_dataset_unref(self->dataset);
  bsc_scenario_unref(self->scenario);
}

void bsc_density_unref(BscDensity *self) {
  g_atomic_rc_box_release_full(self, clear_density);
}

static void fill(BscDensity *self, Column *column) {
  const BscMoments *moments = bsc_filter_moments(self->cursor->stepper.filter);
  bsc_filter_snapshot(self->cursor->stepper.filter, self->cloud);
  const size_t entry = bsc_cloud_find(self->cloud, self->signal);
  const size_t source = self->cloud->channels[entry].source;
  column->mean = moments->mean[source];
  column->sd = sqrt(moments->variance[source]);
  /* Any narrower, and the bins' edges would be the same numbers. */
  if (column->sd > 1e-12 * fabs(column->mean))
    bsc_marginal_histogram(self->cloud, entry, column->mean - reach * column->sd,
                           column->mean + reach * column->sd, BINS, column->weights);
  else
    column->weights[BINS / 2] = 1;
}

gboolean bsc_density_lags(const BscDensity *self, size_t rows) {
  const size_t done = self->done;
  return !self->failed && done < self->count && self->columns[done].row < rows;
}

size_t bsc_density_columns(const BscDensity *self) {
  return self->done;
}

void bsc_density_advance(BscDensity *self, size_t rows, gint64 deadline, BscPool *pool) {
  if (!self->cursor && !self->failed) {
    self->cursor =
        bsc_cursor_new(self->scenario, self->dataset, self->filter, BSC_OUTPUTS_ALL, pool, NULL);
    self->cloud = self->cursor ? bsc_cloud_new(self->cursor->stepper.system) : NULL;
    self->failed = !self->cursor;
  }
  while (self->cursor && bsc_density_lags(self, rows)) {
    Column *column = &self->columns[self->done];
    if (self->cursor->stepper.rows <= column->row) {
      self->failed = !bsc_cursor_step(self->cursor, NULL);
    } else {
      fill(self, column);
      self->done++;
    }
    if (g_get_monotonic_time() > deadline)
      return;
  }
}

/* The deviation that so many tenths of the columns do not exceed. */
static double usual_deviation(const BscDensity *self, size_t count, size_t tenths) {
  double deviations[MOST_COLUMNS];
  for (size_t i = 0; i < count; i++)
    deviations[i] = self->columns[i].sd;
  return gsl_stats_select(deviations, 1, count, count * tenths / 10);
}

gboolean bsc_density_is_thin(const BscDensity *self, const double *reference) {
  const size_t count = self->done;
  double low = INFINITY, high = -INFINITY;
  size_t changes = 0;
  for (size_t i = 0; reference && i < self->count; i++) {
    const double value = reference[self->columns[i].row];
    changes += i > 0 && value != reference[self->columns[i - 1].row] ? 1 : 0;
    low = fmin(low, value);
    high = fmax(high, value);
  }
  /* A parameter that steps now and then is better seen to step. */
  return count > 0 && 2 * changes > self->count &&
         2 * shown * usual_deviation(self, count, 5) < .1 * (high - low);
}

/* Holds nearly every mean, but not the few widest and farthest columns, such as a vague prior's. */
static BscRange choose_range(const BscDensity *self, size_t count, const double *reference,
                             gboolean relative) {
  const double widest = usual_deviation(self, count, 8);
  BscRange range = {INFINITY, -INFINITY};
  for (size_t i = 0; i < self->count; i++) {
    const Column *column = &self->columns[i];
    const double known = reference ? reference[column->row] : NAN, origin = relative ? known : 0;
    const double mean = i < count && column->sd <= 8 * widest ? column->mean : NAN;
    const double half = i < count ? shown * fmin(column->sd, widest) : 0;
    range.low = fmin(range.low, fmin(mean - half, known) - origin);
    range.high = fmax(range.high, fmax(mean + half, known) - origin);
  }
  double margin = fmax(0.06 * (range.high - range.low), 1e-9 * fabs(range.high));
  margin = margin > 0 ? margin : 1;
  return (BscRange){range.low - margin, range.high + margin};
}

/* Shares each bin's weight among the cells that it overlaps. */
static void spread(const Column *column, double origin, BscRange range, double *cells) {
  const double scale = MAP_ROWS / (range.high - range.low);
  const double width = fmax(2 * reach * column->sd / BINS * scale, 1e-9);
  const double first = (column->mean - origin - range.low) * scale - width * BINS / 2;
  for (size_t bin = 0; bin < BINS; bin++) {
    const double from = first + (double)bin * width, to = from + width;
    for (size_t cell = (size_t)fmin(fmax(from, 0), MAP_ROWS); cell < MAP_ROWS && (double)cell < to;
         cell++)
      cells[cell] +=
          column->weights[bin] * (fmin(to, (double)cell + 1) - fmax(from, (double)cell)) / width;
  }
  const double peak = gsl_stats_max(cells, 1, MAP_ROWS);
  for (size_t cell = 0; cell < MAP_ROWS; cell++)
    cells[cell] = peak > 0 ? cells[cell] / peak : 0;
}

void bsc_density_draw(const BscDensity *self, BscChart *chart, const double *reference,
                      gboolean relative, BscColor color) {
  const size_t count = self->done;
  if (count == 0)
    return;
  const BscRange range = choose_range(self, count, reference, relative);
  g_autofree double *cells = g_new0(double, (count * MAP_ROWS));
  for (size_t i = 0; i < count; i++)
    if (!relative || !isnan(reference[self->columns[i].row]))
      spread(&self->columns[i], relative ? reference[self->columns[i].row] : 0, range,
             cells + i * MAP_ROWS);
  const double left = self->start - self->step / 2;
  bsc_chart_heat_map(chart, bsc_values(cells, count * MAP_ROWS),
                     (BscGrid){self->count, MAP_ROWS, left, left + self->step * (double)self->count,
                               range.low, range.high},
                     BSC_STYLE(.color = color));
  bsc_chart_range(chart, BSC_AXIS_Y, range.low, range.high);
  bsc_chart_range(chart, BSC_AXIS_COLOR, 0, 1);
}
