/* infer, rank and sweep on the command line. */
#include "cli/shell.h"
#include "inference/spring.h"
#include "scenario/scenario-file.h"

#include <string.h>

static void save(const char *name, const char *changes) {
  g_autoptr(BscScenario) scenario = spring_scenario(32);
  g_autofree char *path = trial_path(name);
  trial_set(&scenario, "%s", changes);
  g_assert_true(bsc_scenario_save(scenario, path, NULL));
}

static size_t count_lines(const char *text) {
  size_t count = 0;
  for (; *text; text++)
    count += *text == '\n';
  return count;
}

static void assert_file_contains(const char *name, const char *part) {
  g_autofree char *text = contents(name);
  assert_contains(text, part);
}

static void test_infer(void) {
  save("a.json", "{'infer': {'R': {'a': 1}}, 'filters.0.name': 'A&B'}");
  g_auto(Output) output = call(0, "infer a.json --out one --threads 1");
  succeed("infer a.json --out two --threads 3");
  g_assert_true(same_files("one/draws.csv", "two/draws.csv"));
  g_assert_true(same_files("one/summary.json", "two/summary.json"));
  assert_contains(output.out, "k1, N/m");
  assert_contains(output.out, "Log-evidence: ");
  g_autofree char *draws = contents("one/draws.csv");
  g_assert_true(g_str_has_prefix(draws, "k1,R.a\n"));
  g_assert_cmpuint(count_lines(draws), ==, 2001);
  assert_file_contains("one/summary.json", "\"log_evidence_error\"");
  assert_file_contains("one/summary.json", "\"mixed\": true");
  assert_file_contains("one/posterior.svg", ">A&amp;B<");
  succeed("plot a.json --view posterior --signals R.a --set infer.draws=200 --out corner.pdf");
  g_auto(Output) refused = call(2, "plot a.json --view posterior --signals u1 --out corner.svg");
  assert_contains(refused.err, "“u1” is not among what is inferred");
}

static void test_unmixed(void) {
  save("a.json", "{'Q.v': 0.1, 'infer.moves': 2, 'filters': [{'type': 'pf', 'particles': 2}]}");
  g_auto(Output) output = call(0, "infer a.json --out unmixed");
  assert_contains(output.err, "The sampler has not mixed");
  assert_file_contains("unmixed/summary.json", "\"mixed\": false");
  assert_file_contains("unmixed/posterior.svg", "The sampler has not mixed");
}

static void test_rank(void) {
  save("good.json", "{}");
  save("=poor.json", "{'R.a': 1}");
  g_auto(Output) output = call(0, "rank =poor.json good.json --laws cubic --out ranks");
  assert_contains(output.out, "strongly favours “good”");
  assert_file_contains("ranks/ranking.csv", "failure\ngood,1,");
  assert_file_contains("ranks/ranking.csv", "\n\"'=poor\",");
  assert_file_contains("ranks/ranking.svg", "Cubic, link 1");
  succeed("rank ranks/ranking.pins.json --out again");
  g_assert_true(same_files("ranks/ranking.csv", "again/ranking.csv"));
}

static void test_sweep(void) {
  save("a.json", "{'filters.1': {'type': 'ekf'}}");
  g_auto(Output) output = call(0, "sweep a.json --key model.hold --values zero,cubic --out swept");
  assert_contains(output.out, "cubic");
  g_autofree char *table = contents("swept/sweep.csv");
  g_assert_cmpuint(count_lines(table), ==, 5);
  assert_contains(table, ",k1,k1_sd\nzero,ukf,0,");
  assert_file_contains("swept/sweep.svg", ">cubic<");
  g_auto(Output) failed = call(1, "sweep a.json --key model.dofs.0.k --values 100,1e9 --out swept");
  assert_file_contains("swept/sweep.csv", "1e9,ekf,1,,");
}

static void test_refusals(void) {
  static const char *const cases[][2] = {
      {"infer state --out none", "nothing to infer"},
      {"infer a.json --out none --figure a.gif", ".svg"},
      {"infer a.json --out none --figure ../a.svg", "within the folder"},
      {"infer a.json --out none --set infer.R.k1=1", "infer.R"},
      {"rank --out none", "give one scenario"},
      {"rank a.json --out none --laws plastic", "“plastic”"},
      {"rank a.json --out none --link 2", "no link 2"},
      {"rank pendulum --out none", "Only a chain"},
      {"sweep a.json --out none --key R.a", "--values"},
      {"sweep a.json --out none --key Rr.a --values 1", "Rr"},
  };
  save("a.json", "{}");
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Output) output = call(2, cases[i][0]);
    assert_contains(output.err, cases[i][1]);
  }
  g_autofree char *folder = trial_path("none");
  g_assert_false(g_file_test(folder, G_FILE_TEST_EXISTS));
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/commands/infer", test_infer);
  g_test_add_func("/commands/unmixed", test_unmixed);
  g_test_add_func("/commands/rank", test_rank);
  g_test_add_func("/commands/sweep", test_sweep);
  g_test_add_func("/commands/refusals", test_refusals);
  return g_test_run();
}
