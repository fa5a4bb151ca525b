/* The results folder and the report. Poppler reads the PDF, and sha256sum checks the checksum. */
#include "analysis/provenance.h"
#include "cli/shell.h"
#include "report/paper-table.h"
#include "settings/json.h"

#include <string.h>

#define SHORT " --set data.simulate.duration=1"

/* With each run of spaces and line ends as one space. */
static char *text_of(const char *pdf, const char *flags) {
  g_autofree char *command = g_strdup_printf("pdftotext -layout %s %s -", flags, pdf);
  g_auto(Output) output = call_shell(0, command, NULL);
  g_autoptr(GRegex) spaces = g_regex_new("[\\s\u00a0]+", 0, 0, NULL);
  return g_regex_replace_literal(spaces, output.out, -1, 0, " ", 0, NULL);
}

static char *report(int status, const char *arguments) {
  g_autofree char *line = g_strconcat("report --out report.pdf ", arguments, NULL);
  g_auto(Output) output = call(status, line);
  return text_of("report.pdf", "");
}

static void assert_in_order(const char *text, const char *const *parts) {
  for (; *parts; parts++) {
    assert_contains(text, *parts);
    text = strstr(text, *parts);
  }
}

#define IN_ORDER(text, ...) assert_in_order(text, (const char *const[]){__VA_ARGS__, NULL})

static void write_measured(void) {
  succeed("simulate pendulum --no-truth --out swing.csv" SHORT);
  g_auto(Output) output = call_shell(0, "\"$BSC_CLI\" examples pendulum > mine.json", NULL);
}

#define MEASURED "mine.json --data swing.csv --filter ukf"

static char *checksum_of_record(void) {
  g_auto(Output) output = call_shell(0, "sha256sum swing.csv", NULL);
  return g_strndup(output.out, strcspn(output.out, " "));
}

static void test_folder(void) {
  write_measured();
  succeed("run " MEASURED " --set R.x=0.002 --seed 5 --out first");
  g_autofree char *text = contents("first/summary.json"), *checksum = checksum_of_record();
  g_autoptr(JsonNode) root = bsc_json_parse(text, NULL);
  JsonObject *summary = json_node_get_object(root);
  JsonObject *units = json_object_get_object_member(summary, "units");
  JsonArray *files =
      json_object_get_array_member(json_object_get_object_member(summary, "record"), "files");
  g_assert_cmpstr(json_object_get_string_member(json_array_get_object_element(files, 0), "sha256"),
                  ==, checksum);
  g_assert_cmpstr(json_object_get_string_member(units, "omega"), ==, "rad/s");
  g_assert_cmpstr(json_object_get_string_member(units, "L"), ==, "m");
  g_auto(Output) version = call(0, "--version");
  assert_contains(version.out, json_object_get_string_member(
                                   json_object_get_object_member(summary, "program"), "version"));
  g_assert_true(same_files("first/as-run/record.csv", "swing.csv"));

  succeed("run first/as-run/scenario.json --out second");
  g_assert_true(same_files("first/ukf.csv", "second/ukf.csv"));
  g_auto(Output) tables = call_shell(0, "ls first/*.csv first/*.json", NULL);
  g_assert_cmpstr(tables.out, ==, "first/summary.json\nfirst/ukf.csv\n");
}

static void test_folder_loses_nothing(void) {
  write_measured();
  g_auto(Output) copied =
      call_shell(0, "cp mine.json scenario.json && cp swing.csv record.csv", NULL);
  succeed("run scenario.json --data record.csv --filter ukf --out .");
  g_assert_true(same_files("scenario.json", "mine.json"));
  succeed("run as-run/scenario.json --out .");
  g_auto(Output) changed = call(2, "run as-run/scenario.json --seed 9 --out .");
  assert_contains(changed.err, "would replace “scenario.json”");
  g_auto(Output) record = call(2, "run mine.json --data as-run/record.csv --out .");
  assert_contains(record.err, "would replace “record.csv”");
}

static void test_no_checksum_of_a_changed_record(void) {
  g_autofree char *path = trial_write("changing.csv", "t,y\n0,1\n1,2\n2,3\n");
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'growth'}, 'data': {'file': '%s'}, 'measured': ['y'], 'R': {'y': 1}}",
      path);
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(GArray) before = bsc_source_files(scenario, dataset);
  g_assert_nonnull(g_array_index(before, BscSourceFile, 0).sha256);
  g_free(trial_write("changing.csv", "t,y\n0,1\n1,2\n2,3\n3,4\n"));
  g_autoptr(GArray) after = bsc_source_files(scenario, dataset);
  g_assert_null(g_array_index(after, BscSourceFile, 0).sha256);
}

static void test_report_of_a_record(void) {
  write_measured();
  g_autofree char *text = report(0, MEASURED " --set 'title=<b>R&amp;D</b> 100%s'");
  g_autofree char *checksum = checksum_of_record();
  g_auto(Output) run = call(0, "run " MEASURED " --out printed");
  g_autoptr(GRegex) estimate = g_regex_new("[0-9.]+ ± [0-9.]+", 0, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  g_assert_true(g_regex_match(estimate, run.out, 0, &match));
  g_autofree char *printed = g_match_info_fetch(match, 0);
  IN_ORDER(text, "<b>R&amp;D</b> 100%s", "1 Model", "-g/L*sin(theta)", "2 Data", "swing.csv",
           checksum, "3 Settings", "0.0009", "4 Estimates", printed, "5 Diagnostics", "Figure 1.",
           "Methods", "100 samples", "References");
  g_assert_null(strstr(text, "simulated"));
}

static void test_methods_say_what_was_run(void) {
  g_autofree char *text =
      report(0, "parameter --filter rbpf --set filters.3.resampling=residual "
                "--set filters.3.inner=ckf --set model.substeps=3 --seed 7" SHORT);
  IN_ORDER(text, "Methods", "3 masses", "3 steps", "simulated", "particle filter [2]",
           "70 particles", "residual resampling", "20 %", "shrinkage of 0.95 [3]", "seed 7",
           "[1] K. E. Tatsis", "[2] A. Doucet", "[3] J. Liu");
  g_assert_null(strstr(text, "Julier"));
  g_assert_null(strstr(text, "sigma points"));
}

static void test_failures_come_first(void) {
  g_autofree char *sound = report(0, "parameter --filter ukf");
  IN_ORDER(sound, "passed each check", "1 Model");
  g_autofree char *wrong = report(0, "parameter --filter ukf --set R.a2=1e-8");
  IN_ORDER(wrong, "Before you rely", "1 Model", "What failed", "Checks passed");
  g_assert_null(strstr(wrong, "passed each check"));
  g_autofree char *diverged =
      report(1, "parameter --filter ukf --set model.substeps=1 --set x0.u1=1" SHORT);
  IN_ORDER(diverged, "Before you rely", "diverged", "1 Model", "It diverged");
  g_auto(Output) refused = call(2, "report state --out report.svg");
  assert_contains(refused.err, "must end in .pdf");
}

/* One mass of 1 kg on 100 N/m has a frequency of 10/2π Hz. */
static void test_modes_and_posterior(void) {
  g_free(trial_write(
      "mass.json",
      "{\"model\": {\"dofs\": [{\"m\": 1, \"k\": 90, \"c\": 0.6}]}, \"inputs\": [\"f1\"],"
      " \"data\": {\"simulate\": {\"dt\": 0.04, \"duration\": 24, \"noise\": 1, \"parameters\": "
      "{\"k1\": 100},"
      "  \"excitation\": [{\"input\": \"f1\", \"type\": \"white\"}]}},"
      " \"measured\": [\"u1\"], \"unknown\": [\"k1\"], \"P0\": {\"k1\": 100}, \"Q\": {\"v\": "
      "1e-10},"
      " \"R\": {\"u\": 3e-8}, \"infer\": {\"draws\": 200}, \"filters\": [{\"type\": \"ukf\"}]}"));
  g_autofree char *text = report(0, "mass.json --posterior");
  IN_ORDER(text, "Record’s frequency", "1 1.59", "Posterior", "Log-evidence", "90 % within",
           "Methods", "filter [2]", "subspace method [3]", "Monte Carlo [4], with 200 draws");
  g_autofree char *without = report(0, "mass.json");
  g_assert_null(strstr(without, "osterior"));
}

static void test_validation(void) {
  succeed("adopt parameter --filter ukf --out adopted.json");
  g_autofree char *good = report(0, "adopted.json");
  IN_ORDER(good, "passed each check", "Validation", "RMS error over its deviation", "Methods",
           "adopted from an earlier run", "tested in open loop");
  g_autofree char *poor = report(0, "adopted.json --set model.dofs.0.kc=3e12");
  IN_ORDER(poor, "Before you rely", "1 Model", "Validation");
}

static void test_python_of_the_manual(void) {
  g_auto(Output) output =
      call_shell(0,
                 "sed -n '/^```python/,/^```$/{/```/!p}' \"$G_TEST_SRCDIR/../docs/report.md\" | "
                 "PATH=\"$(dirname \"$BSC_CLI\"):$PATH\" python3 -",
                 NULL);
  assert_contains(output.out, "kc1 = ");
  /* The misfit is the sensor's noise, whose variance is the example's R. */
  const char *misfit = strstr(output.out, "misfit of u1: ") + strlen("misfit of u1: ");
  g_assert_cmpfloat_with_epsilon(g_ascii_strtod(misfit, NULL), 7.3e-6, 1e-6);
}

static void test_long_tables_break(void) {
  enum { ROWS = 150, WORDS = 3000 };
  g_autoptr(BscPaper) paper = bsc_paper_new("");
  g_autoptr(BscPaperTable) table = bsc_paper_table_new("lll", BSC_HEADS("Head", "Unused", "Text"));
  g_autoptr(GString) essay = g_string_new(NULL);
  for (int i = 0; i < WORDS; i++)
    g_string_append_printf(essay, "w%d. ", i);
  for (int i = 0; i < ROWS; i++) {
    bsc_paper_table_take(table, g_strdup_printf("row%d.", i));
    bsc_paper_table_add(table, NULL);
    bsc_paper_table_add(table, i == ROWS / 2 ? essay->str : "short");
  }
  bsc_paper_heading(paper, "Empty");
  bsc_paper_heading(paper, "Full");
  bsc_paper_table(paper, table);
  g_autoptr(GBytes) pdf = bsc_paper_finish(paper);
  g_autofree char *path = trial_path("table.pdf");
  g_assert_true(
      g_file_set_contents(path, g_bytes_get_data(pdf, NULL), (gssize)g_bytes_get_size(pdf), NULL));
  /* Only what lies above the pages' feet. */
  g_autofree char *text = text_of("table.pdf", "-r 72 -x 0 -y 0 -W 596 -H 785");
  for (int i = 0; i < WORDS; i++) {
    g_autofree char *word = g_strdup_printf(" w%d. ", i),
                    *row = g_strdup_printf("row%d.", i % ROWS);
    assert_contains(text, word);
    assert_contains(text, row);
  }
  g_autofree char *third = text_of("table.pdf", "-f 3 -l 3");
  assert_contains(third, "Head Text");
  assert_contains(text, "1 Full");
  g_assert_null(strstr(text, "Empty"));
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/report/folder", test_folder);
  g_test_add_func("/report/folder-loses-nothing", test_folder_loses_nothing);
  g_test_add_func("/report/changed-record", test_no_checksum_of_a_changed_record);
  g_test_add_func("/report/of-a-record", test_report_of_a_record);
  g_test_add_func("/report/methods", test_methods_say_what_was_run);
  g_test_add_func("/report/failures-first", test_failures_come_first);
  g_test_add_func("/report/modes-and-posterior", test_modes_and_posterior);
  g_test_add_func("/report/validation", test_validation);
  g_test_add_func("/report/python", test_python_of_the_manual);
  g_test_add_func("/report/long-tables", test_long_tables_break);
  return g_test_run();
}
