#include "figures/diagnostics.h"

#include "base/error.h"
#include "figures/curves.h"
#include "figures/symbol.h"

#include <math.h>

typedef struct {
  const BscScene *scene;
  const BscDiagnostics *diagnostics;
  BscFeed *feed; /* the rows that were examined */
  BscStyle style;
  BscFigure *figure;
  size_t rows; /* of charts */
} Drawing;

static BscChart *add_chart(const Drawing *self, BscCheck check, const char *name) {
  g_autofree char *id = g_strconcat(bsc_check_keys[check], "/", name, NULL);
  const size_t index = bsc_figure_count(self->figure);
  return bsc_figure_add(self->figure, id, index % self->rows, index / self->rows);
}

static BscStyle limit_style(const char *label) {
  return (BscStyle){.label = label, .key = "/limits", .color = BSC_COLOR_MUTED, .width = .8};
}

static void add_limits(BscChart *chart, BscSeries time, BscSeries low, BscSeries high,
                       BscStyle style) {
  bsc_chart_line(chart, time, low, &style);
  bsc_chart_line(chart, time, high, &style);
  style.color = BSC_COLOR_MEASUREMENT;
  style.opacity = .6;
  bsc_chart_between(chart, time, low, high, &style);
}

static char *name_innovation(const Drawing *self, const BscSignalDiagnostics *signal) {
  g_autofree char *symbol = bsc_signal_symbol(self->scene->scenario, signal->signal);
  return g_strdup_printf(_("Innovation of %s"), symbol);
}

/* The band is wide at first, while the prior is, and must not flatten the rest. */
static void draw_innovations(const Drawing *self, BscChart *chart,
                             const BscSignalDiagnostics *signal) {
  const size_t rows = self->diagnostics->rows;
  g_autofree double *low = g_new(double, 2 * rows + 1);
  double *high = low + rows, reach = 0, last = NAN;
  for (size_t row = 0; row < rows; row++) {
    /* A sensor at a lower rate keeps its band between samples. */
    last = isnan(signal->innovation->sd[row]) ? last : 2 * signal->innovation->sd[row];
    low[row] = -last;
    high[row] = last;
    reach = row >= rows / 10 ? fmax(reach, fmax(last, fabs(signal->innovation->value[row]))) : 0;
  }
  const BscStyle band = limit_style(_("Predicted, ±2σ"));
  bsc_curves_time_axis(chart, self->scene);
  g_autofree char *title = name_innovation(self, signal);
  bsc_chart_title(chart, title);
  bsc_chart_axis(chart, BSC_AXIS_Y, BSC_ITALIC("y") " − " BSC_ITALIC("ŷ"),
                 self->scene->model->signals[signal->signal].unit);
  if (reach > 0)
    bsc_chart_range(chart, BSC_AXIS_Y, -1.1 * reach, 1.1 * reach);
  bsc_chart_dots(chart, self->scene->time, bsc_series(self->feed, signal->innovation->value),
                 &self->style);
  add_limits(chart, self->scene->time, bsc_values(low, rows), bsc_values(high, rows), band);
}

static void draw_whiteness(const Drawing *self, BscChart *chart,
                           const BscSignalDiagnostics *signal) {
  double lags[BSC_WHITENESS_LAGS];
  for (size_t i = 0; i < BSC_WHITENESS_LAGS; i++)
    lags[i] = (double)(i + 1);
  const double limit = 1.96 / sqrt(fmax((double)signal->samples, 4));
  const BscStyle band = limit_style(_("Limits for white noise (95 %)"));
  g_autofree char *title = name_innovation(self, signal);
  bsc_chart_title(chart, title);
  bsc_chart_axis(chart, BSC_AXIS_X, _("Lag (samples)"), NULL);
  bsc_chart_axis(chart, BSC_AXIS_Y, _("Correlation"), NULL);
  bsc_chart_span(chart, BSC_AXIS_Y, -limit, limit, &band);
  bsc_chart_bars(chart, BSC_AXIS_X, bsc_values(lags, BSC_WHITENESS_LAGS),
                 bsc_values(signal->autocorrelation, BSC_WHITENESS_LAGS), .6, &self->style);
}

/* As an amplitude, so that the unit is the signal's own. */
static void add_spectrum(BscChart *chart, const BscSpectrum *spectrum, const BscStyle *style) {
  g_autofree double *amplitude = g_new(double, spectrum->count + 1);
  for (size_t i = 0; i < spectrum->count; i++)
    amplitude[i] = sqrt(spectrum->density[i]);
  if (spectrum->count > 0)
    bsc_chart_line(chart, bsc_values(spectrum->frequency, spectrum->count),
                   bsc_values(amplitude, spectrum->count), style);
}

static void draw_spectrum(const Drawing *self, BscChart *chart,
                          const BscSignalDiagnostics *signal) {
  const char *unit = self->scene->model->signals[signal->signal].unit;
  g_autofree char *symbol = bsc_signal_symbol(self->scene->scenario, signal->signal);
  g_autofree char *label = g_strdup_printf("%s (%s/√Hz)", symbol, unit && *unit ? unit : "1");
  const BscStyle sensor = bsc_curves_sensor_style(!signal->innovation);
  bsc_chart_message(chart, _("Too few samples for a spectrum"));
  bsc_chart_axis(chart, BSC_AXIS_X, _("Frequency"), "Hz");
  bsc_chart_axis(chart, BSC_AXIS_Y, label, NULL);
  bsc_chart_log(chart, BSC_AXIS_X, TRUE);
  bsc_chart_log(chart, BSC_AXIS_Y, TRUE);
  add_spectrum(chart, &signal->recorded, &sensor);
  add_spectrum(chart, &signal->estimated, &self->style);
}

static void draw_squares(const Drawing *self, BscCheck check, const char *label, const char *title,
                         const BscChiSquared *squares) {
  if (!squares->values)
    return;
  BscChart *chart = add_chart(self, check, "");
  const BscStyle band = limit_style(_("Limits of χ² (95 %)"));
  const BscSeries low = bsc_series(self->feed, squares->low);
  const BscSeries high = bsc_series(self->feed, squares->high);
  bsc_curves_time_axis(chart, self->scene);
  bsc_chart_title(chart, title);
  bsc_chart_axis(chart, BSC_AXIS_Y, label, NULL);
  bsc_chart_log(chart, BSC_AXIS_Y, TRUE);
  /* A value that happens to be near 0 would stretch the axis over many empty decades. */
  double least = NAN, limit = NAN;
  for (size_t row = 0; row < self->diagnostics->rows; row++) {
    least = fmin(least, squares->values[row]);
    limit = fmin(limit, squares->low[row]);
  }
  if (least < limit / 100 && squares->ratio > .1)
    bsc_chart_range(chart, BSC_AXIS_Y, limit / 100, NAN);
  bsc_chart_dots(chart, self->scene->time, bsc_series(self->feed, squares->values), &self->style);
  add_limits(chart, self->scene->time, low, high, band);
}

static void annotate(BscFigure *figure, const BscDiagnostics *diagnostics, BscCheck check) {
  static const char *const pages[][2] = {
      [BSC_CHECK_INNOVATIONS] =
          {"innovations", N_("An innovation is a measurement less its prediction. About 19 in 20 "
                             "should lie within the limits that the filter predicts.")},
      [BSC_CHECK_WHITENESS] = {"whiteness",
                               N_("The autocorrelation of the innovations. Bars beyond the limits "
                                  "are a pattern that the filter misses.")},
      [BSC_CHECK_SPECTRUM] =
          {"spectra", N_("The amplitude spectra of each recorded signal and of its estimate.")},
      [BSC_CHECK_NIS] = {"consistency",
                         N_("Squared errors in units of the variance that the filter predicts. "
                            "About 19 in 20 should lie within the limits.")},
  };
  bsc_figure_set_subject(figure,
                         &(BscSubject){pages[check][0], .filter = diagnostics->result->name});
  bsc_figure_set_captions(figure, &(BscCaptions){.caption = _(pages[check][1])});
}

BscFigure *bsc_figure_diagnostics(const BscScene *scene, BscDiagnostics *diagnostics,
                                  BscCheck check, GError **error) {
  static void (*const draw[])(const Drawing *, BscChart *, const BscSignalDiagnostics *) = {
      draw_innovations, draw_whiteness, draw_spectrum};
  const gboolean squares = check >= BSC_CHECK_NIS;
  const size_t count = squares                       ? 0
                       : check == BSC_CHECK_SPECTRUM ? diagnostics->n_signals
                                                     : diagnostics->result->n_innovations;
  const size_t columns = bsc_curves_columns(count);
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  g_autoptr(BscFeed) feed = bsc_feed_new(bsc_diagnostics_ref(diagnostics),
                                         (GDestroyNotify)bsc_diagnostics_unref, diagnostics->rows);
  const Drawing self = {scene,  diagnostics,
                        feed,   bsc_track_style(&scene->tracks[diagnostics->result->index]),
                        figure, count > 0 ? (count + columns - 1) / columns : 2};
  for (size_t i = 0; i < count; i++) {
    const BscSignalDiagnostics *signal = &diagnostics->signals[i];
    draw[check](&self, add_chart(&self, check, scene->model->signals[signal->signal].name), signal);
  }
  if (squares) {
    draw_squares(&self, BSC_CHECK_NIS, _("NIS"), _("Normalised innovation squared"),
                 &diagnostics->nis);
    draw_squares(&self, BSC_CHECK_NEES, _("NEES"), _("Normalised estimation error squared"),
                 &diagnostics->nees);
  }
  annotate(figure, diagnostics, MIN(check, BSC_CHECK_NIS));
  if (bsc_figure_count(figure) > 0)
    return g_steal_pointer(&figure);
  return bsc_figure_refuse(error, diagnostics->result->n_innovations == 0
                                      ? _("No signal is measured, so there are no innovations.")
                                      : _("Too few rows have been filtered."));
}
