#include "scenario/pins.h"

#include "base/error.h"
#include "base/file.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"

#include <string.h>

static void clear_pin(gpointer data) {
  BscPin *pin = data;
  g_free(pin->name);
  bsc_scenario_unref(pin->scenario);
}

GArray *bsc_pins_new(void) {
  GArray *pins = g_array_new(FALSE, FALSE, sizeof(BscPin));
  g_array_set_clear_func(pins, clear_pin);
  return pins;
}

static gboolean is_taken(const GArray *pins, const char *name) {
  for (guint i = 0; i < pins->len; i++)
    if (g_str_equal(g_array_index(pins, BscPin, i).name, name))
      return TRUE;
  return FALSE;
}

void bsc_pins_add(GArray *pins, const char *name, BscScenario *scenario) {
  BscPin pin = {g_strdup(name), bsc_scenario_ref(scenario)};
  for (unsigned copy = 2; is_taken(pins, pin.name); copy++) {
    g_free(pin.name);
    pin.name = g_strdup_printf("%s (%u)", name, copy);
  }
  g_array_append_val(pins, pin);
}

static JsonNode *member_of(JsonNode *node, const char *key) {
  return JSON_NODE_HOLDS_OBJECT(node) ? json_object_get_member(json_node_get_object(node), key)
                                      : NULL;
}

static gboolean add_listed(GArray *pins, JsonNode *entry, guint index, const char *folder,
                           GError **error) {
  JsonNode *name = member_of(entry, "name"), *document = member_of(entry, "scenario");
  if (!document || !name || json_node_get_value_type(name) != G_TYPE_STRING ||
      !*json_node_get_string(name))
    return bsc_fail_at(error, BSC_KEY("pins.%u", index), _("needs a “name” and a “scenario”"));
  g_autoptr(BscScenario) scenario = bsc_scenario_new(bsc_json_copy(document), folder, error);
  if (!scenario)
    return bsc_error_nest(error, BSC_KEY("pins.%u.scenario", index));
  bsc_pins_add(pins, json_node_get_string(name), scenario);
  return TRUE;
}

static gboolean add_list(GArray *pins, JsonNode *document, const char *folder, GError **error) {
  JsonNode *list = member_of(document, "pins"), *version = member_of(document, "version");
  if (version && (!JSON_NODE_HOLDS_VALUE(version) || json_node_get_double(version) != 1))
    return bsc_fail_at(error, "version", _("this release reads only pins of version 1"));
  if (!JSON_NODE_HOLDS_ARRAY(list) ||
      json_array_get_length(json_node_get_array(list)) > BSC_MAX_PINS)
    return bsc_fail_at(error, "pins", _("must be a list of at most %d"), BSC_MAX_PINS);
  for (guint i = 0; i < json_array_get_length(json_node_get_array(list)); i++)
    if (!add_listed(pins, json_array_get_element(json_node_get_array(list), i), i, folder, error))
      return FALSE;
  return TRUE;
}

static gboolean add_scenario(GArray *pins, JsonNode *document, const char *path, const char *folder,
                             GError **error) {
  g_autoptr(BscScenario) scenario = bsc_scenario_new(bsc_json_copy(document), folder, error);
  g_autofree char *name = g_filename_display_basename(path);
  if (g_str_has_suffix(name, ".json") && strlen(name) > strlen(".json"))
    *strrchr(name, '.') = '\0';
  if (scenario)
    bsc_pins_add(pins, name, scenario);
  return scenario != NULL;
}

gboolean bsc_pins_read(GArray *pins, const char *path, GError **error) {
  const guint before = pins->len;
  g_autofree char *folder = NULL;
  g_autoptr(JsonNode) document = bsc_scenario_read_document(path, &folder, error);
  if (!document)
    return FALSE;
  if (member_of(document, "pins") ? add_list(pins, document, folder, error)
                                  : add_scenario(pins, document, path, folder, error))
    return TRUE;
  g_array_set_size(pins, before);
  g_prefix_error(error, "%s: ", path);
  return FALSE;
}

gboolean bsc_pins_save(const GArray *pins, const char *path, GError **error) {
  if (pins->len > BSC_MAX_PINS)
    return bsc_fail(error, _("%s: a file holds at most %d pins"), path, BSC_MAX_PINS);
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(JsonNode) document = bsc_json_object();
  bsc_json_set(document, "version", bsc_json_number(1), NULL);
  bsc_json_set(document, "pins", bsc_json_list(), NULL);
  for (guint i = 0; i < pins->len; i++) {
    const BscPin *pin = &g_array_index(pins, BscPin, i);
    g_autofree char *text = bsc_scenario_print(pin->scenario, folder);
    JsonNode *entry = bsc_json_object();
    bsc_json_set(entry, "name", bsc_json_text(pin->name), NULL);
    bsc_json_set(entry, "scenario", bsc_json_parse(text, NULL), NULL);
    bsc_json_set(document, BSC_KEY("pins.%u", i), entry, NULL);
  }
  g_autofree char *text = bsc_json_print(document);
  return bsc_file_write(path, text, strlen(text), error);
}
