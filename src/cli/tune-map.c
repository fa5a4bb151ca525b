#include "base/error.h"
#include "cli/divergence.h"
#include "cli/terminal.h"
#include "cli/tune-flags.h"
#include "tuning/map.h"

static gboolean find_knob(const BscScenario *scenario, const char *flag, const char *name,
                          BscKnob *knob, GError **error) {
  if (!name)
    return bsc_fail(error, _("%s ENTRY is needed, as in --x Q.v --y R.a"), flag);
  if (bsc_knob_named(scenario, 0, name, knob, error))
    return TRUE;
  g_prefix_error(error, "%s: ", flag);
  return FALSE;
}

static gboolean write_table(const BscMap *map, const char *x, const char *y, const char *path,
                            GError **error) {
  const char *const names[] = {x, y, "held_out_error", "measured_error", "log_likelihood"};
  enum { COLUMNS = G_N_ELEMENTS(names) };
  const size_t cells = map->size * map->size;
  g_autofree double *values = g_new(double, COLUMNS *cells);
  BscTableColumn columns[COLUMNS];
  for (size_t i = 0; i < COLUMNS; i++)
    columns[i] = (BscTableColumn){names[i], values + i * cells};
  for (size_t cell = 0; cell < cells; cell++) {
    const size_t column = cell / map->size, row = cell % map->size;
    const BscTrialScore score = bsc_map_score(map, column, row);
    const double line[COLUMNS] = {bsc_map_variance(map, 0, (double)column),
                                  bsc_map_variance(map, 1, (double)row), score.held_out_error,
                                  score.measured_error, score.log_likelihood};
    for (size_t i = 0; i < COLUMNS; i++)
      values[i * cells + cell] = line[i];
  }
  return bsc_table_write(&(BscTable){cells, COLUMNS, columns}, BSC_TABLE_CSV, path, error);
}

static BscExit report(const BscTuningTask *task, const BscMap *map, const char *x, const char *y) {
  size_t column = 0, row = 0;
  bsc_terminal_clear_progress();
  if (!bsc_map_best(map, &column, &row)) {
    bsc_divergence_of_task(task);
    bsc_terminal_note(NULL, _("the filter diverged in every cell"));
    return BSC_EXIT_FILTER_FAILED;
  }
  const BscMeasure measure = map->objective == BSC_OBJECTIVE_HELD_OUT ? BSC_MEASURE_HELD_OUT_ERROR
                                                                      : BSC_MEASURE_LOG_LIKELIHOOD;
  g_autofree char *value =
      bsc_measure_format(measure, bsc_trial_value(bsc_map_score(map, column, row), map->objective));
  g_print(_("The best cell is at %s = %g and %s = %g. %s: %s\n"), x,
          bsc_map_variance(map, 0, (double)column), y, bsc_map_variance(map, 1, (double)row),
          _(bsc_measures[measure].label), value);
  return BSC_EXIT_DONE;
}

int bsc_cli_map(int argc, char **argv) {
  g_autofree char *x = NULL;
  g_autofree char *y = NULL;
  int size = BSC_MAP_SIZE, span = BSC_MAP_SPAN;
  const GOptionEntry options[] = {
      {"x", 0, 0, G_OPTION_ARG_STRING, &x, N_("The first entry, such as Q.v"), N_("ENTRY")},
      {"y", 0, 0, G_OPTION_ARG_STRING, &y, N_("The second entry, such as R.a"), N_("ENTRY")},
      {"size", 0, 0, G_OPTION_ARG_INT, &size, N_("Cells along each side; 32 by default"), "N"},
      {"span", 0, 0, G_OPTION_ARG_INT, &span,
       N_("Decades each way from the scenario’s values; 6 by default"), "N"},
      {0},
  };
  const BscCommandInfo info = {
      _("Scores the first filter over a grid of two entries of Q, R or P0."), _("FILE"),
      _("The CSV file to write, with a row for each cell"), options};
  g_auto(BscTuningCommand) command = {0};
  g_autoptr(GError) error = NULL;
  BscKnob knobs[2];
  BscTuningTask task;
  if (!bsc_tuning_command_parse(&command, &info, argc, argv, &error))
    return bsc_terminal_refuse(error);
  if (size < 2 || size > BSC_MAP_MAX_SIZE)
    bsc_fail(&error, _("--size: must be from 2 to %d"), BSC_MAP_MAX_SIZE);
  else if (span < 1 || span > 30)
    bsc_fail(&error, _("--span: must be from 1 to %d"), 30);
  if (error || !find_knob(command.invocation.scenario, "--x", x, &knobs[0], &error) ||
      !find_knob(command.invocation.scenario, "--y", y, &knobs[1], &error) ||
      !bsc_tuning_command_load(&command, &task, &error))
    return bsc_terminal_refuse(error);
  g_autoptr(BscMap) map = bsc_map_new(&task, knobs, (size_t)size, span, &error);
  if (!map)
    return bsc_terminal_refuse(error);
  bsc_map_fill(map, &task);
  if (!write_table(map, x, y, command.invocation.out, &error))
    return bsc_terminal_refuse(error);
  return report(&task, map, x, y);
}
