#include "scenario/unready.h"

#include "base/error.h"
#include "settings/json.h"

static gboolean is_missing_variance(JsonNode *document, const char *key) {
  return key && (g_str_has_prefix(key, "R.") || g_str_has_prefix(key, "P0.")) &&
         !bsc_value_at((BscValue){&bsc_scenario_setting, document}, key).node;
}

BscScenario *bsc_scenario_new_unready(JsonNode *document, const char *folder, GError **error) {
  g_autoptr(JsonNode) owned = document;
  while (TRUE) {
    g_autoptr(GError) fault = NULL;
    BscScenario *scenario = bsc_scenario_new(bsc_json_copy(owned), folder, &fault);
    if (scenario)
      return scenario;
    if (!is_missing_variance(owned, bsc_error_key(fault)) ||
        !bsc_json_set(owned, bsc_error_key(fault), bsc_json_number(1), NULL)) {
      g_propagate_error(error, g_steal_pointer(&fault));
      return NULL;
    }
  }
}
