/* The Model view, Propose, and what the other views say of the parameters. */
#include "analysis/estimates.h"
#include "app/views/model/animation.h"
#include "app/views/stage.h"
#include "settings/json.h"

#include <string.h>

/* Its true modes are at 4.399 and 11.52 Hz, and the model's as it starts at half of those. */
static const char pair[] =
    "{\"model\": {\"type\": \"chain\", \"substeps\": 4, \"dofs\": ["
    "  {\"m\": 1, \"k\": 500, \"c\": 2}, {\"m\": 1, \"k\": 500, \"c\": 2}]},"
    " \"data\": {\"simulate\": {\"dt\": 0.01, \"duration\": 8, \"parameters\": {\"k\": 2000},"
    "  \"excitation\": [{\"input\": \"ag\", \"type\": \"white\"}]}},"
    " \"inputs\": [\"ag\"], \"measured\": [\"a1\", \"a2\"], \"unknown\": [\"k1\", \"k2\"],"
    " \"P0\": {\"k\": 1}, \"Q\": {\"v\": 1e-3}, \"R\": {\"a\": 1},"
    " \"filters\": [{\"type\": \"ukf\"}]}";

// NOLINTNEXTLINE(misc-no-recursion): widgets nest
static GtkWidget *find_text(GtkWidget *root, const char *part) {
  if (!gtk_widget_get_mapped(root))
    return NULL;
  GtkWidget *found =
      GTK_IS_LABEL(root) && strstr(gtk_label_get_text(GTK_LABEL(root)), part) ? root : NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(root); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = find_text(child, part);
  return found;
}

static GtkWidget *says(Stage *stage, const char *part) {
  return find_text(GTK_WIDGET(stage->window), part);
}

static void click(Stage *stage, const char *text) {
  DRIVE_UNTIL(drive_find_label(GTK_WIDGET(stage->window), text));
  drive_frame(GTK_WIDGET(stage->window));
  drive_click_middle_of(drive_find_label(GTK_WIDGET(stage->window), text));
}

static gboolean shows(Stage *stage, const char *chart) {
  const BscFigure *figure = bsc_plot_get_figure(stage_plot(stage));
  return figure && bsc_figure_find(figure, chart);
}

static void set(Stage *stage, const char *path, const char *json) {
  g_assert_true(bsc_document_set(stage->document, path, bsc_json_parse(json, NULL), NULL, NULL));
}

static void test_modes(void) {
  g_autoptr(Stage) stage = stage_open(pair, 1280, 720);
  stage_act(stage, "model-mode::modes");
  stage_finish(stage);
  DRIVE_UNTIL(says(stage, "The estimated model misses"));
  g_assert_true(says(stage, "2.199 Hz") && says(stage, "11.5") && shows(stage, "shape/1"));

  BscModeAnimation *animation =
      BSC_MODE_ANIMATION(stage_find(GTK_WIDGET(stage->window), BSC_TYPE_MODE_ANIMATION));
  /* The tests' desktop asks for no animations, so it starts still, at its full swing. */
  g_assert_cmpfloat(bsc_mode_animation_get_displacement(animation, 1), >, .999);
  drive_frame(GTK_WIDGET(stage->window));
  drive_click_middle_of(stage_find(GTK_WIDGET(animation), GTK_TYPE_TOGGLE_BUTTON));
  DRIVE_UNTIL(bsc_mode_animation_get_displacement(animation, 1) < -.5);
  g_assert_cmpfloat(bsc_mode_animation_get_displacement(animation, 0), <, 0);
  GtkWidget *plot = GTK_WIDGET(stage_plot(stage));
  drive_click(plot, .8 * gtk_widget_get_width(plot), .5 * gtk_widget_get_height(plot), 1);
  DRIVE_UNTIL(bsc_mode_animation_get_displacement(animation, 0) *
                  bsc_mode_animation_get_displacement(animation, 1) <
              -.1);

  click(stage, "Stabilisation");
  DRIVE_UNTIL(shows(stage, "stabilisation/poles"));
  click(stage, "Response");
  DRIVE_UNTIL(shows(stage, "phase/a2"));
  click(stage, "Equations");
  click(stage, "Copy Matrices");
  g_assert_false(gtk_widget_get_mapped(plot));
  g_auto(GValue) copied = G_VALUE_INIT;
  g_value_init(&copied, G_TYPE_STRING);
  DRIVE_UNTIL(gdk_clipboard_get_content(gtk_widget_get_clipboard(plot)));
  gdk_content_provider_get_value(gdk_clipboard_get_content(gtk_widget_get_clipboard(plot)), &copied,
                                 NULL);
  g_assert_true(g_str_has_prefix(g_value_get_string(&copied), "A = [0, 0, 1, 0;"));

  set(stage, "measured", "[]");
  stage_act(stage, "model-mode::stabilisation");
  DRIVE_UNTIL(says(stage, "only be found from a measured signal"));
}

static void test_propose(void) {
  g_autoptr(Stage) stage = stage_open(pair, 1280, 720);
  g_autoptr(BscScenario) before = bsc_scenario_ref(bsc_document_get_scenario(stage->document));
  stage_act(stage, "propose");
  g_assert_false(g_action_group_get_action_enabled(G_ACTION_GROUP(stage->window), "propose"));
  stage_act(stage, "propose-dismiss");
  stage_act(stage, "view::model");
  click(stage, "Propose");
  DRIVE_UNTIL(says(stage, "The proposal is in the scenario"));
  DRIVE_UNTIL(says(stage, "The estimated model has the record’s frequencies"));

  const guint windows = g_list_model_get_n_items(gtk_window_get_toplevels());
  click(stage, "Reasons");
  DRIVE_UNTIL(g_list_model_get_n_items(gtk_window_get_toplevels()) > windows);
  g_autoptr(GtkWidget) reasons = g_list_model_get_item(gtk_window_get_toplevels(), windows);
  DRIVE_UNTIL(find_text(reasons, "fitted to the record’s modes") && find_text(reasons, "R.a2"));
  gtk_window_destroy(GTK_WINDOW(reasons));

  bsc_document_undo(stage->document);
  g_assert_true(bsc_document_get_scenario(stage->document) == before);
  g_assert_false(bsc_document_can_undo(stage->document));
  g_assert_null(says(stage, "The proposal is in the scenario"));

  stage_act(stage, "propose");
  set(stage, "data.simulate.duration", "0.2");
  DRIVE_UNTIL(says(stage, "the scenario changed meanwhile"));
  stage_act(stage, "propose");
  DRIVE_UNTIL(says(stage, "Nothing was proposed: the record is too short"));
}

/* From a simulation, before any test is made. */
static void test_parameters(void) {
  g_autoptr(Stage) stage = stage_open(pair, 1000, 720);
  set(stage, "unknown", "[\"m1\", \"m2\", \"k1\", \"k2\", \"c1\", \"c2\"]");
  set(stage, "P0", "{\"m\": 1e-4, \"k\": 1, \"c\": 1e-4}");
  stage_act(stage, "view::diagnostics");
  DRIVE_UNTIL(bsc_scenario_n_listed(stage_scene(stage)->scenario, BSC_LIST_UNKNOWN) == 6 &&
              stage_scene(stage)->tracks[0].ended);
  click(stage, "Parameters");
  DRIVE_UNTIL(shows(stage, "identifiability/correlations") && says(stage, "fix one mass") &&
              says(stage, "The estimated model misses"));
  drive_frame(GTK_WIDGET(stage->window));
  GtkLabel *wrapped = GTK_LABEL(says(stage, "The estimated model misses"));
  g_assert_cmpint(pango_layout_get_line_count(gtk_label_get_layout(wrapped)), >, 1);
  GtkAdjustment *scroll = gtk_scrolled_window_get_vadjustment(
      GTK_SCROLLED_WINDOW(gtk_widget_get_ancestor(GTK_WIDGET(wrapped), GTK_TYPE_SCROLLED_WINDOW)));
  g_assert_cmpfloat(gtk_adjustment_get_upper(scroll), <=, gtk_adjustment_get_page_size(scroll));

  stage_act(stage, "view::unknowns");
  const BscResult *result = stage_scene(stage)->tracks[0].result;
  g_autofree char *estimate =
      bsc_estimate_describe(result, bsc_model_find(stage_scene(stage)->model, "k2"), result->rows);
  g_assert_true(strstr(estimate, " ± ") && g_str_has_suffix(estimate, " N/m"));
  DRIVE_UNTIL(says(stage, estimate));
}

int main(int argc, char **argv) {
  drive_init(&argc, &argv);
  g_test_add_func("/model-view/modes", test_modes);
  g_test_add_func("/model-view/propose", test_propose);
  g_test_add_func("/model-view/parameters", test_parameters);
  return g_test_run();
}
