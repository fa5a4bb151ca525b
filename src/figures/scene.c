#include "figures/scene.h"

#include "base/error.h"
#include "figures/symbol.h"
#include "models/structure/state.h"
#include "numerics/angle.h"

#include <math.h>

/* An estimate this many times larger than its reference ever gets would flatten the other curves.
 */
static const double astray_factor = 25;

const double *bsc_scene_reference(const BscScene *scene, size_t signal) {
  const BscDataset *dataset = scene->dataset;
  return dataset->truth[signal] ? dataset->truth[signal] : dataset->recorded[signal];
}

const BscTrack *bsc_scene_lead(const BscScene *scene) {
  const BscTrack *lead = NULL;
  for (size_t i = 0; i < scene->n_tracks; i++)
    if (!scene->tracks[i].hidden && (!lead || (lead->astray && !scene->tracks[i].astray)))
      lead = &scene->tracks[i];
  return lead;
}

/* A structure's coordinate that hardly moves is no yardstick, so that goes by its sensors. */
static double bound_of(const BscScene *scene, size_t signal) {
  const double *reference = bsc_scene_reference(scene, signal);
  const gboolean is_state =
      scene->model->signals[signal].role == BSC_ROLE_STATE && !bsc_model_structure(scene->model);
  if (!reference || bsc_scenario_sensor(scene->scenario, signal).period > 0 ||
      (!is_state && !scene->dataset->recorded[signal]))
    return INFINITY;
  double largest = 0;
  for (size_t row = 0; row < scene->dataset->rows; row++)
    largest = fabs(reference[row]) > largest ? fabs(reference[row]) : largest;
  return largest > 0 ? astray_factor * largest : INFINITY;
}

static BscFeed *new_record_feed(BscDataset *dataset, size_t rows) {
  return bsc_feed_new(bsc_dataset_ref(dataset), (GDestroyNotify)bsc_dataset_unref, rows);
}

static BscFeed *new_result_feed(BscResult *result) {
  return bsc_feed_new(bsc_result_ref(result), (GDestroyNotify)bsc_result_unref, 0);
}

/* A copy of a column that wraps, of which the first `rows` follow an estimate. */
typedef struct {
  const double *column;
  const BscEstimate *estimate;
  double *values; /* owned by the feed */
  BscFeed *feed;
  size_t rows;
} Turned;

static void clear_turned(gpointer turned) {
  bsc_feed_unref(((Turned *)turned)->feed);
}

static GArray *list_turned(const BscDataset *dataset, const BscResult *first) {
  GArray *list = g_array_new(FALSE, FALSE, sizeof(Turned));
  g_array_set_clear_func(list, clear_turned);
  for (size_t i = 0; first && i < first->n_estimates; i++) {
    const BscEstimate *estimate = &first->estimates[i];
    const double *const columns[] = {dataset->recorded[estimate->signal],
                                     dataset->truth[estimate->signal]};
    for (size_t c = 0; estimate->period > 0 && c < G_N_ELEMENTS(columns); c++) {
      if (!columns[c])
        continue;
      double *values = g_memdup2(columns[c], dataset->rows * sizeof(double));
      const Turned turned = {columns[c], estimate, values,
                             bsc_feed_new(values, g_free, dataset->rows)};
      g_array_append_val(list, turned);
    }
  }
  return list;
}

static void turn(Turned *turned, size_t rows) {
  if (turned->rows < rows)
    bsc_feed_touch(turned->feed);
  for (; turned->rows < rows; turned->rows++)
    turned->values[turned->rows] =
        bsc_nearest_turn(turned->column[turned->rows], turned->estimate->mean[turned->rows],
                         turned->estimate->period);
}

BscSeries bsc_scene_record(const BscScene *scene, const double *column) {
  for (guint i = 0; i < scene->turned->len; i++) {
    const Turned *turned = &g_array_index(scene->turned, Turned, i);
    if (turned->column == column)
      return bsc_series(turned->feed, turned->values);
  }
  return bsc_series(scene->record, column);
}

BscScene *bsc_scene_new(BscScenario *scenario, BscDataset *dataset, const GPtrArray *results) {
  BscScene *scene = g_rc_box_new0(BscScene);
  scene->scenario = bsc_scenario_ref(scenario);
  scene->model = bsc_scenario_model(scenario);
  scene->dataset = bsc_dataset_ref(dataset);
  scene->record = new_record_feed(dataset, dataset->rows);
  scene->trail = new_record_feed(dataset, 1);
  scene->time = bsc_series(scene->record, dataset->time);
  scene->bounds = g_new(double, scene->model->n_signals);
  for (size_t i = 0; i < scene->model->n_signals; i++)
    scene->bounds[i] = bound_of(scene, i);
  scene->n_tracks = results->len;
  scene->tracks = g_new0(BscTrack, results->len);
  for (size_t i = 0; i < scene->n_tracks; i++) {
    BscTrack *track = &scene->tracks[i];
    track->result = bsc_result_ref(results->pdata[i]);
    track->feed = new_result_feed(track->result);
    track->trail = new_result_feed(track->result);
    track->hidden = bsc_scenario_filter(scenario, i)->hidden;
    for (size_t m = 0; m < BSC_N_MEASURES; m++)
      track->measures[m] = NAN;
  }
  scene->turned = list_turned(dataset, results->len > 0 ? results->pdata[0] : NULL);
  bsc_scene_advance(scene);
  return scene;
}

BscScene *bsc_scene_ref(BscScene *scene) {
  return g_rc_box_acquire(scene);
}

static void clear_scene(gpointer data) {
  BscScene *scene = data;
  for (size_t i = 0; i < scene->n_tracks; i++) {
    bsc_result_unref(scene->tracks[i].result);
    bsc_feed_unref(scene->tracks[i].feed);
    bsc_feed_unref(scene->tracks[i].trail);
    g_free(scene->tracks[i].diverged_label);
  }
  g_free(scene->tracks);
  g_free(scene->bounds);
  g_array_unref(scene->turned);
  g_free(scene->name);
  g_clear_pointer(&scene->pinned, g_ptr_array_unref);
  bsc_feed_unref(scene->record);
  bsc_feed_unref(scene->trail);
  bsc_dataset_unref(scene->dataset);
  bsc_scenario_unref(scene->scenario);
}

void bsc_scene_unref(BscScene *scene) {
  g_rc_box_release_full(scene, clear_scene);
}

static gboolean strays(const BscScene *scene, const BscResult *result, size_t from, size_t to) {
  for (size_t i = 0; i < result->n_estimates; i++) {
    const double bound = scene->bounds[result->estimates[i].signal];
    for (size_t row = from; isfinite(bound) && row < to; row++)
      if (fabs(result->estimates[i].mean[row]) > bound)
        return TRUE;
  }
  return FALSE;
}

gboolean bsc_scene_advance(BscScene *scene) {
  gboolean rebuild = FALSE;
  for (size_t i = 0; i < scene->n_tracks; i++) {
    BscTrack *track = &scene->tracks[i];
    const BscResult *result = track->result;
    /* In this order, so that an ended filter is never seen without its last rows. */
    const BscResultStatus status = result->status;
    const size_t rows = result->rows;
    const gboolean ended = status != BSC_RESULT_RUNNING;
    const gboolean astray =
        track->astray || status == BSC_RESULT_FAILED || strays(scene, result, track->rows, rows);
    rebuild |= astray != track->astray || (ended != track->ended && result->estimates[0].smooth);
    if (status == BSC_RESULT_FAILED && !track->diverged_label) {
      track->diverged_label = g_strdup_printf(_("%s (diverged)"), bsc_track_style(track).label);
      rebuild = TRUE;
    }
    track->astray = astray;
    track->ended = ended;
    track->rows = rows;
    bsc_feed_set_count(track->feed, rows);
  }
  for (guint i = 0; i < scene->turned->len; i++)
    turn(&g_array_index(scene->turned, Turned, i), scene->tracks[0].rows);
  bsc_scene_seek(scene, scene->cursor);
  return rebuild;
}

void bsc_scene_seek(BscScene *scene, size_t row) {
  scene->cursor = MIN(row, scene->dataset->rows - 1);
  bsc_feed_set_count(scene->trail, scene->cursor + 1);
  for (size_t i = 0; i < scene->n_tracks; i++)
    bsc_feed_set_count(scene->tracks[i].trail, MIN(scene->tracks[i].rows, scene->cursor + 1));
}

size_t bsc_scene_row_at(const BscScene *scene, double time) {
  const size_t after =
      bsc_series_search(&scene->time, 0, scene->dataset->rows, nextafter(time, INFINITY));
  return MAX(after, 1) - 1;
}

GPtrArray *bsc_scene_results(const BscScene *scene) {
  GPtrArray *results = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_result_unref);
  for (size_t i = 0; i < scene->n_tracks; i++)
    g_ptr_array_add(results, bsc_result_ref(scene->tracks[i].result));
  return results;
}

BscStyle bsc_track_style(const BscTrack *track) {
  const BscResult *result = track->result;
  return (BscStyle){.label = bsc_filter_label(result->scenario, result->index),
                    .key = result->name,
                    .color = bsc_filter_color(result->scenario, result->index)};
}
