#include "figures/tuning.h"

#include "base/error.h"
#include "figures/curves.h"
#include "figures/symbol.h"
#include "numerics/angle.h"
#include "run/scores.h"

#include <math.h>
#include <string.h>

/* The symbol of the family's first signal, without its number. The 0 of a lone F0 stays. */
static char *family_symbol(const BscScenario *scenario, size_t signal) {
  g_autofree char *symbol = bsc_signal_symbol(scenario, signal);
  g_autofree char *number = g_strdup_printf(
      "%zu%s", bsc_scenario_model(scenario)->signals[signal].number, BSC_SUB("") + 3);
  if (bsc_scenario_model(scenario)->signals[signal].number == 0 ||
      !g_str_has_suffix(symbol, number))
    return g_steal_pointer(&symbol);
  return g_strdup_printf("%.*s%s", (int)(strlen(symbol) - strlen(number)), symbol, BSC_SUB("") + 3);
}

char *bsc_knob_symbol(const BscScenario *scenario, const BscKnob *knob, gboolean whole) {
  static const char *const maps[] = {BSC_ITALIC("Q"), BSC_ITALIC("R"),
                                     BSC_ITALIC("P") BSC_SUB("0")};
  g_autofree char *own = knob->family ? family_symbol(scenario, knob->signal)
                                      : bsc_signal_symbol(scenario, knob->signal);
  return whole ? g_strdup_printf("%s(%s)", maps[knob->noise], own) : g_steal_pointer(&own);
}

static const BscTrack *track_of(const BscTuningScene *tuning) {
  return &tuning->scene->tracks[tuning->filter];
}

static BscStyle ghost_style(void) {
  return (BscStyle){
      .label = _("Previous trial"), .key = "/previous", .opacity = .3, .unscaled = TRUE};
}

static BscFigure *new_figure(const BscTuningScene *tuning, const char *view, const char *signals) {
  BscFigure *figure = bsc_figure_new(NULL);
  bsc_figure_set_subject(figure, &(BscSubject){view, signals, track_of(tuning)->result->name});
  return figure;
}

static BscChart *add_timed(BscFigure *figure, const BscTuningScene *tuning, const char *id,
                           size_t row, size_t column) {
  const BscDataset *dataset = tuning->scene->dataset;
  const size_t split = bsc_scenario_window_fit_rows(tuning->scene->scenario, dataset);
  BscChart *chart = bsc_figure_add(figure, id, row, column);
  bsc_curves_time_axis(chart, tuning->scene);
  if (split < dataset->rows)
    bsc_chart_span(
        chart, BSC_AXIS_X, dataset->time[split], dataset->time[dataset->rows - 1],
        BSC_STYLE(.label = _("Not fitted"), .key = "/rest", .color = BSC_COLOR_MEASUREMENT));
  return chart;
}

/* The record alone sets the axes, so that they hold still while a slider moves. */
static void add_signal(BscFigure *figure, const BscTuningScene *tuning, size_t signal, size_t row) {
  const BscScene *scene = tuning->scene;
  const BscTrack *track = track_of(tuning);
  const BscEstimate *earlier = tuning->ghost ? bsc_result_find(tuning->ghost, signal) : NULL;
  const BscStyle ghost = ghost_style(), sensor = bsc_curves_sensor_style(bsc_scenario_lists(
                                            scene->scenario, BSC_LIST_HELD_OUT, signal));
  BscChart *chart = add_timed(figure, tuning, scene->model->signals[signal].name, row, 0);
  g_autofree char *symbol = bsc_signal_symbol(scene->scenario, signal);
  g_autofree char *title = g_strdup_printf(_("%s and its estimate"), symbol);
  BscStyle style = bsc_track_style(track);
  style.unscaled = TRUE;
  bsc_chart_title(chart, title);
  bsc_curves_axis(chart, BSC_AXIS_Y, scene, signal);
  bsc_chart_dots(chart, scene->time, bsc_scene_record(scene, scene->dataset->recorded[signal]),
                 &sensor);
  if (earlier) {
    g_autoptr(BscFeed) feed = bsc_feed_new(bsc_result_ref(tuning->ghost),
                                           (GDestroyNotify)bsc_result_unref, tuning->ghost->rows);
    bsc_chart_line(chart, scene->time, bsc_series(feed, earlier->mean), &ghost);
  }
  bsc_chart_line(chart, scene->time,
                 bsc_series(track->feed, bsc_result_find(track->result, signal)->mean), &style);
}

static void add_difference(BscChart *chart, const BscScene *scene, const BscResult *result,
                           size_t signal, BscStyle style) {
  const BscEstimate *estimate = result ? bsc_result_find(result, signal) : NULL;
  if (!estimate)
    return;
  const size_t rows = result->rows;
  g_autofree double *errors = g_new(double, rows + 1);
  for (size_t row = 0; row < rows; row++)
    errors[row] = bsc_nearest_turn(estimate->mean[row] - scene->dataset->recorded[signal][row], 0,
                                   estimate->period);
  style.width = 1;
  style.dash = BSC_DASH_SOLID;
  style.unscaled = FALSE;
  bsc_chart_line(chart, scene->time, bsc_values(errors, rows), &style);
}

/* The previous trial's error shares the axis, so that the two can be compared. */
static void add_error(BscFigure *figure, const BscTuningScene *tuning, size_t signal, size_t row,
                      size_t column) {
  const BscScene *scene = tuning->scene;
  const BscTrack *track = track_of(tuning);
  const size_t split = bsc_scenario_window_fit_rows(scene->scenario, scene->dataset);
  const double error = track->rows >= split ? bsc_fit(bsc_result_find(track->result, signal),
                                                      scene->dataset->recorded[signal], 0, split)
                                                  .nrmse
                                            : NAN;
  g_autofree char *id = g_strconcat("error/", scene->model->signals[signal].name, NULL);
  g_autofree char *percent = bsc_measure_format(BSC_MEASURE_HELD_OUT_ERROR, error);
  g_autofree char *symbol = bsc_signal_symbol(scene->scenario, signal);
  g_autofree char *title = g_strdup_printf(_("Error of %s: %s"), symbol, percent);
  g_autofree char *label = g_strconcat("Δ", symbol, NULL);
  BscChart *chart = add_timed(figure, tuning, id, row, column);
  bsc_chart_title(chart, title);
  bsc_chart_axis(chart, BSC_AXIS_Y, label, scene->model->signals[signal].unit);
  bsc_chart_message(chart, _("Drawn once the run has ended"));
  add_difference(chart, scene, tuning->ghost, signal, ghost_style());
  add_difference(chart, scene, track->ended ? track->result : NULL, signal, bsc_track_style(track));
}

BscFigure *bsc_figure_tuning_signals(const BscTuningScene *tuning, BscList list, GError **error) {
  const BscScenario *scenario = tuning->scene->scenario;
  const size_t count = bsc_scenario_n_listed(scenario, list);
  if (count == 0)
    return bsc_figure_refuse(error,
                             list == BSC_LIST_HELD_OUT
                                 ? _("No signal is held out. Hold out a sensor, to see how well "
                                     "the filter predicts what it is never shown.")
                                 : _("No signal is measured, so Q and R change no estimate."));
  BscFigure *figure = new_figure(tuning, list == BSC_LIST_HELD_OUT ? "held-out" : "measured", NULL);
  bsc_figure_set_captions(
      figure,
      &(BscCaptions){.caption = _("Δ is the estimate less the record. The percentage is its RMS "
                                  "over the signal’s deviation, in the rows that are fitted.")});
  for (size_t i = 0; i < count; i++) {
    add_signal(figure, tuning, bsc_scenario_listed(scenario, list, i), i);
    add_error(figure, tuning, bsc_scenario_listed(scenario, list, i), count > 1 ? i : 1,
              count > 1 ? 1 : 0);
  }
  return figure;
}

static BscFigure *new_sweep_figure(const BscTuningScene *tuning, const char *id, const char *view,
                                   const char *signals) {
  const BscScenario *scenario = tuning->scene->scenario;
  BscList list = bsc_scenario_n_listed(scenario, BSC_LIST_HELD_OUT) > 0 ? BSC_LIST_HELD_OUT
                                                                        : BSC_LIST_MEASURED;
  BscFigure *figure = new_figure(tuning, view, signals);
  bsc_figure_add(figure, id, 0, 0);
  bsc_figure_row_weight(figure, 0, 2.4);
  add_error(figure, tuning, bsc_scenario_listed(scenario, list, 0), 1, 0);
  return figure;
}

/* The unit goes in the label, since a prefix on a squared unit would mislead. */
static void variance_axis(BscChart *chart, BscAxisId axis, const BscScene *scene,
                          const BscKnob *knob) {
  const char *unit = scene->model->signals[knob->signal].unit;
  g_autofree char *symbol = bsc_knob_symbol(scene->scenario, knob, TRUE);
  g_autofree char *label = !unit || !*unit ? g_strdup(symbol)
                           : g_utf8_strlen(unit, -1) == 1
                               ? g_strdup_printf(_("%s in %s²"), symbol, unit)
                               : g_strdup_printf(_("%s in (%s)²"), symbol, unit);
  bsc_chart_axis(chart, axis, label, NULL);
  bsc_chart_log(chart, axis, TRUE);
}

static double present_value(const BscTuningScene *tuning, const BscKnob *knob) {
  return bsc_scenario_variance(tuning->scene->scenario, tuning->filter, knob->noise, knob->signal);
}

static BscStyle present_style(void) {
  return (BscStyle){.label = _("Present"),
                    .key = "/present",
                    .color = BSC_COLOR_WARNING,
                    .marker = BSC_MARKER_DISC,
                    .width = 5};
}

/* Both objectives as something positive that is least at the best cell, for a logarithmic bar. */
static void add_cells(BscChart *chart, const BscMap *map, double best) {
  const gboolean held_out = map->objective == BSC_OBJECTIVE_HELD_OUT;
  const size_t count = map->size * map->size;
  g_autofree double *cells = g_new(double, count);
  double highest = 0;
  for (size_t i = 0; i < count; i++) {
    const double value =
        bsc_trial_value(bsc_map_score(map, i / map->size, i % map->size), map->objective);
    cells[i] = held_out ? 100 * value : MAX(1, best - value);
    highest = fmax(highest, cells[i]);
  }
  bsc_chart_axis(chart, BSC_AXIS_COLOR,
                 held_out ? _("Held-out error (%)") : _("Log-likelihood below the best"), NULL);
  const double lowest = held_out ? 100 * best : 1, cap = lowest * (held_out ? 30 : 1e5);
  bsc_chart_log(chart, BSC_AXIS_COLOR, highest > 10 * lowest);
  bsc_chart_range(chart, BSC_AXIS_COLOR, NAN, highest > cap ? cap : NAN);
  const double end = (double)map->size - .5;
  const BscGrid grid = {map->size,
                        map->size,
                        bsc_map_variance(map, 0, -.5),
                        bsc_map_variance(map, 0, end),
                        bsc_map_variance(map, 1, -.5),
                        bsc_map_variance(map, 1, end)};
  bsc_chart_range(chart, BSC_AXIS_X, grid.left, grid.right);
  bsc_chart_range(chart, BSC_AXIS_Y, grid.bottom, grid.top);
  bsc_chart_heat_map(chart, bsc_values(cells, count), grid, NULL);
}

BscFigure *bsc_figure_tuning_map(const BscTuningScene *tuning, const BscMap *map) {
  g_autofree char *across = bsc_knob_name(tuning->scene->scenario, &map->knobs[0]);
  g_autofree char *up = bsc_knob_name(tuning->scene->scenario, &map->knobs[1]);
  g_autofree char *entries = g_strconcat(across, ",", up, NULL);
  BscFigure *figure = new_sweep_figure(tuning, BSC_MAP_CHART, "map", entries);
  BscChart *chart = bsc_figure_chart(figure, 0);
  size_t column = 0, row = 0;
  variance_axis(chart, BSC_AXIS_X, tuning->scene, &map->knobs[0]);
  variance_axis(chart, BSC_AXIS_Y, tuning->scene, &map->knobs[1]);
  if (!bsc_map_best(map, &column, &row)) {
    bsc_chart_message(chart, map->done < map->size * map->size
                                 ? _("Filling the map…")
                                 : _("The filter diverges everywhere on this map"));
    return figure;
  }
  add_cells(chart, map, bsc_trial_value(bsc_map_score(map, column, row), map->objective));
  bsc_chart_markers(chart, BSC_VALUE(bsc_map_variance(map, 0, (double)column)),
                    BSC_VALUE(bsc_map_variance(map, 1, (double)row)),
                    BSC_STYLE(.label = _("Best"), .key = "/best", .color = bsc_color_series(1),
                              .marker = BSC_MARKER_CROSS, .width = 5));
  const BscStyle present = present_style();
  bsc_chart_markers(chart, BSC_VALUE(present_value(tuning, &map->knobs[0])),
                    BSC_VALUE(present_value(tuning, &map->knobs[1])), &present);
  return figure;
}

BscFigure *bsc_figure_l_curve(const BscTuningScene *tuning, const BscLCurve *curve) {
  BscFigure *figure =
      new_sweep_figure(tuning, BSC_L_CURVE_CHART, "l-curve",
                       curve ? tuning->scene->model->signals[curve->knob.signal].name : NULL);
  BscChart *chart = bsc_figure_chart(figure, 0);
  bsc_chart_message(chart,
                    curve ? _("The filter diverges at every value") : _("Tracing the curve…"));
  if (!curve)
    return figure;
  double percent[BSC_L_CURVE_POINTS];
  for (size_t i = 0; i < BSC_L_CURVE_POINTS; i++)
    percent[i] = 100 * curve->misfit[i];
  const BscSeries x = bsc_values(curve->variance, BSC_L_CURVE_POINTS);
  const BscStyle style = bsc_track_style(track_of(tuning));
  BscStyle present = present_style();
  present.width = 1.5;
  variance_axis(chart, BSC_AXIS_X, tuning->scene, &curve->knob);
  bsc_chart_axis(chart, BSC_AXIS_Y, _("Misfit of the predictions (%)"), NULL);
  bsc_chart_log(chart, BSC_AXIS_Y, TRUE);
  bsc_chart_line(chart, x, bsc_values(percent, BSC_L_CURVE_POINTS), &style);
  bsc_chart_rule(chart, BSC_AXIS_X, present_value(tuning, &curve->knob), &present);
  if (curve->corner == BSC_NONE) {
    bsc_chart_title(chart, _("This curve has no corner"));
    return figure;
  }
  bsc_chart_markers(
      chart, BSC_VALUE(curve->variance[curve->corner]), BSC_VALUE(percent[curve->corner]),
      BSC_STYLE(.label = _("Corner"), .key = "/corner", .marker = BSC_MARKER_RING, .width = 6));
  return figure;
}

static BscChart *add_matched(BscFigure *figure, const BscTuningScene *tuning, const char *name,
                             const double *values, double start) {
  g_autofree char *id = g_strconcat("matched/", name, NULL);
  BscChart *chart = bsc_figure_add(figure, id, bsc_figure_count(figure), 0);
  const BscStyle style = bsc_track_style(track_of(tuning));
  bsc_curves_time_axis(chart, tuning->scene);
  bsc_chart_log(chart, BSC_AXIS_Y, TRUE);
  bsc_chart_rule(chart, BSC_AXIS_Y, start,
                 BSC_STYLE(.label = _("As set"), .key = "/set", .color = BSC_COLOR_MUTED,
                           .dash = BSC_DASH_DASHED));
  bsc_chart_line(chart, tuning->scene->time, bsc_series(track_of(tuning)->feed, values), &style);
  return chart;
}

BscFigure *bsc_figure_matching(const BscTuningScene *tuning, GError **error) {
  const BscResult *result = track_of(tuning)->result;
  g_autoptr(BscFigure) figure = new_figure(tuning, "matching", NULL);
  if (result->q_factor)
    bsc_chart_axis(add_matched(figure, tuning, "/q", result->q_factor, 1), BSC_AXIS_Y,
                   _("Factor on Q"), NULL);
  for (size_t i = 0; i < result->n_innovations && result->innovations[i].matched_r; i++) {
    const BscKnob knob = {BSC_NOISE_R, BSC_NONE, result->innovations[i].signal, FALSE, 0};
    BscChart *chart = add_matched(figure, tuning, bsc_knob_key(result->scenario, &knob),
                                  result->innovations[i].matched_r, present_value(tuning, &knob));
    variance_axis(chart, BSC_AXIS_Y, tuning->scene, &knob);
  }
  return bsc_figure_count(figure) > 0
             ? g_steal_pointer(&figure)
             : bsc_figure_refuse(error, _("This filter does not match its noise online. A Gaussian "
                                          "filter can: see the menu beside the Tune button."));
}
