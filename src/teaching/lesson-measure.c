#include "teaching/lesson-measure.h"

#include "run/pass.h"
#include "settings/json.h"
#include "teaching/lesson-claims.h"
#include "teaching/placement.h"

#include <math.h>

struct BscMeasurer {
  size_t seed_offset;
  GCancellable *cancellable;
  GHashTable *results; /* by filter and scenario, as many claims share a run */
  const BscResult *failed;
  GError *error;
};

BscMeasurer *bsc_measurer_new(size_t seed_offset, GCancellable *cancellable) {
  BscMeasurer *self = g_new(BscMeasurer, 1);
  *self = (BscMeasurer){
      seed_offset, cancellable,
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)bsc_result_unref)};
  return self;
}

void bsc_measurer_free(BscMeasurer *self) {
  g_hash_table_unref(self->results);
  g_clear_error(&self->error);
  g_free(self);
}

static BscScenario *vary(BscMeasurer *self, const BscScenario *base, BscValue changes) {
  g_autoptr(BscScenario) changed =
      self->error ? NULL : bsc_lesson_apply(base, changes, &self->error);
  if (!changed || self->seed_offset == 0)
    return g_steal_pointer(&changed);
  const size_t seed = bsc_scenario_options(changed)->seed + self->seed_offset;
  return bsc_scenario_with(changed, "seed", bsc_json_number((double)seed), &self->error);
}

/* Borrowed. */
static BscResult *run(BscMeasurer *self, BscScenario *scenario, size_t filter) {
  g_autofree char *text = bsc_json_print(bsc_scenario_root(scenario).node);
  g_autofree char *key = g_strdup_printf("%zu%s", filter, text);
  BscResult *result = g_hash_table_lookup(self->results, key);
  if (result || self->error || filter == BSC_NONE)
    return result;
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, &self->error);
  if (dataset)
    result = bsc_run_filter(scenario, dataset, filter, BSC_OUTPUTS_ALL, NULL, self->cancellable,
                            &self->error);
  if (result)
    g_hash_table_insert(self->results, g_steal_pointer(&key), result);
  return result;
}

static double rank(BscMeasurer *self, BscValue step, BscScenario *scenario, const char *name) {
  g_autoptr(GArray) ranking =
      bsc_placement_rank(scenario, bsc_value_at(step, "ranking"), self->cancellable, &self->error);
  const size_t signal = bsc_model_find(bsc_scenario_model(scenario), name);
  for (guint i = 0; ranking && i < ranking->len; i++)
    if (g_array_index(ranking, BscCandidate, i).signal == signal)
      return i + 1;
  return NAN;
}

static double measure(BscMeasurer *self, BscValue step, BscValue quantity,
                      const BscScenario *base) {
  g_autoptr(BscScenario) scenario = vary(self, base, bsc_value_at(quantity, "with"));
  if (!scenario)
    return NAN;
  if (bsc_value_choice(quantity, "measure") == BSC_CLAIM_RANK)
    return rank(self, step, scenario, bsc_value_text(quantity, "signal"));
  const BscResult *result =
      run(self, scenario, bsc_lesson_find_filter(scenario, bsc_value_text(quantity, "filter")));
  if (result && result->failure)
    self->failed = result;
  return result ? bsc_quantity_read(quantity, result) : NAN;
}

double bsc_measurer_read(BscMeasurer *self, BscValue step, BscValue quantity,
                         const BscScenario *scenario) {
  const BscValue over = bsc_value_at(quantity, "over");
  self->failed = NULL;
  const double value = measure(self, step, quantity, scenario);
  return over.node ? value / measure(self, step, over, scenario) : value;
}

GArray *bsc_measurer_read_numbers(BscMeasurer *self, BscValue step, const BscScenario *scenario) {
  const BscValue numbers = bsc_value_at(step, "numbers");
  GArray *values = g_array_new(FALSE, FALSE, sizeof(double));
  for (size_t i = 0; i < bsc_value_length(numbers, ""); i++) {
    const double value = bsc_measurer_read(self, step, bsc_value_item(numbers, i), scenario);
    g_array_append_val(values, value);
  }
  return values;
}

gboolean bsc_measurer_is_done(BscMeasurer *self, BscValue step, const BscScenario *scenario) {
  g_autoptr(BscScenario) varied = vary(self, scenario, (BscValue){0});
  g_autoptr(GPtrArray) results = g_ptr_array_new();
  for (size_t i = 0; varied && i < bsc_scenario_n_filters(varied); i++)
    g_ptr_array_add(results, run(self, varied, i));
  return !self->error && bsc_lesson_try_is_done(step, results);
}

const BscResult *bsc_measurer_failed_run(const BscMeasurer *self) {
  return self->failed;
}

const GError *bsc_measurer_error(const BscMeasurer *self) {
  return self->error;
}
