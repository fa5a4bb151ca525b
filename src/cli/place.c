/* bayescope-cli place SCENARIO: where on a frame one more sensor would help most, as CSV. */
#include "analysis/next-sensor.h"
#include "base/error.h"
#include "cli/invocation.h"
#include "cli/terminal.h"
#include "records/table.h"

static gboolean print(const BscFrameOptions *frame, const BscSensorRanking *ranking,
                      GError **error) {
  const size_t rows = ranking->spots->len;
  g_autofree double *member = g_new(double, 5 * rows);
  double *position = member + rows, *x = position + rows, *y = x + rows, *left = y + rows;
  for (size_t i = 0; i < rows; i++) {
    const BscSpotScore *score = &g_array_index(ranking->spots, BscSpotScore, i);
    const BscNodeOptions point = bsc_spot_point(frame, score->spot);
    member[i] = (double)score->spot.member + 1;
    position[i] = score->spot.position;
    x[i] = point.x;
    y[i] = point.y;
    left[i] = score->left;
  }
  const BscTableColumn columns[] = {
      {"member", member}, {"position", position}, {"x", x}, {"y", y}, {"left", left}};
  g_autofree char *note = g_strdup_printf(
      _("the new sensor’s noise is taken to have a deviation of %.3g"), ranking->deviation);
  bsc_terminal_note(NULL, note);
  return bsc_table_write(&(BscTable){rows, G_N_ELEMENTS(columns), columns}, BSC_TABLE_CSV,
                         "/dev/stdout", error);
}

static gboolean run(int argc, char **argv, GError **error) {
  g_autofree char *sensor = NULL;
  const GOptionEntry options[] = {
      {"sensor", 0, 0, G_OPTION_ARG_STRING, &sensor,
       N_("strain (the default), acceleration or displacement"), N_("TYPE")},
      {0},
  };
  const BscCommandInfo info = {
      _("Ranks the places on a frame for one more sensor, the best first. “left” is the share of\n"
        "the virtual sensors’ deviation that would remain."),
      .options = options, .prints = TRUE};
  g_auto(BscInvocation) invocation = {0};
  BscGauge gauge = BSC_GAUGE_STRAIN;
  if (!bsc_invocation_parse(&invocation, &info, argc, argv, error))
    return FALSE;
  if (sensor && !bsc_gauge_find(sensor, &gauge))
    return bsc_fail(error, _("--sensor %s: must be strain, acceleration or displacement"), sensor);
  g_autoptr(BscDataset) dataset = bsc_invocation_load(&invocation, error);
  const BscLoadOptions progress = {.progress = bsc_terminal_progress, .progress_data = _("places")};
  g_autoptr(BscSensorRanking) ranking =
      dataset ? bsc_sensor_ranking_new(invocation.scenario, dataset, gauge, &progress, error)
              : NULL;
  return ranking &&
         print(&bsc_scenario_options(invocation.scenario)->model.structure.frame, ranking, error);
}

int bsc_cli_place(int argc, char **argv) {
  g_autoptr(GError) error = NULL;
  return (int)(run(argc, argv, &error) ? BSC_EXIT_DONE : bsc_terminal_refuse(error));
}
