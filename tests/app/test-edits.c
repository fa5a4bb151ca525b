/* The document's history and the compound edits, without a display. */
#include "app/document.h"
#include "app/edits/equations.h"
#include "base/scratch.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"
#include "simulation/simulation.h"

#include <math.h>
#include <unistd.h>

static BscScenario *parse(const char *quoted) {
  g_autofree char *text = g_strdelimit(g_strdup(quoted), "'", '"');
  g_autoptr(GError) error = NULL;
  BscScenario *scenario = bsc_scenario_parse(text, NULL, &error);
  g_assert_no_error(error);
  return scenario;
}

/* Takes the value. */
static void edit(BscScenario **scenario, BscEdit *how, const char *target, JsonNode *value) {
  g_autoptr(JsonNode) owned = value;
  g_autoptr(BscScenario) before = *scenario;
  g_autoptr(GError) error = NULL;
  const BscChange change = {bsc_scenario_copy_document(before), before, target, owned};
  g_assert_true(bsc_edit_apply(how, &change, &error));
  *scenario = bsc_scenario_new(change.document, NULL, &error);
  g_assert_no_error(error);
}

static void expect(const BscScenario *scenario, const char *path, const char *quoted) {
  JsonNode *node = bsc_value_at(bsc_scenario_root(scenario), path).node;
  g_autofree char *text = quoted ? g_strdelimit(g_strdup(quoted), "'", '"') : NULL;
  g_autoptr(JsonNode) wanted = text ? bsc_json_parse(text, NULL) : NULL;
  g_autofree char *got = node ? bsc_json_print(node) : NULL;
  g_autofree char *want = wanted ? bsc_json_print(wanted) : NULL;
  g_assert_cmpstr(got, ==, want);
}

static void test_history(void) {
  g_autoptr(BscScenario) first = bsc_scenario_open("state", NULL);
  g_autoptr(BscDocument) document = bsc_document_new(first);
  g_assert_false(bsc_document_set(document, "model.dofs.0.m", bsc_json_number(-1), NULL, NULL));
  g_assert_true(bsc_document_set(document, "model.dofs.0.m", bsc_json_number(1000), NULL, NULL));
  g_assert_false(bsc_document_can_undo(document));
  for (int seed = 2; seed < 5; seed++)
    bsc_document_set(document, "seed", bsc_json_number(seed), "drag", NULL);
  bsc_document_set(document, "seed", bsc_json_number(9), NULL, NULL);
  g_assert_true(bsc_document_is_modified(document));
  bsc_document_undo(document);
  expect(bsc_document_get_scenario(document), "seed", "4");
  bsc_document_undo(document);
  g_assert_true(bsc_document_get_scenario(document) == first);
  g_assert_false(bsc_document_is_modified(document));
  bsc_document_redo(document);
  bsc_document_set(document, "seed", bsc_json_number(7), "drag", NULL);
  g_assert_false(bsc_document_can_redo(document));
  bsc_document_undo(document);
  expect(bsc_document_get_scenario(document), "seed", "4");
}

static void test_remove_mass(void) {
  g_autoptr(BscScenario) scenario = parse(
      "{'title':'u3','model':{'dofs':[{'m':1},{'m':2,'kh':1},{'m':3}]},"
      "'data':{'simulate':{'excitation':[{'input':'f2'},{'input':'f3'}],'parameters':{'k3':5},"
      "'damage':[{'parameter':'k2'}]}},'inputs':['f2','f3'],'measured':['u1','u2','u3'],"
      "'unknown':['k2','k3'],'P0':{'z':1,'k2':2,'k3':3},'R':{'u1':1,'u2':2,'u3':3},"
      "'tuning':{'locked':['R.u2','R.u3']},'filters':[{'type':'ukf','name':'u2','Q':{'k3':4}}]}");
  edit(&scenario, bsc_edit_remove_mass, "model.dofs.1", NULL);
  expect(scenario, "model.dofs", "[{'m':1},{'m':3}]");
  expect(scenario, "data.simulate",
         "{'excitation':[{'input':'f2'}],'parameters':{'k2':5},'damage':[]}");
  expect(scenario, "measured", "['u1','u2']");
  expect(scenario, "R", "{'u1':1,'u2':3}");
  expect(scenario, "P0", "{'k2':3}");
  expect(scenario, "tuning.locked", "['R.u2']");
  expect(scenario, "filters", "[{'type':'ukf','name':'u2','Q':{'k2':4}}]");
  expect(scenario, "title", "'u3'");
}

static void test_noise_follows_masses(void) {
  g_autoptr(BscScenario) scenario =
      parse("{'model':{'dofs':[{'m':1},{'m':2},{'m':3}]},'measured':['a1','a2','a3'],'R':{'a':1},"
            "'data':{'simulate':{'correlation':{'Q':[['v1','v2',1],['u3','u1',0.5]]}}},"
            "'correlation':{'R':[['a1','a2',0.1],['a1','a3',0.2]]},'estimate':{'u3':{'min':0}},"
            "'sensors':{'a2':{'bias':true},'a3':{'bias':true,'sd_column':'u3'}},"
            "'P0':{'bias_a2':2,'bias_a3':3}}");
  edit(&scenario, bsc_edit_remove_mass, "model.dofs.1", NULL);
  expect(scenario, "correlation.R", "[['a1','a2',0.2]]");
  expect(scenario, "data.simulate.correlation.Q", "[['u2','u1',0.5]]");
  expect(scenario, "sensors", "{'a2':{'bias':true,'sd_column':'u3'}}");
  expect(scenario, "P0", "{'bias_a2':3}");
  expect(scenario, "estimate", "{'u2':{'min':0}}");
  edit(&scenario, bsc_edit_set, "model.dofs.0.k", bsc_json_number(5));
  expect(scenario, "P0", "{'bias_a2':3}");
  edit(&scenario, bsc_edit_mass_count, "model.dofs", bsc_json_number(1));
  expect(scenario, "correlation.R", "[]");
  expect(scenario, "sensors", "{}");
  expect(scenario, "P0", "{}");
}

static void test_bias_and_new_name(void) {
  g_autoptr(BscScenario) scenario =
      parse("{'model':{'type':'equations','states':[{'name':'x','equation':'0'}],'outputs':"
            "[{'name':'y','equation':'x'}]},'data':{'file':'x.csv'},'measured':['x','y'],"
            "'R':{'x':1,'y':0.04},'sensors':{'y':{'gate':4}}}");
  edit(&scenario, bsc_edit_bias, "sensors.y.bias", bsc_json_boolean(TRUE));
  expect(scenario, "P0", "{'bias_y':4}");
  edit(&scenario, bsc_edit_add_pair, "correlation.R", NULL);
  edit(&scenario, bsc_edit_set, "model.outputs.0.name", bsc_json_text("tilt"));
  expect(scenario, "sensors", "{'tilt':{'gate':4,'bias':true}}");
  expect(scenario, "correlation.R", "[['x','tilt',0]]");
  expect(scenario, "P0", "{'bias_tilt':4}");
  expect(scenario, "data.columns", "{'tilt':{'column':'y'}}");
  edit(&scenario, bsc_edit_bias, "sensors.tilt.bias", bsc_json_boolean(FALSE));
  expect(scenario, "P0", "{}");
  g_assert_cmpuint(bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN), ==, 0);
}

static void test_columns_follow(void) {
  g_autoptr(BscScenario) scenario =
      parse("{'model':{'dofs':[{'m':1},{'m':2},{'m':3}]},'measured':['a2','a3'],'R':{'a':1},"
            "'data':{'file':'x.csv','columns':{'a2':'a3','true_u3':'top'}}}");
  edit(&scenario, bsc_edit_remove_mass, "model.dofs.0", NULL);
  expect(scenario, "data.columns", "{'a1':'a3','true_u2':'top','a2':{'column':'a3'}}");
  edit(&scenario, bsc_edit_set, "data.columns.a1.scale", bsc_json_number(2));
  expect(scenario, "data.columns.a1", "{'column':'a3','scale':2}");
}

static void test_sensor_noise(void) {
  g_autoptr(BscScenario) scenario =
      parse("{'model':{'dofs':[{'m':1,'k':100}]},'data':{'simulate':{}},'measured':['u1'],"
            "'R':{'u1':1e-8}}");
  const BscModel *model = bsc_scenario_model(scenario);
  const size_t a1 = bsc_model_find(model, "a1");
  g_autoptr(BscScenario) measured = bsc_edit_sensor(scenario, a1, BSC_SENSOR_MEASURED, NULL);
  /* At 10 rad/s, accelerations are 100 times the displacements. */
  expect(measured, "R", "{'u1':1e-8,'a1':1e-4}");
  g_autoptr(BscScenario) held = bsc_edit_sensor(measured, a1, BSC_SENSOR_HELD_OUT, NULL);
  expect(held, "measured", "['u1']");
  g_assert_cmpint(bsc_sensor_use(held, a1), ==, BSC_SENSOR_HELD_OUT);
}

static void test_simulated_sensor_noise(void) {
  g_autoptr(BscScenario) scenario = bsc_scenario_open("state", NULL);
  edit(&scenario, bsc_edit_use, "v3", bsc_json_text("measured"));
  g_autoptr(BscRecord) record = bsc_simulate(scenario, NULL, NULL);
  double variance = 0;
  for (size_t k = 0; k < record->rows; k++)
    variance += pow(bsc_record_find(record, "v3")->values[k] -
                        bsc_record_find(record, "true_v3")->values[k],
                    2) /
                (double)record->rows;
  g_assert_cmpfloat_with_epsilon(bsc_value_number(bsc_scenario_root(scenario), "R.v3") / variance,
                                 1, .12);
  edit(&scenario, bsc_edit_set, "data.simulate.R.u", bsc_json_number(4e-6));
  edit(&scenario, bsc_edit_set, "R.u", bsc_json_number(1));
  edit(&scenario, bsc_edit_use, "u2", bsc_json_text("measured"));
  expect(scenario, "R.u2", "4e-6");
}

static void test_chain_to_equations(void) {
  g_autoptr(BscScenario) scenario =
      parse("{'model':{'dofs':[{'m':2,'k':300,'c':1,'kc':1e4,'fc':0.5,'vc':0.1},"
            "{'m':1,'k':200,'kh':90,'beta':20,'gamma':-5,'kg':400,'gap':0.01}],'substeps':4},"
            "'data':{'simulate':{'duration':1,'excitation':[{'input':'ag','rms':9},{'input':'f1','"
            "rms':9}]}},"
            "'inputs':['ag','f1'],'measured':['a2'],'unknown':['k2'],'R':{'a':1}}");
  g_autoptr(BscRecord) chain = bsc_simulate(scenario, NULL, NULL);
  edit(&scenario, bsc_edit_model_type, "model.type", bsc_json_text("equations"));
  g_autoptr(BscRecord) typed = bsc_simulate(scenario, NULL, NULL);
  expect(scenario, "model.type", "'equations'");
  expect(scenario, "unknown", "['k2']");
  for (size_t k = 0; k < chain->rows; k++)
    g_assert_cmpfloat_with_epsilon(bsc_record_find(typed, "a2")->values[k],
                                   bsc_record_find(chain, "a2")->values[k], 1e-9);
}

static void test_type_keeps_record(void) {
  g_autoptr(BscScenario) scenario =
      parse("{'model':{'type':'equations','states':[{'name':'x','equation':'p-x','unit':'m'}],"
            "'inputs':[{'name':'p','unit':'N'}]},'inputs':['p'],'measured':['x'],'R':{'x':0.25},"
            "'data':{'file':'r.csv','rows':[3,90],'columns':{'p':{'column':'load','scale':2}}}}");
  edit(&scenario, bsc_edit_model_type, "model.type", bsc_json_text("chain"));
  expect(scenario, "data",
         "{'file':'r.csv','rows':[3,90],'columns':{'f1':{'column':'load','scale':2},"
         "'u1':{'column':'x'}}}");
  expect(scenario, "inputs", "['f1']");
  expect(scenario, "measured", "['u1']");
  expect(scenario, "R", "{'u1':0.25}");
}

static void test_equation_text(void) {
  static const struct {
    const char *text, *marked;
  } faults[] = {
      {"x' = 2·x +\n  sinn(x) [m]", "sinn"},
      {"x' = (x", "("},
      {"x'' = -x", "x'"},
      {"x' = 1\nx = 2", "x"},
      {"x' = 1\nt = 2*x", "t"},
      {"hello", "hello"},
      {"x' = y\ny =", "y"},
      {"x' = x *", "*"},
      {"k = 1", ""},
  };
  g_autoptr(BscScenario) scenario = bsc_scenario_open("pendulum", NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
    BscTextSpan span = {0};
    g_assert_null(bsc_edit_equation_text(scenario, faults[i].text, &span, NULL));
    g_autofree char *marked = g_strndup(faults[i].text + span.from, span.to - span.from);
    g_assert_cmpstr(marked, ==, faults[i].marked);
  }
  g_autofree char *text = bsc_equation_text_print(&bsc_scenario_options(scenario)->model);
  g_autoptr(BscScenario) same = bsc_edit_equation_text(scenario, text, &(BscTextSpan){0}, NULL);
  g_assert_true(json_node_equal(bsc_scenario_root(same).node, bsc_scenario_root(scenario).node));
  g_autoptr(BscScenario) renamed =
      bsc_edit_equation_text(scenario, g_strdelimit(text, "L", 'h'), &(BscTextSpan){0}, NULL);
  expect(renamed, "unknown", "['h']");
  g_autoptr(BscScenario) other = bsc_edit_equation_text(
      scenario, "x' = if(x >= 1,\n 0, L)\nL = 2*b\nb = -1e-3", &(BscTextSpan){0}, NULL);
  expect(other, "unknown", "[]");
  expect(other, "model.parameters", "[{'name':'b','value':-0.001}]");
}

static void test_unknowns(void) {
  g_autoptr(BscScenario) scenario = bsc_scenario_open("parameter", NULL);
  edit(&scenario, bsc_edit_unknown, "f2", bsc_json_boolean(TRUE));
  expect(scenario, "P0.f2", "620");
  edit(&scenario, bsc_edit_prior, "estimate.kc1.prior", bsc_json_text("uniform"));
  expect(scenario, "estimate.kc1", "{'low':1e12,'high':3e12,'prior':'uniform'}");
  edit(&scenario, bsc_edit_acts, "f2", bsc_json_boolean(FALSE));
  expect(scenario, "unknown", "['kc1']");
  edit(&scenario, bsc_edit_element, "model.dofs.0.kc", bsc_json_boolean(FALSE));
  expect(scenario, "unknown", "[]");
  expect(scenario, "data.simulate.parameters.kc1", NULL);
  expect(scenario, "filters.1.Q.kc1", NULL);
}

static void test_filters(void) {
  g_autoptr(BscScenario) scenario = bsc_scenario_open("state", NULL);
  edit(&scenario, bsc_edit_duplicate_filter, "filters.1", NULL);
  edit(&scenario, bsc_edit_duplicate_filter, "filters.3", NULL);
  expect(scenario, "filters.4", "{'type':'pf','particles':30,'resample_below':0.2,'name':'pf-3'}");
  edit(&scenario, bsc_edit_filter_type, "filters.2.type", bsc_json_text("ukf"));
  expect(scenario, "filters.2", "{'type':'ukf','name':'ukf-2'}");
}

static void test_model_types(void) {
  const BscChoice *types =
      bsc_value_at((BscValue){&bsc_scenario_setting}, "model.type").setting->choices;
  for (const BscChoice *type = types + 1; type->id; type++) {
    g_autoptr(BscScenario) scenario = bsc_scenario_open("parameter", NULL);
    edit(&scenario, bsc_edit_model_type, "model.type", bsc_json_text(type->id));
    g_assert_cmpstr(bsc_value_text(bsc_scenario_root(scenario), "model.type"), ==, type->id);
    g_assert_cmpuint(bsc_scenario_n_filters(scenario), ==, 5);
    edit(&scenario, bsc_edit_model_type, "model.type", bsc_json_text("chain"));
    g_assert_cmpuint(bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED), >, 0);
  }
}

/* Save must write to the file that was opened, and not to its namesake beside the link. */
static void test_path_past_a_link(void) {
  g_autofree char *target = scratch_path("real/inner"), *link = scratch_path("shortcut");
  g_autofree char *path = scratch_path("shortcut/../s.json");
  g_assert_no_errno(g_mkdir_with_parents(target, 0755));
  g_assert_no_errno(symlink(target, link));
  g_autoptr(BscScenario) scenario = bsc_scenario_open("state", NULL);
  g_autoptr(BscDocument) document = bsc_document_new(scenario);
  g_assert_true(bsc_document_save(document, path, NULL));
  g_assert_true(g_str_has_suffix(bsc_document_get_path(document), "/real/s.json"));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/edits/simulated-sensor-noise", test_simulated_sensor_noise);
  g_test_add_func("/edits/chain-to-equations", test_chain_to_equations);
  g_test_add_func("/edits/type-keeps-record", test_type_keeps_record);
  g_test_add_func("/edits/equation-text", test_equation_text);
  g_test_add_func("/edits/history", test_history);
  g_test_add_func("/edits/path-past-a-link", test_path_past_a_link);
  g_test_add_func("/edits/remove-mass", test_remove_mass);
  g_test_add_func("/edits/noise-follows-masses", test_noise_follows_masses);
  g_test_add_func("/edits/bias-and-new-name", test_bias_and_new_name);
  g_test_add_func("/edits/columns-follow", test_columns_follow);
  g_test_add_func("/edits/sensor-noise", test_sensor_noise);
  g_test_add_func("/edits/unknowns", test_unknowns);
  g_test_add_func("/edits/filters", test_filters);
  g_test_add_func("/edits/model-types", test_model_types);
  return g_test_run();
}
