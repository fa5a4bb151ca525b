/* Frames and their reduction, against the closed forms of beam theory. */
#include "models/structure-trial.h"

static const double bending = 2000, stretching = 2e8, line_mass = 8;

static double beam_omega(double beta_l, double length) {
  return pow(beta_l / length, 2) * sqrt(bending / line_mass);
}

static void test_cantilever(void) {
  static const double roots[] = {1.87510406871, 4.69409113297, 7.85475743824};
  g_autoptr(BscScenario) scenario = structure_of(CANTILEVER ", 'modes': 3");
  for (int slanted = 0; slanted < 2; slanted++) {
    for (size_t i = 0; i < 3; i++)
      assert_near(omega_of(scenario, i), beam_omega(roots[i], 2), 2e-5);
    trial_set(&scenario, "{'model.frame.nodes': [[1, 1], [-0.2, 2.6]]}");
  }
}

static void test_other_supports(void) {
  g_autoptr(BscScenario) scenario = structure_of(CANTILEVER ", 'modes': 5");
  trial_set(&scenario, "{'model.frame.supports': [{'node': 1, 'fixed': ['x', 'y']},"
                       " {'node': 2, 'fixed': ['y']}]}");
  assert_near(omega_of(scenario, 1), beam_omega(2 * M_PI, 2), 2e-5);
  /* A pin at a clamp is a simple support. */
  trial_set(&scenario,
            "{'model.frame.supports.0.fixed.2': 'r', 'model.frame.members.0.pinned': 'start'}");
  assert_near(omega_of(scenario, 0), beam_omega(M_PI, 2), 1e-6);
  trial_set(&scenario, "{'model.frame.members.0.pinned': 'end'}");
  assert_near(omega_of(scenario, 0), beam_omega(3.92660231205, 2), 2e-6);
  trial_set(&scenario, "{'model.frame.supports': null, 'model.frame.members.0.pinned': null}");
  g_assert_cmpfloat(omega_of(scenario, 2), ==, 0);
  assert_near(omega_of(scenario, 3), beam_omega(4.73004074486, 2), 1e-5);
}

static void test_rod(void) {
  g_autoptr(BscScenario) scenario = structure_of(CANTILEVER ", 'modes': 1");
  trial_set(&scenario, "{'model.frame.members.0.I': 1}");
  assert_near(omega_of(scenario, 0), M_PI / 4 * sqrt(stretching / line_mass), 3e-4);
}

/* M is singular, and only the tip's two translations make modes. */
static void test_tip_mass(void) {
  g_autoptr(BscScenario) scenario = structure_of(CANTILEVER);
  trial_set(&scenario,
            "{'model.frame.members.0.density': 0, 'model.frame.masses': [{'node': 2, 'm': 5}]}");
  g_assert_cmpuint(prepared(scenario)->n, ==, 2);
  assert_near(omega_of(scenario, 0), sqrt(3 * bending / 8 / 5), 1e-9);
  assert_near(omega_of(scenario, 1), sqrt(stretching / 2 / 5), 1e-9);
  trial_set(&scenario, "{'model.frame.masses': [{'node': 2, 'm': 0, 'J': 3}]}");
  assert_near(omega_of(scenario, 0), sqrt(bending / 2 / 3), 1e-9);
}

static BscResult *settle(BscScenario **scenario, const char *input) {
  trial_set(scenario, "{'inputs': ['%s'], 'model.damping_ratio': 1}", input);
  drive(scenario, 12, 1, 0, steady);
  return trial_run(*scenario);
}

#define GAUGES                                                                                     \
  "'inputs': [{'name': 'f', 'at': 'y2'}, {'name': 'ag', 'type': 'ground', 'direction': 'y'}],"     \
  " 'outputs': [{'name': 'tip', 'at': 'y2'}, {'name': 'slope', 'at': 'r2'},"                       \
  " {'name': 'along', 'at': {'member': 1, 'position': 0.33, 'direction': 'y'}},"                   \
  " {'name': 'root', 'type': 'strain', 'member': 1},"                                              \
  " {'name': 'under', 'type': 'stress', 'member': 1, 'position': 0.33, 'fibre': -0.004},"          \
  " {'name': 'shake', 'type': 'acceleration', 'at': {'member': 1, 'position': 0.01, 'direction': " \
  "'y'}}]"

/* A force upwards shortens the upper fibre. */
static void assert_tip_load(const BscResult *result) {
  assert_near(last(result, "tip"), 8 / (3 * bending), 1e-8);
  assert_near(last(result, "slope"), 4 / (2 * bending), 1e-8);
  assert_near(last(result, "along"), .66 * .66 * (6 - .66) / (6 * bending), 1e-8);
  assert_near(last(result, "root"), -.01 * 2 / bending, 1e-8);
  assert_near(last(result, "under"), 2e11 * .004 * 1.34 / bending, 1e-8);
}

static void test_tip_load(void) {
  g_autoptr(BscScenario) scenario = structure_of(CANTILEVER ", " GAUGES);
  g_autoptr(BscResult) all = settle(&scenario, "f");
  assert_tip_load(all);
  g_assert_cmpuint(all->warnings->len, ==, 0);

  /* The first mode alone holds 12 / 1.8751⁴ of the tip's deflection. */
  trial_set(&scenario, "{'model.modes': 1}");
  g_autoptr(BscResult) one = trial_run(scenario);
  assert_near(last(one, "tip"), 8 / (3 * bending) * 12 / pow(1.87510406871, 4), 1e-6);
  g_autofree char *warnings = warnings_of(one);
  assert_contains(warnings, "miss 12 % of the static response of root to f");

  trial_set(&scenario, "{'model.static_correction': true}");
  g_autoptr(BscResult) corrected = trial_run(scenario);
  assert_tip_load(corrected);
  g_assert_cmpuint(corrected->warnings->len, ==, 0);

  const BscStructure *structure = prepared(scenario);
  const BscMeshRow root = bsc_mesh_strain(bsc_structure_mesh(structure), 0, 0, .01);
  double row = 0;
  bsc_structure_row(structure, &root, &row);
  assert_near(row * last(one, "q1"), last(one, "root"), 1e-12);
  g_assert_cmpfloat(bsc_structure_modulus(structure, bsc_model_find(&structure->model, "root")), ==,
                    2e11);
}

/* Ground that speeds up steadily is a uniform load, and every point then speeds up with it. */
static void test_ground(void) {
  g_autoptr(BscScenario) scenario =
      structure_of(CANTILEVER ", " GAUGES ", 'modes': 2, 'static_correction': true");
  g_autoptr(BscResult) result = settle(&scenario, "ag");
  assert_near(last(result, "tip"), -line_mass * 16 / (8 * bending), 1e-8);
  assert_near(last(result, "root"), .01 * line_mass * 4 / (2 * bending), 5e-4);
  assert_near(last(result, "shake"), 1, 1e-8);
}

static void test_load_between_nodes(void) {
  g_autoptr(BscScenario) scenario = structure_of(CANTILEVER ", " GAUGES);
  trial_set(&scenario, "{'model.inputs.0.at': {'member': 1, 'position': 0.33, 'direction': 'y'}}");
  g_autoptr(BscResult) result = settle(&scenario, "f");
  assert_near(last(result, "tip"), .66 * .66 * (6 - .66) / (6 * bending), 1e-8);
}

/* Two bars of length 5 meet 3 above their supports. Each gives its apex a third of its mass. */
static void test_truss(void) {
#define BAR "'E': 2e11, 'A': 1e-3, 'density': 8000, 'pinned': 'both'"
  g_autoptr(BscScenario) scenario = structure_of(
      "'frame': {'nodes': [[0, 0], [4, 3], [8, 0]], 'members': [{'nodes': [1, 2], " BAR
      "}, {'nodes': [2, 3], " BAR "}], 'supports': [{'node': 1, 'fixed': ['x', 'y']},"
      " {'node': 3, 'fixed': ['x', 'y']}]}, 'inputs': [{'name': 'f', 'at': 'y2'}],"
      " 'outputs': [{'name': 'apex', 'at': 'y2'}, {'name': 'bar', 'type': 'strain', 'member': 2},"
      " {'name': 'quarter', 'at': {'member': 2, 'position': 0.25, 'direction': 'y'}},"
      " {'name': 'tilt', 'at': {'member': 2, 'direction': 'r'}}]");
  const double vertical = 2 * stretching / 5 * .36;
  assert_near(omega_of(scenario, 0), sqrt(vertical / (2 * 5 * line_mass / 3)), 1e-12);
  g_autoptr(BscResult) result = settle(&scenario, "f");
  assert_near(last(result, "apex"), 1 / vertical, 1e-10);
  assert_near(last(result, "bar"), 1 / (2 * .6) / stretching, 1e-10);
  assert_near(last(result, "quarter"), .75 / vertical, 1e-10);
  assert_near(last(result, "tilt"), -.8 / 5 / vertical, 1e-10);
}

#define TWO_HALVES                                                                                 \
  "'frame': {'nodes': [[0, 0], [0.5, 0], [2, 0]], 'members': [{'nodes': [1, 2], " SECTION          \
  ", 'elements': 4}, {'nodes': [2, 3], " SECTION ", 'elements': 8}], " CLAMPED "}"

/* The added shapes let a few modes follow a change that they alone would miss. */
static void test_parts(void) {
  g_autoptr(BscScenario) scenario =
      structure_of(TWO_HALVES ", 'modes': 2, 'parts': [{'name': 'foot', 'members': [1]}]");
  g_autoptr(BscScenario) damaged = structure_of(TWO_HALVES ", 'modes': 2");
  trial_set(&damaged, "{'model.frame.members.0.E': 1e11}");
  g_assert_cmpuint(prepared(scenario)->n, ==, 4);
  for (size_t i = 0; i < 2; i++)
    assert_near(omega_with(scenario, i, "foot", .5), omega_of(damaged, i), 1e-3);
  trial_set(&scenario, "{'model.part_shapes': 0}");
  g_assert_cmpfloat(omega_with(scenario, 0, "foot", .5) / omega_of(damaged, 0), >, 1.01);
  trial_set(&scenario, "{'model.parts.0.value': 0.5}");
  assert_near(omega_of(scenario, 1), omega_of(damaged, 1), 1e-9);

  /* Two parts that make the whole give shapes that depend on each other. */
  trial_set(&scenario, "{'model.part_shapes': 2, 'model.parts': [{'name': 'foot', 'members': [1]},"
                       " {'name': 'head', 'members': [2]}]}");
  g_assert_cmpuint(prepared(scenario)->n, ==, 4);
  assert_near(omega_with(scenario, 0, "foot", .5), omega_of(damaged, 0), 1e-4);
  trial_set(&damaged, "{'model.frame.members.0.E': 2e11, 'model.frame.members.1.E': 1e11}");
  assert_near(omega_with(scenario, 0, "head", .5), omega_of(damaged, 0), 1e-4);

  /* One that is the whole needs none. */
  trial_set(&scenario, "{'model.parts': [{'name': 'all', 'members': [1, 2]}]}");
  g_assert_cmpuint(prepared(scenario)->n, ==, 2);
  trial_set(&damaged, "{'model.frame.members.0.E': 1e11}");
  assert_near(omega_with(scenario, 1, "all", .5), omega_of(damaged, 1), 1e-9);
}

/* The change is then all in degrees of freedom without mass. */
static void test_parts_without_mass(void) {
  g_autoptr(BscScenario) scenario =
      structure_of(TWO_HALVES ", 'modes': 1, 'parts': [{'name': 'foot', 'members': [1]}]");
  trial_set(&scenario,
            "{'model.frame.members.0.density': 0, 'model.frame.members.1.density': 0,"
            " 'model.frame.members.0.A': 1e-6, 'model.frame.masses': [{'node': 3, 'm': 5}]}");
  const double flexibility = (pow(1.5, 3) + (8 - pow(1.5, 3)) / .5) / (3 * bending);
  assert_near(omega_with(scenario, 0, "foot", .5), 1 / sqrt(5 * flexibility), 1e-5);

  /* At first a load speeds up the one mode with mass; the added shape has no say. */
  trial_set(&scenario, "{'model.inputs': [{'name': 'f', 'at': 'y2'}],"
                       " 'model.outputs': [{'name': 'a', 'type': 'acceleration', 'at': 'y2'}]}");
  g_autoptr(BscResult) result = settle(&scenario, "f");
  const double share = .25 * (6 - .5) / 16; /* of the tip's deflection that node 2 has */
  assert_near(trial_estimate(result, "a")->mean[0], share * share / 5, 1e-6);
}

/* A spring across a hinge, which without it would be a mechanism. */
static void test_joint(void) {
  g_autoptr(BscScenario) scenario = structure_of(
      TWO_HALVES ", 'modes': 1, 'static_correction': true, 'inputs': [{'name': 'f', 'at': 'y3'}],"
                 " 'outputs': [{'name': 'tip', 'at': 'y3'}]");
  trial_set(
      &scenario,
      "{'model.frame.members.1.pinned': 'start', 'report': ['d1', 'r1'],"
      " 'model.links': [{'k': 3000, 'to': 'r2',"
      " 'at': {'member': 2, 'position': 0, 'direction': 'r'}}], 'unknown': ['k1'], 'x0.k1': 1000}");
  g_autoptr(BscResult) result = settle(&scenario, "f");
  assert_near(last(result, "r1"), 1.5, 1e-6);
  assert_near(last(result, "d1"), 1.5 / 1000, 1e-6);
  assert_near(last(result, "tip"), 8 / (3 * bending) + 1.5 * 1.5 / 1000, 1e-6);
}

static void test_damping(void) {
  g_autoptr(BscScenario) scenario =
      structure_of(CANTILEVER ", 'modes': 3, 'damping_ratio': [0.01, 0.03]");
  g_autoptr(GArray) modes = bsc_model_modes(bsc_scenario_model(scenario));
  for (guint i = 0; i < 3; i++)
    assert_near(g_array_index(modes, BscMode, i).damping, i == 0 ? .01 : .03, 1e-12);

  /* The shape that a link adds is no mode. */
  trial_set(&scenario, "{'model.links': [{'at': 'y2', 'c': 1}]}");
  g_autoptr(GArray) poles = bsc_model_modes(bsc_scenario_model(scenario));
  g_assert_cmpuint(poles->len, ==, 3);

  /* A damper that couples the modes gives the poles that a chain has. */
  g_autoptr(BscScenario) chain = trial_scenario("{'model': {'dofs': [{'m': 10, 'k': 1000}, {'m': "
                                                "1, 'k': 90, 'c': 3}]}, 'data': {'simulate': {}}}");
  g_autoptr(BscScenario) tuned = structure_of(
      "'M': [[10, 0], [0, 1]], 'K': [[1090, -90], [-90, 90]], 'C': [[3, -3], [-3, 3]]");
  g_autoptr(GArray) wanted = bsc_model_modes(bsc_scenario_model(chain));
  g_autoptr(GArray) found = bsc_model_modes(bsc_scenario_model(tuned));
  g_assert_cmpuint(found->len, ==, 2);
  for (guint i = 0; i < 2; i++) {
    assert_near(g_array_index(found, BscMode, i).frequency,
                g_array_index(wanted, BscMode, i).frequency, 1e-7);
    assert_near(g_array_index(found, BscMode, i).damping, g_array_index(wanted, BscMode, i).damping,
                1e-7);
  }
}

static void test_coarse_mesh(void) {
  g_autoptr(BscScenario) scenario = structure_of(CANTILEVER ", 'modes': 3");
  trial_set(
      &scenario,
      "{'model.frame.members.0.elements': 2, 'data.simulate': {'dt': 0.001, 'duration': 0.01}}");
  g_autoptr(BscResult) coarse = trial_run(scenario);
  g_autofree char *warnings = warnings_of(coarse);
  assert_contains(warnings, "the elements of member 1 are too long");
  assert_contains(warnings, "give it 8 elements");
  g_assert_cmpfloat(omega_of(scenario, 2) / beam_omega(7.85475743824, 2), >, 1.2);
  trial_set(&scenario, "{'model.frame.members.0.elements': 8}");
  g_autoptr(BscResult) fine = trial_run(scenario);
  g_assert_cmpuint(fine->warnings->len, ==, 0);
  assert_near(omega_of(scenario, 2), beam_omega(7.85475743824, 2), 1e-3);
}

/* The member runs along (0.6, 0.8). */
static void test_slanted_load(void) {
  g_autoptr(BscScenario) scenario = structure_of(
      CANTILEVER ", 'inputs': [{'name': 'f', 'at': 'y2'}], 'outputs': [{'name': 'x', 'at': 'x2'}]");
  trial_set(&scenario, "{'model.frame.nodes.1': [1.2, 1.6]}");
  g_autoptr(BscResult) result = settle(&scenario, "f");
  assert_near(last(result, "x"), .6 * .8 * (2 / stretching - 8 / (3 * bending)), 1e-7);
}

static void test_ground_under_mass(void) {
  g_autoptr(BscScenario) scenario = structure_of(CANTILEVER ", " GAUGES);
  trial_set(&scenario,
            "{'model.frame.members.0.density': 0, 'model.frame.masses': [{'node': 2, 'm': 5}],"
            " 'model.inputs.0': {'name': 'sideways', 'type': 'ground', 'direction': 'x'}}");
  g_autoptr(BscResult) result = settle(&scenario, "ag");
  assert_near(last(result, "tip"), -5 * 8 / (3 * bending), 1e-8);
}

/* A moment of 2 + 1 at the tip, with one mode and a part's shape. */
static void test_corrected_moment(void) {
  g_autoptr(BscScenario) scenario =
      structure_of(TWO_HALVES ", 'modes': 1, 'static_correction': true,"
                              " 'parts': [{'name': 'foot', 'members': [1]}],"
                              " 'inputs': [{'name': 'f1', 'at': {'r3': 1, 'rz3': 1}},"
                              " {'name': 'f', 'at': {'r3': 2, 'rz3': 1}}],"
                              " 'outputs': [{'name': 'rate', 'type': 'velocity', 'at': 'r3'},"
                              " {'name': 'stress', 'type': 'stress', 'member': 2, 'position': 0.5,"
                              " 'fibre': -0.01}]");
  trial_set(&scenario, "{'model.frame.members.1.E': 7e10}");
  g_autoptr(BscResult) result = settle(&scenario, "f");
  assert_near(last(result, "stress"), 3 * .01 / 1e-8, 1e-8);
  g_assert_cmpfloat_with_epsilon(last(result, "rate"), 0, 1e-12);

  /* At the moment itself, the later element counts. */
  trial_set(&scenario, "{'model.inputs.1.at': {'member': 2, 'position': 0.5, 'direction': 'r'}}");
  g_autoptr(BscResult) beyond = trial_run(scenario);
  g_assert_cmpfloat_with_epsilon(last(beyond, "stress"), 0, 1e-8 * .01 / 1e-8);
}

static void test_loose(void) {
  g_autoptr(BscScenario) scenario = structure_of(CANTILEVER ", 'modes': 1");
  trial_set(&scenario, "{'model.frame.supports.0.fixed': ['y'], 'data.simulate.duration': 0.1}");
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autofree char *warnings = warnings_of(result);
  assert_contains(warnings, "the kept modes leave out a rigid-body mode");
  assert_contains(warnings, "free to move as a rigid body");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/beams/cantilever", test_cantilever);
  g_test_add_func("/beams/other-supports", test_other_supports);
  g_test_add_func("/beams/rod", test_rod);
  g_test_add_func("/beams/tip-mass", test_tip_mass);
  g_test_add_func("/beams/tip-load", test_tip_load);
  g_test_add_func("/beams/ground", test_ground);
  g_test_add_func("/beams/load-between-nodes", test_load_between_nodes);
  g_test_add_func("/beams/truss", test_truss);
  g_test_add_func("/beams/parts", test_parts);
  g_test_add_func("/beams/parts-without-mass", test_parts_without_mass);
  g_test_add_func("/beams/joint", test_joint);
  g_test_add_func("/beams/damping", test_damping);
  g_test_add_func("/beams/coarse-mesh", test_coarse_mesh);
  g_test_add_func("/beams/slanted-load", test_slanted_load);
  g_test_add_func("/beams/ground-under-mass", test_ground_under_mass);
  g_test_add_func("/beams/corrected-moment", test_corrected_moment);
  g_test_add_func("/beams/loose", test_loose);
  return g_test_run();
}
