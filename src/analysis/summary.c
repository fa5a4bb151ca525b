#include "analysis/summary.h"

#include "analysis/modes-verdict.h"
#include "analysis/provenance.h"
#include "base/error.h"
#include "base/file.h"
#include "base/output.h"
#include "run/scores.h"
#include "settings/json.h"

#include <math.h>
#include <string.h>

void bsc_summary_set_number(JsonObject *object, const char *key, double value) {
  if (isfinite(value))
    json_object_set_double_member(object, key, value);
}

static JsonArray *list_texts(const GPtrArray *texts) {
  JsonArray *list = json_array_new();
  for (guint i = 0; texts && i < texts->len; i++)
    json_array_add_string_element(list, texts->pdata[i]);
  return list;
}

static JsonObject *describe_signals(const BscResult *result, size_t rows) {
  JsonObject *signals = json_object_new();
  for (size_t i = 0; rows > 0 && i < result->n_named; i++) {
    const BscEstimate *estimate = &result->estimates[i];
    const BscFit truth = bsc_fit(estimate, result->dataset->truth[estimate->signal], 0, rows);
    const BscFit record = bsc_fit(estimate, result->dataset->recorded[estimate->signal], 0, rows);
    JsonObject *signal = json_object_new();
    bsc_summary_set_number(signal, "final", estimate->mean[rows - 1]);
    bsc_summary_set_number(signal, "final_sd", estimate->sd[rows - 1]);
    if (result->status == BSC_RESULT_OK)
      bsc_summary_set_number(signal, "monte_carlo_error", estimate->monte_carlo_error);
    bsc_summary_set_number(signal, "rmse", truth.rmse);
    bsc_summary_set_number(signal, "nrmse", truth.nrmse);
    bsc_summary_set_number(signal, "coverage", truth.coverage);
    bsc_summary_set_number(signal, "record_rmse", record.rmse);
    bsc_summary_set_number(signal, "record_nrmse", record.nrmse);
    json_object_set_object_member(
        signals, bsc_scenario_model(result->scenario)->signals[estimate->signal].name, signal);
  }
  return signals;
}

static JsonObject *count_gated(const BscResult *result) {
  JsonObject *counts = json_object_new();
  for (size_t i = 0; i < result->n_innovations; i++) {
    const BscInnovation *innovation = &result->innovations[i];
    if (bsc_scenario_sensor(result->scenario, innovation->signal).gate > 0)
      bsc_summary_set_number(counts,
                             bsc_scenario_model(result->scenario)->signals[innovation->signal].name,
                             (double)innovation->gated);
  }
  return counts;
}

static JsonObject *describe_parameters(const BscModel *model, const BscIdentifiability *found) {
  JsonObject *parameters = json_object_new();
  for (size_t i = 0; i < found->count; i++) {
    JsonObject *parameter = json_object_new(), *correlations = json_object_new();
    for (size_t j = 0; j < found->count; j++)
      bsc_summary_set_number(correlations, model->signals[found->parameters[j].signal].name,
                             found->correlations[i * found->count + j]);
    bsc_summary_set_number(parameter, "least_sd",
                           found->remaining[i] * found->parameters[i].prior_sd);
    json_object_set_object_member(parameter, "correlations", correlations);
    json_object_set_object_member(parameters, model->signals[found->parameters[i].signal].name,
                                  parameter);
  }
  return parameters;
}

static JsonArray *list_verdicts(BscResult *result, BscIdentifiability *identifiability,
                                BscIdentification **record) {
  const BscSignal *signals = bsc_scenario_model(result->scenario)->signals;
  g_autoptr(BscDiagnostics) diagnostics = bsc_diagnostics_new(result, NULL);
  bsc_diagnostics_add_identifiability(diagnostics, identifiability);
  bsc_diagnostics_add_modes(diagnostics, record, NULL);
  JsonArray *list = json_array_new();
  for (guint i = 0; i < diagnostics->verdicts->len; i++) {
    const BscVerdict *verdict = &g_array_index(diagnostics->verdicts, BscVerdict, i);
    JsonObject *entry = json_object_new();
    json_object_set_string_member(entry, "check", bsc_check_keys[verdict->check]);
    if (verdict->signal != BSC_NONE)
      json_object_set_string_member(entry, "signal", signals[verdict->signal].name);
    json_object_set_boolean_member(entry, "ok", verdict->ok);
    if (!verdict->ok)
      json_object_set_string_member(entry, "cause", bsc_check_keys[verdict->cause]);
    bsc_summary_set_number(entry, "value", verdict->value);
    json_object_set_string_member(entry, "message", verdict->message);
    json_array_add_object_element(list, entry);
  }
  return list;
}

static JsonObject *describe_filter(BscResult *result, BscIdentifiability *identifiability,
                                   BscIdentification **record) {
  static const char *const statuses[] = {"stopped", "ok", "failed"};
  const BscResultStatus status = result->status;
  const size_t rows = result->rows;
  const BscScores scores = bsc_result_scores(result, rows);
  JsonObject *filter = json_object_new();
  json_object_set_string_member(filter, "name", result->name);
  json_object_set_string_member(filter, "type", result->class->type);
  json_object_set_string_member(filter, "status", statuses[status]);
  if (status == BSC_RESULT_FAILED)
    json_object_set_string_member(filter, "message", result->failure);
  bsc_summary_set_number(filter, "rows",
                         (double)bsc_rows_present(&result->dataset->numbers, NULL, rows, NULL));
  if (result->substeps > 0)
    bsc_summary_set_number(filter, "substeps", (double)result->substeps);
  bsc_summary_set_number(filter, "seconds", result->seconds);
  bsc_summary_set_number(filter, "log_likelihood", bsc_result_log_likelihood(result));
  bsc_summary_set_number(filter, "state_error", scores.state_error);
  bsc_summary_set_number(filter, "coverage", scores.coverage);
  bsc_summary_set_number(filter, "parameter_error", scores.parameter_error);
  bsc_summary_set_number(filter, "input_error", scores.input_error);
  bsc_summary_set_number(filter, "held_out_error", scores.held_out_error);
  bsc_summary_set_number(filter, "monte_carlo_error", bsc_result_monte_carlo_error(result));
  if (status != BSC_RESULT_RUNNING) {
    bsc_summary_set_number(filter, "repairs", (double)result->repairs);
    json_object_set_object_member(filter, "gated", count_gated(result));
    json_object_set_array_member(filter, "warnings", list_texts(result->warnings));
  }
  json_object_set_array_member(filter, "verdicts", list_verdicts(result, identifiability, record));
  if (identifiability && identifiability->status == BSC_IDENTIFIABILITY_FOUND)
    json_object_set_object_member(
        filter, "parameters",
        describe_parameters(bsc_scenario_model(result->scenario), identifiability));
  json_object_set_object_member(filter, "signals", describe_signals(result, rows));
  return filter;
}

JsonNode *bsc_summary_new(const GPtrArray *results) {
  const BscResult *first = results->pdata[0];
  const BscScenarioOptions *options = bsc_scenario_options(first->scenario);
  JsonNode *node = bsc_json_object();
  JsonObject *summary = json_node_get_object(node);
  JsonArray *filters = json_array_new();
  if (options->title)
    json_object_set_string_member(summary, "title", options->title);
  bsc_summary_set_number(summary, "seed", (double)options->seed);
  json_object_set_array_member(summary, "notes", list_texts(first->dataset->notes));
  g_autoptr(BscIdentification) record = NULL;
  BscIdentifiability *shared[BSC_MAX_FILTERS] = {0};
  for (guint i = 0; i < results->len; i++) {
    const size_t source = bsc_identifiability_source(results, i);
    if (!shared[source])
      shared[source] = bsc_identifiability_new(results->pdata[source], NULL);
    json_array_add_object_element(filters,
                                  describe_filter(results->pdata[i], shared[source], &record));
  }
  for (guint i = 0; i < results->len; i++)
    g_clear_pointer(&shared[i], bsc_identifiability_unref);
  json_object_set_array_member(summary, "filters", filters);
  return node;
}

static const char summary_name[] = "summary.json";

char *bsc_summary_table_path(const char *folder, const char *filter, BscTableFormat format) {
  g_autofree char *name = bsc_file_safe_name(filter);
  g_autofree char *file = g_strconcat(name, format == BSC_TABLE_MAT ? ".mat" : ".csv", NULL);
  return g_build_filename(folder, file, NULL);
}

gboolean bsc_summary_check_folder(const BscScenario *scenario, const char *folder,
                                  BscTableFormat format, const GPtrArray *sources, GError **error) {
  g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++)
    g_ptr_array_add(names,
                    bsc_summary_table_path("", bsc_scenario_filter_name(scenario, i), format));
  g_ptr_array_add(names, g_strdup(summary_name));
  return bsc_output_check_folder(folder, names, sources, error);
}

gboolean bsc_results_check_folder(const BscScenario *scenario, const char *folder,
                                  BscTableFormat format, const GPtrArray *sources, GError **error) {
  return bsc_summary_check_folder(scenario, folder, format, sources, error) &&
         bsc_provenance_check_folder(scenario, folder, format, sources, error);
}

gboolean bsc_summary_save(JsonNode *summary, const char *folder, GError **error) {
  g_autofree char *path = g_build_filename(folder, summary_name, NULL);
  g_autofree char *text = bsc_json_print(summary);
  return bsc_file_write(path, text, strlen(text), error);
}

gboolean bsc_summary_write(const GPtrArray *results, JsonNode *summary, const char *folder,
                           BscTableFormat format, GError **error) {
  if (!bsc_folder_make(folder, error))
    return FALSE;
  for (guint i = 0; i < results->len; i++) {
    const BscResult *result = results->pdata[i];
    g_autofree char *path = bsc_summary_table_path(folder, result->name, format);
    if (!bsc_result_write(result, format, path, error))
      return FALSE;
  }
  bsc_provenance_describe(results->pdata[0], format, json_node_get_object(summary));
  return bsc_provenance_write(results->pdata[0], folder, format, error) &&
         bsc_summary_save(summary, folder, error);
}
