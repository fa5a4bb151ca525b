/* From a document to a scenario: validate it, decode it, build its model, and check the whole. */
#include "base/error.h"
#include "base/file.h"
#include "filters/registry.h"
#include "models/registry.h"
#include "scenario/families.h"
#include "scenario/scenario-check.h"
#include "scenario/scenario-private.h"
#include "settings/json.h"
#include "settings/validate.h"

/* First of all, as a newer file's unknown keys are not its fault. */
static gboolean check_version(BscValue root, GError **error) {
  if (!JSON_NODE_HOLDS_OBJECT(root.node))
    return bsc_fail(error, _("not a scenario: it must be a JSON object, in { }"));
  JsonNode *version = bsc_value_at(root, "version").node;
  if (version && JSON_NODE_HOLDS_VALUE(version) &&
      json_node_get_double(version) > BSC_SCENARIO_VERSION)
    return bsc_fail_at(error, "version",
                       _("this is a version %g scenario, and Bayescope %s reads up to version %d"),
                       json_node_get_double(version), BSC_VERSION, BSC_SCENARIO_VERSION);
  return TRUE;
}

static void decode(BscScenario *scenario) {
  BscScenarioOptions *options = &scenario->options;
  scenario->decoding = bsc_decoding_new();
  bsc_decode(scenario->decoding, bsc_scenario_root(scenario), options);
  options->model.folder = scenario->folder;
  options->model.storage = bsc_decoding_storage(scenario->decoding);
  for (size_t i = 0; i < options->filters.count; i++)
    bsc_filter_options_complete((BscFilterOptions *)&options->filters.items[i]);
}

/* The bias of a measured signal is an unknown without being listed. */
static void add_biases(BscScenario *scenario) {
  BscModel *model = scenario->model;
  const size_t first = model->n_signals;
  bsc_model_add_biases(model, &scenario->options.sensors);
  if (model->n_signals == first)
    return;
  BscTextList *lists = scenario->options.lists, *unknown = &lists[BSC_LIST_UNKNOWN];
  scenario->unknown = g_new(const char *, unknown->count + model->n_signals - first);
  for (size_t i = 0; i < unknown->count; i++)
    scenario->unknown[i] = unknown->items[i];
  unknown->items = scenario->unknown;
  for (size_t i = first; i < model->n_signals; i++)
    if (bsc_texts_contain(&lists[BSC_LIST_MEASURED], model->signals[i].bias_of) &&
        !bsc_texts_contain(unknown, model->signals[i].name))
      scenario->unknown[unknown->count++] = model->signals[i].name;
}

BscScenario *bsc_scenario_new_until(JsonNode *document, const char *folder, const BscStop *stop,
                                    GError **error) {
  g_autoptr(BscScenario) scenario = g_atomic_rc_box_new0(BscScenario);
  scenario->document = document;
  scenario->folder = bsc_file_absolute(folder ? folder : ".");
  const BscValue root = bsc_scenario_root(scenario);
  if (!check_version(root, error) || !bsc_value_validate(root, error))
    return NULL;
  decode(scenario);
  scenario->options.model.stop = stop;
  scenario->model = bsc_model_new(&scenario->options.model, error);
  scenario->options.model.stop = NULL;
  if (!scenario->model)
    return NULL;
  add_biases(scenario);
  if (!bsc_scenario_check(scenario, error))
    return NULL;
  bsc_scenario_part_families(scenario);
  return g_steal_pointer(&scenario);
}

BscScenario *bsc_scenario_new(JsonNode *document, const char *folder, GError **error) {
  return bsc_scenario_new_until(document, folder, NULL, error);
}

BscScenario *bsc_scenario_parse(const char *text, const char *folder, GError **error) {
  JsonNode *document = bsc_json_parse(text, error);
  return document ? bsc_scenario_new(document, folder, error) : NULL;
}

BscScenario *bsc_scenario_with(const BscScenario *scenario, const char *path, JsonNode *value,
                               GError **error) {
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  if (!bsc_json_set(document, path, value, error))
    return NULL;
  return bsc_scenario_new(g_steal_pointer(&document), scenario->folder, error);
}
