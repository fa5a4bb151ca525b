#include "figures/stage-likelihood.h"

#include "base/error.h"

#include <math.h>

enum { COLUMNS = 96, LEVELS = 6 };

/* -2 log p = d' A d - 2 b' d + a constant, where d is the offset from the chart's centre in units
 * of its sides. */
typedef struct {
  double xx, xy, yy, x, y;
} Form;

/* A sensor as a plane over the axes: level + slope_x (x - x0) + slope_y (y - y0). */
typedef struct {
  double level, x0, y0, slope_x, slope_y, variance;
} Response;

static Response regress(const BscStageMoment *moment, size_t entry) {
  const BscCloud *cloud = bsc_cycle_prior(moment->cycle);
  const size_t x = moment->x, y = moment->y;
  const double xx = bsc_cloud_covariance(cloud, x, x), xy = bsc_cloud_covariance(cloud, x, y);
  const double yy = bsc_cloud_covariance(cloud, y, y);
  const double with_x = bsc_cloud_covariance(cloud, entry, x);
  /* On x first, and then on the part of y that x does not explain. */
  const double on_x = xx > 0 ? with_x / xx : 0, y_on_x = xx > 0 ? xy / xx : 0;
  const double rest = yy - y_on_x * xy;
  const double with_rest = bsc_cloud_covariance(cloud, entry, y) - y_on_x * with_x;
  const double on_rest = rest > 1e-9 * yy ? with_rest / rest : 0;
  const double left =
      bsc_cloud_covariance(cloud, entry, entry) - on_x * with_x - on_rest * with_rest;
  return (Response){bsc_cloud_mean(cloud, entry),
                    bsc_cloud_mean(cloud, x),
                    bsc_cloud_mean(cloud, y),
                    on_x - on_rest * y_on_x,
                    on_rest,
                    fmax(left, 0)};
}

static gboolean is_exact(const BscStageMoment *moment) {
  return bsc_cycle_reading(moment->cycle, moment->x) || bsc_cycle_reading(moment->cycle, moment->y);
}

static Form find_form(const BscStageMoment *moment, BscNoisePart noise, BscSpan x, BscSpan y) {
  Form form = {0};
  for (size_t i = 0; i < moment->cycle->n_readings; i++) {
    const BscReading *reading = &moment->cycle->readings[i];
    const gboolean on_y = reading->entry == moment->y, on_x = !on_y && reading->entry == moment->x;
    const Response response = is_exact(moment) ? (Response){.slope_x = on_x, .slope_y = on_y}
                                               : regress(moment, reading->entry);
    const double variance = noise.scale * noise.scale * reading->variance + response.variance;
    const double a = response.slope_x * (x.high - x.low), b = response.slope_y * (y.high - y.low);
    const double miss = reading->value - noise.offset * sqrt(reading->variance) - response.level -
                        response.slope_x * ((x.low + x.high) / 2 - response.x0) -
                        response.slope_y * ((y.low + y.high) / 2 - response.y0);
    form =
        (Form){form.xx + a * a / variance, form.xy + a * b / variance, form.yy + b * b / variance,
               form.x + a * miss / variance, form.y + b * miss / variance};
  }
  /* One sensor gives a band, which this turns into a very long ellipse. */
  const double ridge = 1e-10 * (form.xx + form.yy);
  form.xx += ridge;
  form.yy += ridge;
  return form;
}

/* Fills the ellipse within which the likelihood is that many deviations from its peak. */
static void shade(BscChart *chart, Form form, double deviations, BscSpan x, BscSpan y,
                  const BscStyle *style) {
  const double determinant = form.xx * form.yy - form.xy * form.xy;
  const double peak_x = (form.yy * form.x - form.xy * form.y) / determinant;
  const double peak_y = (form.xx * form.y - form.xy * form.x) / determinant;
  const double reach = deviations * sqrt(form.yy / determinant);
  const double left = fmax(peak_x - reach, -.5), right = fmin(peak_x + reach, .5);
  double at[COLUMNS], low[COLUMNS], high[COLUMNS];
  if (!(determinant > 0 && left < right))
    return;
  for (size_t i = 0; i < COLUMNS; i++) {
    const double d = left + (right - left) * (1 - cos(G_PI * (double)i / (COLUMNS - 1))) / 2;
    const double across = (d - peak_x) / reach;
    const double middle = peak_y - form.xy / form.yy * (d - peak_x);
    const double half = deviations * sqrt(fmax(1 - across * across, 0) / form.yy);
    at[i] = x.low + (d + .5) * (x.high - x.low);
    low[i] = y.low + CLAMP(middle - half + .5, -20, 20) * (y.high - y.low);
    high[i] = y.low + CLAMP(middle + half + .5, -20, 20) * (y.high - y.low);
  }
  bsc_chart_between(chart, bsc_values(at, COLUMNS), bsc_values(low, COLUMNS),
                    bsc_values(high, COLUMNS), style);
}

void bsc_draw_likelihood(BscChart *chart, const BscStageMoment *moment, BscSpan x, BscSpan y) {
  const BscMixture *noise = &moment->cycle->sensor_noise;
  const double strength = bsc_moment_measured(moment);
  if (strength <= 0)
    return;
  BscStyle style = {.label = is_exact(moment) ? _("Likelihood") : _("Likelihood (approximate)"),
                    .key = "likelihood",
                    .color = bsc_moment_likelihood_color(moment)};
  for (size_t part = 0; part < noise->count; part++) {
    const Form form = find_form(moment, noise->parts[part], x, y);
    style.opacity = 0.55 * strength * sqrt(noise->parts[part].weight);
    for (size_t level = 1; level <= LEVELS; level++)
      shade(chart, form, (double)level / 2, x, y, &style);
  }
  const size_t entries[] = {[BSC_AXIS_X] = moment->x, [BSC_AXIS_Y] = moment->y};
  for (BscAxisId axis = BSC_AXIS_X; axis <= BSC_AXIS_Y; axis++) {
    const BscReading *reading = bsc_cycle_reading(moment->cycle, entries[axis]);
    if (reading)
      bsc_chart_rule(chart, axis, reading->value,
                     BSC_STYLE(.label = _("Measured"), .color = BSC_COLOR_INK, .width = 1,
                               .dash = BSC_DASH_DASHED, .opacity = strength));
  }
}
