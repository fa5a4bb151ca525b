#include "inference/posterior-files.h"

#include "analysis/summary.h"
#include "base/file.h"
#include "settings/json.h"

const char *const bsc_posterior_file_names[] = {"draws.csv", "summary.json", NULL};

gboolean bsc_posterior_write_draws(const BscPosterior *posterior, const char *path,
                                   GError **error) {
  const size_t count = posterior->prior->count;
  g_autofree BscTableColumn *columns = g_new(BscTableColumn, count);
  for (size_t i = 0; i < count; i++)
    columns[i] =
        (BscTableColumn){posterior->prior->quantities[i].name, posterior->marginals[i].draws};
  return bsc_table_write(&(BscTable){posterior->draws->count, count, columns}, BSC_TABLE_CSV, path,
                         error);
}

static JsonObject *describe_marginal(const BscPosterior *posterior, size_t index) {
  const BscMarginal *marginal = &posterior->marginals[index];
  JsonObject *entry = json_object_new(), *correlations = json_object_new();
  json_object_set_string_member(entry, "unit", posterior->prior->quantities[index].unit);
  bsc_summary_set_number(entry, "mean", marginal->mean);
  bsc_summary_set_number(entry, "sd", marginal->sd);
  bsc_summary_set_number(entry, "q05", marginal->low);
  bsc_summary_set_number(entry, "median", marginal->median);
  bsc_summary_set_number(entry, "q95", marginal->high);
  bsc_summary_set_number(entry, "truth", marginal->truth);
  for (size_t i = 0; i < posterior->prior->count; i++)
    if (i != index)
      bsc_summary_set_number(correlations, posterior->prior->quantities[i].name,
                             bsc_posterior_correlation(posterior, index, i));
  json_object_set_object_member(entry, "correlation", correlations);
  return entry;
}

static JsonObject *describe_answer(const BscPosterior *posterior, size_t filter) {
  const BscAnswer *answer = &posterior->answers[filter];
  JsonObject *entry = json_object_new();
  json_object_set_string_member(entry, "name",
                                bsc_scenario_filter_name(posterior->scenario, filter));
  if (answer->failure) {
    json_object_set_string_member(entry, "failure", answer->failure);
    return entry;
  }
  JsonObject *parameters = json_object_new();
  for (size_t i = 0; i < posterior->prior->n_parameters; i++) {
    JsonObject *estimate = json_object_new();
    bsc_summary_set_number(estimate, "mean", answer->mean[i]);
    bsc_summary_set_number(estimate, "sd", answer->sd[i]);
    json_object_set_object_member(parameters, posterior->prior->quantities[i].name, estimate);
  }
  json_object_set_object_member(entry, "parameters", parameters);
  return entry;
}

static JsonObject *describe_sampler(const BscPosterior *posterior) {
  const BscDraws *draws = posterior->draws;
  JsonObject *sampler = json_object_new();
  json_object_set_string_member(sampler, "filter",
                                bsc_scenario_filter_name(posterior->scenario, 0));
  json_object_set_boolean_member(sampler, "particle_mcmc", posterior->particle_mcmc);
  if (posterior->particle_mcmc)
    bsc_summary_set_number(sampler, "log_likelihood_sd", posterior->likelihood_sd);
  bsc_summary_set_number(sampler, "draws", (double)draws->count);
  bsc_summary_set_number(sampler, "stages", (double)draws->stages);
  bsc_summary_set_number(sampler, "evaluations", (double)draws->evaluations);
  bsc_summary_set_number(sampler, "acceptance", draws->acceptance);
  bsc_summary_set_number(sampler, "parent_correlation", draws->memory);
  bsc_summary_set_number(sampler, "r_hat", draws->r_hat);
  return sampler;
}

static JsonNode *describe(const BscPosterior *posterior) {
  const BscScenarioOptions *options = bsc_scenario_options(posterior->scenario);
  JsonNode *node = bsc_json_object();
  JsonObject *summary = json_node_get_object(node), *parameters = json_object_new();
  JsonArray *warnings = json_array_new(), *filters = json_array_new();
  if (options->title)
    json_object_set_string_member(summary, "title", options->title);
  bsc_summary_set_number(summary, "seed", (double)options->seed);
  bsc_summary_set_number(summary, "log_evidence", posterior->draws->log_evidence);
  bsc_summary_set_number(summary, "log_evidence_error", posterior->draws->evidence_error);
  bsc_summary_set_number(summary, "held_out_error", posterior->held_out_error);
  json_object_set_boolean_member(summary, "mixed", !posterior->unmixed);
  if (posterior->unmixed)
    json_array_add_string_element(warnings, posterior->unmixed);
  for (guint i = 0; i < posterior->warnings->len; i++)
    json_array_add_string_element(warnings, posterior->warnings->pdata[i]);
  json_object_set_array_member(summary, "warnings", warnings);
  json_object_set_object_member(summary, "sampler", describe_sampler(posterior));
  for (size_t i = 0; i < posterior->prior->count; i++)
    json_object_set_object_member(parameters, posterior->prior->quantities[i].name,
                                  describe_marginal(posterior, i));
  json_object_set_object_member(summary, "parameters", parameters);
  for (size_t i = 0; posterior->answers && i < options->filters.count; i++)
    json_array_add_object_element(filters, describe_answer(posterior, i));
  json_object_set_array_member(summary, "filters", filters);
  return node;
}

gboolean bsc_posterior_write(const BscPosterior *posterior, const char *folder, GError **error) {
  g_autoptr(JsonNode) summary = describe(posterior);
  g_autofree char *path = g_build_filename(folder, bsc_posterior_file_names[0], NULL);
  return bsc_folder_make(folder, error) && bsc_posterior_write_draws(posterior, path, error) &&
         bsc_summary_save(summary, folder, error);
}
