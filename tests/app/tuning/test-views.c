#include "app/tuning/widgets.h"
#include "figures/tuning.h"
#include "run/pass.h"
#include "run/scores.h"
#include "settings/json.h"
#include "tuning/tune.h"

#include <math.h>
#include <string.h>

static double value_at(Stage *stage, const char *path) {
  return bsc_value_number(bsc_scenario_root(bsc_document_get_scenario(stage->document)), path);
}

static void set(Stage *stage, const char *path, double value) {
  g_assert_true(bsc_document_set(stage->document, path, bsc_json_number(value), NULL, NULL));
}

static const char *shown_score(BscTuningView *view) {
  return gtk_label_get_text(GTK_LABEL(widget_named(view, "held-out-score")));
}

/* Waits for the view, and holds its score against a run of the test's own. */
static double settle(Stage *stage, BscTuningView *view) {
  DRIVE_UNTIL(tuning_is_settled(view));
  drive_frame(GTK_WIDGET(view));
  g_autoptr(BscResult) result = bsc_run_filter(bsc_document_get_scenario(stage->document),
                                               stage_scene(stage)->dataset, 0, 0, NULL, NULL, NULL);
  const size_t fitted = (size_t)round(.75 * (double)result->rows);
  const double error = bsc_recorded_error(result, BSC_LIST_HELD_OUT, 0, fitted);
  g_autofree char *text = bsc_measure_format(BSC_MEASURE_HELD_OUT_ERROR, error);
  g_assert_cmpstr(shown_score(view), ==, text);
  g_autofree char *rest =
      bsc_measure_format(BSC_MEASURE_HELD_OUT_ERROR,
                         bsc_recorded_error(result, BSC_LIST_HELD_OUT, fitted, result->rows));
  GtkWidget *apart = gtk_widget_get_next_sibling(widget_named(view, "held-out-score"));
  g_assert_true(gtk_widget_is_visible(apart));
  g_autofree char *plain =
                      g_utf8_normalize(gtk_label_get_text(GTK_LABEL(apart)), -1, G_NORMALIZE_ALL),
                  *wanted = g_utf8_normalize(rest, -1, G_NORMALIZE_ALL);
  g_assert_true(g_str_has_suffix(plain, wanted));
  return error;
}

static gboolean has_legend_entry(Stage *stage, const char *key) {
  const GArray *legend = bsc_plot_get_layout(stage_plot(stage))->legend;
  for (guint i = 0; i < legend->len; i++)
    if (g_str_equal(g_array_index(legend, BscLegendEntry, i).key, key))
      return TRUE;
  return FALSE;
}

static BscScale time_scale(Stage *stage) {
  return bsc_layout_frame(bsc_plot_get_layout(stage_plot(stage)), 0)->scales[BSC_AXIS_X];
}

static void test_drag(void) {
  g_autoptr(Stage) stage = stage_open("tune-stiffness", 1280, 720);
  BscTuningView *view = tuning_show(stage);
  GtkWidget *slider = widget_named(view, "Q.u");
  const double width = gtk_widget_get_width(slider), y = gtk_widget_get_height(slider) / 2.;
  const double first = settle(stage, view);
  const BscResult *first_run = view->latest;
  g_assert_false(has_legend_entry(stage, "/previous"));
  gtk_widget_activate_action(GTK_WIDGET(stage_plot(stage)), "plot.zoom-in", NULL);
  drive_frame(slider);
  const BscRange zoom = time_scale(stage).range;
  g_assert_cmpfloat(zoom.high - zoom.low, <, 9);

  /* The score follows while the button is still down. */
  drive_move(slider, width / 2, y);
  drive_xdotool("mousedown 1");
  DRIVE_UNTIL(gtk_widget_has_css_class(slider, "dragging"));
  double last = first;
  for (int step = 1; step <= 2; step++) {
    drive_move(slider, width * (.5 + .17 * step), y);
    DRIVE_UNTIL(value_at(stage, "Q.u") > (step == 1 ? 1e-14 : 1e-11));
    const double error = settle(stage, view);
    g_assert_cmpfloat(error, <, last);
    last = error;
  }
  drive_xdotool("mouseup 1");
  DRIVE_UNTIL(!gtk_widget_has_css_class(slider, "dragging"));
  g_assert_cmpfloat(settle(stage, view), <, first / 2);
  g_assert_true(view->ghost == first_run);
  g_assert_true(has_legend_entry(stage, "/previous"));
  g_assert_cmpfloat(time_scale(stage).range.low, ==, zoom.low);
  g_assert_cmpuint(view->session->history->trials->len, ==, 2);

  bsc_document_undo(stage->document);
  g_assert_cmpfloat(value_at(stage, "Q.u"), ==, 1e-16);
  g_assert_false(bsc_document_can_undo(stage->document));
  g_assert_cmpfloat(settle(stage, view), ==, first);
  drive_click_middle_of(gtk_widget_get_last_child(widget_named(view, "trials")));
  DRIVE_UNTIL(value_at(stage, "Q.u") != 1e-16);
  g_assert_cmpfloat(settle(stage, view), ==, last);
}

static void enter(BscTuningView *view, const char *name, const char *text) {
  GtkWidget *field = widget_named(view, name);
  gtk_editable_set_text(GTK_EDITABLE(field), text);
  g_signal_emit_by_name(field, "activate");
}

static void test_fields(void) {
  g_autoptr(Stage) stage = stage_open("tune-force", 1280, 720);
  BscTuningView *view = tuning_show(stage);
  GtkEditable *variance = GTK_EDITABLE(widget_named(view, "R.a.variance"));
  enter(view, "R.a.deviation", "0,5");
  settle(stage, view);
  g_assert_cmpfloat(value_at(stage, "R.a"), ==, .25);
  g_assert_cmpstr(gtk_editable_get_text(variance), ==, "0.25");
  static const char *const refused[] = {"much", "-1", "0", "1e300", ""};
  for (size_t i = 0; i < G_N_ELEMENTS(refused); i++) {
    bsc_tuning_session_say(view->session, NULL);
    enter(view, "R.a.variance", refused[i]);
    g_assert_true(gtk_widget_is_visible(widget_named(view, "message")));
    g_assert_cmpfloat(value_at(stage, "R.a"), ==, .25);
    g_assert_cmpstr(gtk_editable_get_text(variance), ==, "0.25");
  }
  gtk_widget_activate_action(widget_named(view, "R.a"), "knob.regroup", "i", 0);
  DRIVE_UNTIL(widget_named(view, "R.a2") != NULL);
  gtk_widget_activate_action(widget_named(view, "R.a2"), "knob.regroup", "i", 2);
  DRIVE_UNTIL(widget_named(view, "filters.0.R.a2") != NULL);
  enter(view, "filters.0.R.a2.variance", "3");
  g_assert_cmpfloat(value_at(stage, "filters.0.R.a2"), ==, 3);
  g_assert_cmpfloat(value_at(stage, "R.a2"), ==, .25);
}

static void test_tune_button(void) {
  g_autoptr(Stage) stage = stage_open("tune-stiffness", 1280, 720);
  set(stage, "data.simulate.duration", 3);
  BscTuningView *view = tuning_show(stage);
  const double first = settle(stage, view);
  gtk_widget_activate_action(GTK_WIDGET(view->tune_button), "tuning.start", "i", 0);
  g_assert_nonnull(drive_find_label(GTK_WIDGET(view), "Cancel"));
  gtk_widget_activate_action(GTK_WIDGET(view->tune_button), "tuning.cancel", NULL);
  g_assert_null(drive_find_label(GTK_WIDGET(view), "Cancel"));
  drive_frame(GTK_WIDGET(view));
  drive_click_middle_of(widget_named(view, "Q.v.lock"));
  DRIVE_UNTIL(bsc_value_contains(bsc_scenario_root(bsc_tuning_session_scenario(view->session)),
                                 "tuning.locked", "Q.v"));
  g_assert_cmpfloat(settle(stage, view), ==, first);
  drive_click_middle_of(drive_find_label(GTK_WIDGET(view->tune_button), "Tune"));
  DRIVE_UNTIL(value_at(stage, "Q.u") != 1e-16);
  g_assert_cmpfloat(settle(stage, view), <, first * .9);
  g_assert_cmpfloat(value_at(stage, "Q.v"), ==, 1e-14);
  g_assert_cmpfloat(value_at(stage, "R.a"), ==, 1e-6);
  g_assert_true(
      g_str_has_prefix(gtk_label_get_text(GTK_LABEL(widget_named(view, "message"))), "Tuned in"));

  gtk_widget_activate_action(GTK_WIDGET(view->tune_button), "tuning.matching", "s", "R");
  choose_item(view->show_choice, "Matched noise");
  settle(stage, view);
  g_assert_nonnull(bsc_figure_find(bsc_plot_get_figure(stage_plot(stage)), "matched/a2"));
}

/* What the window finds, the saved scenario finds again without it. */
static void test_keeps_a_share_apart(void) {
  g_autoptr(Stage) stage = stage_open("tune-force", 1280, 720);
  set(stage, "data.simulate.duration", 3);
  BscTuningView *view = tuning_show(stage);
  settle(stage, view);
  g_autoptr(BscScenario) before = bsc_scenario_ref(bsc_document_get_scenario(stage->document));
  g_assert_cmpfloat(value_at(stage, "tuning.fit"), ==, 1);
  gtk_widget_activate_action(GTK_WIDGET(view->tune_button), "tuning.start", "i", BSC_METHOD_ALS);
  DRIVE_UNTIL(value_at(stage, "Q.v") != 1e-14);
  settle(stage, view);
  g_assert_cmpuint(view->session->history->trials->len, ==, 2);
  g_autoptr(BscScenario) again =
      bsc_scenario_with(before, "tuning.fit", bsc_json_number(value_at(stage, "tuning.fit")), NULL);
  g_autoptr(BscTuning) tuning = bsc_tune(&(BscTuningTask){again, stage_scene(stage)->dataset},
                                         &(BscTuneOptions){BSC_METHOD_ALS}, NULL);
  g_assert_cmpfloat(value_at(stage, "tuning.fit"), ==, .75);
  g_assert_true(
      bsc_scenario_computes_alike(tuning->scenario, bsc_document_get_scenario(stage->document)));
  /* The score comes last, so a translation that is too long must not be cut. */
  GtkLabel *apart = GTK_LABEL(gtk_widget_get_next_sibling(widget_named(view, "held-out-score")));
  gtk_label_set_text(apart,
                     "Auf den Zeilen, die beim Anpassen nicht verwendet worden sind: 12,3 %");
  drive_frame(GTK_WIDGET(view));
  g_assert_false(pango_layout_is_ellipsized(gtk_label_get_layout(apart)));
  gtk_widget_activate_action(GTK_WIDGET(view->tune_button), "tuning.fit", "d", 1.);
  DRIVE_UNTIL(
      !gtk_widget_is_visible(gtk_widget_get_next_sibling(widget_named(view, "held-out-score"))));
}

static void test_symbol_keeps_its_zero(void) {
  g_autofree char *text = g_strdelimit(
      g_strdup("{'model': {'type': 'equations', 'states': [{'name': 'x', 'equation': 'F0'}],"
               " 'parameters': [{'name': 'F0', 'value': 1}]}, 'data': {'simulate': {}}, 'filters': "
               "[{'type': 'ukf'}]}"),
      "'", '"');
  g_autoptr(GError) error = NULL;
  g_autoptr(BscScenario) scenario = bsc_scenario_parse(text, NULL, &error);
  g_assert_no_error(error);
  const BscKnob knob = {BSC_NOISE_Q, BSC_NONE, bsc_model_find(bsc_scenario_model(scenario), "F0"),
                        TRUE};
  g_autofree char *symbol = bsc_knob_symbol(scenario, &knob, FALSE);
  g_assert_nonnull(strchr(symbol, '0'));
}

static void click_at(Stage *stage, const char *chart, double x, double y) {
  drive_frame(GTK_WIDGET(stage->window));
  const BscChartFrame *frame = bsc_layout_find(bsc_plot_get_layout(stage_plot(stage)), chart);
  drive_click(GTK_WIDGET(stage_plot(stage)), bsc_scale_map(&frame->scales[BSC_AXIS_X], x),
              bsc_scale_map(&frame->scales[BSC_AXIS_Y], y), 1);
}

static void test_map(void) {
  g_autoptr(Stage) stage = stage_open("tune-force", 1280, 720);
  set(stage, "data.simulate.duration", 1);
  BscTuningView *view = tuning_show(stage);
  choose_item(view->show_choice, "Map");
  DRIVE_UNTIL(view->sweep.map && !view->sweep.job);
  g_autoptr(BscMap) map = bsc_map_ref(view->sweep.map);
  g_assert_cmpuint(map->done, ==, 1024);
  click_at(stage, BSC_MAP_CHART, 1e-10, 1e-7);
  DRIVE_UNTIL(value_at(stage, "Q.v") != 1e-14);
  settle(stage, view);
  g_assert_cmpfloat_with_epsilon(log10(value_at(stage, "Q.v")), -10, .1);
  g_assert_cmpfloat_with_epsilon(gtk_range_get_value(GTK_RANGE(widget_named(view, "R.a"))), -7, .1);
  g_assert_true(view->sweep.map == map);
  set(stage, "R.u1", 1e-9);
  settle(stage, view);
  g_assert_true(view->sweep.map != map);
}

static void test_l_curve(void) {
  g_autoptr(Stage) stage = stage_open("tune-input", 1280, 720);
  BscTuningView *view = tuning_show(stage);
  const double first = settle(stage, view);
  choose_item(view->show_choice, "L-curve");
  DRIVE_UNTIL(view->sweep.curve != NULL);
  const double corner = view->sweep.curve->variance[view->sweep.curve->corner];
  click_at(stage, BSC_L_CURVE_CHART, 1.5 * corner,
           110 * view->sweep.curve->misfit[view->sweep.curve->corner]);
  DRIVE_UNTIL(value_at(stage, "Q.f2") == corner);
  g_assert_cmpfloat(settle(stage, view), <, first / 5);
}

static gboolean shows(GtkWidget *root, const char *words) {
  gboolean found = GTK_IS_LABEL(root) && strstr(gtk_label_get_text(GTK_LABEL(root)), words);
  for (GtkWidget *child = gtk_widget_get_first_child(root); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = shows(child, words);
  return found;
}

static void test_diagnostics(void) {
  static const char *const pages[][3] = {{"Whiteness", "whiteness/a2", "innovations persist"},
                                         {"Spectra", "spectrum/v3", "recorded power"},
                                         {"NIS and NEES", "nees/", "NIS is"},
                                         {"Innovations", "innovations/u1", "times larger"}};
  g_autoptr(Stage) stage = stage_open("tune-stiffness", 1280, 720);
  stage_act(stage, "view::diagnostics");
  stage_finish(stage);
  GtkWidget *view = GTK_WIDGET(bsc_workspace_get_view(stage->workspace));
  for (size_t i = 0; i < G_N_ELEMENTS(pages); i++) {
    drive_click_middle_of(drive_find_label(view, pages[i][0]));
    DRIVE_UNTIL(shows(view, pages[i][2]));
    g_assert_nonnull(bsc_figure_find(bsc_plot_get_figure(stage_plot(stage)), pages[i][1]));
  }
  set(stage, "R.a", 100);
  DRIVE_UNTIL(shows(view, "times smaller"));
}

/* Both views, through changes that leave them little or nothing to show. */
static void test_lean_scenarios(void) {
  static const char *const changes[][2] = {{"x0", "{\"u1\": 1}"},
                                           {"measured", "[]"},
                                           {"filters", "[]"},
                                           {"filters", "[{\"type\": \"pf\"}]"},
                                           {"model.dofs.0.k", "1e15"}};
  g_autoptr(Stage) stage = stage_open("state", 1280, 720);
  set(stage, "data.simulate.duration", .2);
  BscTuningView *view = tuning_show(stage);
  choose_item(view->filter_choice, "SPPF");
  DRIVE_UNTIL(view->session->filter == 2);
  for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
    g_assert_true(bsc_document_set(stage->document, changes[i][0],
                                   bsc_json_parse(changes[i][1], NULL), NULL, NULL));
    DRIVE_UNTIL(bsc_playback_get_phase(stage->playback) >= BSC_RUNNER_DONE);
    for (guint show = 0; show < 5; show++) {
      gtk_drop_down_set_selected(bsc_view_choice_get_drop_down(view->show_choice), show);
      drive_frame(GTK_WIDGET(view));
    }
    gtk_widget_activate_action(GTK_WIDGET(view->tune_button), "tuning.start", "i", 1);
    DRIVE_UNTIL(gtk_widget_is_visible(widget_named(view, "message")));
    stage_act(stage, "view::diagnostics");
    drive_frame(GTK_WIDGET(stage->window));
    DRIVE_UNTIL(!drive_find_label(GTK_WIDGET(stage->window), "Examining the run…"));
    stage_act(stage, "view::tuning");
  }
}

int main(int argc, char **argv) {
  drive_init(&argc, &argv);
  /* On a busy machine a press would last long enough to put a slider into fine adjustment. */
  g_object_set(gtk_settings_get_default(), "gtk-long-press-time", 600000, NULL);
  g_test_add_func("/tuning-view/drag", test_drag);
  g_test_add_func("/tuning-view/fields", test_fields);
  g_test_add_func("/tuning-view/tune-button", test_tune_button);
  g_test_add_func("/tuning-view/map", test_map);
  g_test_add_func("/tuning-view/keeps-a-share-apart", test_keeps_a_share_apart);
  g_test_add_func("/tuning-view/symbol-keeps-its-zero", test_symbol_keeps_its_zero);
  g_test_add_func("/tuning-view/l-curve", test_l_curve);
  g_test_add_func("/tuning-view/lean-scenarios", test_lean_scenarios);
  g_test_add_func("/diagnostics-view/pages", test_diagnostics);
  return g_test_run();
}
