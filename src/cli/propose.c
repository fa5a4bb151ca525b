/* bayescope-cli propose: a scenario made ready to run, with the reason for each value. */
#include "tuning/propose.h"

#include "base/error.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "scenario/scenario-file.h"

static void print_padded(const char *text, glong width) {
  g_autofree char *printable = bsc_terminal_printable(text);
  g_print("%s%*s", printable, (int)MAX(1, width - g_utf8_strlen(printable, -1)), "");
}

static void print_line(const char *text) {
  g_autofree char *printable = bsc_terminal_printable(text);
  g_print("%s\n", printable);
}

static void report(const BscProposed *proposal) {
  bsc_terminal_clear_progress();
  for (guint i = 0; i < proposal->findings->len; i++)
    print_line(proposal->findings->pdata[i]);
  for (guint i = 0; i < proposal->values->len; i++) {
    const BscProposedValue *entry = &g_array_index(proposal->values, BscProposedValue, i);
    print_padded(entry->key, 16);
    print_padded(entry->value, 16);
    print_line(entry->reason);
  }
  bsc_terminal_notes(_("warning"), proposal->doubts);
}

static gboolean propose(const BscInvocation *invocation, GError **error) {
  g_autoptr(BscDataset) dataset = bsc_invocation_load(invocation, error);
  if (!dataset)
    return FALSE;
  const BscTuningTask task = {invocation->scenario, dataset, .progress = bsc_terminal_progress,
                              .progress_data = _("proposing")};
  g_autoptr(BscProposed) proposal = bsc_propose(&task, error);
  if (!proposal || !bsc_scenario_save(proposal->scenario, invocation->out, error))
    return FALSE;
  report(proposal);
  return TRUE;
}

int bsc_cli_propose(int argc, char **argv) {
  const BscCommandInfo info = {
      _("Proposes starting values for a scenario’s unknowns from its record’s modes, then P0, Q,\n"
        "R, the hold and the substeps, and prints the reason for each. It needs no P0, Q or R,\n"
        "and reads no held-out signal and no truth."),
      _("FILE"), _("The scenario to write"), .works_without_filters = TRUE, .unready = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error) ||
      !propose(&invocation, &error))
    return bsc_terminal_refuse(error);
  return BSC_EXIT_DONE;
}
