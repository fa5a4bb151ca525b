#include "inference/sweep.h"

#include "base/error.h"
#include "inference/digest.h"
#include "run/pass.h"
#include "scenario/difference.h"
#include "settings/json.h"

typedef struct {
  BscSweep *sweep;
  BscLoadOptions load;
  size_t first;
} Job;

static void read_result(const BscSweep *sweep, const BscResult *result, BscSweepRun *run) {
  bsc_result_measure(result, run->measures);
  for (size_t i = 0; i < sweep->n_parameters; i++) {
    const char *name = bsc_scenario_model(sweep->scenario)->signals[sweep->parameters[i]].name;
    const size_t signal = bsc_model_find(bsc_scenario_model(result->scenario), name);
    const BscEstimate *estimate = signal != BSC_NONE ? bsc_result_find(result, signal) : NULL;
    run->mean[i] = estimate ? estimate->mean[result->rows - 1] : NAN;
    run->sd[i] = estimate ? estimate->sd[result->rows - 1] : NAN;
  }
}

static void run_point(size_t index, G_GNUC_UNUSED size_t worker, gpointer data) {
  const Job *job = data;
  BscSweepPoint *point = &job->sweep->points[job->first + index];
  g_autoptr(GError) refusal = NULL;
  g_autoptr(BscDataset) dataset =
      bsc_passes_check_memory(point->scenario, BSC_OUTPUTS_NAMED, NULL, &refusal)
          ? bsc_dataset_new(point->scenario, &job->load, &refusal)
          : NULL;
  if (dataset)
    point->measured = bsc_data_digest(point->scenario, dataset, BSC_LIST_MEASURED);
  for (size_t f = 0; f < bsc_scenario_n_filters(point->scenario); f++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(BscResult) result =
        dataset ? bsc_run_filter(point->scenario, dataset, f, BSC_OUTPUTS_NAMED, NULL,
                                 job->load.cancellable, &error)
                : NULL;
    point->runs[f].failure =
        g_strdup(result ? result->failure : (dataset ? error : refusal)->message);
    if (result && !result->failure)
      read_result(job->sweep, result, &point->runs[f]);
  }
}

/* From the scenario's or a filter's noise: the entries of the states that `kept` lacks. */
static void drop_entries(JsonNode *owner, const BscModel *model, const BscModel *kept) {
  static const char *const maps[] = {"x0", "P0", "Q"};
  for (size_t m = 0; m < G_N_ELEMENTS(maps); m++) {
    JsonNode *map = json_object_get_member(json_node_get_object(owner), maps[m]);
    for (size_t i = 0; map && JSON_NODE_HOLDS_OBJECT(map) && i < model->n_signals; i++)
      if (model->signals[i].role == BSC_ROLE_STATE &&
          (!kept || bsc_model_find(kept, model->signals[i].name) == BSC_NONE))
        json_object_remove_member(json_node_get_object(map), model->signals[i].name);
  }
}

static BscScenario *with_states_of(const BscSweep *sweep, JsonNode *value, const BscModel *kept,
                                   GError **error) {
  const BscModel *model = bsc_scenario_model(sweep->scenario);
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(sweep->scenario);
  drop_entries(document, model, kept);
  for (size_t f = 0; f < bsc_scenario_n_filters(sweep->scenario); f++)
    drop_entries(
        bsc_value_at((BscValue){&bsc_scenario_setting, document}, BSC_KEY("filters.%zu", f)).node,
        model, kept);
  return bsc_json_set(document, sweep->key, bsc_json_copy(value), error)
             ? bsc_scenario_new(g_steal_pointer(&document), bsc_scenario_folder(sweep->scenario),
                                error)
             : NULL;
}

/* With fewer modes, a structure loses states that x0, P0 and Q may name. */
static BscScenario *vary(const BscSweep *sweep, JsonNode *value, GError **error) {
  if (!g_str_equal(sweep->key, "model.modes") && !g_str_equal(sweep->key, "model.part_shapes"))
    return bsc_scenario_with(sweep->scenario, sweep->key, bsc_json_copy(value), error);
  g_autoptr(BscScenario) bare = with_states_of(sweep, value, NULL, error);
  return bare ? with_states_of(sweep, value, bsc_scenario_model(bare), error) : NULL;
}

static gboolean add_point(BscSweep *sweep, JsonNode *value, GError **error) {
  g_autofree char *text = bsc_json_brief(value);
  BscScenario *scenario = vary(sweep, value, error);
  if (!scenario) {
    g_prefix_error(error, "%s = %s: ", sweep->key, text);
    return FALSE;
  }
  const GType type = json_node_get_value_type(value);
  BscSweepPoint *point = &sweep->points[sweep->count++];
  *point = (BscSweepPoint){
      g_steal_pointer(&text),
      type == G_TYPE_DOUBLE || type == G_TYPE_INT64 ? json_node_get_double(value) : NAN, scenario,
      BSC_NEW(sweep->arena, BscSweepRun, bsc_scenario_n_filters(scenario))};
  for (BscSweepRun *run = point->runs; run < point->runs + bsc_scenario_n_filters(scenario);
       run++) {
    run->mean = BSC_NEW(sweep->arena, double, 2 * sweep->n_parameters);
    run->sd = run->mean + sweep->n_parameters;
    bsc_fill(run->mean, 2 * sweep->n_parameters, NAN);
    bsc_fill(run->measures, BSC_N_MEASURES, NAN);
  }
  return bsc_scenario_n_filters(scenario) > 0 || bsc_fail(error, _("There is no filter to run."));
}

static gboolean score_alike(const BscSweepPoint *a, const BscSweepPoint *b) {
  if (bsc_scenario_n_filters(a->scenario) != bsc_scenario_n_filters(b->scenario))
    return FALSE;
  for (size_t f = 0; f < bsc_scenario_n_filters(a->scenario); f++)
    for (BscMeasure measure = 0; measure < BSC_N_MEASURES; measure++) {
      const double x = a->runs[f].measures[measure], y = b->runs[f].measures[measure];
      if (a->runs[f].failure ||
          (measure != BSC_MEASURE_SECONDS && x != y && !(isnan(x) && isnan(y))))
        return FALSE;
    }
  return TRUE;
}

static void add_warnings(BscSweep *sweep) {
  const char *measured = NULL;
  gboolean same_data = TRUE, same_scores = sweep->count > 1;
  for (const BscSweepPoint *point = sweep->points; point < sweep->points + sweep->count; point++) {
    measured = measured ? measured : point->measured;
    same_data &= !point->measured || g_strcmp0(point->measured, measured) == 0;
    same_scores &= score_alike(point, sweep->points);
    for (size_t f = 0; f < bsc_scenario_n_filters(point->scenario); f++)
      if (point->runs[f].failure)
        g_ptr_array_add(sweep->warnings,
                        g_strdup_printf("%s = %s, %s: %s", sweep->key, point->text,
                                        bsc_scenario_filter_name(point->scenario, f),
                                        point->runs[f].failure));
  }
  if (!same_data)
    g_ptr_array_insert(sweep->warnings, 0,
                       g_strdup_printf(_("The measured values change with %s, so the "
                                         "log-likelihoods cannot be compared."),
                                       sweep->key));
  if (same_scores)
    g_ptr_array_add(sweep->warnings,
                    g_strdup_printf(_("%s changes no score. It may not apply to these filters, or "
                                      "a more specific entry may take its place."),
                                    sweep->key));
}

static BscSweep *sweep_new(BscScenario *scenario, const char *key, size_t count) {
  const size_t unknowns = bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN);
  BscArena *arena = bsc_arena_new();
  BscSweep *sweep = g_new(BscSweep, 1);
  *sweep = (BscSweep){bsc_scenario_ref(scenario),
                      g_strstrip(g_strdup(key)),
                      BSC_NEW(arena, BscSweepPoint, count),
                      .parameters = BSC_NEW(arena, size_t, unknowns),
                      .warnings = g_ptr_array_new_with_free_func(g_free),
                      .arena = arena};
  for (size_t i = 0; i < unknowns; i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i);
    if (bsc_scenario_model(scenario)->signals[signal].role == BSC_ROLE_PARAMETER)
      sweep->parameters[sweep->n_parameters++] = signal;
  }
  return sweep;
}

BscSweep *bsc_sweep_run(BscScenario *scenario, const char *key, JsonArray *values,
                        BscDataset *dataset, const BscEffort *effort, GError **error) {
  g_autoptr(BscSweep) sweep = sweep_new(scenario, key, json_array_get_length(values));
  if (!*sweep->key) {
    bsc_fail(error, _("give a key to vary, such as R.a or filters.0.particles"));
    return NULL;
  }
  for (guint i = 0; i < json_array_get_length(values); i++)
    if (!add_point(sweep, json_array_get_element(values, i), error))
      return NULL;
  Job job = {sweep, {dataset, effort->cancellable}};
  const size_t chunk = bsc_pool_size(effort->pool) * (1 + sweep->count / 50);
  for (; job.first < sweep->count; job.first += chunk) {
    bsc_effort_report(effort, (double)job.first / (double)sweep->count);
    bsc_pool_for(effort->pool, MIN(chunk, sweep->count - job.first), run_point, &job);
    if (g_cancellable_set_error_if_cancelled(effort->cancellable, error))
      return NULL;
  }
  add_warnings(sweep);
  return g_steal_pointer(&sweep);
}

gboolean bsc_sweep_has(const BscSweep *sweep, BscMeasure measure) {
  for (const BscSweepPoint *point = sweep->points; point < sweep->points + sweep->count; point++)
    for (size_t f = 0; f < bsc_scenario_n_filters(point->scenario); f++)
      if (!isnan(point->runs[f].measures[measure]))
        return TRUE;
  return FALSE;
}

void bsc_sweep_free(BscSweep *sweep) {
  for (BscSweepPoint *point = sweep->points; point < sweep->points + sweep->count; point++) {
    for (size_t f = 0; f < bsc_scenario_n_filters(point->scenario); f++)
      g_free(point->runs[f].failure);
    bsc_scenario_unref(point->scenario);
    g_free(point->text);
    g_free(point->measured);
  }
  bsc_scenario_unref(sweep->scenario);
  g_ptr_array_unref(sweep->warnings);
  bsc_arena_free(sweep->arena);
  g_free(sweep->key);
  g_free(sweep);
}
