#include "homework/key.h"

#include "base/error.h"
#include "base/file.h"
#include "homework/documents.h"
#include "homework/roster.h"
#include "scenario/scenario-file.h"
#include "settings/validate.h"

#include <string.h>

static const BscSetting name_item = {.kind = BSC_SETTING_TEXT};
static const BscSetting members[] = {
    {"homework", BSC_SETTING_INTEGER, .required = TRUE, .positive = TRUE},
    {"title", BSC_SETTING_TEXT, .required = TRUE},
    {"seed", BSC_SETTING_INTEGER, .least = 0, .most = BSC_MAX_SEED},
    {"students", BSC_SETTING_LIST, .most = BSC_MAX_STUDENTS, .members = &name_item},
    {0},
};
static const BscSetting key_setting = {.kind = BSC_SETTING_OBJECT, .members = members};

char *bsc_homework_stem(const char *student) {
  g_autofree char *plain = g_strdup(student ? student : "homework");
  /* Windows has no such names. Those of a class differ in more than their signs. */
  g_strdelimit(plain, "<>:\"|?*/\\", '_');
  if (g_str_has_suffix(plain, "."))
    plain[strlen(plain) - 1] = '_';
  return bsc_file_safe_name(plain);
}

size_t bsc_homework_key_n_records(const BscHomeworkKey *key) {
  return MAX(1, g_strv_length(key->students));
}

char *bsc_homework_key_record(const BscHomeworkKey *key, const char *kind, size_t record) {
  g_autofree char *stem = bsc_homework_stem(key->students[record]);
  return g_strconcat(kind, "/", stem, ".csv", NULL);
}

char *bsc_homework_key_find(const char *path) {
  if (!g_file_test(path, G_FILE_TEST_IS_DIR))
    return g_strdup(path);
  g_autofree char *below = g_build_filename(path, "key", BSC_KEY_FILE, NULL);
  return g_file_test(below, G_FILE_TEST_EXISTS) ? g_steal_pointer(&below)
                                                : g_build_filename(path, BSC_KEY_FILE, NULL);
}

static gboolean read_list(BscHomeworkKey *key, const char *path, GError **error) {
  g_autoptr(JsonNode) document = bsc_homework_read(path, error);
  const BscValue root = {&key_setting, document};
  JsonNode *version = bsc_value_at(root, "homework").node;
  if (!document)
    return FALSE;
  if (!version)
    return bsc_fail(error, _("is not the key of a homework, which is key/key.json in its folder"));
  if (JSON_NODE_HOLDS_VALUE(version) && json_node_get_double(version) > BSC_HOMEWORK_VERSION)
    return bsc_fail(error, _("is the key of a newer version of Bayescope"));
  if (!bsc_value_validate(root, error))
    return FALSE;
  key->title = g_strdup(bsc_value_text(root, "title"));
  g_free((gpointer)key->students);
  key->students = g_new0(char *, bsc_value_length(root, "students") + 1);
  for (size_t i = 0; i < bsc_value_length(root, "students"); i++)
    key->students[i] = g_strdup(bsc_value_text(root, BSC_KEY("students.%zu", i)));
  return TRUE;
}

/* Now, so that no student is blamed for it. */
static gboolean check_records(const BscHomeworkKey *key, GError **error) {
  for (size_t i = 0; i < 2 * bsc_homework_key_n_records(key); i++) {
    g_autofree char *name =
        bsc_homework_key_record(key, i % 2 ? BSC_KEY_TRUTH : BSC_KEY_RECORDS, i / 2);
    g_autofree char *path = g_build_filename(key->folder, name, NULL);
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
      return bsc_fail(error, _("the key has lost its file %s"), name);
  }
  return TRUE;
}

BscHomeworkKey *bsc_homework_key_open(const char *path, GError **error) {
  g_autoptr(BscHomeworkKey) key = g_new0(BscHomeworkKey, 1);
  g_autofree char *file = bsc_homework_key_find(path), *folder = g_path_get_dirname(file);
  g_autofree char *shown = g_filename_display_name(file);
  g_autofree char *solution = g_build_filename(folder, BSC_KEY_SOLUTION, NULL);
  key->file = bsc_file_absolute(file);
  key->folder = bsc_file_absolute(folder);
  key->students = g_new0(char *, 1);
  key->parameters = g_array_new(FALSE, FALSE, sizeof(size_t));
  if (!read_list(key, file, error) || !check_records(key, error)) {
    if (error && !g_str_has_prefix((*error)->message, shown))
      g_prefix_error(error, "%s: ", shown);
    return NULL;
  }
  key->solution = bsc_scenario_open(solution, error);
  if (!key->solution)
    return NULL;
  for (size_t i = 0; i < bsc_scenario_n_listed(key->solution, BSC_LIST_UNKNOWN); i++) {
    const size_t signal = bsc_scenario_listed(key->solution, BSC_LIST_UNKNOWN, i);
    if (bsc_scenario_model(key->solution)->signals[signal].role == BSC_ROLE_PARAMETER)
      g_array_append_val(key->parameters, signal);
  }
  return g_steal_pointer(&key);
}

void bsc_homework_key_free(BscHomeworkKey *key) {
  g_free(key->file);
  g_free(key->folder);
  g_free(key->title);
  g_strfreev(key->students);
  g_clear_pointer(&key->solution, bsc_scenario_unref);
  g_array_unref(key->parameters);
  g_free(key);
}
