#include "figures/signals.h"

#include "base/error.h"
#include "figures/curves.h"
#include "figures/symbol.h"
#include "models/structure/structure.h"
#include "numerics/angle.h"

static GArray *new_list(void) {
  return g_array_new(FALSE, FALSE, sizeof(size_t));
}

static gboolean is_sensor(const BscScene *scene, size_t signal) {
  return bsc_scenario_lists(scene->scenario, BSC_LIST_MEASURED, signal) ||
         bsc_scenario_lists(scene->scenario, BSC_LIST_HELD_OUT, signal);
}

/* A structure's gauges say more than its modal coordinates. */
static gboolean shows_motion(const BscModel *model, size_t signal) {
  const BscStructure *structure = bsc_model_structure(model);
  return structure && structure->source.options.outputs.count > 0
             ? bsc_structure_output(structure, signal) != NULL
             : signal < model->n_states;
}

GArray *bsc_signals_states(const BscScene *scene) {
  GArray *signals = new_list();
  for (size_t i = 0; i < scene->model->n_signals; i++)
    if (shows_motion(scene->model, i) || is_sensor(scene, i) ||
        bsc_scenario_lists(scene->scenario, BSC_LIST_REPORT, i))
      g_array_append_val(signals, i);
  return signals;
}

GArray *bsc_signals_sensors(const BscScene *scene) {
  GArray *signals = new_list();
  for (size_t i = 0; i < scene->model->n_signals; i++)
    if (is_sensor(scene, i))
      g_array_append_val(signals, i);
  return signals;
}

static GArray *list_unknowns(const BscScene *scene) {
  GArray *signals = new_list();
  for (size_t i = 0; i < bsc_scenario_n_listed(scene->scenario, BSC_LIST_UNKNOWN); i++)
    g_array_append_val(signals,
                       (size_t){bsc_scenario_listed(scene->scenario, BSC_LIST_UNKNOWN, i)});
  return signals;
}

GArray *bsc_signals_named(const BscScene *scene, const char *name) {
  GArray *signals = new_list();
  for (size_t i = 0; i < scene->model->n_signals; i++) {
    const BscSignal *signal = &scene->model->signals[i];
    if ((g_str_equal(signal->name, name) || g_str_equal(signal->family, name)) &&
        (bsc_scene_reference(scene, i) ||
         (scene->n_tracks > 0 && bsc_result_find(scene->tracks[0].result, i))))
      g_array_append_val(signals, i);
  }
  return signals;
}

static gboolean is_estimated(const BscScene *scene, size_t signal) {
  for (size_t i = 0; i < scene->n_tracks; i++)
    if (bsc_curves_estimate(&scene->tracks[i], signal))
      return TRUE;
  return FALSE;
}

static void name_subject(BscFigure *figure, const BscScene *scene, const char *view,
                         const GArray *signals) {
  g_autoptr(GArray) usual = bsc_signals_states(scene);
  g_autofree char *names =
      bsc_curves_names(scene, &g_array_index(signals, size_t, 0), signals->len);
  bsc_figure_set_subject(
      figure, &(BscSubject){view, bsc_curves_same_signals(signals, usual) ? NULL : names});
}

BscFigure *bsc_figure_signals(const BscScene *scene, const GArray *signals, GError **error) {
  if (signals->len == 0)
    return bsc_figure_refuse(error, _("No signal is measured or held out. Choose some under "
                                      "Sensors."));
  BscFigure *figure = bsc_figure_new(NULL);
  name_subject(figure, scene, "states", signals);
  bsc_curves_grid(figure, scene, signals, "");
  for (guint i = 0; i < signals->len; i++) {
    const size_t signal = g_array_index(signals, size_t, i);
    bsc_curves_signal(bsc_figure_chart(figure, i), scene, signal);
    if (!is_estimated(scene, signal))
      bsc_chart_message(bsc_figure_chart(figure, i), _("Not recorded, and no filter is shown"));
  }
  return figure;
}

BscFigure *bsc_figure_unknowns(const BscScene *scene, GError **error) {
  g_autoptr(GArray) signals = list_unknowns(scene);
  if (signals->len == 0)
    return bsc_figure_refuse(error, _("Nothing is unknown. Tick a parameter or an input as unknown "
                                      "to see the filters estimate it."));
  BscFigure *figure = bsc_figure_signals(scene, signals, error);
  bsc_figure_set_subject(figure, &(BscSubject){"unknowns"});
  return figure;
}

typedef struct {
  const BscTrack *track;
  const double *mean, *reference;
  double *values; /* owned by the feed */
  BscFeed *feed;
  double period;
  size_t rows;
} Difference;

struct BscErrors {
  BscScene *scene;
  BscFigure *figure;
  GArray *differences;
};

static void clear_difference(gpointer difference) {
  bsc_feed_unref(((Difference *)difference)->feed);
}

static void add_errors(BscErrors *errors, BscChart *chart, size_t signal) {
  static const double zero = 0;
  const BscScene *scene = errors->scene;
  g_autofree char *symbol = bsc_signal_symbol(scene->scenario, signal);
  g_autofree char *label = g_strconcat("Δ", symbol, NULL);
  bsc_curves_time_axis(chart, scene);
  bsc_chart_axis(chart, BSC_AXIS_Y, label, scene->model->signals[signal].unit);
  bsc_chart_rule(chart, BSC_AXIS_Y, 0, BSC_STYLE(.color = BSC_COLOR_MUTED));
  for (size_t i = 0; i < scene->n_tracks; i++) {
    const BscTrack *track = &scene->tracks[i];
    const BscEstimate *estimate = bsc_curves_estimate(track, signal);
    if (!estimate)
      continue;
    double *values = g_new(double, scene->dataset->rows);
    const Difference difference = {track,
                                   estimate->mean,
                                   bsc_scene_reference(scene, signal),
                                   values,
                                   bsc_feed_new(values, g_free, 0),
                                   estimate->period};
    g_array_append_val(errors->differences, difference);
    BscStyle style = bsc_curves_style(scene, track, FALSE);
    style.width = 1;
    style.dash = BSC_DASH_SOLID;
    bsc_chart_band(chart, scene->time, bsc_series_strided(track->feed, &zero, 0),
                   bsc_series(track->feed, estimate->sd), 2, &style);
    bsc_chart_line(chart, scene->time, bsc_series(difference.feed, values), &style);
  }
}

BscErrors *bsc_errors_new(BscScene *scene, const GArray *signals, GError **error) {
  g_autoptr(GArray) comparable = new_list();
  for (guint i = 0; i < signals->len; i++) {
    const size_t signal = g_array_index(signals, size_t, i);
    if (bsc_scene_reference(scene, signal) && is_estimated(scene, signal))
      g_array_append_val(comparable, signal);
  }
  if (comparable->len == 0) {
    bsc_fail(error, _("An error needs a filter’s estimate, and a truth or a record to hold it "
                      "against. These signals lack one or the other."));
    return NULL;
  }
  BscErrors *errors = g_new(BscErrors, 1);
  *errors = (BscErrors){bsc_scene_ref(scene), bsc_figure_new(NULL),
                        g_array_new(FALSE, FALSE, sizeof(Difference))};
  g_array_set_clear_func(errors->differences, clear_difference);
  name_subject(errors->figure, scene, "error", signals);
  bsc_figure_set_captions(
      errors->figure,
      &(BscCaptions){
          .caption =
              _("Δ is the estimate less the truth, or less the record where there is no truth.")});
  bsc_curves_grid(errors->figure, scene, comparable, "error/");
  for (guint i = 0; i < comparable->len; i++)
    add_errors(errors, bsc_figure_chart(errors->figure, i), g_array_index(comparable, size_t, i));
  bsc_errors_update(errors);
  return errors;
}

void bsc_errors_free(BscErrors *errors) {
  g_array_unref(errors->differences);
  bsc_figure_unref(errors->figure);
  bsc_scene_unref(errors->scene);
  g_free(errors);
}

BscFigure *bsc_errors_figure(const BscErrors *errors) {
  return errors->figure;
}

void bsc_errors_update(BscErrors *errors) {
  for (guint i = 0; i < errors->differences->len; i++) {
    Difference *d = &g_array_index(errors->differences, Difference, i);
    for (; d->rows < d->track->rows; d->rows++)
      d->values[d->rows] = bsc_nearest_turn(d->mean[d->rows] - d->reference[d->rows], 0, d->period);
    bsc_feed_set_count(d->feed, d->rows);
  }
}
