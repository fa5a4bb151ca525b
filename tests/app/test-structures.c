/* A frame from its template to its fatigue, by a user's hands; and the edits of a frame. */
#include "app/desk.h"
#include "app/edits/structure.h"
#include "app/plot/plot.h"
#include "app/views/choice.h"
#include "app/views/structure-table.h"
#include "app/window/structure-dialog.h"
#include "base/scratch.h"
#include "chart/description.h"
#include "dataset/dataset.h"
#include "dataset/structure-start.h"
#include "figures/frame.h"
#include "models/structure/structure.h"
#include "settings/json.h"

#include <gsl/gsl_statistics.h>
#include <math.h>
#include <string.h>

static gboolean any_label_has(const char *part) {
  g_autoptr(GPtrArray) labels = desk_find_all(GTK_WIDGET(window), GTK_TYPE_LABEL);
  for (guint i = 0; i < labels->len; i++)
    if (gtk_widget_get_mapped(labels->pdata[i]) &&
        strstr(gtk_label_get_text(labels->pdata[i]), part))
      return TRUE;
  return FALSE;
}

/* The drawing, or another chart, once it is on screen. */
static const BscChartFrame *find_chart(const char *id, BscPlot **plot) {
  g_autoptr(GPtrArray) plots = desk_find_all(GTK_WIDGET(window), BSC_TYPE_PLOT);
  for (guint i = 0; i < plots->len; i++) {
    *plot = plots->pdata[i];
    if (gtk_widget_get_mapped(plots->pdata[i]) && bsc_plot_get_figure(*plot) &&
        bsc_layout_find(bsc_plot_get_layout(*plot), id))
      return bsc_layout_find(bsc_plot_get_layout(*plot), id);
  }
  return NULL;
}

static gboolean is_titled(const char *id, const char *part) {
  BscPlot *plot = NULL;
  const BscChartFrame *frame = find_chart(id, &plot);
  return frame && frame->chart->title && strstr(frame->chart->title, part);
}

static gboolean has_caught_up(void) {
  const BscScene *scene = bsc_playback_get_scene(bsc_window_get_playback(window));
  return scene && scene->scenario == bsc_document_get_scenario(desk_document());
}

static void click_frame(double x, double y) {
  BscPlot *plot = NULL;
  DRIVE_UNTIL(has_caught_up() && find_chart(BSC_FRAME_CHART, &plot));
  drive_rest();
  const BscChartFrame *frame = find_chart(BSC_FRAME_CHART, &plot);
  drive_click(GTK_WIDGET(plot), bsc_scale_map(&frame->scales[BSC_AXIS_X], x),
              bsc_scale_map(&frame->scales[BSC_AXIS_Y], y), 1);
}

static void choose(const char *caption, guint index) {
  DRIVE_UNTIL(desk_label(caption));
  gtk_drop_down_set_selected(
      bsc_view_choice_get_drop_down(BSC_VIEW_CHOICE(gtk_widget_get_parent(desk_label(caption)))),
      index);
  drive_frame(GTK_WIDGET(window));
}

static size_t count(const char *path) {
  return bsc_value_length(desk_value(path), "");
}

static void test_template(void) {
  desk_open("state");
  gtk_widget_activate_action(GTK_WIDGET(window), "win.new-structure", NULL);
  GtkWidget *dialog = desk_dialog(BSC_TYPE_STRUCTURE_DIALOG);
  g_autoptr(GPtrArray) fields = desk_find_all(dialog, GTK_TYPE_ENTRY);
  gtk_editable_set_text(fields->pdata[0], "0");
  DRIVE_UNTIL(!gtk_widget_is_sensitive(drive_find_label(dialog, "Create")));
  drive_click_middle_of(fields->pdata[0]);
  drive_keys("ctrl+a");
  drive_type("4");
  drive_keys("Return");
  DRIVE_UNTIL(desk_value("model.frame").node);
  desk_focus();
  g_assert_cmpfloat(bsc_value_number(desk_value("model.frame.nodes.1.0"), ""), ==, 4);
  drive_keys("End");
  DRIVE_UNTIL(is_titled(BSC_FRAME_CHART, "motion ×"));

  click_frame(1, 0);
  DRIVE_UNTIL(count("report") == 2);
  g_assert_cmpfloat_with_epsilon(bsc_value_number(desk_value("model.outputs.4.position"), ""), .25,
                                 .011);
  click_frame(1, 0);
  DRIVE_UNTIL(count("report") == 1 && count("model.outputs") == 4);
  choose("Click for", BSC_PLACE_ACCELEROMETER);
  click_frame(3, 0);
  DRIVE_UNTIL(count("measured") == 4);
  g_assert_cmpstr(bsc_value_text(desk_value("model.outputs.4.at.direction"), ""), ==, "y");
  choose("Show", 2);
  DRIVE_UNTIL(is_titled(BSC_FRAME_CHART, "Accelerometer: at best"));
  choose("Show", 4);
  DRIVE_UNTIL(is_titled(BSC_FRAME_CHART, "Mode 1, 1.044 Hz"));

  desk_click_label("Fatigue");
  DRIVE_UNTIL(is_titled("fatigue/damage", "Damage") && any_label_has("the life is"));
  BscPlayback *playback = bsc_window_get_playback(window);
  g_autoptr(BscResult) result = bsc_result_ref(bsc_playback_get_scene(playback)->tracks->result);
  bsc_document_set(desk_document(), "fatigue.root.category", bsc_json_number(1000), NULL, NULL);
  DRIVE_UNTIL(any_label_has("No damage"));
  g_assert_true(result == bsc_playback_get_scene(playback)->tracks->result);
  GtkWidget *modes = gtk_widget_get_parent(gtk_widget_get_parent(desk_label("Fatigue")));
  drive_click_middle_of(drive_find_label(modes, "Structure"));
  DRIVE_UNTIL(is_titled(BSC_FRAME_CHART, "Mode 1"));
  desk_close();
}

static void load_text(const char *text) {
  g_autoptr(BscScenario) scenario = bsc_scenario_parse(text, NULL, NULL);
  bsc_document_load(desk_document(), scenario, NULL);
}

/* One with no signal to count, and one whose record cannot be read. */
static void test_damage_goes_with_its_scenario(void) {
  static const char *const others[][2] = {
      {"{\"model\": {\"type\": \"structure\", \"M\": [[2]], \"K\": [[800]]}, \"data\": "
       "{\"simulate\": {}}}",
       "Modes kept"},
      {"{\"model\": {\"type\": \"growth\"}, \"data\": {\"file\": \"absent.csv\"}}", "absent.csv"}};
  for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
    desk_open("cantilever");
    DRIVE_UNTIL(has_caught_up());
    desk_click_label("Fatigue");
    DRIVE_UNTIL(any_label_has("the life is"));
    load_text(others[i][0]);
    DRIVE_UNTIL(any_label_has(others[i][1]));
    drive_rest();
    g_assert_false(any_label_has("the life is"));
    desk_close();
  }
}

static void test_table(void) {
  g_autofree char *path = scratch_path("two.json");
  g_assert_true(
      g_file_set_contents(path,
                          "{\"model\": {\"type\": \"structure\", \"M\": [[2, 0], [0, 2]], \"K\": "
                          "[[800, -800], [-800, 800]],"
                          " \"outputs\": [{\"name\": \"twist\", \"at\": {\"1\": 1, \"2\": -1}}]},"
                          " \"data\": {\"simulate\": {}}, \"report\": [\"twist\"]}",
                          -1, NULL));
  desk_open(path);
  DRIVE_UNTIL(desk_label("Rigid") && desk_label("4.5016 Hz") && desk_label("1, 2"));
  g_assert_null(desk_label("Click for"));
  desk_close();
}

static BscScenario *portal(void) {
  const BscTemplate *kind = bsc_templates;
  while (!g_str_equal(kind->id, "portal"))
    kind++;
  const BscTemplateOptions options = bsc_template_defaults(kind);
  return bsc_start_from_template(&options, NULL);
}

static void edit(BscScenario **scenario, BscEdit *how, const char *target, const char *json) {
  g_autoptr(JsonNode) value = bsc_json_parse(json, NULL);
  g_autoptr(BscScenario) before = *scenario;
  g_autoptr(GError) error = NULL;
  const BscChange change = {bsc_scenario_copy_document(before), before, target, value};
  g_assert_true(bsc_edit_apply(how, &change, &error));
  *scenario = bsc_scenario_new(change.document, NULL, &error);
  g_assert_no_error(error);
}

static BscNodeOptions where(const BscScenario *scenario, const char *name) {
  const BscStructureOptions *structure = &bsc_scenario_options(scenario)->model.structure;
  for (size_t i = 0; i < structure->outputs.count; i++)
    if (g_str_equal(structure->outputs.items[i].name, name))
      return bsc_spot_point(&structure->frame,
                            bsc_spot_of_output(&structure->frame, &structure->outputs.items[i]));
  return (BscNodeOptions){NAN, NAN};
}

static void assert_stays(const BscScenario *before, const BscScenario *after, const char *name) {
  g_assert_cmpfloat(where(after, name).x, ==, where(before, name).x);
  g_assert_cmpfloat(where(after, name).y, ==, where(before, name).y);
}

/* What is left must stand where it stood, whatever its numbers are now. */
static void test_renumbering(void) {
  g_autoptr(BscScenario) before = portal();
  g_autoptr(BscScenario) after = bsc_scenario_ref(before);
  edit(&after, bsc_edit_set, "model.parts",
       "[{\"name\": \"left\", \"members\": [1]}, {\"name\": \"right\", \"members\": [2]}]");
  edit(&after, bsc_edit_set, "model.links", "[{\"at\": {\"x4\": 1, \"x6\": -1}, \"k\": 1}]");
  edit(&after, bsc_edit_remove_node, "model.frame.nodes.0", "true");
  assert_stays(before, after, "acc1");
  assert_stays(before, after, "acc2");
  assert_stays(before, after, "gauge");
  g_assert_true(isnan(where(after, "base").x));
  const BscScenarioOptions *options = bsc_scenario_options(after);
  const BscStructureOptions *structure = &options->model.structure;
  g_assert_cmpuint(options->fatigue.keys.count + options->lists[BSC_LIST_REPORT].count, ==, 0);
  g_assert_cmpuint(structure->frame.supports.count, ==, 1);
  g_assert_cmpuint(structure->frame.supports.items[0].node, ==, 1);
  g_assert_cmpuint(structure->parts.count, ==, 1);
  g_assert_cmpuint(structure->parts.items[0].members.items[0], ==, 1);
  g_assert_cmpstr(structure->links.items[0].at.weights.keys.names[1], ==, "x5");
}

static void test_adding(void) {
  static const char *const lists[] = {
      "model.frame.nodes", "model.frame.members", "model.frame.supports", "model.frame.masses",
      "model.inputs",      "model.outputs",       "model.links",          "model.parts"};
  g_autoptr(BscScenario) scenario = portal();
  for (size_t i = 0; i < G_N_ELEMENTS(lists); i++) {
    const size_t before = bsc_value_length(bsc_scenario_root(scenario), lists[i]);
    edit(&scenario, bsc_edit_add_to_structure, lists[i], "true");
    g_assert_cmpuint(bsc_value_length(bsc_scenario_root(scenario), lists[i]), ==, before + 1);
  }
  edit(&scenario, bsc_edit_section, "model.frame.members.section", "\"rectangle 30x5\"");
  edit(&scenario, bsc_edit_material, "model.frame.members.1.material", "\"timber\"");
  const BscMemberOptions *members =
      bsc_scenario_options(scenario)->model.structure.frame.members.items;
  g_assert_cmpfloat(members[5].inertia, ==, 3.125e-10);
  g_assert_cmpfloat(members[1].modulus, ==, 11e9);
  g_assert_cmpfloat(members[0].modulus, ==, 210e9);

  g_autoptr(BscScenario) loaded =
      bsc_edit_place(scenario, BSC_PLACE_LOAD, (BscSpot){2, .5, BSC_ALONG_Y}, NULL);
  const BscValue root = bsc_scenario_root(loaded);
  g_assert_true(bsc_value_contains(root, "inputs", "force1"));
  g_assert_true(bsc_value_contains(root, "report", "sensor1"));
  g_assert_true(bsc_value_contains(root, "unknown", "force2"));
  g_assert_cmpfloat(bsc_value_number(root, "Q.force2"), ==, bsc_value_number(root, "Q.force"));
  g_assert_cmpstr(bsc_value_text(root, "data.simulate.excitation.2.input"), ==, "force2");
}

/* Against the noise that the record really has. */
static void assert_noise_fits(BscScenario *scenario) {
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autofree double *noise = g_new(double, dataset->rows);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED); i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_MEASURED, i);
    for (size_t row = 0; row < dataset->rows; row++)
      noise[row] = dataset->recorded[signal][row] - dataset->truth[signal][row];
    g_assert_cmpfloat_with_epsilon(gsl_stats_variance(noise, 1, dataset->rows) /
                                       bsc_scenario_variance(scenario, 0, BSC_NOISE_R, signal),
                                   1, .15);
  }
}

static void test_loading(void) {
  g_autoptr(BscScenario) before = portal();
  g_autoptr(GError) error = NULL;
  g_assert_null(bsc_edit_place(before, BSC_PLACE_LOAD, (BscSpot){0, 0, BSC_ALONG_X}, &error));
  g_assert_nonnull(strstr(error->message, "A support holds"));
  g_autoptr(BscScenario) after =
      bsc_edit_place(before, BSC_PLACE_LOAD, (BscSpot){0, 1, BSC_ALONG_X}, NULL);
  assert_noise_fits(after);
  edit(&after, bsc_edit_section, "model.frame.members.section", "\"heb 400\"");
  assert_noise_fits(after);
  edit(&after, bsc_edit_gauge_type, "model.outputs.0.type", "\"strain\"");
  assert_stays(before, after, "acc1");
  assert_noise_fits(after);
  edit(&after, bsc_edit_gauge_type, "model.outputs.2.type", "\"velocity\"");
  assert_stays(before, after, "gauge");
}

static void test_ground(void) {
  desk_open("cantilever");
  desk_toggle("system");
  desk_toggle("model.inputs");
  desk_toggle("model.inputs.0");
  desk_choose("model.inputs.0.type", "ground");
  DRIVE_UNTIL(!desk_value("model.inputs.0.at").node);
  g_assert_cmpstr(bsc_value_text(desk_value("model.inputs.0.direction"), ""), ==, "y");
  /* 20 N on a beam of 15.7 kg. */
  g_assert_cmpfloat(bsc_value_number(desk_value("data.simulate.excitation.0.rms"), ""), ==, 1.3);
  g_assert_cmpfloat(bsc_value_number(desk_value("Q.force"), ""), ==, 1.6);
  desk_close();
}

static const char *field_text(const char *key) {
  return gtk_editable_get_text(bsc_form_field_get_entry(BSC_FORM_FIELD(desk_control(key, 0))));
}

static double number_at(const char *path) {
  return bsc_value_number(desk_value(path), "");
}

static void test_size(void) {
  desk_open("cantilever");
  desk_toggle("system");
  desk_choose("model.frame.members.section", "tube 100x5");
  DRIVE_UNTIL(desk_label("Tube"));
  desk_focus();
  desk_enter("model.frame.members.size", "114.3x6.3");
  DRIVE_UNTIL(g_str_equal(field_text("model.frame.members.size"), "114.3 × 6.3"));
  g_assert_cmpfloat_with_epsilon(number_at("model.frame.members.0.A"), G_PI * .108 * .0063, 1e-8);
  g_assert_cmpfloat_with_epsilon(number_at("model.frame.members.0.I"),
                                 G_PI / 64 * (pow(.1143, 4) - pow(.1017, 4)), 1e-11);
  desk_close();
}

static void test_parts(void) {
  g_autofree char *path = scratch_path("portal.json");
  g_autoptr(BscScenario) scenario = portal();
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  g_autofree char *text = json_to_string(document, FALSE);
  g_assert_true(g_file_set_contents(path, text, -1, NULL));
  desk_open(path);
  desk_toggle("system");
  desk_toggle("model.parts");
  desk_click("model.parts.+", 0);
  DRIVE_UNTIL(count("model.parts") == 1);
  g_assert_cmpstr(field_text("model.parts.0.members"), ==, "1–6");
  g_assert_true(bsc_value_contains(desk_value(""), "unknown", "part1"));
  desk_click("model.parts.+", 0);
  DRIVE_UNTIL(count("model.parts") == 2);
  desk_enter("model.parts.1.members", "1 - 2, 5");
  DRIVE_UNTIL(count("model.parts.1.members") == 3);
  g_assert_cmpstr(field_text("model.parts.0.members"), ==, "3–4");
  desk_enter("model.parts.1.members", "1-4");
  DRIVE_UNTIL(any_label_has("“part1” with no member"));
  desk_enter("model.parts.1.members", "7");
  DRIVE_UNTIL(any_label_has("from 1 to 6"));
  drive_keys("Escape");
  desk_close();
}

/* Two rotors on a shaft, with drag on the first: a rigid mode that decays, and one of 4.5 Hz. */
static void test_shaft(void) {
  g_autofree char *path = scratch_path("shaft.json");
  g_assert_true(g_file_set_contents(
      path,
      "{\"model\": {\"type\": \"structure\", \"M\": [[2, 0], [0, 2]], \"C\": [[1, 0], [0, 0]],"
      " \"K\": [[800, -800], [-800, 800]], \"outputs\": [{\"name\": \"torque\", \"at\": 2}]},"
      " \"data\": {\"simulate\": {}}, \"report\": [\"torque\"], \"held_out\": [\"torque\"]}",
      -1, NULL));
  desk_open(path);
  desk_toggle("system");
  DRIVE_UNTIL(desk_label("Decay") && desk_label("Mode 2"));
  g_assert_null(desk_label("Mode 3"));
  desk_toggle("model.outputs");
  desk_toggle("model.outputs.0");
  desk_choose("model.outputs.0.at.form", "weights");
  DRIVE_UNTIL(desk_value("model.outputs.0.at.weights").node);
  g_assert_cmpstr(field_text("model.outputs.0.at.weights"), ==, "2: 1");
  desk_focus();
  desk_enter("model.outputs.0.at.weights", "1: 0,5, 2:-8e2");
  DRIVE_UNTIL(g_str_equal(field_text("model.outputs.0.at.weights"), "1: 0.5, 2: -800"));
  desk_toggle("model.parts");
  desk_click("model.parts.+", 0);
  DRIVE_UNTIL(count("model.parts") == 1 && has_caught_up());
  g_assert_cmpfloat(number_at("model.parts.0.K.rows.1.0"), ==, -800);
  g_autoptr(BscFigure) figure =
      bsc_figure_structure(bsc_playback_get_scene(bsc_window_get_playback(window)), NULL, NULL);
  g_assert_cmpuint(figure->charts->len, ==, 2);
  desk_close();
}

static void test_class(void) {
  desk_open("lesson:virtual-sensing");
  gtk_widget_activate_action(GTK_WIDGET(window), "win.projector", NULL);
  DRIVE_UNTIL(desk_label("Weaken a Part") && desk_label("Strike a Blow") && desk_label("Show"));
  g_assert_null(desk_label("Click for"));
  click_frame(1.5, 0);
  drive_rest();
  g_assert_cmpuint(count("model.outputs"), ==, 4);
  desk_close();
}

static void test_table_without_modes(void) {
  g_autoptr(BscScenario) scenario = portal();
  g_assert_null(bsc_structure_basis(bsc_model_structure(bsc_scenario_model(scenario))));
  g_autoptr(GtkWidget) box = g_object_ref_sink(gtk_box_new(GTK_ORIENTATION_VERTICAL, 0));
  bsc_structure_table_fill(box, scenario);
  g_autoptr(GPtrArray) tables = desk_find_all(box, GTK_TYPE_GRID);
  g_assert_cmpuint(tables->len, ==, 1);
}

int main(int argc, char **argv) {
  desk_init(&argc, &argv);
  g_test_add_func("/structures/template", test_template);
  g_test_add_func("/structures/damage-goes-with-its-scenario", test_damage_goes_with_its_scenario);
  g_test_add_func("/structures/table", test_table);
  g_test_add_func("/structures/table-without-modes", test_table_without_modes);
  g_test_add_func("/structures/renumbering", test_renumbering);
  g_test_add_func("/structures/adding", test_adding);
  g_test_add_func("/structures/loading", test_loading);
  g_test_add_func("/structures/ground", test_ground);
  g_test_add_func("/structures/size", test_size);
  g_test_add_func("/structures/parts", test_parts);
  g_test_add_func("/structures/shaft", test_shaft);
  g_test_add_func("/structures/class", test_class);
  return desk_run();
}
