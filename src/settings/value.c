#include "settings/value.h"

#include <string.h>

/* An object stands for a map only if it has none of the keys of the object that holds the map. */
static gboolean is_bare_map(BscValue value) {
  JsonObject *object = json_node_get_object(value.node);
  for (const BscSetting *member = value.setting->members; member->key; member++)
    if (json_object_has_member(object, member->key))
      return FALSE;
  return json_object_get_size(object) > 0;
}

static gboolean stands_for(BscValue value, BscSettingKind kind) {
  const GType type =
      JSON_NODE_HOLDS_VALUE(value.node) ? json_node_get_value_type(value.node) : G_TYPE_NONE;
  switch (kind) {
  case BSC_SETTING_NUMBER:
  case BSC_SETTING_INTEGER:
    return type == G_TYPE_DOUBLE || type == G_TYPE_INT64;
  case BSC_SETTING_LIST:
    return JSON_NODE_HOLDS_ARRAY(value.node);
  case BSC_SETTING_MAP:
    return JSON_NODE_HOLDS_OBJECT(value.node) && is_bare_map(value);
  default:
    return type == G_TYPE_STRING;
  }
}

const char *bsc_value_shorthand(BscValue value) {
  if (!value.node || !value.setting || !value.setting->shorthand)
    return NULL;
  for (const BscSetting *member = value.setting->members; member->key; member++)
    if (bsc_words_contain(value.setting->shorthand, member->key) && stands_for(value, member->kind))
      return member->key;
  return NULL;
}

static JsonNode *member_node(BscValue value, const char *key) {
  if (!value.node)
    return NULL;
  const char *alone = bsc_value_shorthand(value);
  if (alone)
    return g_str_equal(alone, key) ? value.node : NULL;
  if (JSON_NODE_HOLDS_OBJECT(value.node))
    return json_object_get_member(json_node_get_object(value.node), key);
  if (value.setting->positional && JSON_NODE_HOLDS_ARRAY(value.node)) {
    const guint index = (guint)g_ascii_digit_value(*key);
    JsonArray *array = json_node_get_array(value.node);
    return index < json_array_get_length(array) ? json_array_get_element(array, index) : NULL;
  }
  return NULL;
}

BscValue bsc_value_item(BscValue list, size_t index) {
  if (!list.setting || list.setting->kind != BSC_SETTING_LIST)
    return (BscValue){0};
  JsonNode *node = index < bsc_value_length(list, "")
                       ? json_array_get_element(json_node_get_array(list.node), (guint)index)
                       : NULL;
  return (BscValue){list.setting->members, node};
}

BscValue bsc_value_member(BscValue value, const char *key) {
  guint64 index = 0;
  if (!value.setting)
    return value;
  if (value.setting->kind == BSC_SETTING_MAP)
    return (BscValue){value.setting->members, member_node(value, key)};
  if (value.setting->kind == BSC_SETTING_OBJECT)
    for (const BscSetting *member = value.setting->members; member->key; member++)
      if (g_str_equal(member->key, key) &&
          (!member->only || bsc_setting_applies(member, bsc_value_text(value, "type"))))
        return (BscValue){member, member_node(value, key)};
  if (value.setting->kind == BSC_SETTING_LIST &&
      g_ascii_string_to_unsigned(key, 10, 0, G_MAXUINT, &index, NULL))
    return bsc_value_item(value, index);
  return (BscValue){0};
}

BscValue bsc_value_at(BscValue value, const char *path) {
  const char *dot = strchr(path, '.');
  if (!dot)
    return *path ? bsc_value_member(value, path) : value;
  g_autofree char *key = g_strndup(path, (size_t)(dot - path));
  return bsc_value_at(bsc_value_member(value, key), dot + 1);
}

/* Whether some setting describes the path, be it one for another "type". */
static gboolean is_described(const BscSetting *setting, const char *path) {
  if (!setting || !*path)
    return TRUE;
  const size_t length = strcspn(path, ".");
  const char *rest = path + length + (path[length] == '.');
  if (setting->kind != BSC_SETTING_OBJECT)
    return setting->members && is_described(setting->members, rest);
  for (const BscSetting *member = setting->members; member->key; member++)
    if (strlen(member->key) == length && strncmp(member->key, path, length) == 0 &&
        is_described(member, rest))
      return TRUE;
  return FALSE;
}

static BscValue described_at(BscValue value, const char *path) {
  const BscValue found = bsc_value_at(value, path);
  if (!found.setting && !is_described(value.setting, path))
    g_critical("No setting describes the key “%s”", path);
  return found;
}

gboolean bsc_value_is_set(BscValue value, const char *path) {
  return bsc_value_at(value, path).node != NULL;
}

double bsc_value_number(BscValue value, const char *path) {
  value = described_at(value, path);
  if (value.node)
    return json_node_get_double(value.node);
  return value.setting ? value.setting->fallback : 0;
}

size_t bsc_value_size(BscValue value, const char *path) {
  return (size_t)bsc_value_number(value, path);
}

gboolean bsc_value_boolean(BscValue value, const char *path) {
  value = described_at(value, path);
  return value.node ? json_node_get_boolean(value.node) : bsc_value_number(value, "") != 0;
}

const char *bsc_value_text(BscValue value, const char *path) {
  value = described_at(value, path);
  if (value.node)
    return JSON_NODE_HOLDS_VALUE(value.node) ? json_node_get_string(value.node) : NULL;
  return value.setting && value.setting->choices ? value.setting->choices[0].id : NULL;
}

size_t bsc_value_choice(BscValue value, const char *path) {
  value = described_at(value, path);
  const char *id = bsc_value_text(value, "");
  for (size_t i = 0; id && value.setting && value.setting->choices[i].id; i++)
    if (g_str_equal(value.setting->choices[i].id, id))
      return i;
  return 0;
}

size_t bsc_value_length(BscValue value, const char *path) {
  JsonNode *node = bsc_value_at(value, path).node;
  if (node && JSON_NODE_HOLDS_ARRAY(node))
    return json_array_get_length(json_node_get_array(node));
  return node && JSON_NODE_HOLDS_OBJECT(node) ? json_object_get_size(json_node_get_object(node))
                                              : 0;
}

gboolean bsc_value_contains(BscValue value, const char *path, const char *text) {
  const BscValue list = bsc_value_at(value, path);
  for (size_t i = 0; i < bsc_value_length(list, ""); i++)
    if (g_strcmp0(bsc_value_text(bsc_value_item(list, i), ""), text) == 0)
      return TRUE;
  return FALSE;
}

gboolean bsc_value_matters(BscValue object, const char *key) {
  const BscSetting *setting = bsc_value_member(object, key).setting;
  const char *choice = setting && setting->when ? bsc_value_text(object, setting->when) : NULL;
  return setting && (!choice || bsc_words_contain(setting->is, choice));
}

GList *bsc_value_keys(BscValue value, const char *path) {
  value = bsc_value_at(value, path);
  if (bsc_value_shorthand(value))
    return g_list_append(NULL, (gpointer)bsc_value_shorthand(value));
  if (value.node && JSON_NODE_HOLDS_OBJECT(value.node))
    return json_object_get_members(json_node_get_object(value.node));
  GList *keys = NULL;
  for (size_t i = 0; value.node && value.setting->positional && value.setting->members[i].key; i++)
    keys = g_list_append(keys, (gpointer)value.setting->members[i].key);
  return keys;
}
