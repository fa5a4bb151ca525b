#include "modal/rate.h"

#include "numerics/angle.h"
#include "numerics/spectrum.h"
#include "numerics/trace.h"

#include <gsl/gsl_sf_bessel.h>
#include <math.h>
#include <string.h>

/* A gap of up to so many samples is bridged by a cubic, and counts as recorded. */
enum { SHORT_GAP = 3, MOST_INPUTS = 8, MOST_SENSORS = 32 };
/* A Kaiser window this many new rows to either side takes 100 dB off what would alias. */
enum { REACH = 8 };
static const double kaiser_beta = 10;

double bsc_dot(const double *a, const double *b, size_t count) {
  enum { SUMS = 8 };
  double sums[SUMS] = {0}, total = 0;
  size_t k = 0;
  for (; k + SUMS <= count; k += SUMS)
    for (size_t i = 0; i < SUMS; i++)
      sums[i] += a[k + i] * b[k + i];
  for (; k < count; k++)
    total += a[k] * b[k];
  for (size_t i = 0; i < SUMS; i++)
    total += sums[i];
  return total;
}

static BscRate *rate_alloc(double dt, size_t rows, size_t channels) {
  BscRate *rate = g_new(BscRate, 1);
  *rate = (BscRate){dt, rows, .arena = bsc_arena_new()};
  rate->channels = BSC_NEW(rate->arena, BscRateChannel, channels);
  return rate;
}

void bsc_rate_free(BscRate *rate) {
  bsc_arena_free(rate->arena);
  g_free(rate);
}

static double through(const double *values, const size_t *knots, size_t count, size_t row) {
  double sum = 0;
  for (size_t i = 0; i < count; i++) {
    double term = values[knots[i]];
    for (size_t j = 0; j < count; j++)
      if (j != i)
        term *= ((double)row - (double)knots[j]) / ((double)knots[i] - (double)knots[j]);
    sum += term;
  }
  return sum;
}

static void bridge(BscRateChannel *channel, size_t rows, size_t spacing) {
  g_autofree size_t *present = g_new0(size_t, rows);
  size_t count = 0;
  for (size_t k = 0; k < rows; k++)
    if (!isnan(channel->values[k]))
      present[count++] = k;
  for (size_t k = 0; count > 0 && k < rows; k++)
    if (k < present[0] || k > present[count - 1]) {
      channel->values[k] = channel->values[present[k < present[0] ? 0 : count - 1]];
      channel->missing[k] = TRUE;
    }
  for (size_t i = 0; i + 1 < count; i++) {
    const gboolean trusted = present[i + 1] - present[i] <= (SHORT_GAP + 1) * spacing;
    const size_t before = trusted && i > 0, after = trusted && i + 2 < count;
    for (size_t k = present[i] + 1; k < present[i + 1]; k++) {
      channel->values[k] = through(channel->values, present + i - before, 2 + before + after, k);
      channel->missing[k] = !trusted;
    }
  }
}

static void unwrap(double *values, size_t rows, double period) {
  double last = NAN;
  for (size_t k = 0; k < rows; k++)
    if (!isnan(values[k]))
      last = values[k] = isnan(last) ? values[k] : bsc_nearest_turn(values[k], last, period);
}

/* `grid` is NULL if the record's own rows are even. Returns whether the signal varies. */
static gboolean add_channel(BscRate *rate, const BscScenario *scenario, const BscDataset *dataset,
                            size_t signal, const double *grid) {
  if (!dataset->recorded[signal])
    return FALSE;
  g_autofree double *recorded =
      g_memdup2(dataset->recorded[signal], dataset->rows * sizeof(double));
  const double period = bsc_scenario_sensor(scenario, signal).period;
  if (period > 0)
    unwrap(recorded, dataset->rows, period);
  const BscTrace trace = {dataset->rows, dataset->time, recorded};
  const BscTraceMoments moments = bsc_trace_moments(trace);
  if (!(moments.variance > 1e-26 * moments.mean * moments.mean) || !isfinite(moments.variance))
    return FALSE;
  BscRateChannel channel = {signal, 0, moments.variance, BSC_NEW(rate->arena, double, rate->rows),
                            BSC_NEW(rate->arena, guint8, rate->rows)};
  if (grid)
    bsc_trace_resample(trace, 0, grid, rate->rows, channel.values);
  else
    memcpy(channel.values, recorded, rate->rows * sizeof(double));
  for (size_t k = 0; k < rate->rows; k++)
    channel.values[k] -= moments.mean;
  const size_t spacing = bsc_usual_spacing(channel.values, rate->rows);
  if (spacing == 0)
    return FALSE;
  channel.own_step =
      rate->dt * (grid ? fmax(1, round(bsc_trace_step(trace) / rate->dt)) : (double)spacing);
  bridge(&channel, rate->rows, spacing);
  rate->channels[rate->n_inputs + rate->n_sensors] = channel;
  return TRUE;
}

static double *even_grid(const BscDataset *dataset, double dt, size_t *rows) {
  const double *time = dataset->time;
  *rows = dataset->rows;
  gboolean even = TRUE;
  for (size_t k = 0; even && k < dataset->rows; k++)
    even = fabs(time[k] - time[0] - (double)k * dt) < dt / 20;
  if (even)
    return NULL;
  *rows = (size_t)fmin((time[dataset->rows - 1] - time[0]) / dt + 1, 4 * (double)dataset->rows);
  double *grid = g_new(double, *rows);
  for (size_t k = 0; k < *rows; k++)
    grid[k] = time[0] + (double)k * dt;
  return grid;
}

BscRate *bsc_rate_new(const BscScenario *scenario, const BscDataset *dataset) {
  const BscSampling *sampling = &dataset->timeline->sampling;
  const size_t measured = bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED);
  size_t rows;
  g_autofree double *grid = even_grid(dataset, sampling->dt, &rows);
  BscRate *rate = rate_alloc(sampling->dt, rows, MOST_INPUTS + MOST_SENSORS);
  for (size_t i = 0; i < sampling->n_inputs && rate->n_inputs < MOST_INPUTS; i++)
    if (add_channel(rate, scenario, dataset, sampling->inputs[i], grid))
      rate->n_inputs++;
  const size_t taken = MIN(measured, MOST_SENSORS);
  for (size_t i = 0; i < taken; i++)
    if (add_channel(rate, scenario, dataset,
                    bsc_scenario_listed(scenario, BSC_LIST_MEASURED, i * measured / taken), grid))
      rate->n_sensors++;
  return rate;
}

size_t bsc_rate_lower_rows(const BscRate *rate, size_t factor) {
  const size_t rows = (rate->rows + factor - 1) / factor, ends = 2 * (size_t)REACH;
  return rows > ends ? rows - ends : 0;
}

/* The rows that the window does not cover at either end are dropped, so that the same linear
 * system relates the new signals exactly. */
BscRate *bsc_rate_lower(const BscRate *rate, size_t factor) {
  const size_t half = REACH * factor, taps = 2 * half + 1, count = rate->n_inputs + rate->n_sensors;
  g_autofree double *window = g_new(double, taps);
  for (size_t k = 0; k < taps; k++) {
    const double at = ((double)k - (double)half) / (double)factor;
    window[k] = (k == half ? 1 : sin(M_PI * at) / (M_PI * at)) / (double)factor *
                gsl_sf_bessel_I0(kaiser_beta * sqrt(1 - pow(at / REACH, 2))) /
                gsl_sf_bessel_I0(kaiser_beta);
  }
  BscRate *lower = rate_alloc(rate->dt * (double)factor, bsc_rate_lower_rows(rate, factor), count);
  lower->n_inputs = rate->n_inputs;
  lower->n_sensors = rate->n_sensors;
  for (size_t i = 0; i < count; i++) {
    const BscRateChannel *from = &rate->channels[i];
    BscRateChannel *to = &lower->channels[i];
    *to = *from;
    to->values = BSC_NEW(lower->arena, double, lower->rows);
    to->missing = BSC_NEW(lower->arena, guint8, lower->rows);
    for (size_t k = 0; k < lower->rows; k++) {
      to->values[k] = bsc_dot(window, from->values + k * factor, taps);
      to->missing[k] = from->missing[k * factor + half];
    }
  }
  return lower;
}
