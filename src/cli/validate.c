#include "analysis/validation-record.h"
#include "analysis/validation.h"
#include "base/error.h"
#include "base/file.h"
#include "base/output.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "scenario/scenario-file.h"

#include <string.h>

static const char table_name[] = "validation.csv", summary_name[] = "validation.json";

static gboolean check_folder(const BscInvocation *invocation, const BscScenario *scenario,
                             GError **error) {
  g_autoptr(GPtrArray) names = g_ptr_array_new(), sources = bsc_scenario_sources(scenario, NULL);
  g_ptr_array_add(names, (gpointer)table_name);
  g_ptr_array_add(names, (gpointer)summary_name);
  return bsc_output_check_folder(invocation->out, names, invocation->sources, error) &&
         bsc_output_check_folder(invocation->out, names, sources, error);
}

static gboolean write_files(const BscValidation *validation, const char *folder, GError **error) {
  const BscDataset *dataset = validation->dataset;
  g_autoptr(GStringChunk) names = g_string_chunk_new(64);
  g_autofree BscTableColumn *columns = g_new0(BscTableColumn, 1 + 2 * validation->n_signals);
  size_t count = 0;
  columns[count++] = (BscTableColumn){"t", dataset->time};
  for (size_t i = 0; i < validation->n_signals; i++) {
    const BscValidatedSignal *signal = &validation->signals[i];
    const char *name = bsc_scenario_model(validation->scenario)->signals[signal->signal].name;
    g_autofree char *recorded = g_strconcat("recorded_", name, NULL);
    columns[count++] = (BscTableColumn){name, signal->predicted};
    columns[count++] =
        (BscTableColumn){g_string_chunk_insert(names, recorded), dataset->recorded[signal->signal]};
  }
  g_autofree char *table = g_build_filename(folder, table_name, NULL);
  g_autofree char *summary = g_build_filename(folder, summary_name, NULL);
  g_autoptr(JsonNode) node = bsc_validation_to_json(validation);
  g_autofree char *text = bsc_json_print(node);
  return bsc_folder_make(folder, error) &&
         bsc_table_write(&(BscTable){dataset->rows, count, columns}, BSC_TABLE_CSV, table, error) &&
         bsc_file_write(summary, text, strlen(text), error);
}

static void report(const BscValidation *validation) {
  const BscSignal *signals = bsc_scenario_model(validation->scenario)->signals;
  bsc_terminal_line(_("method"), validation->method);
  for (size_t i = 0; i < validation->n_signals; i++) {
    g_autofree char *error = bsc_validation_format_error(validation->signals[i].error);
    bsc_terminal_line(signals[validation->signals[i].signal].name, error);
  }
  bsc_terminal_line(_("verdict"), validation->verdict);
  if (validation->agreement)
    bsc_terminal_line(_("verdict"), validation->agreement);
  bsc_terminal_notes(_("caution"), validation->cautions);
}

int bsc_cli_validate(int argc, char **argv) {
  g_auto(GStrv) files = NULL;
  const GOptionEntry options[] = {
      {"on", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &files,
       N_("Validate on this other record; repeat it for a record in several files"), N_("FILE")},
      {0},
  };
  const BscCommandInfo info = {_("Replays the model in open loop on rows or a record that it has "
                                 "not seen, and scores that."),
                               _("DIR"),
                               _("The folder to write to"),
                               options,
                               .works_without_filters = TRUE,
                               .writes_folder = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error))
    return bsc_terminal_refuse(error);
  g_autoptr(BscScenario) scenario =
      files ? bsc_validation_with_files(invocation.scenario, (const char *const *)files, &error)
            : bsc_scenario_ref(invocation.scenario);
  if (!scenario || !check_folder(&invocation, scenario, &error))
    return bsc_terminal_refuse(error);
  g_autoptr(BscDataset) fitted = bsc_invocation_load(&invocation, &error);
  g_autoptr(BscValidation) validation =
      fitted ? bsc_validation_new(scenario, fitted, NULL, &error) : NULL;
  if (!validation || !write_files(validation, invocation.out, &error))
    return bsc_terminal_refuse(error);
  report(validation);
  return BSC_EXIT_DONE;
}
