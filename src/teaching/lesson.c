#include "teaching/lesson-private.h"

#include "base/error.h"
#include "base/file.h"
#include "base/text.h"
#include "lessons-resource.h"
#include "scenario/examples.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"
#include "settings/validate.h"

#include <string.h>

#define BUILTIN_PREFIX "lesson:"

const char *const bsc_lesson_names[] = {
    "cubic-spring", "bayes-rule",      "predict-correct",
    "unscented",    "degeneracy",      "impoverishment",
    "proposals",    "two-peaks",       "mixtures",
    "parameters",   "identifiability", "unknown-force",
    "dual-filter",  "damage",          "held-out",
    "placement",    "virtual-sensing", NULL,
};

struct BscLesson {
  JsonNode *document;
  GPtrArray *scenarios, *openings; /* by step */
  const char *const *name;         /* its place among the built-in ones, or NULL */
};

/* A copy in which each place that may hold any JSON holds that JSON's text instead. */
static JsonNode *quote_free_values(JsonNode *node, const char *key, gboolean is_free) {
  static const char *const holders[] = {"set", "with", "solution", "values", NULL};
  if (is_free || g_str_equal(key, "scenario")) {
    g_autofree char *text = bsc_json_print(node);
    return bsc_json_text(text);
  }
  const gboolean is_holder = g_strv_contains(holders, key);
  if (JSON_NODE_HOLDS_ARRAY(node)) {
    JsonNode *copy = bsc_json_list();
    g_autoptr(GList) items = json_array_get_elements(json_node_get_array(node));
    for (const GList *item = items; item; item = item->next)
      json_array_add_element(json_node_get_array(copy),
                             quote_free_values(item->data, "", is_holder));
    return copy;
  }
  if (!JSON_NODE_HOLDS_OBJECT(node))
    return bsc_json_copy(node);
  JsonNode *copy = bsc_json_object();
  g_autoptr(GList) keys = json_object_get_members(json_node_get_object(node));
  for (const GList *name = keys; name; name = name->next) {
    JsonNode *member = json_object_get_member(json_node_get_object(node), name->data);
    json_object_set_member(json_node_get_object(copy), name->data,
                           quote_free_values(member, name->data, is_holder));
  }
  return copy;
}

static BscScenario *read_example(const char *name, GError **error) {
  g_autoptr(GBytes) bytes = bsc_example_read(name);
  if (bytes)
    return bsc_scenario_parse(g_bytes_get_data(bytes, NULL), NULL, error);
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (const char *const *example = bsc_example_names; *example; example++)
    g_ptr_array_add(known, (gpointer)*example);
  bsc_fail_unknown(error, "scenario", _("is not a built-in example"), name, known);
  return NULL;
}

static BscScenario *read_scenario(const BscLesson *lesson, const char *folder, GError **error) {
  const BscValue root = bsc_lesson_root(lesson);
  g_autoptr(JsonNode) node = bsc_lesson_unquote(bsc_value_at(root, "scenario"));
  const gboolean named =
      node && JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == G_TYPE_STRING;
  if (named) {
    g_autoptr(BscScenario) example = read_example(json_node_get_string(node), error);
    if (!example)
      return NULL;
    json_node_unref(node);
    node = bsc_scenario_copy_document(example);
  }
  if (!node || !JSON_NODE_HOLDS_OBJECT(node)) {
    bsc_fail_at(error, "scenario", _("must be an example’s name, or a scenario in { }"));
    return NULL;
  }
  bsc_json_set(node, "title", bsc_json_text(bsc_lesson_text(lesson, root, "title")), NULL);
  bsc_json_set(node, "description", NULL, NULL);
  BscScenario *scenario = bsc_scenario_new(g_steal_pointer(&node), folder, error);
  if (!scenario)
    bsc_error_blame(error, "scenario");
  return scenario;
}

static gboolean read_steps(BscLesson *lesson, const char *folder, GError **error) {
  g_autoptr(BscScenario) first = read_scenario(lesson, folder, error);
  BscScenario *scenario = first;
  for (size_t i = 0; scenario && i < bsc_lesson_n_steps(lesson); i++) {
    const BscValue step = bsc_lesson_step(lesson, i);
    scenario = bsc_value_is_set(step, "set")
                   ? bsc_lesson_apply(scenario, bsc_value_at(step, "set"), error)
                   : bsc_scenario_ref(scenario);
    if (!scenario)
      return bsc_error_blame(error, BSC_KEY("steps.%zu.set", i));
    g_ptr_array_add(lesson->scenarios, scenario);
    if (!bsc_lesson_validate_step(step, scenario, error))
      return bsc_error_nest(error, BSC_KEY("steps.%zu", i));
    const BscValue before = bsc_value_at(step, "question.before.with");
    g_ptr_array_add(lesson->openings, before.node ? bsc_lesson_apply(scenario, before, NULL)
                                                  : bsc_scenario_ref(scenario));
  }
  return scenario != NULL;
}

/* First of all, as a newer file's unknown keys are not its fault. */
static gboolean check_version(BscValue root, GError **error) {
  JsonNode *version = bsc_value_at(root, "lesson").node;
  if (!version)
    return bsc_fail_at(error, "lesson", _("is missing; a lesson starts with \"lesson\": 1"));
  if (JSON_NODE_HOLDS_VALUE(version) && json_node_get_double(version) > BSC_LESSON_VERSION)
    return bsc_fail_at(error, "lesson",
                       _("this is a version %g lesson, and Bayescope %s reads up to version %d"),
                       json_node_get_double(version), BSC_VERSION, BSC_LESSON_VERSION);
  return TRUE;
}

static BscLesson *parse(const char *text, const char *folder, const char *const *name,
                        GError **error) {
  g_autoptr(BscLesson) lesson = g_atomic_rc_box_new0(BscLesson);
  lesson->scenarios = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_scenario_unref);
  lesson->openings = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_scenario_unref);
  lesson->name = name;
  g_autoptr(JsonNode) document = bsc_json_parse(text, error);
  if (!document)
    return NULL;
  lesson->document = quote_free_values(document, "", FALSE);
  const BscValue root = bsc_lesson_root(lesson);
  return check_version(root, error) && bsc_value_validate(root, error) &&
                 read_steps(lesson, folder, error)
             ? g_steal_pointer(&lesson)
             : NULL;
}

BscLesson *bsc_lesson_parse(const char *text, const char *folder, GError **error) {
  return parse(text, folder, NULL, error);
}

/* A resource's data is static, and ends with a NUL. */
static const char *builtin_text(const char *name) {
  g_autofree char *path = g_strconcat("/org/bayescope/lessons/", name, ".json", NULL);
  g_autoptr(GBytes) bytes =
      g_resource_lookup_data(bsc_lessons_get_resource(), path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
  return g_bytes_get_data(bytes, NULL);
}

static BscLesson *open_builtin(const char *name, GError **error) {
  for (const char *const *known = bsc_lesson_names; *known; known++)
    if (g_str_equal(*known, name))
      return parse(builtin_text(name), NULL, known, error);
  g_autofree char *names = g_strjoinv(", ", (char **)bsc_lesson_names);
  bsc_fail(error, _("no such built-in lesson; the lessons are %s"), names);
  return NULL;
}

BscLesson *bsc_lesson_builtin(const char *name) {
  return open_builtin(name, NULL);
}

char *bsc_lesson_builtin_title(const char *name) {
  g_autoptr(JsonNode) document = bsc_json_parse(builtin_text(name), NULL);
  return g_strdup(_(bsc_value_text((BscValue){&bsc_lesson_setting, document}, "title")));
}

static gboolean names_builtin(const char *name) {
  return g_str_has_prefix(name, BUILTIN_PREFIX) && !g_file_test(name, G_FILE_TEST_EXISTS);
}

static char *read_text(const char *path, GError **error) {
  g_autoptr(GBytes) bytes = bsc_file_read(path, BSC_SCENARIO_MAX_BYTES, error);
  char *text = bytes ? bsc_text_decode(bytes, error) : NULL;
  if (bytes && !text)
    g_prefix_error(error, "%s: ", path);
  return text;
}

BscLesson *bsc_lesson_open(const char *name, GError **error) {
  const gboolean builtin = names_builtin(name);
  g_autofree char *text = builtin ? NULL : read_text(name, error);
  if (!builtin && !text)
    return NULL;
  g_autofree char *folder = g_path_get_dirname(name);
  BscLesson *lesson = builtin ? open_builtin(name + strlen(BUILTIN_PREFIX), error)
                              : bsc_lesson_parse(text, folder, error);
  if (!lesson)
    g_prefix_error(error, "%s: ", name);
  return lesson;
}

gboolean bsc_lesson_is_meant(const char *name) {
  /* A pipe could be read only once. */
  if (!g_file_test(name, G_FILE_TEST_IS_REGULAR))
    return names_builtin(name);
  g_autofree char *text = read_text(name, NULL);
  g_autoptr(JsonNode) document = text ? bsc_json_parse(text, NULL) : NULL;
  const BscValue root = {&bsc_lesson_setting, document};
  return bsc_value_is_set(root, "lesson") || bsc_value_is_set(root, "steps");
}

BscLesson *bsc_lesson_ref(BscLesson *lesson) {
  return g_atomic_rc_box_acquire(lesson);
}

static void clear(gpointer data) {
  BscLesson *lesson = data;
  g_clear_pointer(&lesson->document, json_node_unref);
  g_ptr_array_unref(lesson->scenarios);
  g_ptr_array_unref(lesson->openings);
}

void bsc_lesson_unref(BscLesson *lesson) {
  g_atomic_rc_box_release_full(lesson, clear);
}

BscValue bsc_lesson_root(const BscLesson *lesson) {
  return (BscValue){&bsc_lesson_setting, lesson->document};
}

size_t bsc_lesson_n_steps(const BscLesson *lesson) {
  return bsc_value_length(bsc_lesson_root(lesson), "steps");
}

BscValue bsc_lesson_step(const BscLesson *lesson, size_t step) {
  return bsc_value_item(bsc_value_at(bsc_lesson_root(lesson), "steps"), step);
}

const char *bsc_lesson_sequel(const BscLesson *lesson) {
  return lesson->name ? lesson->name[1] : NULL;
}

const char *bsc_lesson_text(const BscLesson *lesson, BscValue value, const char *path) {
  const char *text = bsc_value_text(value, path);
  return text && *text && lesson->name ? _(text) : text;
}

BscScenario *bsc_lesson_scenario(const BscLesson *lesson, size_t step) {
  return lesson->scenarios->pdata[step];
}

BscScenario *bsc_lesson_opening(const BscLesson *lesson, size_t step) {
  return lesson->openings->pdata[step];
}

BscValue bsc_lesson_screen(const BscLesson *lesson, size_t step, gboolean asking, const char *key) {
  const BscValue own = bsc_value_at(bsc_lesson_step(lesson, step), key);
  const BscValue before =
      bsc_value_at(bsc_value_at(bsc_lesson_step(lesson, step), "question.before"), key);
  const BscValue general = bsc_value_at(bsc_lesson_root(lesson), key);
  /* A step's own moment is that of its answer. */
  const gboolean is_moment = g_str_equal(key, "pause_at") || g_str_equal(key, "stage");
  if (asking && (before.node || is_moment))
    return before;
  return own.node || !general.node ? own : general;
}
