#include "figures/curves.h"

#include "base/error.h"
#include "figures/event-marks.h"
#include "figures/symbol.h"

#include <string.h>

enum { MOST_FAMILY_COLUMNS = 4 };

BscFigure *bsc_figure_refuse(GError **error, const char *reason) {
  bsc_fail(error, "%s", reason);
  return NULL;
}

void bsc_curves_axis(BscChart *chart, BscAxisId axis, const BscScene *scene, size_t signal) {
  g_autofree char *symbol = bsc_signal_symbol(scene->scenario, signal);
  bsc_chart_axis(chart, axis, symbol, scene->model->signals[signal].unit);
}

void bsc_curves_time_axis(BscChart *chart, const BscScene *scene) {
  const BscDataset *dataset = scene->dataset;
  bsc_chart_time_axis(chart);
  if (dataset->rows > 1)
    bsc_chart_range(chart, BSC_AXIS_X, dataset->time[0], dataset->time[dataset->rows - 1]);
}

/* The keys start with a character that no filter's name has. */
BscStyle bsc_curves_truth_style(void) {
  return (BscStyle){.label = _("Truth"), .key = "/truth"};
}

BscStyle bsc_curves_sensor_style(gboolean held_out) {
  if (held_out)
    return (BscStyle){.label = _("Held out"), .key = "/held-out", .color = BSC_COLOR_HELD_OUT};
  return (BscStyle){.label = _("Measured"), .key = "/measured", .color = BSC_COLOR_MEASUREMENT};
}

BscStyle bsc_curves_style(const BscScene *scene, const BscTrack *track, gboolean has_reference) {
  gboolean anchored = has_reference;
  for (size_t i = 0; i < scene->n_tracks; i++)
    anchored |= !scene->tracks[i].hidden && !scene->tracks[i].astray;
  BscStyle style = bsc_track_style(track);
  if (track->diverged_label)
    style.label = track->diverged_label;
  style.unscaled = track->astray && anchored;
  return style;
}

const BscEstimate *bsc_curves_estimate(const BscTrack *track, size_t signal) {
  return track->hidden || signal == BSC_NONE ? NULL : bsc_result_find(track->result, signal);
}

/* A pinned run may be of another model. */
static size_t counterpart(const BscScene *scene, const BscScene *pinned, size_t signal) {
  if (signal == BSC_NONE)
    return BSC_NONE;
  const BscSignal *own = &scene->model->signals[signal];
  const size_t found = bsc_model_find(pinned->model, own->name);
  return found != BSC_NONE && g_strcmp0(pinned->model->signals[found].unit, own->unit) == 0
             ? found
             : BSC_NONE;
}

void bsc_curves_ghosts(BscChart *chart, const BscScene *scene, size_t x, size_t y) {
  for (guint p = 0; scene->pinned && p < scene->pinned->len; p++) {
    const BscScene *pinned = scene->pinned->pdata[p];
    g_autofree char *key = g_strconcat("/pinned/", pinned->name, NULL);
    for (size_t i = 0; i < pinned->n_tracks; i++) {
      const BscTrack *track = &pinned->tracks[i];
      const BscEstimate *across = bsc_curves_estimate(track, counterpart(scene, pinned, x));
      const BscEstimate *up = bsc_curves_estimate(track, counterpart(scene, pinned, y));
      if (up && (across || x == BSC_NONE))
        bsc_chart_line(chart, across ? bsc_series(track->feed, across->mean) : pinned->time,
                       bsc_series(track->feed, up->mean),
                       BSC_STYLE(.label = pinned->name, .key = key,
                                 .color = bsc_track_style(track).color, .width = 2.5,
                                 .opacity = 0.3, .unscaled = TRUE));
    }
  }
}

static void add_record(BscChart *chart, const BscScene *scene, size_t signal) {
  const double *recorded = scene->dataset->recorded[signal], *truth = scene->dataset->truth[signal];
  const BscSeries values = bsc_scene_record(scene, recorded);
  const BscStyle truth_style = bsc_curves_truth_style();
  const gboolean measured = bsc_scenario_lists(scene->scenario, BSC_LIST_MEASURED, signal);
  const BscStyle sensor_style = bsc_curves_sensor_style(!measured);
  if (recorded && (measured || bsc_scenario_lists(scene->scenario, BSC_LIST_HELD_OUT, signal)))
    bsc_chart_dots(chart, scene->time, values, &sensor_style);
  else if (recorded && !truth)
    bsc_chart_line(chart, scene->time, values,
                   BSC_STYLE(.label = _("Recorded"), .key = "/recorded", .color = BSC_COLOR_MUTED));
  if (truth)
    bsc_chart_line(chart, scene->time, bsc_scene_record(scene, truth), &truth_style);
}

/* A further curve of a filter, with a legend entry of its own. */
static void add_variant(BscChart *chart, BscSeries time, BscSeries values, BscStyle style,
                        char *label, BscDash dash) {
  style.label = style.key = label;
  style.dash = dash;
  bsc_chart_line(chart, time, values, &style);
  g_free(label);
}

static void add_band(BscChart *chart, const BscScene *scene, const BscTrack *track,
                     const BscEstimate *estimate) {
  const BscStyle style =
      bsc_curves_style(scene, track, bsc_scene_reference(scene, estimate->signal) != NULL);
  const BscSeries mean = bsc_series(track->feed, estimate->mean);
  if (estimate->low)
    bsc_chart_between(chart, scene->time, bsc_series(track->feed, estimate->low),
                      bsc_series(track->feed, estimate->high), &style);
  else
    bsc_chart_band(chart, scene->time, mean, bsc_series(track->feed, estimate->sd), 2, &style);
}

static void add_lines(BscChart *chart, const BscScene *scene, const BscTrack *track,
                      const BscEstimate *estimate) {
  const BscStyle style =
      bsc_curves_style(scene, track, bsc_scene_reference(scene, estimate->signal) != NULL);
  bsc_chart_line(chart, scene->time, bsc_series(track->feed, estimate->mean), &style);
  if (estimate->map)
    add_variant(chart, scene->time, bsc_series(track->feed, estimate->map), style,
                g_strdup_printf(_("%s, MAP"), style.label), BSC_DASH_DOTTED);
  if (estimate->smooth && track->ended)
    add_variant(chart, scene->time, bsc_series(track->feed, estimate->smooth), style,
                g_strdup_printf(_("%s, smoothed"), style.label), BSC_DASH_LONG);
}

void bsc_curves_signal(BscChart *chart, const BscScene *scene, size_t signal) {
  bsc_curves_time_axis(chart, scene);
  bsc_curves_axis(chart, BSC_AXIS_Y, scene, signal);
  bsc_chart_message(chart, _("No values yet"));
  add_record(chart, scene, signal);
  bsc_chart_event_marks(chart, scene);
  bsc_chart_reference(chart, bsc_series(scene->record, bsc_scene_reference(scene, signal)),
                      bsc_scenario_sensor(scene->scenario, signal).period);
  bsc_curves_ghosts(chart, scene, BSC_NONE, signal);
  for (size_t i = 0; i < scene->n_tracks; i++) {
    const BscEstimate *estimate = bsc_curves_estimate(&scene->tracks[i], signal);
    if (estimate)
      add_band(chart, scene, &scene->tracks[i], estimate);
  }
  /* Where filters agree, the first is the one that shows. */
  for (size_t i = scene->n_tracks; i-- > 0;) {
    const BscEstimate *estimate = bsc_curves_estimate(&scene->tracks[i], signal);
    if (estimate)
      add_lines(chart, scene, &scene->tracks[i], estimate);
  }
}

char *bsc_curves_names(const BscScene *scene, const size_t *signals, size_t count) {
  GString *names = g_string_new(NULL);
  for (size_t i = 0; i < count; i++)
    g_string_append_printf(names, i ? ",%s" : "%s", scene->model->signals[signals[i]].name);
  return g_string_free(names, FALSE);
}

gboolean bsc_curves_same_signals(const GArray *a, const GArray *b) {
  return a && b && a->len == b->len &&
         (a->len == 0 || memcmp(a->data, b->data, a->len * sizeof(size_t)) == 0);
}

size_t bsc_curves_columns(size_t count) {
  return count <= 3 ? 1 : count <= 8 ? 2 : 3;
}

static size_t rank(GPtrArray *seen, gconstpointer item, GEqualFunc equal) {
  guint index = seen->len;
  if (!g_ptr_array_find_with_equal_func(seen, item, equal, &index))
    g_ptr_array_add(seen, (gpointer)item);
  return index;
}

static gboolean same_number(gconstpointer a, gconstpointer b) {
  return ((const BscSignal *)a)->number == ((const BscSignal *)b)->number;
}

void bsc_curves_grid(BscFigure *figure, const BscScene *scene, const GArray *signals,
                     const char *id_prefix) {
  g_autoptr(GPtrArray) families = g_ptr_array_new(), numbers = g_ptr_array_new();
  for (guint i = 0; i < signals->len; i++) {
    const BscSignal *signal = &scene->model->signals[g_array_index(signals, size_t, i)];
    rank(families, signal->family, g_str_equal);
    rank(numbers, signal, same_number);
  }
  const gboolean tabular = signals->len > 4 && families->len > 1 &&
                           families->len <= MOST_FAMILY_COLUMNS && numbers->len > 1 &&
                           3 * signals->len >= 2 * families->len * numbers->len;
  const size_t columns = bsc_curves_columns(signals->len);
  const size_t rows = (signals->len + columns - 1) / columns;
  for (guint i = 0; i < signals->len; i++) {
    const BscSignal *signal = &scene->model->signals[g_array_index(signals, size_t, i)];
    g_autofree char *id = g_strconcat(id_prefix, signal->name, NULL);
    bsc_figure_add(figure, id, tabular ? rank(numbers, signal, same_number) : i % rows,
                   tabular ? rank(families, signal->family, g_str_equal) : i / rows);
  }
}
