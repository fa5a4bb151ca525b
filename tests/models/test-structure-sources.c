/* Where a structure comes from: its files, their paths, the cache, and what is refused. */
#include "models/structure-trial.h"
#include "models/structure/cache.h"
#include "scenario/scenario-file.h"

#include <glib/gstdio.h>
#include <pthread.h>
#include <stdio.h>

static void write_file(const char *name, const char *text) {
  g_free(trial_write(name, text));
}

/* A chain of three unit masses and springs k, whose lowest ω is 2 sin(π/14) √k. */
static void write_matrices(double k) {
  g_autofree char *text =
      g_strdup_printf("%%%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n"
                      "1 1 %g\n2 1 %g\n2 2 %g\n3 2 %g\n3 3 %g\n",
                      2 * k, -k, 2 * k, -k, k);
  write_file("K.mtx", text);
  write_file("M.csv", "1,0,0\n0,1,0\n0,0,1\n");
}

#define FROM_FILES "'M': 'M.csv', 'K': {'file': 'K.mtx'}"

static void test_paths(void) {
  write_matrices(4);
  write_file("part.csv", "4,0,0\n0,0,0\n0,0,0\n");
  g_autoptr(BscScenario) scenario =
      structure_of(FROM_FILES ", 'parts': [{'name': 'first', 'K': 'part.csv'}]");
  g_autofree char *folder = trial_path("elsewhere"), *path = trial_path("elsewhere/moved.json");
  g_mkdir(folder, 0700);
  g_assert_true(bsc_scenario_save(scenario, path, NULL));
  g_autoptr(BscScenario) moved = bsc_scenario_open(path, NULL);
  g_assert_cmpstr(bsc_value_text(bsc_scenario_root(moved), "model.M"), ==, "../M.csv");
  assert_near(omega_of(moved, 0), 4 * sin(M_PI / 14), 1e-12);
  g_autoptr(GPtrArray) sources = bsc_scenario_sources(moved, NULL);
  g_assert_cmpuint(sources->len, ==, 3);
  g_remove(path);
  g_rmdir(folder);
}

/* Two nodes with x and y each, as Abaqus lists them: node, direction, node, direction, value. */
static void test_labels(void) {
  write_file("labelled-K.mtx", "7,1, 7,1, 4\n7,2, 7,2, 9\n12,1, 12,1, 16\n12,2, 12,2, 25\n");
  write_file("labelled-M.mtx", "7,1, 7,1, 2\n7,2, 7,2, 2\n12,1, 12,1, 2\n12,2, 12,2, 2\n");
  g_autoptr(BscScenario) scenario = structure_of(
      "'M': 'labelled-M.mtx', 'K': 'labelled-K.mtx', 'damping_ratio': 1,"
      " 'inputs': [{'name': 'ag', 'type': 'ground', 'direction': 'y'}], 'outputs': ["
      "{'name': 'a', 'at': 'y12'}, {'name': 'b', 'at': '7.2'}, {'name': 'c', 'at': 3}]");
  trial_set(&scenario, "{'inputs': ['ag']}");
  drive(&scenario, 30, 1, 0, steady);
  g_autoptr(BscResult) result = trial_run(scenario);
  assert_near(last(result, "a"), -2. / 25, 1e-9);
  assert_near(last(result, "b"), -2. / 9, 1e-9);
  g_assert_cmpfloat_with_epsilon(last(result, "c"), 0, 1e-12);
  g_autofree char *message = trial_refusal(scenario, "{'model.outputs.0.at': 'z12'}");
  assert_contains(message, "model.outputs.0.at: there is no degree of freedom “z12”");
}

static void test_shapes(void) {
  g_autoptr(BscScenario) scenario =
      structure_of("'shapes': [{'frequency': 1, 'damping': 1, 'mass': 4, 'shape': [1, 2]},"
                   " {'frequency': 2, 'damping': 1, 'shape': [3, -1]}], 'links': [],"
                   " 'inputs': [{'name': 'f', 'at': 1}], 'outputs': [{'name': 'u', 'at': 2}]");
  trial_set(&scenario, "{'inputs': ['f']}");
  drive(&scenario, 10, 1, 0, steady);
  const double square = 4 * M_PI * M_PI;
  g_autoptr(BscResult) result = trial_run(scenario);
  assert_near(last(result, "u"), 2 / (4 * square) - 3 / (4 * square), 1e-10);
  trial_set(&scenario, "{'model.modes': 1, 'model.links': [{'at': 2, 'k': 10}]}");
  assert_near(omega_of(scenario, 0), sqrt(square + 10), 1e-12);
  write_file("modes.csv", "frequency,damping,roof,floor\n1.5,0.02,0.3,0.1\n4,0.03,-0.1,0.2\n");
  trial_set(&scenario, "{'model.shapes': 'modes.csv', 'model.modes': null, 'model.links': null,"
                       " 'model.outputs.0.at': 'floor'}");
  assert_near(omega_of(scenario, 1), 8 * M_PI, 1e-12);
  assert_near(prepared(scenario)->reduction->outputs[1], .2, 1e-12);
  g_autoptr(GArray) modes = bsc_model_modes(bsc_scenario_model(scenario));
  assert_near(g_array_index(modes, BscMode, 1).damping, .03, 1e-12);
  g_autofree char *message = trial_refusal(
      scenario,
      "{'model.shapes': [{'frequency': 2, 'shape': [1]}, {'frequency': 1, 'shape': [1]}]}");
  assert_contains(message, "list the lowest mode first");
  g_autoptr(GString) many = g_string_new("frequency,damping,roof,floor\n");
  for (int mode = 1; mode <= 301; mode++)
    g_string_append_printf(many, "%d,0.02,1,2\n", mode);
  write_file("many.csv", many->str);
  g_autofree char *limit = trial_refusal(scenario, "{'model.shapes': 'many.csv'}");
  assert_contains(limit, "at most 300 modes");
}

/* Making a scenario does no work that the cache would hold, and few edits bring any. */
static void test_cache(void) {
  write_matrices(9);
  const size_t before = bsc_cache_use().made;
  g_autoptr(BscScenario) scenario = structure_of(
      FROM_FILES ", 'modes': 2, 'inputs': [{'name': 'f', 'at': 3}], 'links': [{'at': 1, 'kc': 1}]");
  g_assert_false(bsc_model_is_prepared(bsc_scenario_model(scenario)));
  g_assert_cmpuint(bsc_cache_use().made, ==, before);
  const BscBasis *basis = bsc_structure_basis(prepared(scenario));
  const size_t made = bsc_cache_use().made;
  trial_set(&scenario,
            "{'Q.dq': 1, 'model.damping_ratio': 0.1, 'model.links.0.kc': 5,"
            " 'model.outputs': [{'name': 'u', 'at': 2}], 'model.static_correction': true}");
  write_matrices(9);
  g_assert_true(bsc_structure_basis(prepared(scenario)) == basis);
  g_assert_cmpuint(bsc_cache_use().made, ==, made);
  trial_set(&scenario, "{'model.inputs.0.at': 2}");
  g_assert_true(bsc_structure_basis(prepared(scenario)) == basis);

  write_matrices(4);
  trial_set(&scenario, "{'Q.dq': 2}");
  assert_near(omega_of(scenario, 0), 4 * sin(M_PI / 14), 1e-12);
}

static gpointer make_huge(G_GNUC_UNUSED gconstpointer context, G_GNUC_UNUSED const BscStop *stop,
                          size_t *bytes, G_GNUC_UNUSED GError **error) {
  *bytes = BSC_CACHE_BYTES / 20;
  return g_atomic_rc_box_new0(int);
}

static void test_cache_is_bounded(void) {
  static const BscCacheClass class = {"huge", make_huge};
  const size_t before = bsc_cache_use().made;
  /* The first is asked for again and again, so it stays. */
  for (int i = 0; i < 200; i++) {
    const int key = i % 2 ? i : 0;
    g_autoptr(GChecksum) digest = bsc_digest_new();
    BSC_DIGEST_VALUE(digest, key);
    g_atomic_rc_box_release(bsc_cache_get(&class, digest, NULL, NULL, NULL));
  }
  g_assert_cmpuint(bsc_cache_use().bytes, <=, BSC_CACHE_BYTES);
  g_assert_cmpuint(bsc_cache_use().made - before, ==, 101);
}

static void *prepare_model(void *model) {
  bsc_model_prepare(model, NULL);
  return NULL;
}

/* The models outlive their scenarios, as they do in the window's jobs. */
static void test_threads(void) {
  enum { COUNT = 6 };
  BscModel *models[COUNT / 2];
  pthread_t threads[COUNT];
  for (size_t i = 0; i < COUNT / 2; i++) {
    g_autoptr(BscScenario) scenario =
        structure_of(CANTILEVER ", 'modes': 7, 'inputs': [{'name': 'f', 'at': {'y2': 1}}]");
    models[i] = bsc_model_ref(bsc_scenario_model(scenario));
  }
  const size_t before = bsc_cache_use().made;
  for (size_t i = 0; i < COUNT; i++)
    pthread_create(&threads[i], NULL, prepare_model, models[i / 2]);
  for (size_t i = 0; i < COUNT; i++)
    pthread_join(threads[i], NULL);
  g_assert_cmpuint(bsc_cache_use().made - before, ==, 3);
  for (size_t i = 0; i < COUNT / 2; i++) {
    g_assert_true(bsc_model_is_prepared(models[i]));
    bsc_model_unref(models[i]);
  }
}

typedef struct {
  const char *change, *message;
} Fault;

static void assert_refused(const char *model, const Fault *faults, size_t count) {
  g_autoptr(BscScenario) scenario = structure_of(model);
  trial_set(&scenario, "{'data.simulate.duration': 0.1}");
  for (size_t i = 0; i < count; i++) {
    g_autofree char *message = trial_refusal(scenario, "{%s}", faults[i].change);
    assert_contains(message, faults[i].message);
  }
}

static void test_bad_matrices(void) {
  static const Fault faults[] = {
      {"'model.K': null", "model.K: is missing"},
      {"'model.K': 5", "model.K: must be"},
      {"'model.K': {}", "model.K: must be a list of rows, or a file"},
      {"'model.K': [[2, -1], [-1]]", "model.K: is not square: row 2 has a length of 1, not 2"},
      {"'model.C': [[1]]", "model.C: has a size of 1, where the matrices before it have 2"},
      {"'model.K': [[2, -1], [-1.5, 1]]", "symmetric"},
      {"'model.K': [[1, -2], [-2, 1]]", "model.K: "},
      {"'model.M': [[1, 0], [0, -1]]", "model.M: "},
      {"'model.C': [[1, 3], [3, 1]]", "model.C: "},
      {"'model.M': [[1, 0], [0, 0]], 'model.K': [[1, 0], [0, 0]]", "degree of freedom 2"},
      {"'model.K': 'absent.mtx', 'model.modes': 1", "absent.mtx"},
      {"'model.K': 'K.mtx', 'model.modes': 1", "M has 2 rows, but K has 3"},
      {"'model.modes': 3", "model.modes: the structure has only 2"},
      {"'model.modes': 2, 'model.M': [[1, 0], [0, 0]]", "model.modes: the structure has only 1"},
      {"'model.inputs': [{'name': 'f', 'at': 3}]",
       "model.inputs.0.at: there is no degree of freedom 3; the structure has 2"},
      {"'model.inputs': [{'name': 'f', 'at': {'0': 1}}]", "no degree of freedom 0"},
      {"'model.inputs': [{'name': 'f'}]", "model.inputs.0.at: is missing"},
      {"'model.inputs': [{'name': 'f', 'at': 'y1'}]", "give a number from 1 to 2"},
      {"'model.inputs': [{'name': 'g', 'type': 'ground', 'direction': 'x'}]", "list in “at”"},
      {"'model.outputs': [{'name': 'e', 'type': 'strain', 'member': 1}]", "only a frame"},
      {"'model.outputs': [{'name': 'dq7', 'at': 1}]", "kept for the modal coordinates"},
      {"'model.outputs': [{'name': 'kc1', 'at': 1}], 'model.links': [{'at': 1}]", "already in use"},
      {"'model.links': [{'at': 1, 'to': 1}]", "model.links.0.at: this cannot move"},
      {"'model.links': [{'at': 1, 'gap': 1}]", "model.links.0.gap: has no effect without “kg”"},
      {"'model.parts': [{'name': 'p', 'K': [[9, 0], [0, 0]]}]", "stiffer than the whole"},
      {"'data.simulate.modes': 1", "data.simulate.modes: must be at least the model’s 2"},
      {"'data.simulate.modes': 3", "data.simulate.modes: model.modes: the structure has only 2"},
  };
  write_matrices(1);
  assert_refused("'M': [[1, 0], [0, 1]], 'K': [[2, -1], [-1, 1]]", faults, G_N_ELEMENTS(faults));
}

static void test_bad_frames(void) {
  static const Fault faults[] = {
      {"'model.M': [[1]]", "model.M: cannot be given beside “frame”"},
      {"'model.frame.members.1.nodes': [2, 4]", "members.1.nodes.1: there is no node 4"},
      {"'model.frame.nodes.2': [1, 0]", "nodes 2 and 3 are at the same place"},
      {"'model.frame.members.1.I': null", "members.1.I: is needed"},
      {"'model.frame.members.1.pinned': 'start'", "mechanism: the members at node 2 turn"},
      {"'model.frame.members.0.pinned': 'end', 'model.frame.supports': null", "at node 2 turn"},
      {"'model.frame.members.1.pinned': 'start', 'model.frame.members.1.density': 0",
       "model.frame: "},
      {"'model.frame.members.0.density': 0, 'model.frame.members.1.density': 0",
       "no mass can move"},
      {"'model.frame.members.0.elements': 150", "model.modes: is needed"},
      {"'model.outputs': [{'name': 'u', 'at': 'y1'}]", "a support fixes it"},
      {"'model.outputs': [{'name': 'u', 'at': 'y9'}]", "there is no node 9; the frame has 3"},
      {"'model.outputs': [{'name': 'u', 'at': 4}]", "“4” is no place on a frame"},
      {"'model.outputs': [{'name': 'u', 'at': {'member': 3}}]", "there is no member 3"},
      {"'model.outputs': [{'name': 'u', 'at': {'position': 0.5}}]",
       "must be one degree of freedom"},
      {"'model.outputs': [{'name': 'u', 'at': 'r3'}], 'model.frame.members.1.pinned': 'end'",
       "node 3 has no rotation"},
      {"'model.parts': [{'name': 'a', 'members': [1]}, {'name': 'b', 'members': [2, 1]}]",
       "member 1 is already in the part “a”"},
  };
  assert_refused(
      "'frame': {'nodes': [[0, 0], [1, 0], [2, 0]], 'members': [{'nodes': [1, 2], " SECTION
      "}, {'nodes': [2, 3], " SECTION "}], " CLAMPED "}",
      faults, G_N_ELEMENTS(faults));
}

/* A hinge that only a nonlinear link holds is no fault, and nor is a link's name that is taken. */
static void test_accepted(void) {
  g_autoptr(BscScenario) scenario = structure_of(
      "'frame': {'nodes': [[0, 0], [1, 0], [2, 0]], 'members': [{'nodes': [1, 2], " SECTION
      "}, {'nodes': [2, 3], 'pinned': 'start', " SECTION "}], " CLAMPED "},"
      " 'links': [{'at': 'y3', 'kg': 100}], 'outputs': [{'name': 'd1', 'at': 'r2'}]");
  const BscModel *model = &prepared(scenario)->model;
  g_assert_cmpstr(model->signals[bsc_model_find(model, "d1")].unit, ==, "rad");
  g_assert_cmpstr(model->signals[bsc_model_find(model, "link_d1")].unit, ==, "m");
}

static const BscSignal *signal_of(const BscScenario *scenario, const char *name) {
  const BscModel *model = bsc_scenario_model(scenario);
  return &model->signals[bsc_model_find(model, name)];
}

static void test_units(void) {
  static const struct {
    const char *at, *load, *velocity, *spring, *description;
  } places[] = {{"3", "", "", "", "Velocity"},
                {"'3'", "", "", "", "Velocity"},
                {"'roof'", "", "", "", "Velocity"},
                {"'gauge.4'", "", "", "", "Velocity"},
                {"'12.11'", "", "", "", "Velocity"},
                {"'12.0'", "", "", "", "Velocity"},
                {"{'22': -1}", "", "", "", "Velocity"},
                {"'12.3'", "N", "m/s", "N/m", "Velocity"},
                {"'z12'", "N", "m/s", "N/m", "Velocity"},
                {"'12.4'", "N·m", "rad/s", "N·m/rad", "Velocity"},
                {"'ry12'", "N·m", "rad/s", "N·m/rad", "Velocity"},
                {"{'x1': 1, 'x2': -1}", "N", "m/s", "N/m", "Velocity"},
                {"{'x1': 0.3, 'x2': 0.7}", "N", "m/s", "N/m", "Velocity"},
                {"{'x1': 1, 'rx2': -1}", "", "", "", "Velocity"},
                {"{'x1': 0.5, 'x2': -0.5}", "", "", "", "Output"},
                {"{'r1': 5400, 'r2': -5400}", "", "", "", "Output"}};
  g_autoptr(BscScenario) scenario = structure_of("'shapes': 'unread.csv', 'modes': 1");
  for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
    const char *at = places[i].at;
    trial_set(&scenario,
              "{'model.inputs': [{'name': 'f', 'at': %s}], 'model.links': [{'at': %s, 'kh': 1}],"
              " 'model.outputs': [{'name': 'v', 'type': 'velocity', 'at': %s},"
              " {'name': 'own', 'at': %s, 'unit': 'kN'}]}",
              at, at, at, at);
    for (const char *const *name = (const char *[]){"f", "z1", "r1", NULL}; *name; name++)
      g_assert_cmpstr(signal_of(scenario, *name)->unit, ==, places[i].load);
    g_assert_cmpstr(signal_of(scenario, "v")->unit, ==, places[i].velocity);
    g_assert_cmpstr(signal_of(scenario, "v")->description, ==, places[i].description);
    g_assert_cmpstr(signal_of(scenario, "k1")->unit, ==, places[i].spring);
    g_assert_cmpstr(signal_of(scenario, "own")->unit, ==, "kN");
  }
  trial_set(&scenario, "{'model.links': [{'at': 'x1', 'to': 2}], 'model.inputs.0.unit': 'N·m'}");
  g_assert_cmpstr(signal_of(scenario, "d1")->unit, ==, "");
  g_assert_cmpstr(signal_of(scenario, "f")->unit, ==, "N·m");
  g_autoptr(BscScenario) frame =
      structure_of(CANTILEVER ", 'outputs': [{'name': 's', 'type': 'stress', 'member': 1}]");
  g_assert_cmpstr(signal_of(frame, "s")->unit, ==, "Pa");
}

/* The edits add up, and each must give a basis of its own. */
static void assert_each_counts(const char *model, const char *const *edits) {
  g_autoptr(BscScenario) scenario = structure_of(model);
  for (; *edits; edits++) {
    g_autoptr(BscScenario) before = bsc_scenario_ref(scenario);
    trial_set(&scenario, "{%s}", *edits);
    if (bsc_structure_basis(prepared(before)) == bsc_structure_basis(prepared(scenario)))
      g_test_fail_printf("the cache overlooks %s", *edits);
  }
}

static void test_cache_keys(void) {
  static const char *const of_frame[] = {"'model.frame.nodes.2.1': 0.1",
                                         "'model.frame.members.0.A': 2e-3",
                                         "'model.frame.members.0.I': 2e-8",
                                         "'model.frame.members.0.E': 1e11",
                                         "'model.frame.members.0.density': 700",
                                         "'model.frame.members.0.elements': 2",
                                         "'model.frame.members.1.nodes': [3, 2]",
                                         "'model.frame.members.1.pinned': 'start'",
                                         "'model.frame.masses': [{'node': 2, 'm': 1}]",
                                         "'model.frame.supports.1': {'node': 3, 'fixed': ['x']}",
                                         "'model.frame.supports.1.node': 2",
                                         "'model.frame.supports.1.fixed': ['r']",
                                         "'model.parts.0.members': [2]",
                                         "'model.parts.0.value': 0.5",
                                         "'model.links.0.at': 'x3'",
                                         "'model.links.0.to': 'y2'",
                                         "'model.links.0.to': {'y2': 2}",
                                         "'model.links.0.to': {'y2': 3}",
                                         "'model.links.0.k': 20",
                                         "'model.links.0.kh': 20",
                                         "'model.modes': 2",
                                         "'model.part_shapes': 1",
                                         NULL};
  assert_each_counts(
      "'frame': {'nodes': [[0, 0], [1, 0], [2, 0]], 'members': [{'nodes': [1, 2], " SECTION
      "}, {'nodes': [2, 3], " SECTION "}], " CLAMPED "}, 'modes': 1,"
      " 'parts': [{'name': 'p', 'members': [1]}], 'links': [{'at': 'y3', 'k': 10}]",
      of_frame);
  write_file("both.txt", "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 3 0\n 0 4\n\n"
                         "# name: B\n# type: matrix\n# rows: 2\n# columns: 2\n 5 0\n 0 6\n");
  assert_each_counts("'M': [[1, 0], [0, 1]], 'K': {'file': 'both.txt', 'name': 'A'}",
                     (const char *[]){"'model.K.name': 'B'", "'model.M': [[1, 0], [0, 2]]",
                                      "'model.C': [[1, 0], [0, 2]]", NULL});
}

/* Such a file is known by its size and time. This one is rewritten in place, at the same size. */
static void test_large_file(void) {
  g_autofree char *remarks = g_strnfill(4100000, '%'), *path = trial_path("large.mtx");
  g_autoptr(BscScenario) scenario = structure_of("'M': [[1]], 'K': 'large.mtx', 'modes': 1");
  g_autoptr(GFile) file = g_file_new_for_path(path);
  for (int omega = 2; omega <= 3; omega++) {
    FILE *stream = g_fopen(path, "w");
    fprintf(stream, "%%%%MatrixMarket matrix coordinate real general\n%s\n1 1 1\n1 1 %d\n", remarks,
            omega * omega);
    fclose(stream);
    g_assert_true(g_file_set_attribute_uint64(file, G_FILE_ATTRIBUTE_TIME_MODIFIED, (guint64)omega,
                                              G_FILE_QUERY_INFO_NONE, NULL, NULL));
    trial_set(&scenario, "{'seed': %d}", omega);
    assert_near(omega_of(scenario, 0), omega, 1e-12);
  }
  g_autofree char *message = trial_refusal(scenario, "{'model.modes': null}");
  assert_contains(message, "model.modes: is needed for a file as large as large.mtx");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/sources/paths", test_paths);
  g_test_add_func("/sources/labels", test_labels);
  g_test_add_func("/sources/shapes", test_shapes);
  g_test_add_func("/sources/cache", test_cache);
  g_test_add_func("/sources/cache-is-bounded", test_cache_is_bounded);
  g_test_add_func("/sources/threads", test_threads);
  g_test_add_func("/sources/bad-matrices", test_bad_matrices);
  g_test_add_func("/sources/bad-frames", test_bad_frames);
  g_test_add_func("/sources/accepted", test_accepted);
  g_test_add_func("/sources/units", test_units);
  g_test_add_func("/sources/cache-keys", test_cache_keys);
  g_test_add_func("/sources/large-file", test_large_file);
  return g_test_run();
}
