#include "analysis/validation-record.h"

#include "base/error.h"
#include "base/file.h"
#include "base/text.h"
#include "settings/json.h"

#include <string.h>

enum { FEWEST_ROWS = 20 };

static JsonNode *new_rows(BscStretch rows) {
  if (rows.end == 0)
    return NULL;
  JsonNode *list = bsc_json_list();
  json_array_add_element(json_node_get_array(list), bsc_json_number((double)rows.first));
  json_array_add_element(json_node_get_array(list), bsc_json_number((double)rows.end));
  return list;
}

/* The longer of what is left after and before the filters' rows, or else those rows themselves. */
static BscStretch rows_left(const BscDataset *fitted) {
  const BscJoining *joining = &fitted->joining;
  const BscStretch used = joining->kept, all = joining->covered;
  const size_t before = used.first - all.first, after = all.end - used.end;
  if (MAX(after, before) < FEWEST_ROWS * joining->options.decimate)
    return used;
  return after >= before ? (BscStretch){used.end, all.end} : (BscStretch){all.first, used.first};
}

static gboolean put_files(const BscScenario *scenario, JsonNode *document, GError **error) {
  const BscScenarioOptions *options = bsc_scenario_options(scenario);
  const BscValidationOptions *validation = &options->validation;
  bsc_json_set(document, "data.simulate", NULL, NULL);
  bsc_json_set(document, "data.file", bsc_json_text(validation->file), NULL);
  for (size_t i = 0; i < options->data.columns.keys.count; i++) {
    const char *name = options->data.columns.keys.names[i];
    const size_t own = bsc_keys_find(&validation->columns.keys, name);
    const char *file = options->data.columns.items[i].file;
    if (g_str_has_prefix(name, "true_"))
      bsc_json_set(document, BSC_KEY("data.columns.%s", name), NULL, NULL);
    else if (file && own != BSC_NONE)
      bsc_json_set(document, BSC_KEY("data.columns.%s.file", name),
                   bsc_json_text(validation->columns.items[own].file), NULL);
    else if (file && g_strcmp0(file, options->data.record.file) == 0)
      bsc_json_set(document, BSC_KEY("data.columns.%s.file", name), NULL, NULL);
    else if (file)
      return bsc_fail_at(error, BSC_KEY("validation.columns.%s.file", name),
                         _("is needed, as this signal has a file of its own"));
  }
  return TRUE;
}

BscScenario *bsc_validation_scenario(const BscScenario *scenario, const BscDataset *fitted,
                                     GError **error) {
  const BscScenarioOptions *options = bsc_scenario_options(scenario);
  const BscValidationOptions *validation = &options->validation;
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  BscStretch rows = {0};
  if (validation->file) {
    if (!put_files(scenario, document, error))
      return NULL;
  } else if (options->data.simulated) {
    const BscSimulationOptions *simulate = &options->data.simulate;
    const double own = (double)(simulate->has_seed ? simulate->seed : options->seed);
    const double next = own < BSC_MAX_SEED ? own + 1 : 0;
    bsc_json_set(document, "data.simulate.seed",
                 bsc_json_number(validation->has_seed ? (double)validation->seed : next), NULL);
  } else {
    rows = rows_left(fitted);
  }
  if (validation->rows.count == 2)
    rows = (BscStretch){validation->rows.items[0], validation->rows.items[1]};
  bsc_json_set(document, "data.rows", new_rows(rows), NULL);
  return bsc_scenario_new(g_steal_pointer(&document), bsc_scenario_folder(scenario), error);
}

/* The loads decide what a simulation shows, and a new seed for its sensors' noise is no news. */
static const BscDataChannel *telling_channel(const BscDataset *dataset, gboolean simulated) {
  const BscJoining *joining = &dataset->joining;
  const BscDataChannel *found = NULL;
  for (guint i = 0; i < joining->channels->len; i++) {
    const BscDataChannel *channel = joining->channels->pdata[i];
    if (channel->role == (simulated ? BSC_CHANNEL_TRUTH : BSC_CHANNEL_SENSOR) &&
        (!found || (!simulated && channel->file == bsc_joining_main(joining))))
      found = channel;
  }
  return found;
}

static gboolean is_same_record(const BscDataset *a, const BscDataset *b, gboolean simulated) {
  const BscDataChannel *first = telling_channel(a, simulated),
                       *second = telling_channel(b, simulated);
  if (!first || !second)
    return FALSE;
  const size_t rows = MIN(first->file->record->rows, second->file->record->rows);
  return memcmp(first->column->values, second->column->values, rows * sizeof(double)) == 0;
}

size_t bsc_validation_count_seen(const BscScenario *scenario, const BscDataset *fitted,
                                 const BscDataset *tested, size_t first) {
  const BscScenarioOptions *options = bsc_scenario_options(scenario);
  if (!is_same_record(fitted, tested, options->data.simulated && !options->validation.file))
    return 0;
  const BscStretch used = fitted->joining.kept;
  const size_t *adopted = options->validation.seen.count ? options->validation.seen.items : NULL;
  size_t seen = 0;
  for (size_t k = first; k < tested->rows; k++) {
    const size_t row = bsc_dataset_record_row(tested, k);
    seen +=
        (row >= used.first && row < used.end) || (adopted && row >= adopted[0] && row < adopted[1]);
  }
  return seen;
}

static void add_once(GPtrArray *names, const char *name) {
  if (name && !g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
    g_ptr_array_add(names, (gpointer)name);
}

static int by_name(gconstpointer a, gconstpointer b) {
  return bsc_text_compare_naturally(*(const char *const *)a, *(const char *const *)b);
}

static JsonNode *counterpart(GPtrArray *own, const GPtrArray *others, const char *file) {
  guint index = 0;
  g_ptr_array_find_with_equal_func(own, file, g_str_equal, &index);
  g_autofree char *path = bsc_file_absolute(others->pdata[index]);
  return bsc_json_text(path);
}

BscScenario *bsc_validation_with_files(const BscScenario *scenario, const char *const *paths,
                                       GError **error) {
  const BscDataOptions *data = &bsc_scenario_options(scenario)->data;
  const char *main = data->simulated ? "" : data->record.file;
  g_autoptr(GPtrArray) own = g_ptr_array_new(), others = g_ptr_array_new();
  add_once(own, main);
  for (size_t i = 0; i < data->columns.keys.count; i++)
    if (!g_str_has_prefix(data->columns.keys.names[i], "true_"))
      add_once(own, data->columns.items[i].file);
  for (size_t i = 0; paths[i]; i++)
    add_once(others, paths[i]);
  if (others->len > 0 && others->len != own->len) {
    bsc_fail(error,
             ngettext("the record is in %u file, so the other one must be too",
                      "the record is in %u files, so the other one must be too", own->len),
             own->len);
    return NULL;
  }
  g_ptr_array_sort(own, by_name);
  g_ptr_array_sort(others, by_name);
  JsonNode *document = bsc_scenario_copy_document(scenario);
  bsc_json_set(document, "validation.rows", NULL, NULL);
  bsc_json_set(document, "validation.columns", NULL, NULL);
  bsc_json_set(document, "validation.file", paths[0] ? counterpart(own, others, main) : NULL, NULL);
  for (size_t i = 0; paths[0] && i < data->columns.keys.count; i++)
    if (data->columns.items[i].file && !g_str_has_prefix(data->columns.keys.names[i], "true_"))
      bsc_json_set(document, BSC_KEY("validation.columns.%s.file", data->columns.keys.names[i]),
                   counterpart(own, others, data->columns.items[i].file), NULL);
  return bsc_scenario_new(document, bsc_scenario_folder(scenario), error);
}
