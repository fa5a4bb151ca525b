#include "analysis/provenance.h"

#include "base/error.h"
#include "base/file.h"
#include "base/output.h"
#include "dataset/dataset-table.h"
#include "scenario/scenario-file.h"

#include <glib/gstdio.h>

#define SUBFOLDER "as-run"
#define SCENARIO_NAME "scenario.json"

static const char *record_name(BscTableFormat format) {
  return format == BSC_TABLE_MAT ? "record.mat" : "record.csv";
}

static void take_checksum(const char *path, BscSourceFile *file) {
  enum { CHUNK = 1 << 16 };
  FILE *stream = g_file_test(path, G_FILE_TEST_IS_REGULAR) ? g_fopen(path, "rb") : NULL;
  if (!stream)
    return;
  g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
  g_autofree guchar *chunk = g_malloc(CHUNK);
  while (!feof(stream) && !ferror(stream)) {
    const size_t size = fread(chunk, 1, CHUNK, stream);
    g_checksum_update(checksum, chunk, (gssize)size);
    file->bytes += size;
  }
  if (!ferror(stream))
    file->sha256 = g_strdup(g_checksum_get_string(checksum));
  fclose(stream);
}

static void clear_file(gpointer data) {
  BscSourceFile *file = data;
  g_free(file->path);
  g_free(file->sha256);
}

GArray *bsc_source_files(const BscScenario *scenario, const BscDataset *dataset) {
  GArray *files = g_array_new(FALSE, FALSE, sizeof(BscSourceFile));
  g_array_set_clear_func(files, clear_file);
  g_autoptr(GPtrArray) paths = bsc_scenario_sources(scenario, NULL);
  g_autoptr(GHashTable) listed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  const gboolean current = bsc_dataset_is_current(dataset, scenario);
  for (guint i = 0; i < paths->len; i++) {
    char *absolute = bsc_file_absolute(paths->pdata[i]);
    if (!g_hash_table_add(listed, absolute))
      continue;
    BscSourceFile file = {.path = g_filename_display_name(absolute)};
    if (current)
      take_checksum(absolute, &file);
    g_array_append_val(files, file);
  }
  return files;
}

static JsonObject *describe_record(const BscResult *result, BscTableFormat format) {
  g_autoptr(GArray) files = bsc_source_files(result->scenario, result->dataset);
  JsonArray *list = json_array_new();
  for (guint i = 0; i < files->len; i++) {
    const BscSourceFile *file = &g_array_index(files, BscSourceFile, i);
    JsonObject *entry = json_object_new();
    json_object_set_string_member(entry, "path", file->path);
    if (file->sha256) {
      json_object_set_double_member(entry, "bytes", (double)file->bytes);
      json_object_set_string_member(entry, "sha256", file->sha256);
    }
    json_array_add_object_element(list, entry);
  }
  g_autofree char *table = g_strconcat(SUBFOLDER "/", record_name(format), NULL);
  JsonObject *record = json_object_new();
  json_object_set_string_member(record, "table", table);
  json_object_set_boolean_member(record, "simulated",
                                 bsc_scenario_options(result->scenario)->data.simulated);
  json_object_set_array_member(record, "files", list);
  return record;
}

static JsonObject *describe_units(const BscResult *result) {
  const BscModel *model = bsc_scenario_model(result->scenario);
  JsonObject *units = json_object_new();
  json_object_set_string_member(units, "t", "s");
  for (size_t i = 0; i < model->n_signals; i++) {
    const BscEstimate *estimate = bsc_result_find(result, i);
    if ((estimate && estimate < result->estimates + result->n_named) ||
        result->dataset->recorded[i] || result->dataset->truth[i])
      json_object_set_string_member(units, model->signals[i].name,
                                    model->signals[i].unit ? model->signals[i].unit : "");
  }
  return units;
}

void bsc_provenance_describe(const BscResult *result, BscTableFormat format, JsonObject *summary) {
  JsonObject *program = json_object_new();
  json_object_set_string_member(program, "name", "Bayescope");
  json_object_set_string_member(program, "version", BSC_VERSION);
  json_object_set_object_member(summary, "program", program);
  json_object_set_string_member(summary, "scenario", SUBFOLDER "/" SCENARIO_NAME);
  json_object_set_object_member(summary, "record", describe_record(result, format));
  json_object_set_object_member(summary, "units", describe_units(result));
}

static gboolean is_saved_in(const BscScenario *scenario, const char *folder) {
  g_autofree char *path = g_build_filename(folder, SCENARIO_NAME, NULL);
  g_autoptr(GBytes) saved = g_file_test(path, G_FILE_TEST_IS_REGULAR)
                                ? bsc_file_read(path, BSC_SCENARIO_MAX_BYTES, NULL)
                                : NULL;
  g_autofree char *text = saved ? bsc_scenario_print(scenario, folder) : NULL;
  return saved && g_str_equal(text, g_bytes_get_data(saved, NULL));
}

gboolean bsc_provenance_check_folder(const BscScenario *scenario, const char *folder,
                                     BscTableFormat format, const GPtrArray *sources,
                                     GError **error) {
  g_autofree char *inner = g_build_filename(folder, SUBFOLDER, NULL);
  g_autoptr(GPtrArray) names = g_ptr_array_new();
  g_ptr_array_add(names, (gpointer)record_name(format));
  /* The saved scenario may run again into its own folder, since it loses nothing by that. */
  if (!is_saved_in(scenario, inner))
    g_ptr_array_add(names, (gpointer)SCENARIO_NAME);
  return bsc_output_check_folder(inner, names, sources, error);
}

gboolean bsc_provenance_write(const BscResult *result, const char *folder, BscTableFormat format,
                              GError **error) {
  const BscDataset *dataset = result->dataset;
  g_autofree char *inner = g_build_filename(folder, SUBFOLDER, NULL);
  g_autofree char *scenario = g_build_filename(inner, SCENARIO_NAME, NULL);
  g_autofree char *record = g_build_filename(inner, record_name(format), NULL);
  g_autoptr(GArray) columns = bsc_dataset_columns(dataset, result->scenario);
  return bsc_folder_make(inner, error) && bsc_scenario_save(result->scenario, scenario, error) &&
         bsc_columns_write_present(columns, &dataset->numbers, dataset->rows, format, record,
                                   error);
}
