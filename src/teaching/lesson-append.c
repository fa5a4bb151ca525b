#include "teaching/lesson-append.h"

#include "base/error.h"
#include "base/file.h"
#include "base/output.h"
#include "base/text.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"
#include "teaching/lesson.h"

#include <string.h>

static JsonNode *document_in(const BscScenario *scenario, const char *folder) {
  g_autofree char *text = bsc_scenario_print(scenario, folder);
  JsonNode *document = bsc_json_parse(text, NULL);
  bsc_json_set(document, "title", NULL, NULL);
  bsc_json_set(document, "description", NULL, NULL);
  return document;
}

/* Those of both objects; NULL if one of them cannot stand in a dotted path. */
static GPtrArray *list_keys(JsonObject *from, JsonObject *to) {
  g_autoptr(GList) keys = g_list_concat(json_object_get_members(to), json_object_get_members(from));
  g_autoptr(GPtrArray) distinct = g_ptr_array_new();
  for (const GList *key = keys; key; key = key->next) {
    if (!*(const char *)key->data || strchr(key->data, '.'))
      return NULL;
    if (!g_ptr_array_find_with_equal_func(distinct, key->data, g_str_equal, NULL))
      g_ptr_array_add(distinct, key->data);
  }
  return g_steal_pointer(&distinct);
}

static gboolean are_lists_alike(JsonNode *from, JsonNode *to) {
  const guint length =
      JSON_NODE_HOLDS_ARRAY(to) ? json_array_get_length(json_node_get_array(to)) : 0;
  return length > 0 && JSON_NODE_HOLDS_ARRAY(from) &&
         json_array_get_length(json_node_get_array(from)) == length &&
         JSON_NODE_HOLDS_OBJECT(json_array_get_element(json_node_get_array(to), 0));
}

static void compare(JsonNode *from, JsonNode *to, const char *path, JsonObject *changes) {
  if (from && to && json_node_equal(from, to))
    return;
  g_autoptr(GPtrArray) keys =
      from && to && JSON_NODE_HOLDS_OBJECT(from) && JSON_NODE_HOLDS_OBJECT(to)
          ? list_keys(json_node_get_object(from), json_node_get_object(to))
          : NULL;
  if (keys) {
    for (guint i = 0; i < keys->len; i++) {
      g_autofree char *inner = g_strconcat(path, *path ? "." : "", keys->pdata[i], NULL);
      compare(json_object_get_member(json_node_get_object(from), keys->pdata[i]),
              json_object_get_member(json_node_get_object(to), keys->pdata[i]), inner, changes);
    }
  } else if (from && to && are_lists_alike(from, to)) {
    for (guint i = 0; i < json_array_get_length(json_node_get_array(to)); i++) {
      g_autofree char *inner = g_strdup_printf("%s.%u", path, i);
      compare(json_array_get_element(json_node_get_array(from), i),
              json_array_get_element(json_node_get_array(to), i), inner, changes);
    }
  } else {
    json_object_set_member(changes, path, to ? bsc_json_copy(to) : json_node_new(JSON_NODE_NULL));
  }
}

JsonNode *bsc_lesson_changes(const BscScenario *from, const BscScenario *to, const char *folder) {
  g_autoptr(JsonNode) before = document_in(from, folder), after = document_in(to, folder);
  g_autoptr(JsonNode) changes = bsc_json_object();
  compare(before, after, "", json_node_get_object(changes));
  return json_object_get_size(json_node_get_object(changes)) > 0 ? g_steal_pointer(&changes) : NULL;
}

static JsonNode *start_lesson(const char *path, const char *folder, const char *title,
                              const BscScenario *scenario, GError **error) {
  g_autoptr(GPtrArray) sources = bsc_scenario_sources(scenario, NULL);
  for (guint i = 0; i < sources->len; i++)
    if (bsc_outputs_collide(path, sources->pdata[i])) {
      bsc_fail(error, _("%s: the scenario needs this file; choose another name"), path);
      return NULL;
    }
  JsonNode *document = bsc_json_object();
  bsc_json_set(document, "lesson", bsc_json_number(BSC_LESSON_VERSION), NULL);
  bsc_json_set(document, "title", bsc_json_text(title), NULL);
  bsc_json_set(document, "scenario", document_in(scenario, folder), NULL);
  bsc_json_set(document, "steps", bsc_json_list(), NULL);
  return document;
}

static JsonNode *continue_lesson(const char *path, const char *folder, const BscScenario *scenario,
                                 JsonNode *step, GError **error) {
  g_autoptr(GBytes) bytes = bsc_file_read(path, BSC_SCENARIO_MAX_BYTES, error);
  g_autofree char *text = bytes ? bsc_text_decode(bytes, error) : NULL;
  g_autoptr(BscLesson) lesson = text ? bsc_lesson_parse(text, folder, error) : NULL;
  if (bytes && !lesson)
    g_prefix_error(error, "%s: ", path);
  if (!lesson)
    return NULL;
  const BscScenario *last = bsc_lesson_scenario(lesson, bsc_lesson_n_steps(lesson) - 1);
  bsc_json_set(step, "set", bsc_lesson_changes(last, scenario, folder), NULL);
  /* The step would inherit what the whole lesson hides. */
  if (bsc_value_is_set(bsc_lesson_root(lesson), "hide") &&
      !json_object_has_member(json_node_get_object(step), "hide"))
    bsc_json_set(step, "hide", bsc_json_list(), NULL);
  return bsc_json_parse(text, error);
}

size_t bsc_lesson_append(const char *path, const char *new_title, const BscScenario *scenario,
                         JsonNode *step, GError **error) {
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(JsonNode) document = new_title ? start_lesson(path, folder, new_title, scenario, error)
                                           : continue_lesson(path, folder, scenario, step, error);
  if (!document)
    return 0;
  JsonArray *steps = json_object_get_array_member(json_node_get_object(document), "steps");
  json_array_add_element(steps, bsc_json_copy(step));
  g_autofree char *text = bsc_json_print(document);
  g_autoptr(BscLesson) checked = NULL;
  if (strlen(text) > BSC_SCENARIO_MAX_BYTES)
    bsc_fail(error, _("The lesson would be too large to open; start a new one."));
  else
    checked = bsc_lesson_parse(text, folder, error);
  return checked && bsc_file_write(path, text, strlen(text), error) ? json_array_get_length(steps)
                                                                    : 0;
}
