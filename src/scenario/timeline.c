#include "scenario/timeline.h"

#include "base/number.h"
#include "numerics/trace.h"

#include <float.h>
#include <gsl/gsl_interp.h>
#include <math.h>

void bsc_sample_times(size_t first, size_t count, double dt, double *out) {
  for (size_t k = 0; k < count; k++)
    out[k] = bsc_number_multiple((double)(first + k), dt);
}

BscTimeline *bsc_timeline_new(size_t rows, const double *time, BscHold hold, size_t substeps) {
  BscTimeline *timeline = g_new(BscTimeline, 1);
  *timeline = (BscTimeline){
      rows, time, {bsc_median_step(time, rows), hold, MAX(substeps, 1)}, .arena = bsc_arena_new()};
  return timeline;
}

void bsc_timeline_free(BscTimeline *timeline) {
  bsc_arena_free(timeline->arena);
  g_free(timeline->inputs);
  g_free(timeline->sampling.inputs);
  g_free(timeline);
}

double bsc_timeline_step(const BscTimeline *timeline, size_t row) {
  /* Steps that differ only by the rounding of their times are the same step. */
  const double dt = timeline->time[row] - timeline->time[row - 1];
  const double usual = timeline->sampling.dt,
               rounding = 2 * DBL_EPSILON * fabs(timeline->time[row]);
  return fabs(dt - usual) < 1e-9 * usual + fmin(rounding, 1e-6 * usual) ? usual : dt;
}

static size_t bridge_gaps(const BscTimeline *timeline, const double *values, double *out) {
  const double *time = timeline->time;
  size_t bridged = 0, next = 0;
  for (size_t i = 0; i < timeline->rows; i++) {
    while (next < timeline->rows && (next < i || isnan(values[next])))
      next++;
    bridged += next != i;
    if (next == i || (i == 0 && next < timeline->rows))
      out[i] = values[next];
    else if (next == timeline->rows || timeline->sampling.hold == BSC_HOLD_ZERO)
      out[i] = i > 0 ? out[i - 1] : 0;
    else
      out[i] = out[i - 1] +
               (values[next] - out[i - 1]) * (time[i] - time[i - 1]) / (time[next] - time[i - 1]);
  }
  return bridged;
}

static const double *spline_slopes(const BscTimeline *timeline, const double *values) {
  double *slopes = BSC_NEW(timeline->arena, double, timeline->rows);
  gsl_interp *spline =
      gsl_interp_alloc(timeline->rows > 2 ? gsl_interp_cspline : gsl_interp_linear, timeline->rows);
  gsl_interp_accel cursor = {0};
  gsl_interp_init(spline, timeline->time, values, timeline->rows);
  for (size_t i = 0; i < timeline->rows; i++)
    slopes[i] = gsl_interp_eval_deriv(spline, timeline->time, values, timeline->time[i], &cursor);
  gsl_interp_free(spline);
  return slopes;
}

size_t bsc_timeline_add_input(BscTimeline *timeline, size_t signal, const double *values) {
  double *whole = BSC_NEW(timeline->arena, double, timeline->rows);
  const size_t bridged = bridge_gaps(timeline, values, whole);
  BscSampling *sampling = &timeline->sampling;
  const gboolean curved = sampling->hold == BSC_HOLD_CUBIC && timeline->rows > 1;
  const size_t index = sampling->n_inputs++;
  sampling->inputs = g_renew(size_t, sampling->inputs, index + 1);
  sampling->inputs[index] = signal;
  timeline->inputs = g_renew(BscKnownInput, timeline->inputs, index + 1);
  timeline->inputs[index] = (BscKnownInput){whole, curved ? spline_slopes(timeline, whole) : NULL};
  return bridged;
}

void bsc_timeline_read(const BscTimeline *timeline, size_t row, BscInstant *out) {
  out->row = row;
  out->time = timeline->time[row];
  for (size_t i = 0; i < timeline->sampling.n_inputs; i++) {
    const BscKnownInput *input = &timeline->inputs[i];
    out->inputs[i] = input->values[row];
    out->slopes[i] = input->slopes ? input->slopes[row] : 0;
  }
}
