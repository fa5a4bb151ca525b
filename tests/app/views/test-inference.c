/* The posterior, the pins, the ranking and the sweep, in the window. */
#include "app/views/job-pane.h"
#include "app/views/stage.h"
#include "base/scratch.h"
#include "inference/ranking.h"
#include "settings/json.h"

static const char spring[] =
    "{\"model\": {\"dofs\": [{\"m\": 1, \"k\": 100, \"c\": 1}]},"
    " \"data\": {\"simulate\": {\"dt\": 0.02, \"duration\": 1, \"R\": {\"a\": 0.01},"
    "  \"parameters\": {\"kc1\": 1e5}, \"excitation\": ["
    "  {\"input\": \"f1\", \"type\": \"band\", \"rms\": 2, \"from\": 0.5, \"to\": 4}]}},"
    " \"inputs\": [\"f1\"], \"measured\": [\"a1\"], \"unknown\": [\"k1\", \"c1\"],"
    " \"P0\": {\"k\": 100, \"c\": 0.1}, \"Q\": {\"v\": 1e-6}, \"R\": {\"a\": 0.01},"
    " \"infer\": {\"draws\": 200}, \"filters\": [{\"type\": \"ukf\", \"name\": \"A&B\"}]}";

static GtkWidget *label(Stage *stage, const char *text) {
  return drive_find_label(GTK_WIDGET(stage->window), text);
}

static void click(Stage *stage, const char *text) {
  DRIVE_UNTIL(label(stage, text));
  drive_frame(GTK_WIDGET(stage->window));
  drive_click_middle_of(label(stage, text));
}

static void set(Stage *stage, const char *path, const char *json) {
  g_assert_true(bsc_document_set(stage->document, path, bsc_json_parse(json, NULL), NULL, NULL));
}

static gboolean has_chart(Stage *stage, const char *id) {
  const BscFigure *figure = bsc_plot_get_figure(stage_plot(stage));
  return figure && bsc_figure_find(figure, id);
}

static void act_on(Stage *stage, const char *action, const char *path) {
  g_action_group_activate_action(G_ACTION_GROUP(stage->window), action, g_variant_new_string(path));
}

static void assert_saved(Stage *stage, const char *action, const char *start) {
  g_autofree char *path = scratch_path("table.csv"), *text = NULL;
  act_on(stage, action, path);
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_assert_true(g_str_has_prefix(text, start));
}

static void test_posterior(void) {
  g_autoptr(Stage) stage = stage_open(spring, 1280, 720);
  stage_act(stage, "view::unknowns");
  click(stage, "Posterior");
  click(stage, "Draw the Posterior");
  DRIVE_UNTIL(has_chart(stage, "posterior/k1/c1"));
  DRIVE_UNTIL(label(stage, "90 % within") && label(stage, "A&B"));
  assert_saved(stage, "save-draws", "k1,c1\n");

  set(stage, "infer.draws", "1000000");
  DRIVE_UNTIL(!has_chart(stage, "posterior/k1/c1") && !label(stage, "90 % within"));
  click(stage, "Draw the Posterior");
  click(stage, "Cancel");
  DRIVE_UNTIL(label(stage, "Draw the Posterior"));
  bsc_document_undo(stage->document);
  DRIVE_UNTIL(has_chart(stage, "posterior/k1/c1"));

  set(stage, "unknown", "[]");
  DRIVE_UNTIL(!label(stage, "Draw the Posterior"));
}

static void test_pins_and_ranking(void) {
  g_autoptr(Stage) stage = stage_open(spring, 1280, 720);
  stage_finish(stage);
  stage_act(stage, "view::compare");
  click(stage, "Pin This Run");
  DRIVE_UNTIL(label(stage, "The same as the present scenario"));
  drive_frame(GTK_WIDGET(stage->window));
  drive_click_middle_of(stage_find(GTK_WIDGET(stage->workspace), GTK_TYPE_ENTRY));
  drive_keys("ctrl+a");
  drive_type("<tight>");
  drive_keys("Return");
  set(stage, "R.a", "0.1");
  DRIVE_UNTIL(label(stage, "R.a = 0.01 (now 0.1)"));

  g_autofree char *path = scratch_path("pins.json");
  const GPtrArray *pins = bsc_playback_get_pins(stage->playback);
  const double likelihood =
      ((BscScene *)pins->pdata[0])->tracks->measures[BSC_MEASURE_LOG_LIKELIHOOD];
  act_on(stage, "save-pins", path);
  stage_act(stage, "unpin-all");
  act_on(stage, "open-pins", path);
  DRIVE_UNTIL(pins->len == 1);
  const BscScene *opened = pins->pdata[0];
  g_assert_cmpstr(opened->name, ==, "<tight>");
  g_assert_cmpfloat(opened->tracks->measures[BSC_MEASURE_LOG_LIKELIHOOD], ==, likelihood);

  click(stage, "Ranking");
  click(stage, "Hysteresis");
  click(stage, "Friction");
  click(stage, "Rank the Models");
  DRIVE_UNTIL(has_chart(stage, "ranking/evidence") && label(stage, "<tight>"));
  g_assert_null(label(stage, "Friction, link 1"));
  assert_saved(stage, "save-ranking", "name,");
  const BscRanking *ranking = bsc_job_pane_get_outcome(
      BSC_JOB_PANE(stage_find(GTK_WIDGET(stage->workspace), bsc_ranking_pane_get_type())));
  g_assert_cmpint(ranking->entries->law, ==, BSC_LAW_CUBIC);
  g_signal_emit_by_name(stage_find(GTK_WIDGET(stage->workspace), BSC_TYPE_FINDINGS), "used", 1);
  g_assert_true(bsc_value_contains(bsc_scenario_root(bsc_document_get_scenario(stage->document)),
                                   "unknown", "kc1"));
  DRIVE_UNTIL(!has_chart(stage, "ranking/evidence"));
  bsc_document_undo(stage->document);
  DRIVE_UNTIL(has_chart(stage, "ranking/evidence"));
  stage_act(stage, "unpin-all");
  DRIVE_UNTIL(!has_chart(stage, "ranking/evidence"));
}

static void test_sweep(void) {
  g_autoptr(Stage) stage = stage_open(spring, 1280, 720);
  stage_act(stage, "view::compare");
  click(stage, "Sweeps");
  click(stage, "Run the Sweep");
  DRIVE_UNTIL(has_chart(stage, "sweep/R.a/0") && label(stage, "0.0001"));
  assert_saved(stage, "save-sweep", "R.a,filter,");
  click(stage, "Use");
  DRIVE_UNTIL(bsc_value_number(bsc_scenario_root(bsc_document_get_scenario(stage->document)),
                               "R.a") == 1e-4);
}

int main(int argc, char **argv) {
  drive_init(&argc, &argv);
  g_test_add_func("/inference/posterior", test_posterior);
  g_test_add_func("/inference/pins-and-ranking", test_pins_and_ranking);
  g_test_add_func("/inference/sweep", test_sweep);
  return g_test_run();
}
