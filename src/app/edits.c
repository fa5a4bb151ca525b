#include "app/edits.h"

#include "settings/json.h"

static void set_listed(JsonNode *document, const char *list, const char *name, gboolean listed) {
  const BscValue names = bsc_value_at((BscValue){&bsc_scenario_setting, document}, list);
  size_t index = 0;
  while (index < bsc_value_length(names, "") &&
         !g_str_equal(bsc_value_text(bsc_value_item(names, index), ""), name))
    index++;
  g_autofree char *path = g_strdup_printf("%s.%zu", list, index);
  bsc_json_set(document, path, listed ? bsc_json_text(name) : NULL, NULL);
}

BscSensorUse bsc_sensor_use(const BscScenario *scenario, size_t signal) {
  if (bsc_scenario_lists(scenario, "measured", signal))
    return BSC_SENSOR_MEASURED;
  return bsc_scenario_lists(scenario, "held_out", signal) ? BSC_SENSOR_HELD_OUT : BSC_SENSOR_OFF;
}

BscScenario *bsc_edit_sensor(const BscScenario *scenario, size_t signal, BscSensorUse use,
                             GError **error) {
  const char *name = bsc_scenario_model(scenario)->signals[signal].name;
  JsonNode *document = bsc_scenario_copy_document(scenario);
  set_listed(document, "measured", name, use == BSC_SENSOR_MEASURED);
  set_listed(document, "held_out", name, use == BSC_SENSOR_HELD_OUT);
  if (use == BSC_SENSOR_MEASURED && bsc_scenario_entry(scenario, BSC_NONE, "R", signal) <= 0) {
    g_autofree char *path = g_strconcat("R.", name, NULL);
    bsc_json_set(document, path, bsc_json_number(1e-6), NULL);
  }
  return bsc_scenario_new(document, bsc_scenario_folder(scenario), error);
}
