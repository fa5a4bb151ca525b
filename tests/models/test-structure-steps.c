/* A structure's steps, against closed forms and against a chain with many Runge-Kutta steps. */
#include "filters/registry.h"
#include "models/evaluator.h"
#include "models/structure-trial.h"
#include "run/scores.h"
#include "scenario/scenario-system.h"

static double wavy(double t) {
  return sin(7 * t) + .5 * cos(19 * t) - .5;
}

static double rising(double t) {
  return t;
}

/* The largest difference, against the largest value. */
static double apart(const BscResult *a, const BscResult *b, const char *signal) {
  const double *x = trial_estimate(a, signal)->mean, *y = trial_estimate(b, signal)->mean;
  double difference = 0, size = 0;
  g_assert_cmpuint(a->rows, ==, a->dataset->rows);
  g_assert_cmpuint(b->rows, ==, a->rows);
  for (size_t k = 0; k < a->rows; k++) {
    difference = fmax(difference, fabs(x[k] - y[k]));
    size = fmax(size, fabs(y[k]));
  }
  return difference / size;
}

/* Under a force t, u = (t - sin(ω t) / ω) / ω². A step is up to 1600 cycles long. */
static void test_stiff(void) {
  for (int decade = 0; decade <= 6; decade += 2) {
    const double omega = pow(10, decade);
    g_autoptr(BscScenario) scenario = structure_of(
        "'M': [[1]], 'K': [[1]], 'hold': 'linear', 'inputs': [{'name': 'f', 'at': 1}]");
    trial_set(&scenario, "{'model.K': [[%g]], 'inputs': ['f']}", omega * omega);
    drive(&scenario, 100, .01, .3, rising);
    g_autoptr(BscResult) result = trial_run(scenario);
    const double t = result->dataset->time[99];
    g_assert_cmpuint(result->substeps, ==, 1);
    assert_near(last(result, "q1") * omega * omega, t - sin(omega * t) / omega, 1e-11);
    g_assert_cmpfloat_with_epsilon(last(result, "dq1") * omega * omega, 1 - cos(omega * t), 1e-7);
  }
}

/* Two masses, with `link` between them, and damping that couples the modes. */
static void pair_up(const char *link, const char *hold, double unevenness, BscScenario **chain,
                    BscScenario **structure) {
  *chain = trial_scenario(
      "{'model': {'hold': '%s', 'substeps': 200, 'dofs': [{'m': 2, 'k': 300, 'c': 4},"
      " {'m': 1, %s}]}, 'inputs': ['f1', 'ag'], 'report': ['r2'], 'data': {'simulate': {}},"
      " 'filters': [{'type': 'ukf'}]}",
      hold, link);
  *structure = trial_scenario(
      "{'model': {'type': 'structure', 'hold': '%s', 'M': [[2, 0], [0, 1]], 'K': [[300, 0], [0, "
      "0]],"
      " 'C': [[4, 0], [0, 0]], 'links': [{'at': 1}, {'at': 2, 'to': 1, %s}],"
      " 'inputs': [{'name': 'f1', 'at': 1}, {'name': 'ag', 'type': 'ground'}],"
      " 'outputs': [{'name': 'u2', 'at': 2}, {'name': 'v1', 'type': 'velocity', 'at': 1},"
      " {'name': 'a2', 'type': 'acceleration', 'at': 2}]},"
      " 'inputs': ['f1', 'ag'], 'report': ['r2'], 'data': {'simulate': {}}, 'filters': [{'type': "
      "'ukf'}]}",
      hold, link);
  drive(chain, 150, .02, unevenness, wavy);
  drive(structure, 150, .02, unevenness, wavy);
}

static double worst_apart(BscScenario *a, BscScenario *b) {
  static const char *const signals[] = {"u2", "v1", "a2", "r2"};
  g_autoptr(BscResult) first = trial_run(a), second = trial_run(b);
  double worst = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(signals); i++)
    worst = fmax(worst, apart(first, second, signals[i]));
  return worst;
}

static void test_holds(void) {
  static const char *const holds[] = {"zero", "linear", "cubic"};
  const BscSimdLevel own = bsc_simd_level();
  for (BscSimdLevel level = BSC_SIMD_BASELINE; level <= own; level++) {
    bsc_simd_choose(level);
    for (size_t i = 0; i < G_N_ELEMENTS(holds); i++) {
      g_autoptr(BscScenario) chain = NULL, structure = NULL;
      pair_up("'k': 200, 'c': 0.5", holds[i], .3, &chain, &structure);
      g_assert_true(bsc_scenario_model(structure)->linear);
      g_assert_cmpfloat(worst_apart(structure, chain), <, 1e-10);
      trial_set(&structure, "{'model.substeps': 3}");
      g_assert_cmpfloat(worst_apart(structure, chain), <, 1e-10);
    }
  }
}

static void test_links(void) {
  static const struct {
    const char *keys;
    double chosen, fine; /* the error with the substeps that are chosen, and with 200 */
  } links[] = {{"'k': 200, 'c': 0.5, 'kc': 2e5", 1e-3, 1e-9},
               {"'k': -20, 'c': 2, 'kc': 2e5", 1e-3, 1e-9},
               {"'k': 50, 'kh': 150, 'beta': 200, 'gamma': -50", 5e-3, 1e-6},
               {"'k': 200, 'fc': 0.3, 'vc': 0.002", 2e-3, 1e-6},
               {"'k': 20, 'c': 2, 'kg': 3000, 'gap': 0.004", 1e-2, 1e-4}};
  for (size_t i = 0; i < G_N_ELEMENTS(links); i++) {
    g_autoptr(BscScenario) chain = NULL, structure = NULL;
    pair_up(links[i].keys, "linear", 0, &chain, &structure);
    g_assert_false(bsc_scenario_model(structure)->linear);
    g_assert_cmpfloat(worst_apart(structure, chain), <, links[i].chosen);
    trial_set(&structure, "{'model.substeps': 200}");
    g_assert_cmpfloat(worst_apart(structure, chain), <, links[i].fine);
  }
}

/* An unknown parameter that cannot move must act as a known one, to fourth order. */
static void test_unknown_link(void) {
  g_autoptr(BscScenario) chain = NULL, structure = NULL;
  pair_up("'k': 200, 'c': 0.5, 'kc': 2e5", "linear", 0, &chain, &structure);
  trial_set(&structure,
            "{'model.links.1': {'at': 2, 'to': 1, 'k': 50, 'c': 2}, 'model.substeps': 1,"
            " 'unknown': ['k2', 'c2', 'kc2'], 'x0': {'k2': 200, 'c2': 0.5, 'kc2': 2e5}}");
  const double coarse = worst_apart(structure, chain);
  trial_set(&structure, "{'model.substeps': 2}");
  g_assert_cmpfloat(coarse, <, 2e-3);
  assert_near(coarse / worst_apart(structure, chain), 16, .1);
}

static void test_unknown_damping(void) {
  g_autoptr(BscScenario) known = structure_of(
      CANTILEVER
      ", 'modes': 3, 'damping_ratio': [0.05, 0.1], 'inputs': [{'name': 'f', 'at': 'y2'}],"
      " 'outputs': [{'name': 'a', 'type': 'acceleration', 'at': 'y2'}]");
  trial_set(&known, "{'inputs': ['f']}");
  drive(&known, 300, .005, 0, wavy);
  g_autoptr(BscScenario) unknown = bsc_scenario_ref(known);
  trial_set(&unknown, "{'model.damping_ratio': [0.01, 0.2], 'unknown': ['zeta1', 'zeta2'],"
                      " 'x0': {'zeta1': 0.05, 'zeta2': 0.1}}");
  g_autoptr(BscResult) a = trial_run(known), b = trial_run(unknown);
  g_assert_cmpfloat(apart(b, a, "a"), <, 2e-4);
}

/* With each lane's parameters held, as for a posterior, the step is exact with no substeps. */
static void test_held_parameters(void) {
  g_autoptr(BscScenario) scenario =
      trial_scenario("{'model': {'type': 'structure', 'M': [[1, 0], [0, 1]], 'K': [[1e6, 0], [0, "
                     "4]], 'substeps': 2,"
                     " 'hold': 'linear', 'parts': [{'name': 'p', 'K': [[1e6, 0], [0, 0]]}],"
                     " 'inputs': [{'name': 'f', 'at': 1}]}, 'inputs': ['f'], 'unknown': ['p'],"
                     " 'data': {'simulate': {}}, 'filters': [{'type': 'ukf'}]}");
  drive(&scenario, 9, .125, 0, rising);
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(BscSystem) system =
      bsc_scenario_system(scenario, 0, &dataset->timeline->sampling, BSC_OUTPUTS_NAMED);
  system->holds_parameters = TRUE;
  g_autoptr(BscArena) arena = bsc_arena_new();
  BscEvaluator *evaluator = bsc_evaluator_new(arena, system);
  BscStep step = bsc_step_new(arena, system);
  BscInstant at = bsc_instant_new(arena, system);
  for (int round = 1; round <= 2; round++) {
    const BscBatch points = bsc_arena_batch(arena, system->size, BSC_TILE);
    for (size_t lane = 0; lane < BSC_TILE; lane++)
      bsc_batch_row(points, 4)[lane] = .25 * round * (double)(lane + 1);
    for (size_t row = 0; row < 9; row++) {
      bsc_timeline_read(dataset->timeline, row, &at);
      if (row == 0) {
        bsc_step_start(&step, system, &at);
        continue;
      }
      bsc_step_advance(&step, system, &at, .125);
      bsc_evaluator_advance(evaluator, &step, points);
    }
    for (size_t lane = 0; lane < BSC_TILE; lane++) {
      const double omega = 1e3 * sqrt(bsc_batch_row(points, 4)[lane]);
      assert_near(bsc_batch_row(points, 1)[lane] * omega * omega, 1 - sin(omega) / omega, 1e-11);
    }
  }
}

/* With no damping, the energy stays what it was, at any stiffness and however fast the mode is. */
static void test_energy(void) {
  static const double factors[] = {.05, .6, 30};
  for (size_t i = 0; i < 60; i++) {
    const double k = pow(100 * (1 + floor((double)i / 3) * M_PI / 2.01), 2),
                 factor = factors[i % 3];
    g_autoptr(BscScenario) scenario = trial_scenario(
        "{'model': {'type': 'structure', 'M': [[1]], 'K': [[%.17g]], 'substeps': 1,"
        " 'parts': [{'name': 'p', 'K': [[%.17g]]}]}, 'unknown': ['p'], 'x0': {'p': %g, 'q1': 1},"
        " 'data': {'simulate': {'dt': 0.01, 'duration': 2}}, 'filters': [{'type': 'ukf'}]}",
        k, k, factor);
    g_autoptr(BscResult) result = trial_run(scenario);
    assert_near(pow(last(result, "dq1"), 2) + factor * k * pow(last(result, "q1"), 2), factor * k,
                1e-9);
  }
}

/* A shaft that has turned 1e12 times as far as it twists still shows its torque. */
static void test_rigid_motion(void) {
  g_autoptr(BscScenario) scenario =
      structure_of("'M': [[0.29999, 0, 0], [0, 1e-5, 0], [0, 0, 0.7]], 'damping_ratio': 0.5,"
                   " 'K': [[7e5, -7e5, 0], [-7e5, 703100, -3100], [0, -3100, 3100]],"
                   " 'C': [[3, -3, 0], [-3, 3, 0], [0, 0, 0]], 'inputs': [{'name': 'f', 'at': 1}],"
                   " 'outputs': [{'name': 'torque', 'at': {'2': 3100, '3': -3100}},"
                   " {'name': 'speed', 'type': 'velocity', 'at': 3}]");
  trial_set(&scenario, "{'inputs': ['f'], 'x0': {'q1': 1e9, 'dq1': 500}}");
  drive(&scenario, 101, .01, 0, steady);
  g_autoptr(BscResult) result = trial_run(scenario);
  assert_near(last(result, "torque"), .7, 1e-8);
  assert_near(last(result, "speed"), 501, 1e-10);
}

/* A free mass gains the integral of its load. One held constant would give 1 % more. */
static void test_smooth_unknown_load(void) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'structure', 'M': [[1]], 'K': [[0]], 'hold': 'linear', 'substeps': 2,"
      " 'inputs': [{'name': 'f', 'at': 1}]}, 'inputs': ['f'], 'unknown': ['f'], 'x0': {'f': 1},"
      " 'estimate': {'f': {'process': 'matern32', 'length': 1}},"
      " 'data': {'simulate': {'dt': 0.02, 'duration': 1.02}}, 'filters': [{'type': 'ukf'}]}");
  g_autoptr(BscResult) result = trial_run(scenario);
  /* f = (1 + λt) exp(-λt) */
  const double lambda = sqrt(3);
  assert_near(last(result, "dq1"), (2 - (2 + lambda) * exp(-lambda)) / lambda, 1e-4);
}

/* Each finds a part's loss, from a truth with more modes. */
static void test_filter(gconstpointer type) {
  g_autoptr(BscScenario) scenario = structure_of(
      "'frame': {'nodes': [[0, 0], [0.5, 0], [2, 0]], 'members': [{'nodes': [1, 2], " SECTION
      ", 'elements': 2}, {'nodes': [2, 3], " SECTION ", 'elements': 4}], " CLAMPED "},"
      " 'modes': 1, 'damping_ratio': 0.03, 'static_correction': true, 'hold': 'linear',"
      " 'parts': [{'name': 'foot', 'members': [1]}], 'inputs': [{'name': 'f', 'at': 'y3'}],"
      " 'outputs': [{'name': 'tip', 'at': 'y3'}, {'name': 'root', 'type': 'strain', 'member': 1,"
      " 'fibre': 0.01}]");
  trial_set(
      &scenario,
      "{'data.simulate': {'dt': 0.02, 'duration': 4, 'modes': 4, 'parameters': {'foot': 0.85},"
      " 'R': {'tip': 1e-7, 'root': 0}, 'excitation': [{'input': 'f', 'from': 0.5, 'to': 3, 'ramp': "
      "1}]},"
      " 'inputs': ['f'], 'measured': ['tip'], 'held_out': ['root'], 'unknown': ['foot'],"
      " 'P0': {'foot': 0.01}, 'Q': {'dq': 1e-7, 'foot': 1e-6}, 'R': {'tip': 1e-7},"
      " 'filters': [{'type': '%s'%s}]}",
      (const char *)type,
      bsc_filter_class_has(bsc_filter_class_find(type), BSC_FILTER_PARTICLES) ? ", 'particles': 400"
                                                                              : "");
  g_autoptr(BscResult) result = trial_run(scenario);
  g_assert_cmpstr(result->failure, ==, NULL);
  assert_near(last(result, "foot"), .85, .03);
  g_assert_cmpfloat(bsc_recorded_error(result, BSC_LIST_HELD_OUT, 100, 200), <, .06);
  g_assert_nonnull(trial_truth(result, "q1"));
  g_assert_null(trial_truth(result, "q2"));
}

static void test_too_few_substeps(void) {
  g_autoptr(BscScenario) chain = NULL, structure = NULL;
  pair_up("'k': 2, 'c': 1, 'kc': 3e9", "linear", 0, &chain, &structure);
  g_autoptr(BscResult) result = trial_run(structure);
  g_autofree char *warnings = warnings_of(result);
  assert_contains(warnings, "change too fast for the substeps (1); set model.substeps to");
  g_autofree char *refusal =
      trial_refusal(structure, "{'model.links.1.kg': 1e6, 'model.substeps': 1}");
  assert_contains(refusal, "model.substeps: steps of 0.02 s are too long for the links");
}

/* The second mode, at 13.9 Hz, is in the record but not in the model. */
static void test_band(void) {
  g_autoptr(BscScenario) scenario = structure_of(
      CANTILEVER ", 'modes': 1, 'damping_ratio': 0.01, 'inputs': [{'name': 'f', 'at': 'y2'}],"
                 " 'outputs': [{'name': 'a', 'type': 'acceleration', 'at': 'y2'}]");
  trial_set(&scenario, "{'data.simulate': {'dt': 0.005, 'duration': 10, 'modes': 2, 'noise': 30,"
                       " 'excitation': [{'input': 'f', 'to': 20}]}, 'inputs': ['f'],"
                       " 'measured': ['a'], 'Q': {'dq': 1e-12}, 'R': {'a': 1}}");
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autofree char *warnings = warnings_of(result);
  assert_contains(warnings, "of the power of a lies near or above 13.9 Hz");
  trial_set(&scenario, "{'data.simulate.excitation.0.to': 5}");
  g_autoptr(BscResult) quiet = trial_run(scenario);
  g_assert_cmpuint(quiet->warnings->len, ==, 0);
}

static void test_two_links(void) {
  g_autoptr(BscScenario) chain = NULL, structure = NULL;
  pair_up("'k': 200, 'c': 0.5, 'kc': 2e5", "linear", 0, &chain, &structure);
  trial_set(&chain, "{'model.dofs.0.kc': 5e5}");
  trial_set(&structure,
            "{'model.links.0.kc': 5e5, 'model.links.1.to': {'1': 1}, 'model.substeps': 40}");
  g_assert_cmpfloat(worst_apart(structure, chain), <, 1e-9);
}

/* The derivatives, from which a model is linearised. The link's slope is negative, so ω is 10. */
static void test_derivatives(void) {
  g_autoptr(BscScenario) scenario = structure_of(
      "'M': [[1]], 'K': [[100]], 'damping_ratio': 0.1, 'parts': [{'name': 'p', 'K': [[40]]}],"
      " 'links': [{'at': 1, 'k': -30, 'c': 7, 'kh': 20, 'beta': 3, 'gamma': 1}]");
  const BscModel *model = &prepared(scenario)->model;
  g_autoptr(BscArena) arena = bsc_arena_new();
  const BscFrame frame = bsc_frame_new(arena, model);
  const double q = .5, rate = 2, z = 1.5, factor = .25;
  const double states[] = {q, rate, z};
  for (size_t i = 0; i < G_N_ELEMENTS(states); i++)
    bsc_fill(frame.values[i].lane, BSC_TILE, states[i]);
  bsc_fill(frame.values[bsc_model_find(model, "p")].lane, BSC_TILE, factor);
  BscTile *slopes = BSC_NEW(arena, BscTile, model->n_states);
  model->kernels->evolve(model, &frame, slopes);
  assert_near(slopes[0].lane[0], rate, 1e-12);
  assert_near(slopes[1].lane[0], -(60 + 40 * factor - 30) * q - (2 * .1 * 10 + 7) * rate - z,
              1e-12);
  assert_near(slopes[2].lane[0], (20 - (3 + 1) * z) * rate, 1e-12);
}

static void test_stiffening(void) {
  g_autoptr(BscScenario) scenario =
      structure_of("'M': [[1]], 'K': [[100]], 'links': [{'at': 1, 'kc': 8, 'kg': 50, 'gap': 1}]");
  assert_near(omega_with(scenario, 0, "q1", .5), sqrt(100 + 3 * 8 * .25), 1e-12);
  assert_near(omega_with(scenario, 0, "q1", -2), sqrt(100 + 3 * 8 * 4 + 50), 1e-12);
}

/* A mass swings from 1 for one period, and then at half the frequency. */
static void test_damage(void) {
  g_autoptr(BscScenario) scenario = structure_of("'M': [[1]], 'K': [[1]]");
  trial_set(&scenario,
            "{'model.K': [[%.17g]], 'model.parts': [{'name': 'p', 'K': [[%.17g]]}],"
            " 'data.simulate': {'dt': 0.125, 'duration': 3, 'x0': {'q1': 1},"
            " 'damage': [{'parameter': 'p', 'start': 1, 'factor': 0.25}]}}",
            4 * M_PI * M_PI, 4 * M_PI * M_PI);
  g_autoptr(BscResult) result = trial_run(scenario);
  for (size_t row = 8; row < result->rows; row++)
    g_assert_cmpfloat_with_epsilon(trial_truth(result, "q1")[row],
                                   cos(M_PI * (result->dataset->time[row] - 1)), 1e-9);
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/steps/stiff", test_stiff);
  g_test_add_func("/steps/holds", test_holds);
  g_test_add_func("/steps/links", test_links);
  g_test_add_func("/steps/unknown-link", test_unknown_link);
  g_test_add_func("/steps/unknown-damping", test_unknown_damping);
  g_test_add_func("/steps/held-parameters", test_held_parameters);
  g_test_add_func("/steps/energy", test_energy);
  g_test_add_func("/steps/rigid-motion", test_rigid_motion);
  g_test_add_func("/steps/smooth-unknown-load", test_smooth_unknown_load);
  g_test_add_func("/steps/too-few-substeps", test_too_few_substeps);
  g_test_add_func("/steps/band", test_band);
  g_test_add_func("/steps/two-links", test_two_links);
  g_test_add_func("/steps/derivatives", test_derivatives);
  g_test_add_func("/steps/stiffening", test_stiffening);
  g_test_add_func("/steps/damage", test_damage);
  static const char *const types[] = {"ukf", "ekf", "pf", "mpf", "sppf", "gmsppf", "rbpf"};
  for (size_t i = 0; i < G_N_ELEMENTS(types); i++) {
    g_autofree char *path = g_strconcat("/steps/filter/", types[i], NULL);
    g_test_add_data_func(path, types[i], test_filter);
  }
  return g_test_run();
}
