#include "dataset/import-scenario.h"

#include "base/error.h"
#include "base/number.h"
#include "scenario/data-settings.h"
#include "scenario/examples.h"
#include "settings/json.h"

typedef struct {
  const BscImport *import;
  const BscJoining *joining;
  JsonNode *document;
} Writer;

/* The JSON of a single value in typed options; NULL for a default, a list or an object. */
static JsonNode *encode_value(const BscSetting *setting, gconstpointer options) {
  gconstpointer field = (const char *)options + setting->field.offset;
  const char *const *text = field;
  const double *number = field;
  const size_t *size = field;
  const int *index = field;
  switch (setting->kind) {
  case BSC_SETTING_TEXT:
    return *text ? bsc_json_text(*text) : NULL;
  case BSC_SETTING_NUMBER:
    return *number != setting->fallback ? bsc_json_number(*number) : NULL;
  case BSC_SETTING_INTEGER:
    return (double)*size != setting->fallback ? bsc_json_number((double)*size) : NULL;
  case BSC_SETTING_BOOLEAN:
    return *index ? bsc_json_boolean(TRUE) : NULL;
  case BSC_SETTING_CHOICE:
    return *index ? bsc_json_text(setting->choices[*index].id) : NULL;
  default:
    return NULL;
  }
}

static JsonNode *encode(const BscSetting *members, gconstpointer options) {
  JsonNode *object = bsc_json_object();
  for (const BscSetting *member = members; member->key; member++)
    bsc_json_set(object, member->key, encode_value(member, options), NULL);
  return object;
}

static void put(const Writer *self, const char *prefix, const char *key, JsonNode *value) {
  g_autofree char *path = g_strconcat(prefix, ".", key, NULL);
  bsc_json_set(self->document, path, value, NULL);
}

static void append(const Writer *self, const char *list, const char *name) {
  JsonObject *root = json_node_get_object(self->document);
  if (!json_object_has_member(root, list))
    json_object_set_member(root, list, bsc_json_list());
  json_array_add_string_element(json_object_get_array_member(root, list), name);
}

static gboolean write_noise(const Writer *self, size_t signal, gboolean held_out,
                            BscNoiseProposal noise, GError **error) {
  const BscScenario *scenario = self->import->scenario;
  const char *name = bsc_scenario_model(scenario)->signals[signal].name;
  if (!self->import->propose_noise &&
      (held_out || bsc_scenario_variance(scenario, BSC_NONE, BSC_NOISE_R, signal) > 0))
    return TRUE;
  if (noise.source == BSC_PROPOSED_NONE)
    return held_out ||
           bsc_fail(error, _("%s does not vary, so its noise cannot be proposed"), name);
  put(self, "R", name, bsc_json_number(bsc_round_to_digits(noise.variance, 3)));
  for (size_t i = 0; self->import->propose_noise && i < bsc_scenario_n_filters(scenario); i++) {
    g_autofree char *own = g_strdup_printf("filters.%zu.R", i);
    if (bsc_value_member(bsc_value_at(bsc_scenario_filter_value(scenario, i), "R"), name).node)
      put(self, own, name, NULL);
  }
  return TRUE;
}

static gboolean write_channel(const Writer *self, const BscDataChannel *channel,
                              BscNoiseProposal noise, GError **error) {
  const gboolean is_input = channel->role != BSC_CHANNEL_SENSOR;
  const gboolean held_out = bsc_import_find_plan(self->import, channel->signal)->held_out;
  put(self, "data.columns", channel->name, encode(bsc_column_settings, &channel->options));
  append(self, is_input ? "inputs" : held_out ? "held_out" : "measured", channel->name);
  return is_input || write_noise(self, channel->signal, held_out, noise, error);
}

/* An unknown input acts with no column. Truth is not the dialog's to map, so it stays. */
static void keep_the_rest(const Writer *self) {
  const BscScenario *scenario = self->import->scenario;
  const BscValue root = {&bsc_scenario_setting, self->document};
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++) {
    const BscSignal *signal =
        &bsc_scenario_model(scenario)->signals[bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i)];
    if (signal->role == BSC_ROLE_INPUT && !bsc_value_contains(root, "inputs", signal->name))
      append(self, "inputs", signal->name);
  }
  const BscDataOptions *data = &bsc_scenario_options(scenario)->data;
  for (size_t i = 0; self->import->revises && i < data->columns.keys.count; i++) {
    const char *name = data->columns.keys.names[i];
    const BscColumnOptions *mapping = &data->columns.items[i];
    if (g_str_has_prefix(name, "true_") &&
        (mapping->file || bsc_record_find(bsc_joining_main(self->joining)->record,
                                          mapping->column ? mapping->column : name)))
      put(self, "data.columns", name, encode(bsc_column_settings, mapping));
  }
}

/* A structure has only the loads that it was given, so one with no column is there all the same. */
static void make_loads_unknown(const Writer *self) {
  const BscScenario *scenario = self->import->scenario;
  const BscValue root = {&bsc_scenario_setting, self->document};
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_INPUTS); i++) {
    const char *name = bsc_scenario_model(scenario)
                           ->signals[bsc_scenario_listed(scenario, BSC_LIST_INPUTS, i)]
                           .name;
    if (bsc_value_contains(root, "inputs", name))
      continue;
    append(self, "inputs", name);
    append(self, "unknown", name);
    put(self, "P0", name, bsc_json_number(1));
    put(self, "Q", name, bsc_json_number(.01));
  }
}

static gboolean is_title_of_example(const char *title) {
  for (const char *const *name = bsc_example_names; title && *name; name++) {
    g_autoptr(GBytes) bytes = bsc_example_read(*name);
    g_autoptr(JsonNode) example = bsc_json_parse(g_bytes_get_data(bytes, NULL), NULL);
    if (g_str_equal(bsc_value_text((BscValue){&bsc_scenario_setting, example}, "title"), title))
      return TRUE;
  }
  return FALSE;
}

/* What was said of another record is not true of this one. */
static void forget_earlier_record(const Writer *self) {
  bsc_json_set(self->document, "validation", NULL, NULL);
  if (!is_title_of_example(bsc_scenario_options(self->import->scenario)->title))
    return;
  bsc_json_set(self->document, "title", NULL, NULL);
  bsc_json_set(self->document, "description", NULL, NULL);
}

static gboolean write_document(const Writer *self, const BscNoiseProposal *noise, GError **error) {
  static const char *const lists[] = {"inputs", "measured", "held_out"};
  const BscJoining *joining = self->joining;
  for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
    if (bsc_value_is_set(bsc_scenario_root(self->import->scenario), lists[i]))
      bsc_json_set(self->document, lists[i], bsc_json_list(), NULL);
  BscDataOptions data = {joining->options};
  data.record.file = bsc_import_main_file(self->import)->path;
  bsc_json_set(self->document, "data", encode(bsc_data_settings, &data), NULL);
  if (joining->crop.end > 0) {
    put(self, "data", "rows", bsc_json_list());
    put(self, "data.rows", "0", bsc_json_number((double)joining->crop.first));
    put(self, "data.rows", "1", bsc_json_number((double)joining->crop.end));
  }
  for (guint i = 0; i < joining->channels->len; i++)
    if (!write_channel(self, joining->channels->pdata[i], noise[i], error))
      return FALSE;
  keep_the_rest(self);
  if (bsc_scenario_options(self->import->scenario)->model.type == BSC_MODEL_STRUCTURE)
    make_loads_unknown(self);
  if (!self->import->revises)
    forget_earlier_record(self);
  return TRUE;
}

BscScenario *bsc_import_write_scenario(const BscImport *import, const BscJoining *joining,
                                       const BscNoiseProposal *noise, GError **error) {
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(import->scenario);
  return write_document(&(Writer){import, joining, document}, noise, error)
             ? bsc_scenario_new(g_steal_pointer(&document), bsc_scenario_folder(import->scenario),
                                error)
             : NULL;
}
