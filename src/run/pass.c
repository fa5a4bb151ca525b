#include "run/pass.h"

#include "base/error.h"
#include "filters/foresight.h"
#include "run/input-gaps.h"
#include "run/missing-modes.h"
#include "run/recorder.h"
#include "run/smoothing.h"
#include "run/watch.h"
#include "scenario/cautions.h"

struct BscPass {
  BscCursor *cursor;
  BscResult *result;
  BscRecorder recorder;
  BscSmoothingSink smoothing; /* with no smoother unless the filter asks for one */
  BscWatch watch;
};

static gboolean check_memory(const BscScenario *scenario, size_t index, BscOutputs outputs,
                             size_t rows, BscPool *pool, GError **error) {
  const BscSampling sampling = {.dt = 1, .substeps = 1, .rows = rows};
  g_auto(BscStepper) stepper = {0};
  g_autoptr(GError) refusal = NULL;
  /* Any other refusal may be due to the lack of a record. */
  if (!bsc_stepper_init(&stepper, scenario, index, &sampling, outputs, pool, &refusal) &&
      g_error_matches(refusal, BSC_ERROR, BSC_ERROR_LIMIT)) {
    g_propagate_error(error, g_steal_pointer(&refusal));
    return FALSE;
  }
  if (bsc_scenario_filter(scenario, index)->smoother != BSC_SMOOTH_NONE &&
      !bsc_smoother_check_memory(stepper.system, rows,
                                 bsc_smoothing_lag(bsc_scenario_filter(scenario, index)), error))
    return bsc_error_nest(error, BSC_KEY("filters.%zu", index));
  return bsc_result_check_memory(scenario, index, stepper.system, rows, error);
}

gboolean bsc_passes_check_memory(const BscScenario *scenario, BscOutputs outputs, BscPool *pool,
                                 GError **error) {

  const BscDataOptions *data = &bsc_scenario_options(scenario)->data;
  if (!data->simulated)
    return TRUE;
  size_t rows = (size_t)bsc_simulation_rows(&data->simulate);
  if (data->has_rows)
    rows = MIN(rows, data->rows.items[1] - data->rows.items[0]);
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++)
    if (!check_memory(scenario, i, outputs, rows, pool, error))
      return FALSE;
  return TRUE;
}

BscPass *bsc_pass_new(BscScenario *scenario, BscDataset *dataset, size_t index, BscOutputs outputs,
                      BscPool *pool, GError **error) {
  const gint64 start = g_get_monotonic_time();
  g_autoptr(BscPass) pass = g_new0(BscPass, 1);
  pass->cursor = bsc_cursor_new(scenario, dataset, index, outputs, pool, error);
  if (!pass->cursor)
    return NULL;
  BscStepper *stepper = &pass->cursor->stepper;
  pass->result = bsc_result_new(scenario, dataset, index, stepper->system, error);
  if (!pass->result)
    return NULL;
  if (stepper->filter->options.smoother != BSC_SMOOTH_NONE &&
      !bsc_smoothing_init_for(&pass->smoothing, stepper, pass->result, error)) {
    bsc_error_nest(error, BSC_KEY("filters.%zu", index));
    return NULL;
  }
  bsc_filter_foresee(stepper->filter, pass->result->forewarnings);
  for (guint i = 0; i < pass->result->forewarnings->len; i++)
    g_ptr_array_add(pass->result->warnings, g_strdup(pass->result->forewarnings->pdata[i]));
  bsc_watch_init(&pass->watch, stepper, dataset->numbers);
  bsc_recorder_init(&pass->recorder, stepper, pass->result);
  pass->result->seconds = 1e-6 * (double)(g_get_monotonic_time() - start);
  return g_steal_pointer(&pass);
}

void bsc_pass_free(BscPass *pass) {
  g_clear_pointer(&pass->cursor, bsc_cursor_free);
  g_clear_pointer(&pass->result, bsc_result_unref);
  bsc_recorder_clear(&pass->recorder);
  g_free(pass);
}

BscResult *bsc_pass_result(const BscPass *pass) {
  return pass->result;
}

BscCursor *bsc_pass_cursor(const BscPass *pass) {
  return pass->cursor;
}

void bsc_pass_advance(BscPass *pass, size_t rows, GCancellable *cancellable) {
  BscResult *result = pass->result;
  const gint64 start = g_get_monotonic_time();
  if (result->status != BSC_RESULT_RUNNING)
    return;
  for (size_t row = result->rows; !result->failure && row < MIN(rows, result->dataset->rows) &&
                                  !g_cancellable_is_cancelled(cancellable);
       row++) {
    g_autoptr(GError) error = NULL;
    if (!bsc_cursor_step(pass->cursor, &error)) {
      g_autofree char *place = bsc_result_describe_row(result, pass->cursor->stepper.guard.began);
      result->failure = g_strdup_printf(_("diverged at %s: %s"), place, error->message);
    }
  }
  const gboolean ended = (result->failure || result->rows == result->dataset->rows) &&
                         (!pass->smoothing.smoother || result->rows == 0 ||
                          bsc_smoothing_finish(&pass->smoothing, cancellable));
  result->seconds = result->seconds + 1e-6 * (double)(g_get_monotonic_time() - start);
  if (!ended)
    return;
  for (size_t i = 0; !result->failure && i < result->n_named; i++)
    result->estimates[i].monte_carlo_error =
        bsc_particle_watch_error(&pass->watch.particles, result->estimates[i].signal);
  result->repairs = pass->cursor->stepper.filter->repairs;
  bsc_scenario_cautions(result->scenario, result->index, result->warnings);
  bsc_input_gaps_warn(result->scenario, result->dataset, result->warnings);
  bsc_missing_modes_warn(result->scenario, result->dataset, result->warnings);
  bsc_watch_warn(&pass->watch, result->warnings);
  result->status = result->failure ? BSC_RESULT_FAILED : BSC_RESULT_OK;
}

BscResult *bsc_run_filter(BscScenario *scenario, BscDataset *dataset, size_t index,
                          BscOutputs outputs, BscPool *pool, GCancellable *cancellable,
                          GError **error) {
  if (!bsc_model_prepare_cancellable(bsc_scenario_model(scenario), cancellable, error))
    return NULL;
  g_autoptr(BscPass) pass = bsc_pass_new(scenario, dataset, index, outputs, pool, error);
  if (!pass)
    return NULL;
  bsc_pass_advance(pass, dataset->rows, cancellable);
  return g_cancellable_set_error_if_cancelled(cancellable, error) ? NULL
                                                                  : bsc_result_ref(pass->result);
}
