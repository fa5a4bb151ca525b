#include "figures/validation.h"

#include "base/error.h"
#include "figures/symbol.h"

#include <math.h>

enum { MOST_ROWS = 3 };

static void add_spectrum(BscChart *chart, const BscSpectrum *spectrum, const BscStyle *style) {
  g_autofree double *amplitude = g_new(double, spectrum->count + 1);
  for (size_t i = 0; i < spectrum->count; i++)
    amplitude[i] = sqrt(spectrum->density[i]);
  if (spectrum->count > 0)
    bsc_chart_line(chart, bsc_values(spectrum->frequency, spectrum->count),
                   bsc_values(amplitude, spectrum->count), style);
}

/* With no noise of its own, the model's spectrum falls far below the record's floor. Far below the
 * highest peak there is little to see. */
static void bound_spectrum(BscChart *chart, const BscSpectrum *recorded) {
  double least = INFINITY;
  size_t peak = 0;
  for (size_t i = 0; i < recorded->count; i++) {
    least = fmin(least, sqrt(recorded->density[i]));
    peak = recorded->density[i] > recorded->density[peak] ? i : peak;
  }
  if (recorded->count > 0)
    bsc_chart_range(chart, BSC_AXIS_X, recorded->frequency[peak / 5], NAN);
  if (least > 0 && isfinite(least))
    bsc_chart_range(chart, BSC_AXIS_Y, least / 2, NAN);
}

static void add_signal(BscFigure *figure, const BscValidation *validation, BscFeed *feed,
                       const BscValidatedSignal *signal, size_t row) {
  const BscDataset *dataset = validation->dataset;
  const BscSignal *described = &bsc_scenario_model(validation->scenario)->signals[signal->signal];
  const BscStyle recorded = {_("Recorded"), .color = BSC_COLOR_MEASUREMENT, .width = 2};
  const BscStyle predicted = {_("Model, in open loop"), .color = BSC_COLOR_ACCENT, .width = 1,
                              .unscaled = signal->error > 3};
  g_autofree char *symbol = bsc_signal_symbol(validation->scenario, signal->signal);
  g_autofree char *error = bsc_validation_format_error(signal->error);
  g_autofree char *title = g_strdup_printf(_("Error of %s: %s"), symbol, error);
  g_autofree char *id = g_strconcat("validation/", described->name, NULL);
  const BscSeries time = bsc_series(feed, dataset->time);
  BscChart *chart = bsc_figure_add(figure, id, row, 0);
  bsc_chart_title(chart, title);
  bsc_chart_time_axis(chart);
  bsc_chart_axis(chart, BSC_AXIS_Y, symbol, described->unit);
  if (validation->run.lead_in > 0)
    bsc_chart_span(chart, BSC_AXIS_X, dataset->time[0], dataset->time[validation->run.lead_in],
                   BSC_STYLE(.label = _("Not scored"), .color = BSC_COLOR_HELD_OUT));
  bsc_chart_line(chart, time, bsc_series(feed, dataset->recorded[signal->signal]), &recorded);
  bsc_chart_line(chart, time, bsc_series(feed, signal->predicted), &predicted);

  g_autofree char *spectrum_id = g_strconcat(id, "/spectrum", NULL);
  g_autofree char *density =
      g_strdup_printf("%s/√Hz", described->unit && *described->unit ? described->unit : "1");
  const gboolean is_last = row + 1 == MIN(validation->n_signals, MOST_ROWS);
  chart = bsc_figure_add(figure, spectrum_id, row, 1);
  bsc_chart_message(chart, _("Too few samples for a spectrum"));
  bsc_chart_axis(chart, BSC_AXIS_X, is_last ? _("Frequency") : NULL, is_last ? "Hz" : NULL);
  bsc_chart_axis(chart, BSC_AXIS_Y, density, NULL);
  bsc_chart_log(chart, BSC_AXIS_X, TRUE);
  bsc_chart_log(chart, BSC_AXIS_Y, TRUE);
  bound_spectrum(chart, &signal->recorded_spectrum);
  add_spectrum(chart, &signal->recorded_spectrum, &recorded);
  add_spectrum(chart, &signal->predicted_spectrum, &predicted);
}

BscFigure *bsc_figure_validation(BscValidation *validation) {
  BscFigure *figure = bsc_figure_new(NULL);
  bsc_figure_set_subject(figure, &(BscSubject){"validation"});
  bsc_figure_set_captions(
      figure, &(BscCaptions){.heading = validation->verdict, .caption = validation->method});
  g_autoptr(BscFeed) feed =
      bsc_feed_new(bsc_validation_ref(validation), (GDestroyNotify)bsc_validation_unref,
                   validation->dataset->rows);
  g_autofree char *caption =
      g_strjoin(" ", validation->verdict, validation->method,
                validation->cautions->len ? validation->cautions->pdata[0] : NULL, NULL);
  bsc_figure_set_subject(figure, &(BscSubject){"validation"});
  bsc_figure_set_captions(figure, &(BscCaptions){.caption = caption});
  bsc_figure_column_weight(figure, 0, 1.8);
  for (size_t i = 0, row = 0; i < validation->n_signals && row < MOST_ROWS; i++) {
    size_t worse = 0;
    for (size_t j = 0; j < validation->n_signals; j++)
      worse += validation->signals[j].error > validation->signals[i].error;
    if (worse < MOST_ROWS)
      add_signal(figure, validation, feed, &validation->signals[i], row++);
  }
  return figure;
}
