/* bayescope-cli modes: the model's natural frequencies and damping. */
#include "base/error.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "models/eigenmodes.h"
#include "records/table.h"

#include <stdio.h>

static void print_modes(const BscMode *modes, size_t count) {
  BscMode mode;
  const BscTableColumn columns[] = {{"frequency", &mode.frequency}, {"damping", &mode.damping}};
  const BscTable row = {1, G_N_ELEMENTS(columns), columns};
  g_autoptr(GString) text = g_string_new(NULL);
  bsc_table_append_names(&row, BSC_TABLE_CSV, text);
  for (size_t i = 0; i < count; i++) {
    mode = modes[i];
    bsc_table_append_row(&row, BSC_TABLE_CSV, 0, text);
  }
  fputs(text->str, stdout);
}

static double stated_step(const BscScenario *scenario) {
  const BscDataOptions *data = &bsc_scenario_options(scenario)->data;
  const double dt = data->simulated ? data->simulate.dt : data->record.dt;
  if (dt == 0 && bsc_scenario_model(scenario)->discrete)
    bsc_terminal_note(_("note"), _("with no data.dt, the frequencies are in cycles a row"));
  return dt > 0 ? dt * (double)data->record.decimate : 1;
}

int bsc_cli_modes(int argc, char **argv) {
  const BscCommandInfo info = {
      _("Prints the modes of a scenario’s model at rest as CSV, lowest first: the undamped\n"
        "frequency in Hz and the damping ratio. The scenario needs only its model."),
      .works_without_filters = TRUE, .prints = TRUE, .unready = TRUE, .model_only = TRUE};
  g_auto(BscInvocation) invocation = {0};
  g_autoptr(GError) error = NULL;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, &error))
    return bsc_terminal_refuse(error);
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscEigenmodes found = bsc_model_eigenmodes(arena, bsc_scenario_model(invocation.scenario),
                                                   NULL, stated_step(invocation.scenario));
  print_modes(found.modes, found.count);
  return BSC_EXIT_DONE;
}
