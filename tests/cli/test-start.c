/* From a record to a validated model: `new`, `adopt` and `validate`. */
#include "cli/shell.h"
#include "settings/json.h"

#include <math.h>
#include <string.h>

static void put_file(const char *name, const char *text) {
  g_free(trial_write(name, text));
}

/* The value at a dotted path of a JSON file, as JSON; NULL if it has none. */
static char *find(const char *name, const char *path) {
  g_autofree char *text = contents(name);
  g_autoptr(JsonNode) root = bsc_json_parse(text, NULL);
  g_auto(GStrv) keys = g_strsplit(path, ".", -1);
  JsonNode *node = root;
  for (char **key = keys; node && *key; key++)
    node = JSON_NODE_HOLDS_ARRAY(node)
               ? json_array_get_element(json_node_get_array(node), (guint)strtoul(*key, NULL, 10))
               : json_object_get_member(json_node_get_object(node), *key);
  return node ? json_to_string(node, FALSE) : NULL;
}

static double number(const char *name, const char *path) {
  g_autofree char *text = find(name, path);
  g_assert_nonnull(text);
  return g_ascii_strtod(text, NULL);
}

static void expect(const char *name, const char *path, const char *json) {
  g_autofree char *text = find(name, path);
  g_assert_cmpstr(text, ==, json);
}

static void expect_said(int status, const char *arguments, const char *words) {
  g_auto(Output) output = call(status, arguments);
  g_autofree char *all = g_strconcat(output.out, output.err, NULL);
  if (!strstr(all, words))
    g_error("%s did not say “%s”, but: %s", arguments, words, all);
}

/* The steady state of ü + 2u̇ + k u = sin 5t, which does not start at rest. */
static double steady(double k, double t) {
  return ((k - 25) * sin(5 * t) - 10 * cos(5 * t)) / (pow(k - 25, 2) + 100);
}

static void write_oscillator(const char *name, double start) {
  g_autoptr(GString) text = g_string_new("t,f1,u1\n");
  for (int row = 0; row < 2000; row++)
    g_string_append_printf(text, "%.2f,%.9f,%.9f\n", row / 100., sin(5 * (start + row / 100.)),
                           steady(100, start + row / 100.));
  put_file(name, text->str);
}

static void write_scenario(void) {
  write_oscillator("r.csv", 0);
  put_file(
      "s.json",
      "{\"model\": {\"type\": \"chain\", \"hold\": \"cubic\", \"dofs\": [{\"m\": 1, \"k\": 100,"
      "\"c\": 2}]}, \"data\": {\"file\": \"r.csv\", \"rows\": [0, 1000]}, \"inputs\": [\"f1\"],"
      "\"measured\": [\"u1\"], \"R\": {\"u1\": 1e-8}, \"P0\": {\"u\": 1e-3, \"v\": 0.01, \"k\": "
      "900},"
      "\"filters\": [{\"type\": \"ukf\"}]}");
}

static void test_score(void) {
  write_scenario();
  succeed("validate s.json --out v");
  g_assert_cmpfloat(number("v/validation.json", "error"), <, 1e-4);
  expect("v/validation.json", "grade", "\"good\"");
  expect("v/validation.json", "cautions", "[]");
  g_autofree char *table = contents("v/validation.csv");
  g_assert_true(g_str_has_prefix(table, "t,u1,recorded_u1\n10,"));
  /* With another k the error is that of the two receptances: |Δk| / |k − ω² + iωc|. What is left of
   * the fitted start's transient adds a little. */
  expect_said(0, "validate s.json --out v --set model.dofs.0.k=130", "Fair: ");
  g_assert_cmpfloat_with_epsilon(number("v/validation.json", "error"), 30 / hypot(105, 10), .005);
  expect_said(0, "validate s.json --out v --set model.dofs.0.k=200", "Poor: ");
  expect_said(0, "validate s.json --out v --set model.dofs.0.c=-30", "grows without bound");
  succeed("plot s.json --view validation --out v.svg");
  g_autofree char *figure = contents("v.svg");
  g_assert_nonnull(strstr(figure, "Model, in open loop"));
}

static void test_seen(void) {
  write_scenario();
  expect_said(0, "validate s.json --out v --set data.rows=null", "have seen all of these rows");
  succeed("validate s.json --out v --set validation.rows=[500,1500]");
  g_assert_cmpfloat(number("v/validation.json", "rows_scored") -
                        number("v/validation.json", "rows_seen"),
                    ==, 500);
  write_oscillator("copy.csv", 0);
  write_oscillator("other.csv", .3);
  expect_said(0, "validate s.json --out v --on copy.csv", "have seen");
  succeed("validate s.json --out v --on other.csv");
  expect("v/validation.json", "cautions", "[]");
  g_assert_cmpfloat(number("v/validation.json", "error"), <, 1e-4);
  expect_said(2, "validate s.json --out v --on copy.csv --on other.csv", "is in 1 file");
  expect_said(2, "validate s.json --out v --set validation.rows=[0,9000]", "validation.rows: ");
  expect_said(2, "validate input --out v", "f2 is unknown");
  expect_said(0,
              "validate state --out v --set data.simulate.duration=2 --set "
              "'data.simulate.excitation=[{\"input\": \"f2\", \"type\": \"sine\"}]'",
              "so this is no test");
}

static void test_adopt(void) {
  write_scenario();
  expect_said(2, "adopt s.json --out a.json", "nothing to adopt");
  expect_said(0, "validate s.json --out v --set 'unknown=[\"k1\"]'", "starting values");
  succeed("adopt s.json --out a.json --set 'unknown=[\"k1\"]' --set model.dofs.0.k=70 "
          "--set x0.k1=120");
  g_assert_cmpfloat_with_epsilon(number("a.json", "model.dofs.0.k"), 100, .5);
  expect("a.json", "x0.k1", NULL);
  succeed("validate a.json --out v");
  expect("v/validation.json", "cautions", "[]");
  /* The rows that the estimates came from stay seen when the filters move on to others. */
  expect_said(0, "validate a.json --out v --set data.rows=[1000,2000]", "have seen all");

  succeed("adopt pendulum --filter ukf --out p.json --set data.simulate.parameters=null --set "
          "x0.L=1.1");
  g_assert_cmpfloat(number("p.json", "data.simulate.parameters.L"), ==, 1.2);
  g_assert_cmpfloat(number("p.json", "model.parameters.1.value"), !=, 1.2);
  g_assert_cmpfloat_with_epsilon(number("p.json", "model.parameters.1.value"), 1.2, .05);
  expect("p.json", "filters.1.type", "\"pf\"");
}

static void test_doubts(void) {
  succeed("new --out b.json");
  expect("b.json", "title", NULL);
  g_auto(Output) sound =
      call(0, "adopt b.json --out a.json --set 'unknown=[\"k1\"]' --set P0.k=1e4");
  g_assert_null(strstr(sound.err, "doubt"));
  expect_said(0,
              "adopt b.json --out a.json --set P0.k=1e4 --set P0.m=0.01 --set P0.c=0.04 "
              "--set 'unknown=[\"m1\",\"m2\",\"k1\",\"k2\",\"c1\",\"c2\"]'",
              "ratios");
  expect_said(0,
              "adopt b.json --out a.json --set 'unknown=[\"k1\"]' --set P0.k=1e4 --set "
              "'data.simulate.damage=[{\"parameter\": \"k1\", \"start\": 7, \"factor\": 0.6}]'",
              "k1 has not settled");
}

static void test_frequencies(void) {
  succeed("new --out b.json");
  expect_said(0, "validate b.json --out v", "has the record’s frequencies");
  expect_said(0, "validate b.json --out v --set data.simulate.parameters.k2=1200",
              "misses the record’s frequencies");
  /* A hysteretic model is softer in motion than at rest, and is right all the same. */
  succeed("validate b.json --out v --set model.dofs.0.kh=1000 --set model.dofs.0.beta=2000");
  expect("v/validation.json", "cautions", "[]");
}

/* Column i is a sine of amplitude sizes[i], after one of time. */
static void write_sines(const char *name, const char *header, const double *sizes, size_t count) {
  g_autoptr(GString) text = g_string_new(header);
  g_autoptr(GRand) random = g_rand_new_with_seed(g_str_hash(name));
  for (int row = 0; row < 1000; row++) {
    g_string_append_printf(text, "\n%.2f", row / 100.);
    for (size_t i = 0; i < count; i++)
      g_string_append_printf(text, ",%.5f",
                             sizes[i] * sin(4 * G_PI * row / 100) + g_rand_double(random) / 100);
  }
  put_file(name, text->str);
}

static void test_new_from_files(void) {
  static const char *const names[] = {"rig-roof.csv", "rig-level2.csv", "rig-table.csv",
                                      "rig-level1.csv"};
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
    write_sines(names[i], "time,Gyr_X,AccX,AccY", (const double[]){50, .1, 2}, 3);
  succeed("new --out n.json --masses 2,2,2 rig-*.csv");
  expect("n.json", "title", "\"rig\"");
  expect("n.json", "inputs", "[\"ag\"]");
  expect("n.json", "data.columns.ag.file", "\"rig-table.csv\"");
  expect("n.json", "data.columns.a3.file", "\"rig-roof.csv\"");
  expect("n.json", "data.columns.a2.column", "\"AccY\"");
  expect("n.json", "unknown", "[\"k1\",\"k2\",\"k3\",\"c1\",\"c2\",\"c3\"]");
  expect("n.json", "held_out", "[\"a2\"]");
  g_assert_cmpfloat_with_epsilon(number("n.json", "data.rows.1"), 675, 135);
  g_auto(Output) modes = call(0, "modes n.json");
  g_assert_cmpfloat_with_epsilon(g_ascii_strtod(strchr(modes.out, '\n'), NULL), 2, .4);
  expect_said(2, "new --out n.json --masses 2,2 rig-*.csv", "at least 3");
  expect_said(2, "new --out rig-roof.csv rig-*.csv", "rig-roof.csv");
}

static void test_new_from_columns(void) {
  static const double sizes[] = {1, 2, 3};
  static const struct {
    const char *header, *inputs, *measured, *last;
  } cases[] = {
      {"t,f2,u1,a4", "[\"f2\"]", "[\"u1\",\"a4\"]", "c4"},
      {"t,base_m_s2,floor1_m_s2,floor3_m_s2", "[\"ag\"]", "[\"a1\",\"a3\"]", "c3"},
      {"t,ch3,ch7,ch9", "[\"ag\"]", "[\"a1\",\"a2\"]", "c2"},
      {"t,Hammer (kN),Tip (mm),Temperature", "[\"f1\"]", "[\"u1\"]", "c1"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    write_sines("r.csv", cases[i].header, sizes, G_N_ELEMENTS(sizes));
    succeed("new --out n.json r.csv");
    expect("n.json", "inputs", cases[i].inputs);
    expect("n.json", "measured", cases[i].measured);
    g_autofree char *unknown = find("n.json", "unknown");
    g_autofree char *ending = g_strconcat(cases[i].last, "\"]", NULL);
    g_assert_true(g_str_has_suffix(unknown, ending));
  }
  g_assert_cmpfloat(number("n.json", "data.columns.f1.scale"), ==, 1000);
  put_file("flat.csv", "t,a\n0,1\n1,1\n2,1\n");
  expect_said(2, "new --out n.json flat.csv", "column");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/start/score", test_score);
  g_test_add_func("/start/seen", test_seen);
  g_test_add_func("/start/frequencies", test_frequencies);
  g_test_add_func("/start/adopt", test_adopt);
  g_test_add_func("/start/doubts", test_doubts);
  g_test_add_func("/start/new-from-files", test_new_from_files);
  g_test_add_func("/start/new-from-columns", test_new_from_columns);
  return g_test_run();
}
