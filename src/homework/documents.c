#include "homework/documents.h"

#include "base/error.h"
#include "base/file.h"
#include "base/text.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"
#include "simulation/simulation-file.h"

#include <string.h>

const char *const bsc_homework_row_keys[] = {"data.rows", "data.decimate", "data.dt", NULL};
const char *const bsc_homework_preparing_keys[] = {"data.columns", "data.high_pass",
                                                   "data.low_pass", NULL};

static BscValue value_at(JsonNode *document, const char *path) {
  return bsc_value_at((BscValue){&bsc_scenario_setting, document}, path);
}

JsonNode *bsc_homework_read(const char *path, GError **error) {
  g_autoptr(GBytes) bytes = bsc_file_read(path, BSC_SCENARIO_MAX_BYTES, error);
  g_autofree char *text = bytes ? bsc_text_decode(bytes, error) : NULL;
  return text ? bsc_json_parse(text, error) : NULL;
}

gboolean bsc_homework_write(JsonNode *document, const char *path, GError **error) {
  g_autofree char *text = bsc_json_print(document);
  return bsc_file_write(path, text, strlen(text), error);
}

void bsc_homework_copy_keys(JsonNode *to, JsonNode *from, const char *const *paths) {
  for (; *paths; paths++)
    if (value_at(from, *paths).node)
      bsc_json_set(to, *paths, bsc_json_copy(value_at(from, *paths).node), NULL);
}

void bsc_homework_drop_true_columns(const BscScenario *scenario, JsonNode *document) {
  const BscKeys *columns = &bsc_scenario_options(scenario)->data.columns.keys;
  for (size_t i = 0; i < columns->count; i++)
    if (bsc_simulation_is_truth(scenario, columns->names[i]))
      bsc_json_set(document, BSC_KEY("data.columns.%s", columns->names[i]), NULL, NULL);
}

GPtrArray *bsc_homework_model_paths(JsonNode *document) {
  return bsc_scenario_find_paths(value_at(document, "model"));
}

const char *bsc_homework_file_name(const char *path) {
  const char *name = path;
  for (; *path; path++)
    name = *path == '/' || *path == '\\' ? path + 1 : name;
  return name;
}

JsonNode *bsc_homework_filtering_part(JsonNode *document) {
  static const char *const keys[] = {
      "model", "inputs", "measured", "held_out",    "report",  "unknown", "estimate", "x0",
      "P0",    "Q",      "R",        "correlation", "sensors", "tuning",  "filters",  NULL};
  JsonNode *part = bsc_json_object();
  bsc_json_set(part, "version", bsc_json_number(BSC_SCENARIO_VERSION), NULL);
  bsc_homework_copy_keys(part, document, keys);
  g_autoptr(GPtrArray) paths = bsc_homework_model_paths(part);
  for (guint i = 0; i < paths->len; i++) {
    g_autofree char *name = g_strdup(bsc_homework_file_name(json_node_get_string(paths->pdata[i])));
    json_node_set_string(paths->pdata[i], name);
  }
  return part;
}

size_t bsc_homework_marked_filter(const BscScenario *scenario) {
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++)
    if (!bsc_value_boolean(bsc_scenario_filter_value(scenario, i), "hidden"))
      return i;
  return 0;
}
