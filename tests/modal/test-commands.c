#include "cli/shell.h"
#include "modal/shaken.h"

#include <math.h>

static void write_json(const char *name, const char *text) {
  g_autofree char *quoted = g_strdelimit(g_strdup(text), "'", '"');
  g_free(trial_write(name, quoted));
}

static double cell(const char *table, size_t row, size_t column) {
  g_auto(GStrv) lines = g_strsplit(table, "\n", -1);
  g_assert_cmpuint(row + 2, <, g_strv_length(lines));
  g_auto(GStrv) cells = g_strsplit(lines[row + 1], ",", -1);
  return g_ascii_strtod(cells[column], NULL);
}

static void expect_frequencies(const char *model, const double *wanted, size_t count) {
  write_json("model.json", model);
  g_auto(Output) output = call(0, "modes model.json");
  g_auto(GStrv) lines = g_strsplit(output.out, "\n", -1);
  g_assert_cmpstr(lines[0], ==, "frequency,damping");
  g_assert_cmpuint(g_strv_length(lines), ==, count + 2);
  for (size_t i = 0; i < count; i++)
    g_assert_cmpfloat_with_epsilon(2 * M_PI * cell(output.out, i, 0), wanted[i], 1e-6);
}

static void test_modes(void) {
  expect_frequencies("{'model': {'dofs': [{'m': 1}, {'m': 1, 'k': 50}]}}", (double[]){0, 10}, 2);
  expect_frequencies("{'model': {'dofs': [{'m': 1, 'k': 9, 'kh': 16}]}}", (double[]){5}, 1);
  expect_frequencies(
      "{'model': {'type': 'equations', 'states': [{'name': 'x', 'equation': 'v'}, {'name': 'y', "
      "'equation': 'w'},"
      " {'name': 'v', 'equation': '8*(y - x)'}, {'name': 'w', 'equation': '8*(x - y)'}]}}",
      (double[]){0, 4}, 2);
  expect_frequencies("{'model': {'type': 'equations', 'discrete': true, 'states': [{'name': 'x', "
                     "'equation': 'cos(0.3)*x - sin(0.3)*y'},"
                     " {'name': 'y', 'equation': 'sin(0.3)*x + cos(0.3)*y'}]}, 'data': {'file': "
                     "'absent.csv', 'dt': 0.1}}",
                     (double[]){3}, 1);
  write_json("model.json", "{'model': {'dofs': [{'m': 1, 'k': 1}, {'m': 1, 'k': 1}]}}");
  g_auto(Output) shapes = call(0, "modes model.json --shapes");
  g_assert_true(g_str_has_prefix(shapes.out, "frequency,damping,u1,u1_imag,u2,u2_imag\n"));
  g_assert_cmpfloat_with_epsilon(cell(shapes.out, 0, 2), (sqrt(5) - 1) / 2, 1e-9);
  write_json("model.json",
             "{'model': {'type': 'structure', 'M': 'absent.mtx', 'K': 'absent.mtx'}}");
  g_auto(Output) absent = call(2, "modes model.json");
  assert_contains(absent.err, "absent.mtx");
}

static void write_unready(const char *record, Alter *alter) {
  g_autoptr(BscScenario) scenario = shaken(frame);
  trial_set(&scenario, "{'data.simulate.duration': 8}");
  record_to_file(&scenario, record, alter);
  g_autofree char *text =
      g_strdup_printf("{'model': {'dofs': [{'m': 1, 'k': 1}, {'m': 1, 'k': 1}, {'m': 1, 'k': 1}]}, "
                      "'data': {'file': '%s'}, 'inputs': ['ag'],"
                      " 'measured': ['a1', 'a3'], 'unknown': ['k1', 'k2', 'k3', 'c1', 'c2', 'c3'], "
                      "'filters': [{'type': 'ukf'}]}",
                      record);
  write_json("unready.json", text);
}

static void test_from_record_to_run(void) {
  write_unready("frame.csv", NULL);
  g_auto(Output) found = call(0, "identify unready.json --shapes");
  g_assert_true(g_str_has_prefix(found.out, "frequency,damping,a1,a1_imag,a3,a3_imag\n"));
  g_assert_cmpfloat_with_epsilon(cell(found.out, 2, 0), uniform_frequency(frame, 2), .02);
  g_auto(Output) reasons = call_shell(
      0, "mkdir elsewhere && \"$BSC_CLI\" propose unready.json --out elsewhere/ready.json", NULL);
  assert_contains(reasons.out, "fitted to the record’s modes");
  assert_contains(reasons.out, "model.substeps");
  g_auto(Output) run = call(0, "run elsewhere/ready.json --out results");
  assert_contains(run.out, "The estimated model has the record’s frequencies");
  g_auto(Output) wrong = call(
      0,
      "run elsewhere/ready.json --out results --set 'unknown=[\"k1\"]' --set model.dofs.2.k=1200");
  assert_contains(wrong.err, "The estimated model misses the record’s frequencies");
  g_autofree char *summary = contents("results/summary.json");
  assert_contains(summary, "\"check\": \"modes\"");
}

static double humming(const char *column, size_t row, double value) {
  return g_str_equal(column, "a3") ? value + sin(2 * M_PI * .3 * (double)row) : value;
}

static void test_notes(void) {
  write_unready("hum.csv", humming);
  g_auto(Output) tone = call(0, "identify unready.json");
  assert_contains(tone.err, "tones of a machine or of the mains: 30.00 Hz");
  /* No linear model explains this record, so no fit may sharpen its two modes. */
  g_auto(Output) brief = call(0, "identify state");
  assert_contains(brief.err, "few cycles of the mode at 0.30");
}

static void expect_refusal(const char *flags, const char *message) {
  static const char *const commands[] = {"identify unready.json",
                                         "propose unready.json --out never.json"};
  for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
    g_autofree char *command = g_strjoin(" ", commands[i], flags, NULL);
    g_auto(Output) output = call(2, command);
    assert_contains(output.err, message);
    g_assert_cmpstr(output.out, ==, "");
  }
  g_assert_null(contents("never.json"));
}

static double constant(const char *column, G_GNUC_UNUSED size_t row, double value) {
  return g_str_equal(column, "ag") ? value : 9.81;
}

static double noise(G_GNUC_UNUSED const char *column, G_GNUC_UNUSED size_t row,
                    G_GNUC_UNUSED double value) {
  return g_random_double() - g_random_double();
}

static void test_useless_records(void) {
  write_unready("short.csv", NULL);
  expect_refusal("--set data.rows=[0,40]", "too short to show modes: it has 40 rows");
  expect_refusal("--set data.rows=[0,1]", "too short");
  expect_refusal("--set measured=[]", "only be found from a measured signal");
  write_unready("constant.csv", constant);
  expect_refusal("", "every measured signal is constant");
  g_random_set_seed(1);
  write_unready("noise.csv", noise);
  expect_refusal("", "look like noise alone");
  expect_refusal("--set inputs=[] --set data.rows=[0,100]", "look like noise alone");
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/modal-commands/modes", test_modes);
  g_test_add_func("/modal-commands/from-record-to-run", test_from_record_to_run);
  g_test_add_func("/modal-commands/notes", test_notes);
  g_test_add_func("/modal-commands/useless-records", test_useless_records);
  return g_test_run();
}
