#include "teaching/stage-finder.h"

#include "base/error.h"
#include "numerics/angle.h"
#include "run/cursor.h"
#include "teaching/stage-smoothing.h"
#include "teaching/stage-transform.h"

enum { CHECKPOINT_BYTES = 64 << 20, CHECKPOINT_ROWS = 16 };

/* A cycle keeps a cloud for each stage. */
static const double most_cloud_bytes = 128e6;

struct BscCycleFinder {
  BscObserver observer;
  BscScenario *scenario;
  BscDataset *dataset;
  size_t filter, interval;
  BscCursor *cursor;
  BscTransformer *transformer; /* for a filter with one Gaussian */
  BscLookAhead *ahead;         /* for one with a fixed-lag smoother */
  GPtrArray *checkpoints;      /* number i was taken after (i + 1) * interval rows */
  BscCycle *cycle;             /* being filled */
};

/* Moving and weighing are one pass of the filter, and two stages of a cycle. */
static void hold_back_weights(const BscCycle *cycle, BscCloud *cloud) {
  const BscCloud *before = cycle->shots[cycle->count - 1].cloud;
  for (size_t j = 0; j < cloud->count; j++)
    cloud->weights[j] =
        before->count == cloud->count ? before->weights[j] : 1 / (double)cloud->count;
  for (size_t j = 0; cloud->spreads && j < cloud->gaussians->len; j++)
    g_array_index(cloud->gaussians, BscCloudGaussian, j).weight = cloud->weights[j];
}

static void see(BscObserver *observer, const BscStageReport *report) {
  BscCycle *cycle = ((BscCycleFinder *)observer)->cycle;
  BscCloud *cloud = report->cloud;
  if (report->row != cycle->row)
    return;
  if (cloud->is_particles &&
      (report->stage == BSC_STAGE_CORRECTED || report->stage == BSC_STAGE_SAMPLED))
    hold_back_weights(cycle, cloud);
  if (report->parents)
    cycle->parents = g_memdup2(report->parents, cloud->count * sizeof *report->parents);
  cycle->shots[cycle->count++] = (BscShot){report->stage, bsc_cloud_ref(cloud)};
}

BscCycleFinder *bsc_cycle_finder_new(BscScenario *scenario, BscDataset *dataset, size_t filter) {
  BscCycleFinder *finder = g_atomic_rc_box_new0(BscCycleFinder);
  *finder = (BscCycleFinder){
      .observer = {see},
      .scenario = bsc_scenario_ref(scenario),
      .dataset = bsc_dataset_ref(dataset),
      .filter = filter,
      .checkpoints = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref),
  };
  return finder;
}

BscCycleFinder *bsc_cycle_finder_ref(BscCycleFinder *finder) {
  return g_atomic_rc_box_acquire(finder);
}

static void clear(gpointer data) {
  BscCycleFinder *finder = data;
  g_clear_pointer(&finder->cursor, bsc_cursor_free);
  g_ptr_array_unref(finder->checkpoints);
  bsc_dataset_unref(finder->dataset);
  bsc_scenario_unref(finder->scenario);
}

void bsc_cycle_finder_unref(BscCycleFinder *finder) {
  g_atomic_rc_box_release_full(finder, clear);
}

static gboolean prepare(BscCycleFinder *finder, GError **error) {
  if (finder->cursor)
    return TRUE;
  g_autoptr(BscCursor) cursor = bsc_cursor_new(finder->scenario, finder->dataset, finder->filter,
                                               BSC_OUTPUTS_ALL, NULL, error);
  if (!cursor)
    return FALSE;
  const size_t most = (size_t)(most_cloud_bytes /
                               (double)((cursor->stepper.system->n_reported + 1) * sizeof(double)));
  if (bsc_filter_class_has(cursor->stepper.filter->class, BSC_FILTER_PARTICLES) &&
      bsc_scenario_filter(finder->scenario, finder->filter)->particles > most)
    return bsc_fail(error, _("Stages can be shown for up to %zu particles of this model."), most);
  const size_t affordable = CHECKPOINT_BYTES / bsc_filter_checkpoint_size(cursor->stepper.filter);
  finder->interval = MAX(CHECKPOINT_ROWS, finder->dataset->rows / (affordable + 1) + 1);
  finder->cursor = g_steal_pointer(&cursor);
  return TRUE;
}

static gboolean step(BscCycleFinder *finder, GCancellable *cancellable, GError **error) {
  BscCursor *cursor = finder->cursor;
  g_autoptr(GError) cause = NULL;
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return FALSE;
  if (!bsc_cursor_step(cursor, &cause)) {
    g_set_error(error, BSC_ERROR, BSC_ERROR_NUMERIC, _("This filter diverged at row %zu: %s."),
                bsc_dataset_record_row(finder->dataset, cursor->stepper.guard.began),
                cause->message);
    cursor->stepper.rows = 0;
    return FALSE;
  }
  if (cursor->stepper.rows == (finder->checkpoints->len + 1) * finder->interval)
    g_ptr_array_add(finder->checkpoints, bsc_filter_save(cursor->stepper.filter));
  return TRUE;
}

/* Leaves the filter with that many rows behind it. */
static gboolean go_to(BscCycleFinder *finder, size_t rows, GCancellable *cancellable,
                      GError **error) {
  if (!prepare(finder, error))
    return FALSE;
  BscCursor *cursor = finder->cursor;
  const size_t passed = MIN(rows / finder->interval, finder->checkpoints->len);
  if (cursor->stepper.rows > rows || cursor->stepper.rows < passed * finder->interval) {
    cursor->stepper.rows = passed * finder->interval;
    if (passed > 0)
      bsc_filter_restore(cursor->stepper.filter, finder->checkpoints->pdata[passed - 1]);
  }
  while (cursor->stepper.rows < rows)
    if (!step(finder, cancellable, error))
      return FALSE;
  return TRUE;
}

static void note_outcome(BscCycle *cycle, const BscFilter *filter) {
  const BscMeasurement *measurement = &filter->measurement;
  cycle->nis = filter->moments.nis;
  cycle->ess = filter->moments.ess;
  cycle->n_readings = measurement->count;
  cycle->readings = g_new(BscReading, measurement->count);
  cycle->reading_noise = g_new0(double, measurement->count * measurement->count);
  for (size_t i = 0; i < measurement->count; i++) {
    const size_t signal = filter->system->measured[measurement->channel[i]].signal;
    /* The reading is drawn against the signal itself: without its bias, and on the same turn. */
    const BscSensor *sensor = &filter->system->sensors[measurement->channel[i]];
    const double *mean = filter->moments.mean;
    const double value = bsc_nearest_turn(measurement->value[i] -
                                              (sensor->bias != BSC_NONE ? mean[sensor->bias] : 0),
                                          mean[sensor->unbiased], measurement->period[i]);
    cycle->readings[i] = (BscReading){
        bsc_cloud_find(cycle->shots->cloud, signal), value,
        bsc_covariance_variance(&measurement->noise, i),
        bsc_cloud_find(cycle->shots->cloud, bsc_model_find_bias(filter->system->model, signal))};
    for (size_t j = bsc_covariance_first(&measurement->noise, i); j <= i; j++)
      cycle->reading_noise[i * measurement->count + j] =
          cycle->reading_noise[j * measurement->count + i] =
              bsc_covariance_at(&measurement->noise, i, j);
  }
}

/* The copies are made as the next prediction begins, so that is run and then undone. */
static void watch_copies(BscCursor *cursor) {
  BscFilter *filter = cursor->stepper.filter;
  const BscSample *next = bsc_cursor_peek(cursor);
  g_autoptr(GBytes) state = bsc_filter_save(filter);
  bsc_filter_predict(filter, &next->at, next->dt);
  bsc_filter_restore(filter, state);
}

static gboolean add_smoothed(BscCycleFinder *finder, BscCycle *cycle, GCancellable *cancellable,
                             GError **error) {
  if (!bsc_cycle_has(cycle, BSC_STAGE_SMOOTHED))
    return TRUE;
  if (!finder->ahead)
    finder->ahead = bsc_look_ahead_new(finder->cursor, error);
  BscCloud *cloud = finder->ahead ? bsc_look_ahead_run(finder->ahead, cancellable, error) : NULL;
  if (cloud)
    cycle->shots[cycle->count++] = (BscShot){BSC_STAGE_SMOOTHED, cloud};
  /* Going on from here would pass over the rows at which checkpoints are taken. */
  finder->cursor->stepper.rows = 0;
  return cloud != NULL;
}

BscCycle *bsc_cycle_finder_find(BscCycleFinder *finder, size_t row, GCancellable *cancellable,
                                GError **error) {
  g_return_val_if_fail(row < finder->dataset->rows, NULL);
  if (!go_to(finder, row, cancellable, error))
    return NULL;
  BscFilter *filter = finder->cursor->stepper.filter;
  g_autoptr(BscCycle) cycle = bsc_cycle_new(finder->scenario, finder->dataset, finder->filter, row);
  if (bsc_filter_class_has(filter->class, BSC_FILTER_ONE_GAUSSIAN) && row > 0) {
    if (!finder->transformer)
      finder->transformer = bsc_transformer_new(filter);
    const BscSample *next = bsc_cursor_peek(finder->cursor);
    bsc_transformer_run(finder->transformer, &next->at, next->dt, cycle->transforms);
  }
  finder->cycle = cycle;
  filter->observer = &finder->observer;
  const gboolean sound = step(finder, cancellable, error);
  if (sound)
    note_outcome(cycle, filter);
  if (sound && cycle->parents && row + 1 < finder->dataset->rows)
    watch_copies(finder->cursor);
  filter->observer = NULL;
  return sound && add_smoothed(finder, cycle, cancellable, error) ? g_steal_pointer(&cycle) : NULL;
}

BscCycle *bsc_cycle_finder_find_resampling(BscCycleFinder *finder, size_t row,
                                           GCancellable *cancellable, GError **error) {
  for (; row < finder->dataset->rows; row++) {
    if (!go_to(finder, row + 1, cancellable, error))
      return NULL;
    if (bsc_filter_moments(finder->cursor->stepper.filter)->resampled)
      return bsc_cycle_finder_find(finder, row, cancellable, error);
  }
  return NULL;
}
