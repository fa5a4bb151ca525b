/* The gains of a long record would not fit in memory. So a first pass saves the filter at the start
 * of each block, and the blocks are filtered again, last to first. */
#include "run/paths.h"

#include "base/error.h"
#include "filters/smoother.h"

#include <math.h>

enum { BLOCK_BYTES = 32 << 20 };

typedef struct {
  const BscPathRequest *request;
  BscCursor *cursor;
  BscSmoother *smoother;
  size_t rows, block, source;
  GPtrArray *checkpoints; /* number i was taken after (i + 1) * block rows */
  BscStream stream;
  BscBatch paths, normals, scratch;
  double nis, samples;
} Drawing;

static size_t choose_block(const BscSystem *system, size_t rows) {
  return MAX(BLOCK_BYTES / bsc_smoother_row_bytes(system), (size_t)sqrt((double)rows) + 1);
}

static gboolean goes_on(const Drawing *drawing, double fraction, GError **error) {
  const BscPathRequest *request = drawing->request;
  if (request->progress)
    request->progress(fraction, request->progress_data);
  return !g_cancellable_set_error_if_cancelled(request->cancellable, error);
}

static gboolean step(const Drawing *drawing, GError **error) {
  return !g_cancellable_set_error_if_cancelled(drawing->request->cancellable, error) &&
         bsc_cursor_step(drawing->cursor, error);
}

/* This takes about a quarter of the time. */
static gboolean save_checkpoints(const Drawing *drawing, GError **error) {
  const BscStepper *stepper = &drawing->cursor->stepper;
  for (size_t end = drawing->block; end < drawing->rows; end += drawing->block) {
    while (stepper->rows < end)
      if (!step(drawing, error))
        return FALSE;
    g_ptr_array_add(drawing->checkpoints, bsc_filter_save(stepper->filter));
    if (!goes_on(drawing, .25 * (double)end / (double)drawing->rows, error))
      return FALSE;
  }
  return TRUE;
}

/* The gain of the block's last row needs the row after it. */
static gboolean filter_block(Drawing *drawing, size_t first, size_t end, GError **error) {
  BscStepper *stepper = &drawing->cursor->stepper;
  stepper->rows = first;
  if (first > 0)
    bsc_filter_restore(stepper->filter, drawing->checkpoints->pdata[first / drawing->block - 1]);
  bsc_smoother_skip_to(drawing->smoother, first);
  while (stepper->rows < MIN(end + 1, drawing->rows)) {
    if (!step(drawing, error))
      return FALSE;
    bsc_smoother_record(drawing->smoother);
    if (stepper->rows <= end && stepper->filter->measurement.count > 0) {
      drawing->nis += stepper->filter->moments.nis;
      drawing->samples += (double)bsc_filter_freedoms(stepper->filter);
    }
  }
  return TRUE;
}

static gboolean draw_row(const Drawing *drawing, size_t row, GError **error) {
  const BscPathRequest *request = drawing->request;
  const BscStream stream = bsc_stream_at(drawing->stream, row);
  for (size_t i = 0; i < drawing->cursor->stepper.system->size; i++)
    bsc_random_normals(bsc_stream_at(stream, i), 0, drawing->normals.lanes,
                       bsc_batch_row(drawing->normals, i));
  bsc_smoother_draw(drawing->smoother, row, row + 1 == drawing->rows, drawing->normals,
                    drawing->scratch, drawing->paths);
  const double *values = bsc_batch_row(drawing->paths, drawing->source);
  for (size_t i = 0; i < request->count; i++)
    if (!isfinite(values[i]))
      return bsc_fail(error, _("a drawn path has no finite value in row %zu"),
                      bsc_dataset_record_row(drawing->cursor->dataset, row));
  request->sink->take(request->sink, row, values);
  return TRUE;
}

static gboolean draw_blocks(Drawing *drawing, GError **error) {
  enum { ROWS_A_REPORT = 256 };
  const double before = drawing->checkpoints->len > 0 ? .25 : 0;
  for (size_t index = drawing->checkpoints->len + 1; index-- > 0;) {
    const size_t first = index * drawing->block, end = MIN(first + drawing->block, drawing->rows);
    if (!filter_block(drawing, first, end, error))
      return FALSE;
    for (size_t row = end; row-- > first;)
      if (!draw_row(drawing, row, error) ||
          (row % ROWS_A_REPORT == 0 &&
           !goes_on(drawing, 1 - (1 - before) * (double)row / (double)drawing->rows, error)))
        return FALSE;
  }
  return TRUE;
}

static BscBatch packed_batch(BscArena *arena, size_t rows, size_t count) {
  const size_t lanes = bsc_round_up(count, BSC_TILE);
  return (BscBatch){BSC_NEW(arena, double, (rows * lanes)), lanes, lanes};
}

gboolean bsc_paths_draw(const BscScenario *scenario, BscDataset *dataset, size_t filter,
                        const BscPathRequest *request, double *misfit, GError **error) {
  g_autoptr(BscCursor) cursor =
      bsc_cursor_new(scenario, dataset, filter, BSC_OUTPUTS_ALL, NULL, error);
  if (!cursor)
    return FALSE;
  const BscSystem *system = cursor->stepper.system;
  BscArena *arena = cursor->stepper.filter->arena;
  const size_t source = bsc_system_find_source(system, request->signal);
  const size_t block =
      MIN(request->block ? request->block : choose_block(system, dataset->rows), dataset->rows);
  g_return_val_if_fail(source != BSC_NONE, FALSE);
  BscSmoother *smoother = bsc_smoother_new(cursor->stepper.filter, block + 1, 0, error);
  if (!smoother)
    return FALSE;
  g_autoptr(GPtrArray) checkpoints = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
  Drawing drawing = {request,
                     cursor,
                     smoother,
                     dataset->rows,
                     block,
                     source,
                     checkpoints,
                     bsc_stream_new(bsc_scenario_options(scenario)->seed, "paths"),
                     packed_batch(arena, system->n_sources, request->count),
                     packed_batch(arena, system->size, request->count),
                     packed_batch(arena, system->size, request->count)};
  if (!save_checkpoints(&drawing, error) || !draw_blocks(&drawing, error))
    return FALSE;
  *misfit = drawing.samples > 0 ? drawing.nis / drawing.samples : NAN;
  return TRUE;
}
