#include "app/plot/plot-private.h"

#include "chart/autoscale.h"

/* There is nothing to see before or after the record. Returns FALSE if all of it is in view. */
static gboolean keep_within(BscRange *range, BscRange whole) {
  if (range->high - range->low >= (whole.high - whole.low) * (1 - 1e-9))
    return FALSE;
  double shift = fmax(whole.low - range->low, 0) + fmin(whole.high - range->high, 0);
  *range = (BscRange){range->low + shift, range->high + shift};
  return TRUE;
}

void bsc_plot_zoom_to(BscPlot *plot, const BscChart *chart, BscAxisId axis, const BscScale *scale,
                      double from, double to) {
  double a = bsc_scale_value(scale, from), b = bsc_scale_value(scale, to);
  BscRange range = {fmin(a, b), fmax(a, b)};
  if (!bsc_range_is_usable(range, scale->log))
    return;
  BscAxisState *state = bsc_view_state_axis(plot->state, chart, axis);
  state->zoomed = FALSE;
  state->zoomed = axis != BSC_AXIS_X || !chart->timed ||
                  keep_within(&range, bsc_autoscale_x(plot->figure, chart));
  state->range = range;
  bsc_plot_refresh(plot);
}

void bsc_plot_zoom_about(BscPlot *plot, const BscChartFrame *frame, const gboolean axes[2],
                         BscPoint centre, double factor) {
  /* The first change frees the frame. */
  const BscChart *chart = frame->chart;
  const BscScale scales[] = {frame->scales[BSC_AXIS_X], frame->scales[BSC_AXIS_Y]};
  for (BscAxisId axis = BSC_AXIS_X; axis <= BSC_AXIS_Y; axis++) {
    double at = axis == BSC_AXIS_X ? centre.x : centre.y;
    if (axes[axis])
      bsc_plot_zoom_to(plot, chart, axis, &scales[axis], at + (scales[axis].start - at) * factor,
                       at + (scales[axis].end - at) * factor);
  }
}

void bsc_plot_pan(BscPlot *plot, const BscChartFrame *frame, double fraction) {
  BscScale x = frame->scales[BSC_AXIS_X];
  double shift = fraction * frame->plot.width;
  bsc_plot_zoom_to(plot, frame->chart, BSC_AXIS_X, &x, x.start + shift, x.end + shift);
}
