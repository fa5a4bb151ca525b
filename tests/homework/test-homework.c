/* Sets, solves and marks a homework. */
#include "cli/shell.h"
#include "homework/hand-ins.h"
#include "homework/roster.h"
#include "scenario/scenario-file.h"

#include <glib/gstdio.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

/* Every true value, seed and load has digits of its own, by which a leak would show. */
static const char lecturers[] =
    "{'title': 'A stiff spring', 'description': 'The answer is 4321.', 'seed': 97531,"
    " 'model': {'dofs': [{'m': 10, 'k': 4321, 'c': 8}, {'m': 10, 'k': 3000, 'c': 8}]},"
    " 'data': {'simulate': {'dt': 0.01, 'duration': 4, 'seed': 86420, 'x0': {'u1': 0.0135},"
    "   'parameters': {'c1': 11.75}, 'R': {'u': 2.46e-9, 'a': 7.89e-5},"
    "   'excitation': [{'input': 'f2', 'type': 'band', 'rms': 56.78, 'to': 6}]}},"
    " 'inputs': ['f2'], 'measured': ['u1', 'u2', 'a1', 'a2'], 'unknown': ['k1', 'c1', 'f2'],"
    " 'x0': {'u1': 0.0135}, 'P0': {'u': 1e-6, 'v': 1e-6, 'k1': 1e6, 'c1': 25, 'f2': 3000},"
    " 'Q': {'u': 1e-14, 'v': 1e-10, 'f2': 300}, 'R': {'u': 2.46e-9, 'a': 7.89e-5},"
    " 'filters': [{'type': 'ukf', 'x0': {'c1': 11.75}}]}";

static void set_homework(const char *arguments) {
  g_autofree char *text = g_strdelimit(g_strdup(lecturers), "'", '"');
  g_autofree char *path = trial_write("lecturer.json", text);
  g_autofree char *line = g_strconcat("homework lecturer.json ", arguments, NULL);
  succeed(line);
}

static BscScenario *open_scenario(const char *name) {
  g_autofree char *path = trial_path(name);
  g_autoptr(GError) error = NULL;
  BscScenario *scenario = bsc_scenario_open(path, &error);
  g_assert_no_error(error);
  return scenario;
}

static void hand_in(const char *start, const char *name, const char *changes) {
  g_autoptr(BscScenario) scenario = open_scenario(start);
  g_autofree char *path = trial_path(name), *folder = g_path_get_dirname(path);
  trial_set(&scenario, "%s", changes);
  g_mkdir_with_parents(folder, 0700);
  g_assert_true(bsc_scenario_save(scenario, path, NULL));
}

/* Of the line that starts so. The table has semicolons, and no cell before the remark has any. */
static char *cell(const char *table, const char *start, const char *column) {
  g_auto(GStrv) lines = g_strsplit(table, "\n", -1), names = g_strsplit(lines[0], ";", -1);
  for (char **line = lines + 1; *line; line++) {
    g_auto(GStrv) cells = g_strsplit(*line, ";", (int)g_strv_length(names));
    for (size_t i = 0; g_str_has_prefix(*line, start) && names[i]; i++)
      if (g_str_equal(names[i], column))
        return g_strdup(cells[i]);
  }
  g_error("no %s of %s in\n%s", column, start, table);
}

static double number(const char *table, const char *start, const char *column) {
  g_autofree char *text = cell(table, start, column);
  return *text ? g_ascii_strtod(g_strdelimit(text, ",", '.'), NULL) : NAN;
}

static void assert_cell(const char *table, const char *start, const char *column,
                        const char *part) {
  g_autofree char *text = cell(table, start, column);
  assert_contains(text, part);
}

static void test_gives_nothing_away(void) {
  static const char *const secrets[] = {"4321", "97531", "86420", "0.0135", "11.75",
                                        "2.46", "7.89",  "56.78", "seed",   "simulate",
                                        "band", "stiff", "true"};
  set_homework("--out secret");
  g_autofree char *start = contents("secret/handouts/homework.json");
  g_autofree char *record = contents("secret/handouts/homework.csv");
  for (size_t i = 0; i < G_N_ELEMENTS(secrets); i++)
    if (strstr(start, secrets[i]))
      g_error("%s is in\n%s", secrets[i], start);
  g_assert_true(g_str_has_prefix(record, "t,u1,u2,a1,a2\n"));
  g_autoptr(BscScenario) scenario = open_scenario("secret/handouts/homework.json");
  const double guess =
      bsc_scenario_mean(scenario, 0, bsc_model_find(bsc_scenario_model(scenario), "k1"));
  g_assert_cmpfloat(fabs(guess / 4321 - 1), >, .1);
  /* Nor can whoever has the lecturer's scenario make the record again, unless it was given a seed.
   */
  g_auto(Output) said = call(0, "homework lecturer.json --out other");
  assert_contains(said.err, "k1 started at its true value");
  assert_contains(said.err, "% for the untouched start");
  set_homework("--out seeded --seed 5 --keep-noise");
  set_homework("--out again --seed 5");
  g_assert_false(same_files("secret/handouts/homework.csv", "other/handouts/homework.csv"));
  g_assert_true(same_files("seeded/handouts/homework.csv", "again/handouts/homework.csv"));
  g_autofree char *kept = contents("seeded/handouts/homework.json");
  assert_contains(kept, "2.46e-9");
}

#define TUNED "'Q': {'u': 1e-14, 'v': 1e-10, 'f2': 300}, 'R': {'u': 2.5e-9, 'a': 8e-5}"

static void test_set_solve_and_mark(void) {
  g_autofree char *names = trial_write(
      "names.txt", "\xef\xbb\xbf\"Lovelace, Ada\"\r\n=1+1\r\n\r\n../Émile\r\nAbsent\r\n");
  set_homework("--out class --names names.txt --vary 20 --seed 3");
  hand_in("class/handouts/Lovelace, Ada/Lovelace, Ada.json", "in/Ada Lovelace_17_file/final.json",
          "{" TUNED "}");
  hand_in("class/handouts/=1+1/=1+1.json", "in/mine.json", "{'R': {'u': 1, 'a': 1e4}}");
  hand_in("class/handouts/Lovelace, Ada/Lovelace, Ada.json", "in/E\xcc\x81MILE.json",
          "{" TUNED ", 'unknown': ['c1', 'f2'], 'P0.k1': null}");
  succeed("mark class in --semicolons --out marks.csv");
  g_autofree char *table = contents("marks.csv"), *answers = contents("class/key/answers.csv");
  const char *ada = "\"Lovelace, Ada\";", *sum = "\"'=1+1\";", *emile = "../Émile;";

  /* What Ada saw on her own computer is what was marked. */
  g_autoptr(BscScenario) solved = open_scenario("in/Ada Lovelace_17_file/final.json");
  g_autoptr(BscResult) result = trial_run(solved);
  const double k1 = trial_estimate(result, "k1")->mean[result->rows - 1];
  const double truth = g_ascii_strtod(strstr(answers, "Ada\",") + strlen("Ada\","), NULL);
  g_assert_cmpfloat_with_epsilon(number(table, ada, "k1"), k1, 1e-5 * k1);
  g_assert_cmpfloat(number(table, ada, "true_k1"), ==, truth);
  g_assert_cmpfloat_with_epsilon(k1, truth, .01 * truth);
  g_assert_cmpfloat_with_epsilon(
      number(table, ada, "parameter_error"),
      fmax(fabs(k1 / truth - 1),
           fabs(number(table, ada, "c1") / number(table, ada, "true_c1") - 1)),
      1e-5);
  g_assert_cmpfloat(number(table, ada, "state_error"), <, .01);
  g_assert_cmpfloat(number(table, ada, "key_state_error"), <, .01);
  g_assert_cmpfloat(number(table, ada, "input_error"), <, .1);

  g_assert_cmpfloat(number(table, sum, "state_error"), >, 10 * number(table, ada, "state_error"));
  g_assert_cmpfloat(number(table, sum, "true_k1"), !=, truth);
  assert_cell(table, emile, "remark", "names the record of Lovelace, Ada");
  assert_cell(table, emile, "remark", "does not estimate k1");
  g_assert_cmpfloat(number(table, emile, "true_k1"), !=, truth);
  assert_cell(table, "Absent;", "status", "missing");
  g_auto(Output) refusal = call(2, "mark class in --out class/key/answers.csv");
  assert_contains(refusal.err, "part of the key");
}

static void test_no_hand_in_stops_the_rest(void) {
  static const char *const cases[][4] = {
    {"diverges", "{'x0.k1': -1e14, 'P0.k1': 0, 'measured': []}", "diverged", "row"},
    {"endless", "{'model.substeps': 10000, 'filters': [{'type': 'pf', 'particles': 100000}]}",
     "too slow", "1 s"},
    {"no-filter", "{'filters': []}", "refused", "no filter"},
    {"other-file",
     "{'data.columns.u1': {'file': '../rough/key/truth/homework.csv', 'column': 'true_u1'}}",
     "refused", "no part of"},
    {"true-column", "{'data.columns.u1': 'true_u1'}", "refused", "true_u1"},
    {"true-load", "{'unknown': ['k1', 'c1'], 'Q.f2': null, 'P0.f2': null}", "refused", "f2"},
    {"true-record", "{'data.file': '../key/truth/homework.csv', 'data.rows': [0, 2]}", "marked",
     "data.rows"},
    {"simulated", "{'data': {'simulate': {}}}", "marked", "data.simulate"},
    {"untouched", "{}", "marked", ""},
    {"wrapped", "{'measured': [], 'sensors': {'u': {'period': 1e-9}, 'v': {'period': 1e-9}}}",
     "marked", ""},
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
    {"greedy", "{'filters': [{'type': 'pf', 'particles': 10000000}]}", "too large", "MB"},
#endif
    {"broken", NULL, "refused", "line 1"},
    {"huge", NULL, "too large", "MB"},
    {"link", NULL, "refused", "link"},
    {"pipe", NULL, "refused", "no scenario"},
    {"packed", NULL, "refused", "unpack"},
  };
  set_homework("--out rough --seed 1");
  for (size_t i = 0; i < G_N_ELEMENTS(cases) && cases[i][1]; i++) {
    g_autofree char *name = g_strconcat("pile/", cases[i][0], ".json", NULL);
    hand_in("rough/handouts/homework.json", name, cases[i][1]);
  }
  g_autofree char *spaces = g_strnfill(5000000, ' '), *huge = trial_write("pile/huge.json", spaces);
  g_autofree char *broken = trial_write("pile/broken.json", "{\"model\": ,");
  g_autofree char *packed = trial_write("pile/packed.zip", "PK"),
                  *report = trial_write("pile/untouched.pdf", "");
  g_autofree char *link = trial_path("pile/link.json"), *pipe = trial_path("pile/pipe.json");
  g_assert_cmpint(symlink("../rough/key/solution.json", link), ==, 0);
  g_assert_cmpint(mkfifo(pipe, 0600), ==, 0);
  succeed("mark rough/key pile --seconds 1 --memory 400 --semicolons --out pile.csv");
  g_autofree char *table = contents("pile.csv");
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    assert_cell(table, cases[i][0], "status", cases[i][2]);
    assert_cell(table, cases[i][0], "remark", cases[i][3]);
  }
  g_assert_null(strstr(table, ".pdf"));
  g_assert_cmpfloat(number(table, "true-record", "state_error"), ==,
                    number(table, "untouched", "state_error"));
  g_assert_cmpfloat(number(table, "simulated", "state_error"), ==,
                    number(table, "untouched", "state_error"));
  g_assert_cmpfloat(number(table, "wrapped", "state_error"), >, .5);
}

static void test_a_structure_with_files(void) {
  g_autofree char *matrix =
      trial_write("K.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n"
                           "1 1 8000\n2 1 -4000\n2 2 4000\n");
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'structure', 'M': [[10, 0], [0, 10]], 'K': '%s', 'damping_ratio': 0.02,"
      "  'inputs': [{'name': 'f', 'at': 2}], 'parts': [{'name': 'base', 'K': [[4000, 0], [0, 0]]}],"
      "  'outputs': [{'name': 'a', 'type': 'acceleration', 'at': 2},"
      "              {'name': 'd', 'type': 'displacement', 'at': 1}]},"
      " 'data': {'simulate': {'dt': 0.01, 'duration': 4, 'excitation': [{'input': 'f', 'rms': "
      "10}]}},"
      " 'inputs': ['f'], 'measured': ['a', 'd'], 'unknown': ['base'], 'R': {'a': 1e-3, 'd': 1e-8},"
      " 'P0': {'q': 1e-10, 'dq': 1e-10, 'base': 0.01}, 'Q': {'q': 1e-12, 'dq': 1e-10},"
      " 'filters': [{'type': 'ukf'}]}",
      matrix);
  g_autofree char *path = trial_path("frame.json");
  g_assert_true(bsc_scenario_save(scenario, path, NULL));
  succeed("homework frame.json --out frame --seed 2 --keep-noise");
  hand_in("frame/handouts/homework.json", "frames/fair.json", "{}");
  g_autofree char *other = trial_path("other.mtx");
  g_assert_cmpint(g_rename(matrix, other), ==, 0);
  g_autofree char *change = g_strdup_printf("{'model.K': '%s'}", other);
  hand_in("frame/handouts/homework.json", "frames/foreign.json", change);
  succeed("mark frame frames --semicolons --out frames.csv");
  g_autofree char *table = contents("frames.csv");
  g_assert_cmpfloat(number(table, "fair", "state_error"), <, .05);
  g_assert_cmpfloat(number(table, "fair", "parameter_error"), <, .01);
  assert_cell(table, "foreign", "remark", "no part of");
}

static void test_refusals(void) {
  static const char *const cases[][2] = {
      {"homework state --out taken", "already holds"},
      {"homework state --out new --students 0", "--students 0"},
      {"homework state --out new --vary 5", "no parameter"},
      {"homework state --out new --names twins.txt", "line 3"},
      {"homework state --out new --data taken/handouts/homework.csv", "simulated"},
      {"homework state --out new --students 2 --set data.simulate.x0.u1=1e30", "student-01"},
      {"mark lecturer.json taken", "not the key"},
      {"mark taken nowhere", "nowhere"},
  };
  g_autofree char *twins = trial_write("twins.txt", "Ann Lee\nBo\nann-lee\n"),
                  *left = trial_path("new");
  set_homework("--out taken");
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Output) output = call(2, cases[i][0]);
    assert_contains(output.err, cases[i][1]);
    g_assert_false(g_file_test(left, G_FILE_TEST_EXISTS));
  }
}

static void test_owners(void) {
  g_auto(GStrv) students = bsc_roster_parse("Ann\nAnn Lee\nLee Ann\nJoanna\n李明", NULL);
  const BscHomeworkKey key = {.students = students};
  g_assert_cmpuint(bsc_hand_in_owner(&key, "ann.json"), ==, 0);
  g_assert_cmpuint(bsc_hand_in_owner(&key, "Ann_Lee (2).json"), ==, 1);
  g_assert_cmpuint(bsc_hand_in_owner(&key, "LEE, ANN/ann lee.json"), ==, 2);
  g_assert_cmpuint(bsc_hand_in_owner(&key, "week 3/Joanna.json"), ==, 3);
  g_assert_cmpuint(bsc_hand_in_owner(&key, "李明.json"), ==, 4);
  g_assert_cmpuint(bsc_hand_in_owner(&key, "planning.json"), ==, BSC_NONE);
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/homework/gives-nothing-away", test_gives_nothing_away);
  g_test_add_func("/homework/set-solve-and-mark", test_set_solve_and_mark);
  g_test_add_func("/homework/no-hand-in-stops-the-rest", test_no_hand_in_stops_the_rest);
  g_test_add_func("/homework/a-structure-with-files", test_a_structure_with_files);
  g_test_add_func("/homework/refusals", test_refusals);
  g_test_add_func("/homework/owners", test_owners);
  return g_test_run();
}
