/* The edits that the schema alone decides. */
#include "app/edits/edits-private.h"

#include "app/edits/simulated-noise.h"
#include "models/registry.h"
#include "settings/decode.h"
#include "settings/validate.h"

#include <string.h>

BscSensorUse bsc_sensor_use(const BscScenario *scenario, size_t signal) {
  if (bsc_scenario_lists(scenario, BSC_LIST_MEASURED, signal))
    return BSC_SENSOR_MEASURED;
  return bsc_scenario_lists(scenario, BSC_LIST_HELD_OUT, signal) ? BSC_SENSOR_HELD_OUT
                                                                 : BSC_SENSOR_OFF;
}

BscValue bsc_change_at(const BscChange *change, const char *path) {
  return bsc_value_at((BscValue){&bsc_scenario_setting, change->document}, path);
}

void bsc_change_put(const BscChange *change, JsonNode *value, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_autofree char *path = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  bsc_json_set(change->document, path, value, NULL);
}

void bsc_change_list(const BscChange *change, const char *list, const char *name, gboolean listed) {
  const BscValue names = bsc_change_at(change, list);
  size_t index = 0;
  while (index < bsc_value_length(names, "") &&
         !g_str_equal(bsc_value_text(bsc_value_item(names, index), ""), name))
    index++;
  bsc_change_put(change, listed ? bsc_json_text(name) : NULL, "%s.%zu", list, index);
}

void bsc_change_append(const BscChange *change, const char *list, JsonNode *item) {
  if (!bsc_change_at(change, list).node)
    bsc_change_put(change, bsc_json_list(), "%s", list);
  bsc_change_put(change, item, "%s.%zu", list, bsc_value_length(bsc_change_at(change, list), ""));
}

gboolean bsc_change_signal(const BscChange *change, size_t *signal, GError **error) {
  *signal = bsc_model_find(bsc_scenario_model(change->before), change->target);
  return *signal != BSC_NONE || bsc_fail(error, _("the model has no signal “%s”"), change->target);
}

char *bsc_path_parent(const char *path) {
  const char *dot = strrchr(path, '.');
  return g_strndup(path, dot ? (size_t)(dot - path) : 0);
}

/* Text that is the user's own, even where it happens to spell a signal's name. */
static gboolean is_free_text(const BscSetting *setting) {
  static const char *const keys[] = {"model", "title",     "description", "name",
                                     "file",  "column",    "encoding",    "time_column",
                                     "sheet", "sd_column", NULL};
  return setting->key && g_strv_contains(keys, setting->key);
}

static gboolean rename_within(BscValue value, GHashTable *names);

static void rename_map(BscValue map, GHashTable *names) {
  g_autoptr(JsonObject) renamed = json_object_new();
  g_autoptr(GList) keys = bsc_value_keys(map, "");
  for (const GList *key = keys; key; key = key->next) {
    const BscValue member = bsc_value_member(map, key->data);
    const char *name = g_hash_table_lookup(names, key->data);
    if ((!name || *name) && rename_within(member, names))
      json_object_set_member(renamed, name ? name : key->data, json_node_ref(member.node));
  }
  json_node_set_object(map.node, renamed);
}

/* Returns whether the value stays. */
static gboolean rename_within(BscValue value, GHashTable *names) {
  if (!value.setting || is_free_text(value.setting))
    return TRUE;
  if (value.setting->kind == BSC_SETTING_TEXT) {
    const char *name = g_hash_table_lookup(names, json_node_get_string(value.node));
    if (name)
      json_node_set_string(value.node, name);
    return !name || *name;
  }
  if (value.setting->kind == BSC_SETTING_MAP)
    rename_map(value, names);
  if (value.setting->kind == BSC_SETTING_LIST)
    for (size_t i = bsc_value_length(value, ""); i-- > 0;)
      if (!rename_within(bsc_value_item(value, i), names))
        json_array_remove_element(json_node_get_array(value.node), (guint)i);
  if (value.setting->kind != BSC_SETTING_OBJECT)
    return TRUE;
  g_autoptr(GList) keys = bsc_value_keys(value, "");
  for (const GList *key = keys; key; key = key->next) {
    const BscValue member = bsc_value_member(value, key->data);
    if (rename_within(member, names))
      continue;
    if (member.setting->required)
      return FALSE;
    json_object_remove_member(json_node_get_object(value.node), member.setting->key);
  }
  return TRUE;
}

void bsc_change_rename(const BscChange *change, GHashTable *names) {
  static const char *const prefixes[] = {"", "true_", "Q.", "R."};
  g_autoptr(GHashTable) all = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr(GList) olds = g_hash_table_get_keys(names);
  for (const GList *old = olds; old; old = old->next) {
    const char *name = g_hash_table_lookup(names, old->data);
    for (size_t i = 0; i < G_N_ELEMENTS(prefixes); i++)
      g_hash_table_insert(all, g_strconcat(prefixes[i], old->data, NULL),
                          g_strconcat(*name ? prefixes[i] : "", name, NULL));
  }
  rename_within(bsc_change_at(change, ""), all);
}

void bsc_change_pin_column(const BscChange *change, size_t signal) {
  const BscScenario *before = change->before;
  const char *name = bsc_scenario_model(before)->signals[signal].name;
  const BscValue column = bsc_value_member(bsc_change_at(change, "data.columns"), name);
  const gboolean is_read = bsc_sensor_use(before, signal) != BSC_SENSOR_OFF ||
                           (bsc_scenario_lists(before, BSC_LIST_INPUTS, signal) &&
                            !bsc_scenario_lists(before, BSC_LIST_UNKNOWN, signal));
  if (is_read && bsc_change_at(change, "data.file").node && !bsc_value_is_set(column, "column"))
    bsc_change_put(change, bsc_json_text(name), "data.columns.%s.column", name);
}

BscModel *bsc_change_model(const BscChange *change) {
  const BscValue settings = bsc_change_at(change, "model"),
                 sensors = bsc_change_at(change, "sensors");
  if (!bsc_value_validate(settings, NULL) || (sensors.node && !bsc_value_validate(sensors, NULL)))
    return NULL;
  const BscSetting members[] = {*settings.setting, *sensors.setting, {0}};
  const BscSetting both = {.kind = BSC_SETTING_OBJECT, .members = members};
  g_autoptr(BscDecoding) decoding = bsc_decoding_new();
  BscScenarioOptions options = {0};
  bsc_decode(decoding, (BscValue){&both, change->document}, &options);
  options.model.folder = bsc_scenario_folder(change->before);
  options.model.storage = bsc_decoding_storage(decoding);
  options.model.stop = &bsc_stop_at_once;
  BscModel *model = bsc_model_new(&options.model, NULL);
  if (model)
    bsc_model_add_biases(model, &options.sensors);
  return model;
}

static size_t count_own_signals(const BscModel *model) {
  size_t count = model->n_signals;
  while (model->signals[count - 1].bias_of)
    count--;
  return count;
}

/* A typed signal with a new name in its old place is the same signal, and so is its bias. */
static void follow_new_names(const BscChange *change, const BscModel *old) {
  g_autoptr(BscModel) model = bsc_change_model(change);
  if (!model || count_own_signals(model) != count_own_signals(old))
    return;
  g_autoptr(GHashTable) names = g_hash_table_new(g_str_hash, g_str_equal);
  for (size_t i = 0; i < count_own_signals(old); i++) {
    const BscSignal *was = &old->signals[i], *is = &model->signals[i];
    if (was->number > 0 || is->number > 0 || was->role != is->role ||
        bsc_model_find(model, was->name) < count_own_signals(model) ||
        bsc_model_find(old, is->name) != BSC_NONE)
      continue;
    bsc_change_pin_column(change, i);
    g_hash_table_insert(names, (gpointer)was->name, (gpointer)is->name);
  }
  if (g_hash_table_size(names) == 0)
    return;
  bsc_change_rename(change, names);
  g_hash_table_remove_all(names);
  g_autoptr(BscModel) renamed = bsc_change_model(change);
  for (size_t i = 0; i < count_own_signals(old); i++) {
    const size_t was = bsc_model_find_bias(old, i), is = bsc_model_find_bias(renamed, i);
    if (was != BSC_NONE && is != BSC_NONE)
      g_hash_table_insert(names, (gpointer)old->signals[was].name,
                          (gpointer)renamed->signals[is].name);
  }
  bsc_change_rename(change, names);
}

void bsc_edit_follow_signals(const BscChange *change) {
  const BscModel *old = bsc_scenario_model(change->before);
  if (g_str_has_suffix(change->target, ".name") || g_str_has_suffix(change->target, ".equation"))
    follow_new_names(change, old);
  g_autoptr(BscModel) model = bsc_change_model(change);
  if (!model)
    return;
  g_autoptr(GHashTable) lost = g_hash_table_new(g_str_hash, g_str_equal);
  for (size_t i = 0; i < old->n_signals; i++) {
    g_hash_table_insert(lost, (gpointer)old->signals[i].name, (gpointer) "");
    g_hash_table_insert(lost, (gpointer)old->signals[i].family, (gpointer) "");
  }
  for (size_t i = 0; i < model->n_signals; i++) {
    g_hash_table_remove(lost, model->signals[i].name);
    g_hash_table_remove(lost, model->signals[i].family);
  }
  if (g_hash_table_size(lost) > 0)
    bsc_change_rename(change, lost);
}

/* A path leads into an object only once that is spelled out. */
static void spell_out(const BscChange *change, const char *path) {
  for (const char *dot = strchr(path, '.'); dot; dot = strchr(dot + 1, '.')) {
    g_autofree char *parent = g_strndup(path, (size_t)(dot - path));
    const BscValue owner = bsc_change_at(change, parent);
    if (!bsc_value_shorthand(owner))
      continue;
    JsonNode *object = bsc_json_object();
    bsc_json_set(object, bsc_value_shorthand(owner), bsc_json_copy(owner.node), NULL);
    bsc_change_put(change, object, "%s", parent);
  }
}

gboolean bsc_edit_apply(BscEdit *edit, const BscChange *change, GError **error) {
  spell_out(change, change->target);
  if (!edit(change, error))
    return FALSE;
  if (g_str_has_prefix(change->target, "model.") || g_str_has_prefix(change->target, "sensors."))
    bsc_edit_follow_signals(change);
  if (g_str_has_prefix(change->target, "model."))
    bsc_simulated_noise_follow(change->document, change->before);
  return TRUE;
}

static JsonNode *first_value(const BscSetting *setting);

/* There is no guessing a file, so its absence keeps the object a draft. */
static void add_required(BscValue object) {
  for (const BscSetting *member = object.setting->members; member->key; member++)
    if (member->required && !g_str_equal(member->key, "file") &&
        bsc_value_member(object, member->key).setting == member &&
        !bsc_value_member(object, member->key).node)
      json_object_set_member(json_node_get_object(object.node), member->key, first_value(member));
}

static JsonNode *first_value(const BscSetting *setting) {
  JsonNode *node = NULL;
  double number = setting->positive && setting->fallback <= 0 ? 1 : setting->fallback;
  switch (setting->kind) {
  case BSC_SETTING_NUMBER:
  case BSC_SETTING_INTEGER:
    if (setting->most > setting->least)
      number = CLAMP(number, setting->least, setting->most);
    return bsc_json_number(number);
  case BSC_SETTING_BOOLEAN:
    return bsc_json_boolean(number != 0);
  case BSC_SETTING_TEXT:
  case BSC_SETTING_CHOICE:
    return bsc_json_text(setting->choices ? setting->choices[0].id : "");
  case BSC_SETTING_LIST:
    node = bsc_json_list();
    for (size_t i = 0; (double)i < setting->least; i++)
      json_array_add_element(json_node_get_array(node), first_value(setting->members));
    return node;
  default:
    if (setting->positional) {
      node = bsc_json_list();
      for (const BscSetting *member = setting->members; member->key; member++)
        json_array_add_element(json_node_get_array(node), first_value(member));
      return node;
    }
    node = bsc_json_object();
    if (setting->kind == BSC_SETTING_OBJECT)
      add_required((BscValue){setting, node});
    return node;
  }
}

static void fit_to_type(BscValue object) {
  for (const BscSetting *member = object.setting->members; member->key; member++)
    if (!bsc_value_member(object, member->key).setting)
      json_object_remove_member(json_node_get_object(object.node), member->key);
  add_required(object);
}

gboolean bsc_edit_set(const BscChange *change, GError **error) {
  g_autofree char *parent = bsc_path_parent(change->target);
  spell_out(change, change->target);
  const BscSetting *setting = bsc_change_at(change, change->target).setting;
  if (!change->value && setting && setting->required)
    return bsc_fail_at(error, change->target, _("needs a value"));
  if (!bsc_json_set(change->document, change->target,
                    change->value ? bsc_json_copy(change->value) : NULL, error))
    return FALSE;
  const BscValue object = bsc_change_at(change, parent);
  if (g_str_has_suffix(change->target, ".type") && object.setting->kind == BSC_SETTING_OBJECT)
    fit_to_type(object);
  return TRUE;
}

gboolean bsc_edit_remove(const BscChange *change, GError **error) {
  return bsc_json_set(change->document, change->target, NULL, error);
}

static gboolean is_valid(const BscChange *change) {
  g_autoptr(BscScenario) scenario =
      bsc_scenario_new(bsc_json_copy(change->document), bsc_scenario_folder(change->before), NULL);
  return scenario != NULL;
}

/* A required text outside the model is mostly a signal's name: tries the first of each list. */
static void guess_signal(const BscChange *change, JsonNode *text) {
  static const char *const lists[] = {"inputs.0", "measured.0", "unknown.0", "held_out.0"};
  const BscModel *model = bsc_scenario_model(change->before);
  g_autoptr(GPtrArray) names = g_ptr_array_new();
  for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
    if (bsc_value_is_set(bsc_scenario_root(change->before), lists[i]))
      g_ptr_array_add(names, (gpointer)bsc_value_text(bsc_scenario_root(change->before), lists[i]));
  for (size_t i = 0; i < model->n_signals; i++)
    if (i == 0 || model->signals[i].role != model->signals[i - 1].role)
      g_ptr_array_add(names, (gpointer)model->signals[i].name);
  for (guint i = 0; i < names->len; i++) {
    json_node_set_string(text, names->pdata[i]);
    if (is_valid(change))
      return;
  }
  json_node_set_string(text, "");
}

gboolean bsc_edit_add_item(const BscChange *change, G_GNUC_UNUSED GError **error) {
  const BscValue list = bsc_change_at(change, change->target);
  const BscValue item = {list.setting->members, first_value(list.setting->members)};
  bsc_change_put(change, item.node, "%s.%zu", change->target, bsc_value_length(list, ""));
  if (g_str_has_prefix(change->target, "model."))
    return TRUE;
  g_autoptr(GList) keys = bsc_value_keys(item, "");
  for (const GList *key = keys; key; key = key->next) {
    const BscValue member = bsc_value_member(item, key->data);
    if (member.setting->kind == BSC_SETTING_TEXT && !is_free_text(member.setting))
      guess_signal(change, member.node);
  }
  return TRUE;
}

static double shared_value(const BscScenario *scenario, const char *map, size_t signal) {
  for (BscNoise noise = 0; noise < BSC_N_NOISES; noise++)
    if (g_str_equal(map, bsc_noise_keys[noise]))
      return bsc_scenario_variance(scenario, BSC_NONE, noise, signal);
  return bsc_scenario_mean(scenario, BSC_NONE, signal);
}

/* A signal's new entry starts from the value that was in force, so that adding it changes nothing.
 */
static JsonNode *first_entry(const BscChange *change, const BscSetting *setting, const char *key) {
  const BscModel *model = bsc_scenario_model(change->before);
  const char *map = bsc_change_at(change, change->target).setting->key;
  const gboolean of_truth = g_str_has_prefix(change->target, "data.") && !g_str_equal(map, "R");
  for (size_t i = 0; setting->kind == BSC_SETTING_NUMBER && i < model->n_signals; i++) {
    const BscSignal *signal = &model->signals[i];
    if (!g_str_equal(signal->name, key) && !g_str_equal(signal->family, key))
      continue;
    const BscValue given = bsc_signal_entry(bsc_change_at(change, change->target), signal);
    const double value = given.node ? bsc_value_number(given, "")
                         : of_truth ? signal->value
                                    : shared_value(change->before, map, i);
    if (value != 0)
      return bsc_json_number(value);
  }
  return first_value(setting);
}

gboolean bsc_edit_add_key(const BscChange *change, GError **error) {
  const char *key = change->value ? json_node_get_string(change->value) : "";
  const BscValue entry = bsc_value_member(bsc_change_at(change, change->target), key);
  if (!*key || strchr(key, '.'))
    return bsc_fail(error, _("a name must not be empty or hold a dot"));
  if (!entry.node)
    bsc_change_put(change, first_entry(change, entry.setting, key), "%s.%s", change->target, key);
  return TRUE;
}

JsonNode *bsc_json_rounded(double value) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  return bsc_json_number(g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.1e", value), NULL));
}
