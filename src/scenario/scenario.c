#include "base/file.h"
#include "filters/filter.h"
#include "scenario/scenario-private.h"
#include "settings/json.h"

BscScenario *bsc_scenario_ref(BscScenario *scenario) {
  return g_atomic_rc_box_acquire(scenario);
}

static void clear(gpointer data) {
  BscScenario *scenario = data;
  json_node_unref(scenario->document);
  g_free(scenario->folder);
  g_free(scenario->unknown);
  g_clear_pointer(&scenario->decoding, bsc_decoding_free);
  g_clear_pointer(&scenario->model, bsc_model_unref);
}

void bsc_scenario_unref(BscScenario *scenario) {
  g_atomic_rc_box_release_full(scenario, clear);
}

BscValue bsc_scenario_root(const BscScenario *scenario) {
  return (BscValue){&bsc_scenario_setting, scenario->document};
}

BscValue bsc_scenario_filter_value(const BscScenario *scenario, size_t index) {
  return bsc_value_item(bsc_value_at(bsc_scenario_root(scenario), "filters"), index);
}

const BscScenarioOptions *bsc_scenario_options(const BscScenario *scenario) {
  return &scenario->options;
}

BscModel *bsc_scenario_model(const BscScenario *scenario) {
  return scenario->model;
}

const char *bsc_scenario_folder(const BscScenario *scenario) {
  return scenario->folder;
}

JsonNode *bsc_scenario_copy_document(const BscScenario *scenario) {
  return bsc_json_copy(scenario->document);
}

size_t bsc_scenario_n_filters(const BscScenario *scenario) {
  return scenario->options.filters.count;
}

const BscFilterOptions *bsc_scenario_filter(const BscScenario *scenario, size_t index) {
  return &scenario->options.filters.items[index];
}

const char *bsc_scenario_filter_name(const BscScenario *scenario, size_t index) {
  const BscFilterOptions *filter = bsc_scenario_filter(scenario, index);
  return filter->name ? filter->name : filter->class->type;
}

size_t bsc_scenario_n_listed(const BscScenario *scenario, BscList list) {
  return scenario->options.lists[list].count;
}

size_t bsc_scenario_listed(const BscScenario *scenario, BscList list, size_t index) {
  return bsc_model_find(scenario->model, scenario->options.lists[list].items[index]);
}

gboolean bsc_scenario_lists(const BscScenario *scenario, BscList list, size_t signal) {
  return bsc_texts_contain(&scenario->options.lists[list], scenario->model->signals[signal].name);
}

BscValue bsc_signal_entry(BscValue map, const BscSignal *signal) {
  const BscValue own = bsc_value_member(map, signal->name);
  return own.node ? own : bsc_value_member(map, signal->family);
}

BscEstimateOptions bsc_scenario_estimate(const BscScenario *scenario, size_t signal) {
  const size_t index =
      bsc_keys_find_signal(&scenario->options.estimate.keys, &scenario->model->signals[signal]);
  return index != BSC_NONE ? scenario->options.estimate.items[index] : (BscEstimateOptions){0};
}

BscSensorOptions bsc_scenario_sensor(const BscScenario *scenario, size_t signal) {
  return bsc_sensor_options(&scenario->options.sensors, &scenario->model->signals[signal]);
}

/* The signal's key outranks the family's, and for one key the filter's outranks the shared one. */
static BscEntry find_entry(const BscSignal *signal, size_t filter, const BscNumberMap *own,
                           const BscNumberMap *shared) {
  const BscNumberMap *const maps[] = {own, shared};
  const char *const keys[] = {signal->name, signal->family};
  for (size_t i = 0; i < 4; i++) {
    const BscNumberMap *map = maps[i % 2];
    const size_t index = bsc_keys_find(&map->keys, keys[i / 2]);
    if (index != BSC_NONE)
      return (BscEntry){TRUE, map->items[index], i % 2 == 0 ? filter : BSC_NONE, i >= 2};
  }
  return (BscEntry){FALSE, 0, BSC_NONE, TRUE};
}

static const BscNoiseOptions *own_noise(const BscScenario *scenario, size_t filter) {
  static const BscNoiseOptions none;
  return filter < bsc_scenario_n_filters(scenario) ? &bsc_scenario_filter(scenario, filter)->noise
                                                   : &none;
}

BscEntry bsc_scenario_find_entry(const BscScenario *scenario, size_t filter, BscNoise noise,
                                 size_t signal) {
  return find_entry(&scenario->model->signals[signal], filter,
                    &own_noise(scenario, filter)->variances[noise],
                    &scenario->options.noise.variances[noise]);
}

double bsc_scenario_variance(const BscScenario *scenario, size_t filter, BscNoise noise,
                             size_t signal) {
  return bsc_scenario_find_entry(scenario, filter, noise, signal).value;
}

double bsc_scenario_mean(const BscScenario *scenario, size_t filter, size_t signal) {
  const BscSignal *described = &scenario->model->signals[signal];
  const BscEntry entry =
      find_entry(described, filter, &own_noise(scenario, filter)->x0, &scenario->options.noise.x0);
  return entry.exists ? entry.value : described->value;
}

static void collect_paths(BscValue value, GPtrArray *paths) {
  if (value.setting->kind == BSC_SETTING_TEXT && g_strcmp0(value.setting->key, "file") == 0)
    g_ptr_array_add(paths, value.node);
  g_autoptr(GList) keys = bsc_value_keys(value, "");
  for (const GList *key = keys; key; key = key->next)
    collect_paths(bsc_value_member(value, key->data), paths);
  for (size_t i = 0; value.setting->kind == BSC_SETTING_LIST && i < bsc_value_length(value, "");
       i++)
    collect_paths(bsc_value_item(value, i), paths);
}

GPtrArray *bsc_scenario_find_paths(BscValue value) {
  GPtrArray *paths = g_ptr_array_new();
  collect_paths(value, paths);
  return paths;
}

char *bsc_scenario_resolve(const BscScenario *scenario, const char *path) {
  return bsc_file_resolve(scenario->folder, path);
}

const BscChain *bsc_scenario_chain(const BscScenario *scenario) {
  return scenario->options.model.type == BSC_MODEL_CHAIN
             ? (const BscChain *)bsc_scenario_model(scenario)
             : NULL;
}

/* The document without what only changes how results are shown. */
static char *describe_computation(const BscScenario *scenario) {
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  bsc_json_set(document, "title", NULL, NULL);
  bsc_json_set(document, "description", NULL, NULL);
  bsc_json_set(document, "fatigue", NULL, NULL);
  bsc_json_set(document, "figures", NULL, NULL);
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++) {
    g_autofree char *path = g_strdup_printf("filters.%zu.hidden", i);
    bsc_json_set(document, path, NULL, NULL);
  }
  g_autofree char *text = json_to_string(document, FALSE);
  return g_strconcat(text, bsc_scenario_folder(scenario), NULL);
}

gboolean bsc_scenario_computes_alike(const BscScenario *a, const BscScenario *b) {
  g_autofree char *first = describe_computation(a), *second = describe_computation(b);
  return g_str_equal(first, second);
}
