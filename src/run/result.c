#include "run/result.h"

#include "base/error.h"
#include "dataset/dataset-table.h"

#include <math.h>

static size_t capacity_of(const BscDataset *dataset) {
  return dataset ? dataset->rows : 1;
}

static double *new_column(const BscResult *result, gboolean wanted) {
  return wanted ? BSC_NEW(result->arena, double, capacity_of(result->dataset)) : NULL;
}

/* The optional columns of each estimate. */
typedef struct {
  gboolean map, band, smooth;
} Extras;

static Extras extras_of(const BscFilterOptions *options) {
  return (Extras){options->map, options->quantiles > 0, options->smoother != BSC_SMOOTH_NONE};
}

gboolean bsc_result_check_memory(const BscScenario *scenario, size_t index, const BscSystem *system,
                                 size_t rows, GError **error) {
  const Extras extras = extras_of(bsc_scenario_filter(scenario, index));
  const size_t columns =
      system->n_reported * (size_t)(2 + extras.map + 2 * extras.band + 2 * extras.smooth) +
      3 * system->n_measured + 5;
  return bsc_memory_check(
      (double)(columns * rows * bsc_scenario_n_filters(scenario) * sizeof(double)), "data",
      _("the results of a record this long"), error);
}

BscResult *bsc_result_new(BscScenario *scenario, BscDataset *dataset, size_t index,
                          const BscSystem *system, GError **error) {
  if (!bsc_result_check_memory(scenario, index, system, capacity_of(dataset), error))
    return NULL;
  const BscFilterOptions *options = bsc_scenario_filter(scenario, index);
  const Extras extras = extras_of(options);
  const BscMatchTarget matched = options->matching;
  const size_t cloud =
      extras.map || extras.band ? options->particles * (system->n_reported + 3) : 0;
  if (!bsc_memory_check((double)(cloud * sizeof(double)), BSC_KEY("filters.%zu.particles", index),
                        _("so many"), error))
    return NULL;

  BscResult *result = g_atomic_rc_box_new0(BscResult);
  result->scenario = bsc_scenario_ref(scenario);
  result->dataset = dataset ? bsc_dataset_ref(dataset) : NULL;
  result->index = index;
  result->name = bsc_scenario_filter_name(scenario, index);
  result->class = options->class;
  result->substeps = system->model->discrete ? 0 : system->sampling.substeps;
  result->particles = options->particles;
  result->warnings = g_ptr_array_new_with_free_func(g_free);
  result->forewarnings = g_ptr_array_new_with_free_func(g_free);
  result->arena = bsc_arena_new();
  result->n_named = system->n_named;
  result->n_estimates = system->n_reported;
  result->estimates = BSC_NEW(result->arena, BscEstimate, system->n_reported);
  for (size_t i = 0; i < system->n_reported; i++)
    result->estimates[i] = (BscEstimate){
        system->reported[i].signal,
        new_column(result, TRUE),
        new_column(result, TRUE),
        new_column(result, extras.map),
        new_column(result, extras.band),
        new_column(result, extras.band),
        new_column(result, extras.smooth),
        new_column(result, extras.smooth),
        NAN,
        bsc_system_period(system, system->reported[i].signal),
    };
  result->n_innovations = system->n_measured;
  result->innovations = BSC_NEW(result->arena, BscInnovation, system->n_measured);
  for (size_t i = 0; i < system->n_measured; i++)
    result->innovations[i] =
        (BscInnovation){system->measured[i].signal, new_column(result, TRUE),
                        new_column(result, TRUE), new_column(result, matched == BSC_MATCH_R)};
  result->q_factor = new_column(result, matched == BSC_MATCH_Q);
  result->nis = new_column(result, TRUE);
  result->freedoms =
      new_column(result, bsc_filter_class_has(result->class, BSC_FILTER_FREE_INPUTS));
  result->log_likelihood = new_column(result, TRUE);
  result->ess = new_column(result, bsc_filter_class_has(result->class, BSC_FILTER_PARTICLES));
  result->distinct = new_column(result, bsc_filter_class_has(result->class, BSC_FILTER_PARTICLES));
  result->resampled = new_column(result, bsc_filter_class_has(result->class, BSC_FILTER_PARTICLES));
  return result;
}

BscResult *bsc_result_ref(BscResult *result) {
  return g_atomic_rc_box_acquire(result);
}

static void clear(gpointer data) {
  BscResult *result = data;
  bsc_scenario_unref(result->scenario);
  g_clear_pointer(&result->dataset, bsc_dataset_unref);
  bsc_arena_free(result->arena);
  g_ptr_array_unref(result->warnings);
  g_ptr_array_unref(result->forewarnings);
  g_free(result->failure);
}

void bsc_result_unref(BscResult *result) {
  g_atomic_rc_box_release_full(result, clear);
}

const BscEstimate *bsc_result_find(const BscResult *result, size_t signal) {
  for (size_t i = 0; i < result->n_estimates; i++)
    if (result->estimates[i].signal == signal)
      return &result->estimates[i];
  return NULL;
}

double bsc_result_log_likelihood(const BscResult *result) {
  const size_t rows = result->rows;
  return rows > 0 ? result->log_likelihood[rows - 1] : 0;
}

char *bsc_result_describe_row(const BscResult *result, size_t row) {
  return bsc_row_describe(&result->dataset->numbers, row, result->dataset->time[row]);
}

static void clear_column(gpointer data) {
  g_free((char *)((BscTableColumn *)data)->name);
}

static void add(GArray *columns, const char *name, const char *suffix, const double *values) {
  if (!values)
    return;
  const BscTableColumn column = {g_strconcat(name, suffix, NULL), values};
  g_array_append_val(columns, column);
}

GArray *bsc_result_columns(const BscResult *result, const double *time) {
  const BscSignal *signals = bsc_scenario_model(result->scenario)->signals;
  const gboolean ended = result->status != BSC_RESULT_RUNNING;
  GArray *columns = g_array_new(FALSE, FALSE, sizeof(BscTableColumn));
  g_array_set_clear_func(columns, clear_column);
  add(columns, "t", "", time);
  for (size_t i = 0; i < result->n_named; i++) {
    const BscEstimate *estimate = &result->estimates[i];
    const char *name = signals[estimate->signal].name;
    add(columns, name, "", estimate->mean);
    add(columns, name, "_sd", estimate->sd);
    add(columns, name, "_map", estimate->map);
    add(columns, name, "_low", estimate->low);
    add(columns, name, "_high", estimate->high);
    add(columns, name, "_smooth", ended ? estimate->smooth : NULL);
    add(columns, name, "_smooth_sd", ended ? estimate->smooth_sd : NULL);
  }
  for (size_t i = 0; i < result->n_innovations; i++) {
    const BscInnovation *innovation = &result->innovations[i];
    add(columns, signals[innovation->signal].name, "_innovation", innovation->value);
    add(columns, signals[innovation->signal].name, "_innovation_sd", innovation->sd);
    add(columns, signals[innovation->signal].name, "_matched_r", innovation->matched_r);
  }
  add(columns, "q_factor", "", result->q_factor);
  add(columns, "ess", "", result->ess);
  add(columns, "distinct", "", result->distinct);
  add(columns, "nis", "", result->nis);
  add(columns, "log_likelihood", "", result->log_likelihood);
  return columns;
}

gboolean bsc_result_write(const BscResult *result, BscTableFormat format, const char *path,
                          GError **error) {
  g_autoptr(GArray) columns = bsc_result_columns(result, result->dataset->time);
  return bsc_columns_write_present(columns, &result->dataset->numbers, result->rows, format, path,
                                   error);
}
