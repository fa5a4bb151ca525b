#include "analysis/diagnostics.h"
#include "analysis/summary.h"
#include "base/error.h"
#include "cli/invocation.h"
#include "cli/terminal.h"

static gboolean parse_format(const char *name, BscTableFormat *format, GError **error) {
  static const char *const names[] = {"csv", "csv-semicolon", "mat"};
  for (*format = 0; *format < G_N_ELEMENTS(names); ++*format)
    if (!name || g_str_equal(name, names[*format]))
      return TRUE;
  return bsc_fail(error, _("--format %s: must be csv, csv-semicolon or mat"), name);
}

static gboolean is_on_parameters(JsonObject *verdict) {
  const char *check = json_object_get_string_member(verdict, "check");
  return g_str_equal(check, bsc_check_keys[BSC_CHECK_IDENTIFIABILITY]) ||
         g_str_equal(check, bsc_check_keys[BSC_CHECK_MODES]);
}

/* What the data can tell, and whether the estimates have their frequencies, once for all the
 * filters of which it is said: as a note if it speaks up, and otherwise as a line of the output. */
static void tell_of_parameters(JsonArray *filters) {
  g_autoptr(GHashTable) told = g_hash_table_new(g_str_hash, g_str_equal);
  for (guint f = 0; f < json_array_get_length(filters); f++) {
    JsonObject *filter = json_array_get_object_element(filters, f);
    JsonArray *verdicts = json_object_get_array_member(filter, "verdicts");
    for (guint i = 0; i < json_array_get_length(verdicts); i++) {
      JsonObject *verdict = json_array_get_object_element(verdicts, i);
      const char *message = json_object_get_string_member(verdict, "message");
      if (!is_on_parameters(verdict) || !g_hash_table_add(told, (gpointer)message))
        continue;
      const char *name = json_object_get_string_member(filter, "name");
      if (json_object_get_boolean_member(verdict, "ok"))
        bsc_terminal_line(name, message);
      else
        bsc_terminal_note(name, message);
    }
  }
}

/* The first verdict on the fit that speaks up, which is the root cause. */
static void advise(const char *name, JsonArray *verdicts) {
  const char *first = NULL;
  guint count = 0;
  for (guint i = 0; i < json_array_get_length(verdicts); i++) {
    JsonObject *verdict = json_array_get_object_element(verdicts, i);
    if (!json_object_get_boolean_member(verdict, "ok") && !is_on_parameters(verdict) &&
        count++ == 0)
      first = json_object_get_string_member(verdict, "message");
  }
  g_autofree char *line =
      count > 1 ? g_strdup_printf(ngettext("%s (and %u more verdict in summary.json)",
                                           "%s (and %u more verdicts in summary.json)", count - 1),
                                  first, count - 1)
                : g_strdup(first);
  if (line)
    bsc_terminal_note(name, line);
}

static BscExit report(const GPtrArray *results, JsonNode *summary) {
  JsonArray *filters = json_object_get_array_member(json_node_get_object(summary), "filters");
  BscScoreLine lines[BSC_MAX_FILTERS];
  BscExit status = BSC_EXIT_DONE;
  for (guint i = 0; i < results->len; i++) {
    const BscResult *result = results->pdata[i];
    lines[i].name = result->name;
    g_strlcpy(lines[i].status, result->failure ? _("failed") : _("ok"), sizeof lines[i].status);
    bsc_result_measure(result, lines[i].values);
    if (bsc_terminal_outcome(result))
      status = BSC_EXIT_FILTER_FAILED;
    else
      advise(result->name,
             json_object_get_array_member(json_array_get_object_element(filters, i), "verdicts"));
  }
  bsc_terminal_scores(_("Status"), lines, results->len);
  bsc_terminal_estimates(results);
  tell_of_parameters(filters);
  return status;
}

int bsc_cli_run(int argc, char **argv) {
  g_autofree char *format_name = NULL;
  const GOptionEntry options[] = {
      {"format", 0, 0, G_OPTION_ARG_STRING, &format_name,
       N_("csv (the default), csv-semicolon with decimal commas, or mat"), N_("FORMAT")},
      {0},
  };
  const BscCommandInfo info = {
      _("Runs a scenario’s filters. Writes a table for each, and summary.json."), _("DIR"),
      _("The folder to write to"), options, .writes_folder = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  BscTableFormat format = BSC_TABLE_CSV;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error) ||
      !parse_format(format_name, &format, &error) ||
      !bsc_results_check_folder(invocation.scenario, invocation.out, format, invocation.sources,
                                &error))
    return bsc_terminal_refuse(error);
  g_autoptr(BscDataset) dataset = bsc_invocation_load(&invocation, &error);
  if (!dataset)
    return bsc_terminal_refuse(error);
  g_autoptr(GPtrArray) results = bsc_invocation_run(&invocation, dataset, &error);
  if (!results)
    return bsc_terminal_refuse(error);
  g_autoptr(JsonNode) summary = bsc_summary_new(results);
  if (!bsc_summary_write(results, summary, invocation.out, format, &error))
    return bsc_terminal_refuse(error);
  return report(results, summary);
}
