/* From an import's choices to a scenario, and from that to the values that were meant. */
#include "dataset/dataset.h"
#include "dataset/import-outcome.h"
#include "scenario/scenario-file.h"
#include "support/trial.h"

#include <math.h>
#include <string.h>

enum { ROWS = 2000 };

static double noise[ROWS];

/* Stuck for 2 s, then shaken, and at rest from 12 to 16 s. Its noise has a variance of 1e-6. */
static double reading(size_t k) {
  const double motion = k >= 1200 && k < 1600 ? 0 : sin((double)k / 7);
  return k < 200 ? 1 : 1 + motion + noise[k];
}

static void read_files(BscImport *import) {
  const BscReadOptions options = bsc_data_read_options(&import->options);
  for (guint i = 0; i < import->files->len; i++) {
    BscImportFile *file = import->files->pdata[i];
    g_autoptr(GError) error = NULL;
    g_autoptr(BscRecord) record = bsc_record_read(file->path, &options, &error);
    bsc_import_set_record(import, file, record, error ? error->message : NULL);
  }
}

static BscImportFile *add(BscImport *import, const char *name, const char *text) {
  g_autofree char *path = trial_write(name, text);
  BscImportFile *file = bsc_import_add_file(import, path);
  read_files(import);
  return file;
}

static BscImportFile *add_sensor(BscImport *import, const char *name, const char *header,
                                 double dt) {
  g_autoptr(GString) text = g_string_new(header);
  for (size_t k = 0; k < ROWS; k++)
    g_string_append_printf(text, "\n%.10g,%.17g", (double)k * dt, reading(k));
  return add(import, name, text->str);
}

static BscImport *start(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  trial_set(&scenario, "{'filters.0.R': {'a1': 5}, 'unknown': ['f2']}");
  return bsc_import_new(scenario, TRUE);
}

static size_t find(const BscImport *import, const char *name) {
  return bsc_model_find(bsc_scenario_model(import->scenario), name);
}

static BscChannelPlan *assign(BscImport *import, BscImportFile *file, const char *signal) {
  bsc_import_assign(import, file, 0, find(import, signal));
  return file->channels->pdata[0];
}

static BscScenario *apply(const BscImport *import) {
  g_autoptr(BscImportOutcome) outcome = bsc_import_outcome_new(import);
  g_assert_no_error(outcome->obstacle);
  return bsc_scenario_ref(outcome->scenario);
}

static void assert_obstacle(const BscImport *import, const char *expected) {
  g_autoptr(BscImportOutcome) outcome = bsc_import_outcome_new(import);
  g_assert_null(outcome->scenario);
  assert_contains(outcome->obstacle->message, expected);
}

static BscImport *three_files(void) {
  BscImport *import = start();
  assign(import, add_sensor(import, "base.csv", "t,x", .01), "ag")->zeroing = BSC_ZERO_MEAN;
  assign(import, add_sensor(import, "first.csv", "t,acc [g]", .01), "a1")->zeroing = BSC_ZERO_QUIET;
  BscChannelPlan *top = assign(import, add_sensor(import, "top.csv", "t,x (mm)", .01), "u3");
  top->held_out = TRUE;
  top->factor = -2;
  top->offset = 3;
  const BscImportFile *main = bsc_import_main_file(import);
  import->crop =
      (BscStretch){bsc_import_row_at(import, main, 2), bsc_import_row_at(import, main, 10)};
  return import;
}

static void test_join(void) {
  g_autoptr(BscImport) import = three_files();
  g_autoptr(BscImportOutcome) outcome = bsc_import_outcome_new(import);
  g_assert_true(outcome->quiet.from > 11.99 && outcome->quiet.to < 16);
  g_autoptr(BscScenario) imported = apply(import);
  g_autofree char *path = trial_path("saved.json");
  g_assert_true(bsc_scenario_save(imported, path, NULL));
  g_autoptr(BscScenario) scenario = bsc_scenario_open(path, NULL);
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_assert_cmpuint(dataset->rows, ==, 800);
  double mean = 0;
  for (size_t k = 200; k < 1000; k++)
    mean += reading(k) / 800;
  for (size_t k = 0; k < 800; k++) {
    const double raw = reading(200 + k);
    g_assert_cmpfloat_with_epsilon(dataset->recorded[find(import, "ag")][k], raw - mean, 1e-12);
    g_assert_cmpfloat_with_epsilon(dataset->recorded[find(import, "a1")][k], (raw - 1) * 9.80665,
                                   3e-3);
    g_assert_cmpfloat_with_epsilon(dataset->recorded[find(import, "u3")][k], 3 - 2e-3 * raw, 1e-12);
  }
  g_assert_cmpfloat_with_epsilon(
      bsc_scenario_variance(scenario, 0, BSC_NOISE_R, find(import, "a1")), 9.80665 * 9.80665 * 1e-6,
      2.5e-5);
  g_assert_cmpfloat_with_epsilon(
      bsc_scenario_variance(scenario, 0, BSC_NOISE_R, find(import, "u3")), 4e-12, 1e-12);
  g_assert_cmpint(bsc_scenario_options(scenario)->data.record.join, ==, BSC_JOIN_TIME);
  g_assert_cmpuint(bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED), ==, 1);
  g_assert_true(bsc_scenario_lists(scenario, BSC_LIST_HELD_OUT, find(import, "u3")));
  g_assert_true(bsc_scenario_lists(scenario, BSC_LIST_INPUTS, find(import, "f2")));
}

static void test_revise(void) {
  g_autoptr(BscImport) first = three_files();
  g_autoptr(BscScenario) scenario = apply(first);
  trial_set(
      &scenario,
      "{'R.a1': 0.5, 'data.columns.true_u1.column': 'x', 'data.join': null, 'data.low_pass': 20, "
      "'data.high_pass': 1, 'data.decimate': 2, 'data.columns.u3.detrend': true, "
      "'data.columns.u3.shift': 0.02}");
  g_autoptr(BscImport) second = bsc_import_new(scenario, TRUE);
  read_files(second);
  g_autoptr(BscScenario) revised = apply(second);
  g_assert_true(json_node_equal(bsc_scenario_root(scenario).node, bsc_scenario_root(revised).node));
  const BscImportFile *file = second->files->pdata[1];
  g_assert_cmpstr(((BscChannelPlan *)file->channels->pdata[0])->unit->symbol, ==, "g");
}

/* The user's word that a stretch is quiet is checked too. */
static void test_moving_stretch(void) {
  g_autoptr(BscImport) import = start();
  assign(import, add_sensor(import, "moving.csv", "t,x", .01), "a1");
  import->crop = (BscStretch){200, 1200};
  import->quiet = (BscTimeSpan){4, 6};
  g_autoptr(BscScenario) scenario = apply(import);
  g_assert_cmpfloat_with_epsilon(
      bsc_scenario_variance(scenario, 0, BSC_NOISE_R, find(import, "a1")), 1e-6, 1.5e-7);
  import->quiet = (BscTimeSpan){6, 4};
  assert_obstacle(import, "The quiet stretch has fewer than two rows");
}

static void test_names(void) {
  g_autoptr(BscImport) import = start();
  import->propose_noise = FALSE;
  BscImportFile *file = add(import, "named.csv", "t,U1 [mm],k1,other\n0,1,2,3\n0.01,2,3,4\n");
  BscChannelPlan **channels = (BscChannelPlan **)file->channels->pdata;
  g_assert_cmpuint(channels[0]->signal, ==, find(import, "u1"));
  g_assert_cmpfloat(channels[0]->unit->to_si, ==, 1e-3);
  g_assert_cmpuint(channels[1]->signal, ==, BSC_NONE);
  bsc_import_assign(import, file, 2, find(import, "u1"));
  g_assert_cmpuint(channels[0]->signal, ==, BSC_NONE);
  g_autoptr(BscScenario) scenario = apply(import);
  g_assert_cmpfloat(bsc_scenario_variance(scenario, 0, BSC_NOISE_R, 0), ==, 5.3e-11);
}

static void test_place_without_unit(void) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'structure', 'M': [[1]], 'K': [[1]], 'outputs': [{'name': 'roof',"
      " 'type': 'acceleration', 'at': 1}]}, 'data': {'simulate': {}}}");
  g_autoptr(BscImport) import = bsc_import_new(scenario, TRUE);
  const BscChannelPlan *plan =
      assign(import, add_sensor(import, "g.csv", "t,top (g)", .01), "roof");
  g_assert_nonnull(plan->unit);
  g_assert_cmpfloat(plan->unit->to_si, ==, 9.80665);
}

static void test_load_without_column(void) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'structure', 'M': [[1]], 'K': [[1]], 'outputs': [{'name': 'roof',"
      " 'at': 1}], 'inputs': [{'name': 'wind', 'at': 1}, {'name': 'off', 'at': 1}]},"
      " 'inputs': ['wind'], 'data': {'simulate': {}}}");
  g_autoptr(BscImport) import = bsc_import_new(scenario, TRUE);
  assign(import, add_sensor(import, "roof.csv", "t,top", .01), "roof");
  g_autoptr(BscScenario) imported = apply(import);
  g_assert_cmpuint(bsc_scenario_n_listed(imported, BSC_LIST_INPUTS), ==, 1);
  g_assert_true(bsc_scenario_lists(imported, BSC_LIST_UNKNOWN, find(import, "wind")));
  g_assert_cmpfloat(bsc_scenario_variance(imported, BSC_NONE, BSC_NOISE_Q, find(import, "wind")), >,
                    0);
}

static void test_obstacles(void) {
  g_autoptr(BscImport) import = start();
  BscImportFile *file = add(import, "unclear.csv", "x;y\n1,234;5\n2,345;5\n");
  assert_obstacle(import, "unclear.csv cannot be read");
  BscRecordOptions options = {.decimal = BSC_DECIMAL_COMMA, .decimate = 1};
  g_assert_true(bsc_import_set_options(import, options));
  read_files(import);
  assert_obstacle(import, "Select a column");
  bsc_import_assign(import, file, 1, find(import, "a1"));
  assert_obstacle(import, "has no time");
  options.dt = .01;
  g_assert_true(bsc_import_set_options(import, options));
  read_files(import);
  assert_obstacle(import, "a1 does not vary");
  assign(import, file, "a1");
  g_autoptr(BscScenario) scenario = apply(import);
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_assert_cmpfloat(dataset->recorded[find(import, "a1")][1], ==, 2.345);
  import->crop.first = 1;
  assert_obstacle(import, "fewer than two rows");
  g_autoptr(BscImport) uneven = three_files();
  assign(uneven, add_sensor(uneven, "slow.csv", "t,x", .02), "a2");
  g_autoptr(BscScenario) resampled = apply(uneven);
  uneven->join_chosen = TRUE;
  assert_obstacle(uneven, "slow.csv: row 200");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (size_t k = 0; k < ROWS; k++)
    noise[k] = g_rand_double_range(random, -1, 1) * sqrt(3e-6);
  g_test_add_func("/import/join", test_join);
  g_test_add_func("/import/revise", test_revise);
  g_test_add_func("/import/moving-stretch", test_moving_stretch);
  g_test_add_func("/import/names", test_names);
  g_test_add_func("/import/obstacles", test_obstacles);
  g_test_add_func("/import/place-without-unit", test_place_without_unit);
  g_test_add_func("/import/load-without-column", test_load_without_column);
  return g_test_run();
}
