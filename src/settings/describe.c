#include "settings/describe.h"

#include "base/number.h"
#include "settings/json.h"

static gboolean is_numeric(const BscSetting *setting) {
  return setting->kind == BSC_SETTING_NUMBER || setting->kind == BSC_SETTING_INTEGER;
}

static gboolean has_range(const BscSetting *setting) {
  return setting->most > setting->least;
}

/* A fallback outside the range stands for "not given". */
static gboolean has_default(const BscSetting *setting) {
  return is_numeric(setting) && setting->key && !setting->required &&
         (!setting->positive || setting->fallback > 0) &&
         (!has_range(setting) ||
          (setting->fallback >= setting->least && setting->fallback <= setting->most));
}

static void put(JsonNode *schema, const char *path, JsonNode *value) {
  bsc_json_set(schema, path, value, NULL);
}

static void append(JsonNode *schema, const char *key, JsonNode *item) {
  JsonObject *object = json_node_get_object(schema);
  if (!json_object_has_member(object, key))
    json_object_set_member(object, key, bsc_json_list());
  json_array_add_element(json_object_get_array_member(object, key), item);
}

static JsonNode *schema_of(const BscSetting *setting);

/* One key may hold different things for different types. */
static JsonNode *with_namesakes(const BscSetting *object, const BscSetting *member,
                                JsonNode *property) {
  for (const BscSetting *earlier = object->members; earlier < member; earlier++)
    if (g_str_equal(earlier->key, member->key) && earlier->members != member->members) {
      JsonNode *either = bsc_json_object();
      append(either, "anyOf", schema_of(earlier));
      append(either, "anyOf", property);
      property = either;
    }
  return property;
}

static void describe_members(JsonNode *schema, const BscSetting *setting) {
  put(schema, "additionalProperties", bsc_json_boolean(FALSE));
  for (const BscSetting *member = setting->members; member->key; member++) {
    g_autofree char *path = g_strconcat("properties.", member->key, NULL);
    JsonNode *property = schema_of(member);
    /* Its default may differ from type to type. */
    if (member->only)
      put(property, "default", NULL);
    put(schema, path, with_namesakes(setting, member, property));
    if (member->required && !member->only)
      append(schema, "required", bsc_json_text(member->key));
  }
}

static void describe_positions(JsonNode *schema, const BscSetting *setting) {
  size_t count = 0;
  for (; setting->members[count].key; count++)
    append(schema, "items", schema_of(&setting->members[count]));
  put(schema, "type", bsc_json_text("array"));
  put(schema, "minItems", bsc_json_number((double)count));
  put(schema, "maxItems", bsc_json_number((double)count));
}

static JsonNode *with_shorthands(const BscSetting *setting, JsonNode *spelled_out) {
  JsonNode *either = bsc_json_object();
  append(either, "anyOf", spelled_out);
  for (const BscSetting *member = setting->members; member->key; member++)
    if (bsc_words_contain(setting->shorthand, member->key))
      append(either, "anyOf", schema_of(member));
  return either;
}

static JsonNode *schema_of(const BscSetting *setting) {
  static const char *const types[] = {"number", "integer", "boolean", "string",
                                      "string", "object",  "array",   "object"};
  const gboolean is_list = setting->kind == BSC_SETTING_LIST;
  JsonNode *schema = bsc_json_object();
  if (setting->help)
    put(schema, "description", bsc_json_text(setting->help));
  put(schema, "type", bsc_json_text(types[setting->kind]));
  if (has_range(setting)) {
    put(schema, is_list ? "minItems" : "minimum", bsc_json_number(setting->least));
    if (setting->most < G_MAXDOUBLE)
      put(schema, is_list ? "maxItems" : "maximum", bsc_json_number(setting->most));
  }
  if (setting->positive)
    put(schema, "exclusiveMinimum", bsc_json_number(0));
  if (has_default(setting))
    put(schema, "default", bsc_json_number(setting->fallback));
  for (const BscChoice *choice = setting->choices; choice && choice->id; choice++)
    append(schema, "enum", bsc_json_text(choice->id));
  if (setting->positional)
    describe_positions(schema, setting);
  else if (setting->kind == BSC_SETTING_OBJECT)
    describe_members(schema, setting);
  else if (setting->members)
    put(schema, is_list ? "items" : "additionalProperties", schema_of(setting->members));
  return setting->shorthand && setting->members ? with_shorthands(setting, schema) : schema;
}

JsonNode *bsc_setting_json_schema(const BscSetting *root, const char *title) {
  JsonNode *schema = schema_of(root);
  put(schema, "$schema", bsc_json_text("http://json-schema.org/draft-07/schema#"));
  put(schema, "title", bsc_json_text(title));
  return schema;
}

static void append_number(GString *out, const char *before, double value) {
  char text[BSC_NUMBER_SIZE];
  bsc_number_format(value, text);
  g_string_append(g_string_append(out, before), text);
}

static void append_values(GString *out, const BscSetting *setting) {
  static const char *const kinds[] = {"number", "whole number", "true or false", "text",
                                      "",       "object",       "list of: ",     "by name: "};
  g_string_append(out, setting->positional ? "list" : kinds[setting->kind]);
  if (setting->kind == BSC_SETTING_LIST || setting->kind == BSC_SETTING_MAP) {
    append_values(out, setting->members);
    return;
  }
  for (const BscChoice *choice = setting->choices; choice && choice->id; choice++)
    g_string_append_printf(out, "%s`%s`", choice == setting->choices ? "" : ", ", choice->id);
  if (setting->positive)
    g_string_append(out, " above 0");
  if (has_range(setting) && setting->least > -1e100)
    append_number(out, " from ", setting->least);
  if (has_range(setting) && setting->most < 1e100)
    append_number(out, " to ", setting->most);
  if (setting->unit)
    g_string_append_printf(out, ", in %s", setting->unit);
  if (setting->shorthand) {
    g_autoptr(GString) keys = g_string_new(setting->shorthand);
    g_string_replace(keys, " ", "` or `", 0);
    g_string_append_printf(out, ", or its `%s` alone", keys->str);
  }
}

static void append_row(GString *out, const BscSetting *setting) {
  g_string_append_printf(out, "| `%s` | %s", setting->key, setting->help ? setting->help : "");
  if (setting->only) {
    g_autoptr(GString) types = g_string_new(setting->only);
    g_string_replace(types, " ", "`, `", 0);
    g_string_append_printf(out, ". For `%s`", types->str);
  }
  append_values(g_string_append(out, " | "), setting);
  g_string_append(out, " | ");
  if (setting->required)
    g_string_append(out, "required");
  else if (setting->choices)
    g_string_append_printf(out, "`%s`", setting->choices[0].id);
  else if (setting->kind == BSC_SETTING_BOOLEAN)
    g_string_append(out, setting->fallback != 0 ? "true" : "false");
  else if (has_default(setting))
    append_number(out, "", setting->fallback);
  g_string_append(out, " |\n");
}

static gboolean has_namesake(const BscSetting *object, const BscSetting *member) {
  for (const BscSetting *other = object->members; other->key; other++)
    if (other != member && g_str_equal(other->key, member->key))
      return TRUE;
  return FALSE;
}

/* `seen` maps the members of each object already described to its path. `type` may be NULL. */
static void append_section(GString *out, const BscSetting *setting, const char *path,
                           const char *type, GHashTable *seen) {
  while (setting->members && setting->kind != BSC_SETTING_OBJECT)
    setting = setting->members;
  if (!setting->members)
    return;
  if (type)
    g_string_append_printf(out, "\n## `%s`, for `%s`\n", path, type);
  else if (*path)
    g_string_append_printf(out, "\n## `%s`\n", path);
  const char *earlier = g_hash_table_lookup(seen, setting->members);
  if (earlier) {
    g_string_append_printf(out, "\nAs `%s`.\n", earlier);
    return;
  }
  g_hash_table_insert(seen, (gpointer)setting->members, g_strdup(path));
  g_string_append(out, "\n| Key | Meaning | Values | Default |\n|---|---|---|---|\n");
  for (const BscSetting *member = setting->members; member->key; member++)
    append_row(out, member);
  for (const BscSetting *member = setting->members; member->key; member++) {
    g_autofree char *inner = g_strconcat(path, *path ? "." : "", member->key, NULL);
    append_section(out, member, inner, has_namesake(setting, member) ? member->only : NULL, seen);
  }
}

char *bsc_setting_markdown(const BscSetting *root, const char *title) {
  g_autoptr(GHashTable) seen = g_hash_table_new_full(NULL, NULL, NULL, g_free);
  GString *out = g_string_new(title);
  append_section(out, root, "", NULL, seen);
  return g_string_free(out, FALSE);
}
