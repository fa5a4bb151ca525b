#include "scenario/parameter-place.h"

/* A parameter is the "value" of a list's item that bears its name, or the member of a numbered item
 * that bears its family's. */
char *bsc_parameter_place(const BscScenario *scenario, const BscSignal *parameter) {
  const BscValue model = bsc_value_at(bsc_scenario_root(scenario), "model");
  g_autoptr(GList) keys = bsc_value_keys(model, "");
  for (const GList *key = keys; key; key = key->next) {
    const BscValue list = bsc_value_member(model, key->data);
    for (size_t i = 0; list.setting->kind == BSC_SETTING_LIST && i < bsc_value_length(list, "");
         i++) {
      const BscValue item = bsc_value_item(list, i), name = bsc_value_member(item, "name");
      const char *member = name.node ? "value" : parameter->family;
      if ((name.node ? g_str_equal(bsc_value_text(name, ""), parameter->name)
                     : parameter->number == i + 1) &&
          bsc_value_member(item, member).setting)
        return g_strdup_printf("model.%s.%zu.%s", (const char *)key->data, i, member);
    }
  }
  return NULL;
}
