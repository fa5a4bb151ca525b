#include "scenario/difference.h"

#include "base/error.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"

static gboolean join_lines(const GMatchInfo *match, GString *out, G_GNUC_UNUSED gpointer data) {
  g_autofree char *comma = g_match_info_fetch(match, 1);
  g_string_append(out, *comma ? ", " : "");
  return FALSE;
}

char *bsc_json_brief(JsonNode *node) {
  if (JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == G_TYPE_STRING)
    return json_node_dup_string(node);
  g_autofree char *text = bsc_json_print(node);
  g_autoptr(GRegex) breaks = g_regex_new("(,?)\\n *", 0, 0, NULL);
  return g_regex_replace_eval(breaks, text, -1, 0, 0, join_lines, NULL, NULL);
}

static gboolean is_idle(const BscSetting *setting) {
  static const char *const keys[] = {"version", "title", "description", "hidden", NULL};
  return setting->key && g_strv_contains(keys, setting->key);
}

static void compare(BscValue a, BscValue b, const char *path, GPtrArray *lines);

static void compare_at(BscValue a, BscValue b, const char *path, const char *key,
                       GPtrArray *lines) {
  g_autofree char *inner = g_strconcat(path, *path ? "." : "", key, NULL);
  compare(bsc_value_member(a, key), bsc_value_member(b, key), inner, lines);
}

static void compare_members(BscValue a, BscValue b, const char *path, GPtrArray *lines) {
  g_autoptr(GList) first = bsc_value_keys(a, ""), second = bsc_value_keys(b, "");
  for (const GList *key = first; key; key = key->next)
    compare_at(a, b, path, key->data, lines);
  for (const GList *key = second; key; key = key->next)
    if (!g_list_find_custom(first, key->data, (GCompareFunc)g_strcmp0))
      compare_at(a, b, path, key->data, lines);
}

/* An item that only one list has is told whole; a missing map is like an empty one. */
static gboolean has_parts(BscValue a, BscValue b) {
  if (!a.setting || !b.setting || a.setting->kind != b.setting->kind || a.setting->positional)
    return FALSE;
  if (a.setting->kind == BSC_SETTING_LIST)
    return a.node && b.node && a.setting->members->kind == BSC_SETTING_OBJECT;
  return (a.setting->kind == BSC_SETTING_OBJECT || a.setting->kind == BSC_SETTING_MAP) &&
         (a.node ? JSON_NODE_HOLDS_OBJECT(a.node) : a.setting->key != NULL) &&
         (b.node ? JSON_NODE_HOLDS_OBJECT(b.node) : b.setting->key != NULL);
}

static void compare(BscValue a, BscValue b, const char *path, GPtrArray *lines) {
  if (a.setting && is_idle(a.setting))
    return;
  if (a.setting && has_parts(a, b) && a.setting->kind != BSC_SETTING_LIST) {
    compare_members(a, b, path, lines);
    return;
  }
  if (has_parts(a, b)) {
    for (size_t i = 0; i < MAX(bsc_value_length(a, ""), bsc_value_length(b, "")); i++)
      compare_at(a, b, path, BSC_KEY("%zu", i), lines);
    return;
  }
  g_autofree char *own = a.node ? bsc_json_brief(a.node) : NULL,
                  *other = b.node ? bsc_json_brief(b.node) : NULL;
  if (g_strcmp0(own, other) == 0)
    return;
  g_ptr_array_add(lines, !own     ? g_strdup_printf(_("no %s (now %s)"), path, other)
                         : !other ? g_strdup_printf(_("%s = %s (now unset)"), path, own)
                                  : g_strdup_printf(_("%s = %s (now %s)"), path, own, other));
}

/* With absolute paths, so that scenarios from two folders agree on a record that they share. */
static JsonNode *document_of(const BscScenario *scenario) {
  g_autofree char *text = bsc_scenario_print(scenario, NULL);
  return bsc_json_parse(text, NULL);
}

GPtrArray *bsc_scenario_differences(const BscScenario *scenario, const BscScenario *present) {
  g_autoptr(JsonNode) own = document_of(scenario), other = document_of(present);
  GPtrArray *lines = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  compare((BscValue){&bsc_scenario_setting, own}, (BscValue){&bsc_scenario_setting, other}, "",
          lines);
  return lines;
}
