#include "scenario/stand-in.h"

#include "filters/filter.h"
#include "settings/json.h"

JsonNode *bsc_stand_in_document(const BscScenario *scenario, size_t filter) {
  static const char *const kept[] = {"x0", "P0", "Q", "R", "correlation"};
  JsonNode *document = bsc_scenario_copy_document(scenario);
  JsonNode *own = bsc_scenario_filter_value(scenario, filter).node;
  /* No UKF can stand in for a filter that has no prior for its inputs. */
  const BscFilterClass *class = bsc_scenario_filter(scenario, filter)->class;
  const gboolean is_free = bsc_filter_class_has(class, BSC_FILTER_FREE_INPUTS);
  JsonNode *ukf = bsc_json_object(), *filters = bsc_json_list();
  bsc_json_set(ukf, "type", bsc_json_text(is_free ? class->type : "ukf"), NULL);
  for (size_t i = 0; own && i < G_N_ELEMENTS(kept); i++) {
    JsonNode *member = json_object_get_member(json_node_get_object(own), kept[i]);
    if (member)
      bsc_json_set(ukf, kept[i], bsc_json_copy(member), NULL);
  }
  json_array_add_element(json_node_get_array(filters), ukf);
  bsc_json_set(document, "filters", filters, NULL);
  return document;
}

const char *bsc_stand_in_find_still_load(const BscScenario *scenario, size_t filter) {
  const BscSignal *signals = bsc_scenario_model(scenario)->signals;
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i);
    if (signals[signal].role == BSC_ROLE_INPUT &&
        bsc_scenario_variance(scenario, filter, BSC_NOISE_Q, signal) == 0)
      return signals[signal].name;
  }
  return NULL;
}
