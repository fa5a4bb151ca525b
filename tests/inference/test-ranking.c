/* Rankings of models, pins and sweeps. */
#include "base/error.h"
#include "dataset/structure-start.h"
#include "inference/ranking.h"
#include "inference/spring.h"
#include "inference/sweep-values.h"
#include "inference/sweep.h"
#include "scenario/difference.h"
#include "settings/json.h"

#include <glib/gstdio.h>
#include <string.h>

static BscRanking *rank(const GArray *pins, unsigned laws) {
  g_autoptr(GError) error = NULL;
  BscRanking *ranking =
      bsc_ranking_run(&(BscCandidates){pins, laws}, NULL, &(BscEffort){0}, &error);
  g_assert_no_error(error);
  return ranking;
}

static const BscRanked *named(const BscRanking *ranking, const char *name) {
  for (size_t i = 0; i < ranking->count; i++)
    if (g_str_equal(ranking->entries[i].name, name))
      return &ranking->entries[i];
  g_error("%s is not ranked", name);
}

static const char *const truths[BSC_N_LAWS] = {"'kc': 0", "'kc': 1e4", "'fc': 0.4, 'vc': 0.03",
                                               "'kh': 40, 'beta': 30, 'gamma': 10"};

/* The model has the true element, but no force in it. */
static void test_true_law(void) {
  static const char *const forces[BSC_N_LAWS][2] = {
      {"kc", "0"}, {"kc", "1e4"}, {"fc", "0.4"}, {"kh", "40"}};
  for (BscLaw law = 0; law < BSC_N_LAWS; law++) {
    g_autoptr(BscScenario) scenario = spring_scenario(96);
    trial_set(&scenario,
              "{'model.dofs.0': {'m': 1, 'k': 100, 'c': 1, %s}, 'model.dofs.0.%s': 0,"
              " 'model.substeps': 2, 'data.simulate.parameters.%s1': %s, 'held_out': ['u1'],"
              " 'data.simulate.R.u': 1e-9}",
              truths[law], forces[law][0], forces[law][0], forces[law][1]);
    g_autoptr(GArray) pins = bsc_pins_new();
    bsc_pins_add(pins, "given", scenario);
    g_autoptr(BscRanking) ranking = rank(pins, 14);
    const BscRanked *best = ranking->entries;
    g_assert_cmpuint(ranking->count, ==, 4);
    g_assert_cmpint(best->law, ==, law == BSC_LAW_LINEAR ? BSC_N_LAWS : law);
    g_assert_cmpfloat(best->shortfall, ==, 0);
    double total = 0;
    for (size_t i = 0; i < ranking->count; i++) {
      g_assert_cmpuint(best[i].evidence_rank, ==, i + 1);
      /* A hardening hysteresis predicts as well as a cubic spring, so the held-out errors may tie.
       */
      g_assert_true(law == BSC_LAW_LINEAR ||
                    best->posterior->held_out_error < 1.1 * best[i].posterior->held_out_error);
      total += best[i].probability;
    }
    g_assert_cmpfloat_with_epsilon(total, 1, 1e-9);
    if (law == BSC_LAW_LINEAR)
      continue;
    assert_contains(ranking->verdict, "strongly favours");
    g_assert_cmpuint(best->held_out_rank, <, named(ranking, "given")->held_out_rank);
  }
}

/* A law's scenario simulates the truth that it was ranked on, so it can be run by itself. */
static void test_laws_keep_truth(void) {
  for (BscLaw truth = 0; truth < BSC_N_LAWS; truth++) {
    g_autoptr(BscScenario) scenario = spring_scenario(32);
    trial_set(&scenario, "{'model.dofs.0': {'m': 1, 'k': 100, 'c': 1, %s}}", truths[truth]);
    g_autoptr(BscDataset) before = bsc_dataset_new(scenario, NULL, NULL);
    for (BscLaw law = 0; law < BSC_N_LAWS; law++) {
      g_autoptr(BscScenario) other =
          bsc_scenario_with_law(scenario, law, &(BscLinkMotion){0, .03, .3, 3}, NULL);
      g_autoptr(BscDataset) after = bsc_dataset_new(other, NULL, NULL);
      g_assert_cmpfloat_with_epsilon(
          after->recorded[bsc_model_find(bsc_scenario_model(other), "a1")][31],
          before->recorded[bsc_model_find(bsc_scenario_model(scenario), "a1")][31], 1e-9);
    }
  }
}

/* With a record from a file, an element goes altogether, and so does all that named it. */
static void test_laws_strip(void) {
  g_autoptr(BscScenario) scenario = spring_scenario(32);
  trial_set(&scenario,
            "{'data': {'file': 'absent.csv'}, 'model.dofs.0': {'m': 1, 'k': 100, 'c': 1, %s, %s},"
            " 'unknown': ['kh1', 'k1', 'fc1'], 'P0': {'k': 400, 'z': 1, 'kh': 4, 'fc1': 1},"
            " 'report': ['z1'], 'filters.0.Q': {'z1': 1}, 'estimate.kh.logarithm': true}",
            truths[BSC_LAW_HYSTERESIS], truths[BSC_LAW_FRICTION]);
  g_autoptr(GError) error = NULL;
  g_autoptr(BscScenario) cubic =
      bsc_scenario_with_law(scenario, BSC_LAW_CUBIC, &(BscLinkMotion){0, .1, 1, 5}, &error);
  g_assert_no_error(error);
  g_autofree char *link =
                      bsc_json_brief(bsc_value_at(bsc_scenario_root(cubic), "model.dofs.0").node),
                  *unknown = bsc_json_brief(bsc_value_at(bsc_scenario_root(cubic), "unknown").node);
  g_assert_cmpstr(link, ==, "{\"m\": 1, \"k\": 100, \"c\": 1, \"kc\": 1000}");
  g_assert_cmpstr(unknown, ==, "[\"k1\", \"kc1\"]");
}

static void add_changed(GArray *pins, const char *name, const char *changes) {
  g_autoptr(BscScenario) scenario = spring_scenario(32);
  trial_set(&scenario,
            "{'held_out': ['u1'], 'data.simulate.R.u': 1e-9, 'data.simulate.R.v': 1e-4}");
  trial_set(&scenario, "%s", changes);
  bsc_pins_add(pins, name, scenario);
}

static void test_other_data(void) {
  g_autoptr(GArray) pins = bsc_pins_new();
  add_changed(pins, "first", "{}");
  add_changed(pins, "noisier", "{'R.a': 1}");
  add_changed(pins, "more sensors", "{'measured': ['a1', 'v1'], 'R.v': 1e-4}");
  add_changed(pins, "longer", "{'data.simulate.duration': 2}");
  add_changed(pins, "broken", "{'data': {'file': 'absent.csv'}}");
  g_autoptr(BscRanking) ranking = rank(pins, 0);
  g_assert_cmpuint(named(ranking, "first")->evidence_rank, ==, 1);
  g_assert_cmpuint(named(ranking, "noisier")->evidence_rank, ==, 2);
  g_assert_cmpuint(named(ranking, "more sensors")->evidence_rank, ==, 0);
  g_assert_cmpuint(named(ranking, "more sensors")->held_out_rank, >, 0);
  /* It has the greatest evidence of all, for having more rows. */
  g_assert_cmpfloat(named(ranking, "longer")->posterior->draws->log_evidence, >,
                    named(ranking, "first")->posterior->draws->log_evidence);
  g_assert_cmpuint(named(ranking, "longer")->evidence_rank, ==, 0);
  g_assert_cmpuint(named(ranking, "longer")->held_out_rank, ==, 0);
  assert_contains(named(ranking, "broken")->failure, "absent.csv");
  assert_contains(ranking->warnings->pdata[0], "“more sensors” is not ranked by evidence");

  g_array_remove_index(pins, 1);
  g_autoptr(BscRanking) none = rank(pins, 0);
  g_assert_cmpuint(none->entries->evidence_rank, ==, 0);
  assert_contains(none->verdict, "No two models were fitted to the same data");
}

static void test_unmixed(void) {
  g_autoptr(GArray) pins = bsc_pins_new();
  add_changed(pins, "sound", "{}");
  add_changed(pins, "stuck",
              "{'Q.v': 0.1, 'infer.moves': 2, 'filters': [{'type': 'pf', 'particles': 2}]}");
  g_autoptr(BscRanking) ranking = rank(pins, 0);
  assert_contains(ranking->verdict, "the order may be wrong");
  assert_contains(ranking->warnings->pdata[ranking->warnings->len - 1],
                  "stuck: The sampler has not mixed");
}

static void test_differences(void) {
  g_autoptr(GArray) pins = bsc_pins_new();
  add_changed(pins, "now", "{'title': 'Other', 'filters.0.hidden': true, 'seed': 4}");
  add_changed(pins, "then",
              "{'R.a': 1e-6, 'model.dofs.0.fc': 2, 'unknown': ['k1', 'c1'],"
              " 'filters.1': {'type': 'pf'}, 'estimate.k1.logarithm': true}");
  g_autoptr(GPtrArray) lines = bsc_scenario_differences(g_array_index(pins, BscPin, 1).scenario,
                                                        g_array_index(pins, BscPin, 0).scenario);
  g_autofree char *all = g_strjoinv("\n", (char **)lines->pdata);
  g_assert_cmpstr(all, ==,
                  "model.dofs.0.fc = 2 (now unset)\n"
                  "unknown = [\"k1\", \"c1\"] (now [\"k1\"])\n"
                  "R.a = 1e-6 (now 0.01)\n"
                  "filters.1 = {\"type\": \"pf\"} (now unset)\n"
                  "estimate.k1 = {\"logarithm\": true} (now unset)\n"
                  "no seed (now 4)");
}

static void test_pin_files(void) {
  g_autofree char *folder = trial_path("elsewhere"), *path = trial_path("elsewhere/pins.json");
  g_autoptr(GArray) pins = bsc_pins_new(), again = bsc_pins_new();
  g_mkdir(folder, 0700);
  add_changed(pins, "“A” & <b>", "{'data': {'file': 'record.csv'}}");
  add_changed(pins, "“A” & <b>", "{'R.a': 1}");
  g_assert_true(bsc_pins_save(pins, path, NULL) && bsc_pins_read(again, path, NULL));
  g_assert_cmpuint(again->len, ==, 2);
  g_assert_cmpstr(g_array_index(again, BscPin, 1).name, ==, "“A” & <b> (2)");
  for (guint i = 0; i < 2; i++) {
    g_autoptr(GPtrArray) lines = bsc_scenario_differences(g_array_index(again, BscPin, i).scenario,
                                                          g_array_index(pins, BscPin, i).scenario);
    g_assert_cmpuint(lines->len, ==, 0);
  }
  g_remove(path);
  g_rmdir(folder);
  static const char *const bad[][2] = {
      {"{\"pins\": 3}", "pins: must be a list"},
      {"{\"version\": \"1\", \"pins\": []}", "only pins of version 1"},
      {"{\"pins\": [{\"name\": {}, \"scenario\": {}}]}", "pins.0: needs a “name”"},
      {"{\"pins\": [{\"name\": \"a\", \"scenario\": {}}]}", "pins.0.scenario.model"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(bad); i++) {
    g_autofree char *file = trial_write("bad.json", bad[i][0]);
    g_autoptr(GError) error = NULL;
    g_assert_false(bsc_pins_read(again, file, &error));
    assert_contains(error->message, bad[i][1]);
    g_assert_cmpuint(again->len, ==, 2);
  }
}

static void test_sweep_values(void) {
  static const char *const cases[][2] = {
      {"1, 2.5,1e-8,", "[1, 2.5, 1e-8]"},
      {"0,5; 1,5", "[0.5, 1.5]"},
      {"-0.3:0.3:7", "[-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]"},
      {"1e-8:1e-6:3:log, 5", "[1e-8, 1e-7, 1e-6, 5]"},
      {"zero,cubic,true,\"a,b\"", "[\"zero\", \"cubic\", true, \"a,b\"]"},
      {"[\"a1\",\"a2\"],[]", "[[\"a1\", \"a2\"], []]"},
      {" , "},
      {"1:2"},
      {"1:2:1"},
      {"0:1:3:log"},
      {"1:2:3:lin"},
      {"[1,"},
      {"1:2:900,1:2:900"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_autoptr(JsonArray) values = bsc_sweep_parse_values(cases[i][0], &error);
    g_assert_cmpint(error == NULL, ==, cases[i][1] != NULL);
    if (!values)
      continue;
    g_autoptr(JsonNode) node = json_node_init_array(json_node_alloc(), values),
                        wanted = bsc_json_parse(cases[i][1], NULL);
    g_autofree char *text = bsc_json_brief(node), *expected = bsc_json_brief(wanted);
    g_assert_cmpstr(text, ==, expected);
  }
}

static BscSweep *sweep_of(BscScenario *scenario, const char *key, const char *list,
                          GError **error) {
  g_autoptr(JsonArray) values = bsc_sweep_parse_values(list, NULL);
  g_autoptr(BscPool) pool = bsc_pool_new(2);
  return bsc_sweep_run(scenario, key, values, NULL, &(BscEffort){pool}, error);
}

static void test_sweep(void) {
  g_autoptr(BscScenario) scenario = spring_scenario(64);
  g_autoptr(BscSweep) sweep = sweep_of(scenario, "R.a", "1e-3:0.1:3:log", NULL);
  g_assert_cmpuint(sweep->warnings->len, ==, 0);
  for (size_t i = 0; i < 3; i++) {
    g_autoptr(BscScenario) one = bsc_scenario_ref(scenario);
    trial_set(&one, "{'R.a': 1e%d}", (int)i - 3);
    g_autoptr(BscResult) result = trial_run(one);
    const BscSweepRun *run = sweep->points[i].runs;
    g_assert_cmpfloat(run->measures[BSC_MEASURE_LOG_LIKELIHOOD], ==,
                      bsc_result_log_likelihood(result));
    g_assert_cmpfloat(run->sd[0], ==, trial_estimate(result, "k1")->sd[result->rows - 1]);
  }
  static const char *const warned[][3] = {
      {"seed", "1,2", "cannot be compared"},
      {"R.u", "1,2", "changes no score"},
      {"model.dofs.0.k", "100,1e9", "model.dofs.0.k = 1e9, ukf: "},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(warned); i++) {
    g_autoptr(BscSweep) other = sweep_of(scenario, warned[i][0], warned[i][1], NULL);
    g_assert_cmpuint(other->warnings->len, ==, 1);
    assert_contains(other->warnings->pdata[0], warned[i][2]);
  }
  g_autoptr(GError) error = NULL;
  g_assert_null(sweep_of(scenario, "R.a", "1,-1", &error));
  assert_contains(error->message, "R.a = -1: ");
}

static void test_sweep_modes(void) {
  const BscTemplate *kind = bsc_templates;
  while (!g_str_equal(kind->id, "truss"))
    kind++;
  BscTemplateOptions options = bsc_template_defaults(kind);
  options.dimensions[BSC_DIMENSION_COUNT] = 10;
  g_autoptr(BscScenario) scenario = bsc_start_from_template(&options, NULL);
  trial_set(&scenario, "{'data.simulate.duration': 0.1, 'P0.q1': 1e-6, 'P0.q4': 1e-8,"
                       " 'filters.0.Q': {'dq3': 1e-9}}");
  g_auto(GStrv) keys = bsc_sweep_keys(scenario);
  g_assert_true(g_strv_contains((const char *const *)keys, "model.modes"));
  g_autoptr(GError) error = NULL;
  g_autoptr(BscSweep) sweep = sweep_of(scenario, "model.modes", "2,4", &error);
  g_assert_no_error(error);
  g_assert_true(bsc_value_is_set(bsc_scenario_root(sweep->points[0].scenario), "P0.q1"));
  g_autoptr(BscResult) result = trial_run(scenario);
  g_assert_cmpfloat(sweep->points[1].runs->measures[BSC_MEASURE_LOG_LIKELIHOOD], ==,
                    bsc_result_log_likelihood(result));
}

static void test_offers(void) {
  g_autoptr(BscScenario) scenario = spring_scenario(16);
  trial_set(&scenario, "{'filters.1': {'type': 'pf'}}");
  g_auto(GStrv) keys = bsc_sweep_keys(scenario);
  g_assert_cmpstr(keys[0], ==, "R.a");
  g_assert_true(g_strv_contains((const char *const *)keys, "filters.1.particles"));
  g_autofree char *noise = bsc_sweep_propose_values(scenario, "R.a"),
                  *holds = bsc_sweep_propose_values(scenario, "model.hold"),
                  *none = bsc_sweep_propose_values(scenario, "no.such.key");
  g_assert_cmpstr(noise, ==, "0.0001, 0.001, 0.01, 0.1, 1");
  assert_contains(holds, "linear, cubic");
  g_assert_cmpstr(none, ==, "");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/ranking/true-law", test_true_law);
  g_test_add_func("/ranking/laws-keep-truth", test_laws_keep_truth);
  g_test_add_func("/ranking/laws-strip", test_laws_strip);
  g_test_add_func("/ranking/other-data", test_other_data);
  g_test_add_func("/ranking/unmixed", test_unmixed);
  g_test_add_func("/pins/differences", test_differences);
  g_test_add_func("/pins/files", test_pin_files);
  g_test_add_func("/sweep/values", test_sweep_values);
  g_test_add_func("/sweep/runs", test_sweep);
  g_test_add_func("/sweep/modes", test_sweep_modes);
  g_test_add_func("/sweep/offers", test_offers);
  return g_test_run();
}
