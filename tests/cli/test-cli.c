/* bayescope-cli as a script sees it. */
#include "cli/shell.h"
#include "records/reader.h"
#include "scenario/scenario-file.h"
#include "settings/json.h"
#include "support/trial.h"

#include <sys/resource.h>
#include <sys/stat.h>

static JsonObject *first_filter(JsonNode **summary, const char *name) {
  g_autofree char *text = contents(name);
  *summary = bsc_json_parse(text, NULL);
  return json_array_get_object_element(
      json_object_get_array_member(json_node_get_object(*summary), "filters"), 0);
}

static void test_run(void) {
  g_auto(Output) output =
      call(0, "run parameter --filter pf --set data.simulate.duration=1 --out run/deep");
  g_autofree char *table = contents("run/deep/pf.csv"), *path = trial_path("run/deep/pf.csv");
  assert_contains(output.out, "State error");
  g_assert_true(g_str_has_prefix(
      table, "t,u1,u1_sd,u2,u2_sd,u3,u3_sd,v1,v1_sd,v2,v2_sd,v3,v3_sd,kc1,kc1_sd,a1,a1_sd,"));
  assert_contains(table, ",a3_innovation_sd,ess,distinct,nis,log_likelihood");
  g_autoptr(BscScenario) scenario = trial_example("parameter", 1);
  g_autoptr(BscResult) result = trial_run_on(scenario, 1, 1);
  g_autoptr(BscRecord) record = bsc_record_read(path, NULL, NULL);
  g_assert_cmpmem(bsc_record_find(record, "kc1")->values, record->rows * sizeof(double),
                  trial_estimate(result, "kc1")->mean, 200 * sizeof(double));
  g_autoptr(JsonNode) summary = NULL;
  JsonObject *filter = first_filter(&summary, "run/deep/summary.json");
  g_assert_cmpstr(json_object_get_string_member(filter, "status"), ==, "ok");
  g_assert_cmpfloat(json_object_get_double_member(filter, "log_likelihood"), ==,
                    bsc_result_log_likelihood(result));
}

/* The written record, read with no preparation, gives the filters the same numbers. */
static void test_prepare(void) {
  g_auto(Output) output =
      call(0, "prepare state --set data.decimate=2 --set data.high_pass=0.5 --out prepared.csv");
  assert_contains(output.out, "R.a1=");
  g_autofree char *table = contents("prepared.csv");
  assert_contains(table, ",true_u1");
  g_auto(Output) noise = call(0, "prepare state --set data.simulate.R.a=4e-4 --out noisy.csv");
  g_assert_cmpfloat_with_epsilon(g_ascii_strtod(strstr(noise.out, "R.a1=") + strlen("R.a1="), NULL),
                                 4e-4, 8e-5);
  g_auto(Output) unclear = call(0, "prepare state --set data.simulate.R.a=1e6 --out noisy.csv");
  assert_contains(unclear.err, "a1: no clear lag");
  g_assert_null(strstr(unclear.out, "a1.shift"));
  succeed("run state --filter ukf --set data.decimate=2 --set data.high_pass=0.5 --out whole");
  succeed("run state --filter ukf --data prepared.csv --out reread");
  g_assert_true(same_files("whole/ukf.csv", "reread/ukf.csv"));
  g_auto(Output) lag = call(0, "prepare state --set data.simulate.excitation.0.to=60 --set "
                               "data.columns.a2.shift=0.05 --against f2 --out prepared.csv");
  assert_contains(lag.out, "data.columns.a2.shift=0 ");
  assert_contains(lag.out, "lags f2 by 0.05 s");
  g_auto(Output) refused = call(2, "prepare state --against k1 --out prepared.csv");
  assert_contains(refused.err, "--against k1: ");
}

static void test_formats(void) {
  succeed("run growth --filter ukf --format csv-semicolon --out formats");
  succeed("run growth --filter ukf --format mat --out formats");
  g_autofree char *table = contents("formats/ukf.csv"), *mat = contents("formats/ukf.mat");
  assert_contains(table, "t;x;x_sd;");
  assert_contains(mat, "MATLAB");
}

static void test_seed_reaches_the_simulation(void) {
  succeed("simulate growth --seed 2 --out plain.csv");
  succeed("simulate growth --seed 2 --set data.simulate.seed=9 --out seeded.csv");
  g_assert_true(same_files("plain.csv", "seeded.csv"));
}

static void test_no_truth(void) {
  succeed("simulate input --out whole.csv");
  succeed("simulate input --no-truth --out bare.csv");
  g_autofree char *full = contents("whole.csv"), *bare = contents("bare.csv");
  assert_contains(full, "true_f2");
  g_assert_null(strstr(bare, "true_"));
  g_assert_null(strstr(bare, "f2"));
  succeed("run input --data whole.csv --out whole");
  succeed("run input --data bare.csv --out bare");
  g_assert_true(same_files("whole/dkf-ukf.csv", "bare/dkf-ukf.csv"));
}

static void test_simulated_file_gives_the_same(void) {
  succeed("simulate state --seed 5 --out record.csv");
  succeed("run state --seed 5 --filter pf --filter ekf --out direct --threads 1");
  succeed("run state --seed 5 --filter pf --filter ekf --out read --data record.csv --threads 2");
  succeed("run state --seed 6 --filter pf --filter ekf --out other --data record.csv");
  g_assert_true(same_files("direct/pf.csv", "read/pf.csv"));
  g_assert_true(same_files("direct/ekf.csv", "other/ekf.csv"));
  g_assert_false(same_files("direct/pf.csv", "other/pf.csv"));
  g_assert_null(contents("direct/ukf.csv"));
}

static void test_a_filter_fails_alone(void) {
  g_auto(Output) output =
      call(1, "run parameter --out failed --set 'filters=[{\"type\":\"ukf\",\"name\":\"wild\","
              "\"x0\":{\"kc1\":-1e14},\"P0\":{\"kc1\":0}},{\"type\":\"ukf\"}]' --set measured=[]");
  g_autoptr(JsonNode) summary = NULL;
  JsonObject *filter = first_filter(&summary, "failed/summary.json");
  g_autofree char *wild = trial_path("failed/wild.csv"), *tame = trial_path("failed/ukf.csv");
  g_autoptr(BscRecord) part = bsc_record_read(wild, NULL, NULL),
                       whole = bsc_record_read(tame, NULL, NULL);
  assert_contains(output.err, "wild: diverged at row");
  g_assert_cmpstr(json_object_get_string_member(filter, "status"), ==, "failed");
  g_assert_cmpfloat(json_object_get_double_member(filter, "rows"), ==, (double)part->rows);
  g_assert_cmpuint(whole->rows, >, part->rows);
}

#define SHORT " --set data.simulate.duration=1"
#define WILD "{\"type\":\"ukf\",\"name\":\"wild\",\"x0\":{\"u1\":100,\"v1\":1e6}}"
#define ONLY_WILD SHORT " --set model.substeps=1 --set 'filters=[" WILD "]'"
#define ALSO_WILD SHORT " --set model.substeps=1 --set 'filters=[" WILD ",{\"type\":\"ukf\"}]'"

static void test_every_command_explains_divergence(void) {
  static const char *const cases[] = {
      "study state --runs 2 --out wild" ALSO_WILD,
      "plot state --view compare --runs 2 --out wild.svg" ALSO_WILD,
      "plot state --view compare --runs 2 --out wild.svg" ONLY_WILD,
      "plot state --view compare --out wild.svg" ONLY_WILD,
      "map state --x Q.u --y Q.v --size 2 --out wild.csv" ONLY_WILD,
      "tune state --out wild.json" ONLY_WILD,
      "tune state --method em --out wild.json" ONLY_WILD,
      "tune state --method matching --out wild.json" ONLY_WILD,
      "tune input --method l-curve --out wild.json" ONLY_WILD,
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Output) output = call(1, cases[i]);
    g_assert_true(g_regex_match_simple("^wild.*: diverged at row \\d.*Try ", output.err,
                                       G_REGEX_MULTILINE, 0));
  }
}

static BscScenario *open_scenario(const char *name) {
  g_autofree char *path = trial_path(name);
  BscScenario *scenario = bsc_scenario_open(path, NULL);
  g_assert_nonnull(scenario);
  return scenario;
}

static void test_tuning_outlives_a_filter(void) {
  g_auto(Output) output = call(1, "tune state --lock R --lock Q.u --out rest.json" ALSO_WILD);
  g_autoptr(BscScenario) tuned = open_scenario("rest.json");
  g_assert_cmpuint(bsc_scenario_n_filters(tuned), ==, 2);
  g_assert_cmpfloat(bsc_value_number(bsc_scenario_root(tuned), "Q.v"), <, 1e-11);
}

/* A pipe can be read only once. */
static void test_tuning_keeps_other_filters(void) {
  g_auto(Output) output = call_shell(0,
                                     "\"$BSC_CLI\" examples state | \"$BSC_CLI\" tune /dev/stdin "
                                     "--filter ekf --method matching --out piped.json" SHORT,
                                     NULL);
  g_autoptr(BscScenario) tuned = open_scenario("piped.json");
  g_assert_cmpuint(bsc_scenario_n_filters(tuned), ==, 4);
  g_assert_cmpstr(bsc_scenario_filter_name(tuned, 3), ==, "ekf");
}

static void test_lesson(void) {
  g_autofree char *path = trial_write(
      "lesson.json",
      "{\"lesson\":1,\"title\":\"T\",\"scenario\":\"state\",\"steps\":[{\"title\":\"A\",\"set\":{"
      "\"model.substeps\":1,\"filters\":[" WILD
      "]},\"claims\":[{\"measure\":\"error\",\"below\":1}]}]}");
  g_auto(Output) wild = call(1, "lesson lesson.json --seeds 2");
  assert_contains(wild.out, "wild: diverged at row");
  assert_contains(wild.out, "hold: 0 of 2");
  succeed("lesson cubic-spring --seeds 1");
}

static void test_bad_usage(void) {
  static const char *const cases[][2] = {
      {"", "Usage:"},
      {"walk", "“walk” is not a command"},
      {"run state", "--out DIR is needed"},
      {"run --out bad", "give one scenario"},
      {"run nothing --out bad", "no such file or built-in example"},
      {"run missing.json --out bad", "missing.json"},
      {"run state --out bad --filter ufk", "did you mean"},
      {"run state --out bad --set R.a", "needs PATH=JSON"},
      {"run state --out bad --set model.dofs.7.k=1", "not a place in a list of 3"},
      {"run state --out bad --set model.hold=cubc", "model.hold: “cubc”"},
      {"run state --out bad --seed -1", "--seed -1"},
      {"run state --out bad --data none.csv", "none.csv"},
      {"run state --out bad --format xls", "--format xls"},
      {"run state --out /dev/null/bad", "cannot make the folder"},
      {"study state --out bad --runs 0", "--runs"},
      {"lesson --seeds 2", "give one lesson"},
      {"convert none.csv", "none.csv"},
  };
  g_autofree char *folder = trial_path("bad");
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Output) output = call(2, cases[i][0]);
    assert_contains(output.err, cases[i][1]);
    g_assert_false(g_file_test(folder, G_FILE_TEST_EXISTS));
  }
}

static void test_help_and_version(void) {
  g_auto(Output) help = call(0, "--help"), run = call(0, "run --help"),
                 version = call(0, "--version");
  assert_contains(help.out, "simulate");
  assert_contains(run.out, "--threads");
  g_assert_true(g_regex_match_simple("^bayescope-cli \\d+\\.\\d+\\.\\d+$", version.out, 0, 0));
  g_auto(Output) simulate = call(0, "help simulate");
  assert_contains(simulate.out, "--seed");
  g_assert_null(strstr(simulate.out, "--threads"));
}

static void test_names_stay_in_the_folder(void) {
  succeed("run growth --set 'filters=[{\"type\":\"ukf\",\"name\":\"../escaped\"}]' --out names");
  g_assert_null(contents("escaped.csv"));
}

static void test_study(void) {
  g_auto(Output) output = call(0, "study growth --filter ukf --runs 5 --seed 3 --out study");
  succeed("run growth --filter ukf --seed 5 --out single");
  g_autofree char *path = trial_path("study/ukf.csv");
  g_autoptr(BscRecord) runs = bsc_record_read(path, &(BscReadOptions){.time_column = "none"}, NULL);
  g_autoptr(JsonNode) single = NULL, summary = NULL;
  const double *errors = bsc_record_find(runs, "state_error")->values;
  g_assert_cmpfloat(
      errors[2], ==,
      json_object_get_double_member(first_filter(&single, "single/summary.json"), "state_error"));
  JsonObject *spread =
      json_object_get_object_member(first_filter(&summary, "study/summary.json"), "state_error");
  g_assert_cmpfloat_with_epsilon(json_object_get_double_member(spread, "mean"),
                                 (errors[0] + errors[1] + errors[2] + errors[3] + errors[4]) / 5,
                                 1e-12);
  g_assert_cmpfloat(errors[0], !=, errors[1]);
  g_autofree char *median =
      g_strdup_printf(" %.1f %%", 100 * json_object_get_double_member(spread, "median"));
  assert_contains(output.out, median);
}

static void test_convert_and_examples(void) {
  g_autofree char *path = trial_write("german.csv", "Zeit (ms);a\r\n0;1,5\r\n20;-2,25\r\n");
  g_auto(Output) converted = call(0, "convert german.csv"), example = call(0, "examples growth");
  g_assert_cmpstr(converted.out, ==, "t,a\n0,1.5\n0.02,-2.25\n");
  g_auto(Output) timeless = call(0, "convert german.csv --time-column none --time-scale 2");
  assert_contains(timeless.err, "--time-scale has no effect");
  g_autoptr(BscScenario) scenario = bsc_scenario_parse(example.out, NULL, NULL);
  g_assert_true(bsc_scenario_model(scenario)->discrete);
}

static void test_convert_flags(void) {
  g_autofree char *path = trial_write("czech.csv", "n;\xe8\n1;1,500\n2;2,250\n");
  g_auto(Output) output = call(0, "convert - --encoding windows-1250 --decimal comma --time-column "
                                  "n --time-scale 0.5 <czech.csv");
  g_assert_cmpstr(output.out, ==, "t,č\n0.5,1.5\n1,2.25\n");
}

static size_t count_files(const char *name) {
  g_autofree char *path = trial_path(name);
  g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
  size_t count = 0;
  while (g_dir_read_name(folder))
    count++;
  return count;
}

static void assert_kept(const char *folder, const char *file) {
  g_autofree char *text = contents(file);
  g_assert_cmpstr(text, ==, "earlier");
  g_assert_cmpuint(count_files(folder), ==, 1);
}

static char *earlier_file(const char *folder, const char *file) {
  g_autofree char *path = trial_path(folder), *name = g_build_filename(folder, file, NULL);
  g_mkdir_with_parents(path, 0777);
  return trial_write(name, "earlier");
}

static void limit_file_size(gpointer data) {
  setrlimit(RLIMIT_FSIZE, &(struct rlimit){50, 50});
}

static void test_no_room_or_no_right(void) {
  static const char *const cases[][2] = {
      {"simulate state --out record.csv", "record.csv"},
      {"run state --out .", "ukf.csv"},
      {"run state --format mat --out .", "ukf.mat"},
      {"study state --runs 2 --out .", "ukf.csv"},
      {"tune state --method matching --out tuned.json", "tuned.json"},
      {"tune input --method l-curve --curve curve.csv --out ../tuned.json", "curve.csv"},
      {"map state --x Q.u --y Q.v --size 2 --out map.csv", "map.csv"},
      {"plot state --out figure.pdf", "figure.pdf"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *name = g_strdup_printf("full%zu", i), *folder = trial_path(name);
    g_autofree char *path = earlier_file(name, cases[i][1]);
    g_autofree char *file = g_build_filename(name, cases[i][1], NULL);
    g_autofree char *command =
        g_strdup_printf("cd %s && \"$BSC_CLI\" %s --filter ukf" SHORT, name, cases[i][0]);
    for (int locked = 0; locked < 2; locked++) {
      chmod(folder, locked ? 0555 : 0755);
      g_auto(Output) output =
          call_shell(2, command, locked ? respect_permissions : limit_file_size);
      chmod(folder, 0755);
      assert_contains(output.err, cases[i][1]);
      assert_contains(output.err, locked ? "folder is read-only" : ": cannot be written");
      assert_kept(name, file);
    }
  }
}

static void test_full_output(void) {
  static const char *const cases[] = {"examples state", "lesson", "run --help",
                                      "simulate state --out /dev/stdout"};
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *arguments = g_strconcat(cases[i], " >/dev/full", NULL);
    g_auto(Output) output = call(2, arguments);
    assert_contains(output.err, "cannot be written");
  }
}

static void test_interrupt(void) {
  g_autofree char *path = earlier_file("stopped", "record.csv"), *message = NULL;
  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDERR_PIPE);
  g_subprocess_launcher_set_child_setup(launcher, allow_interrupt, NULL, NULL);
  g_autoptr(GSubprocess) child =
      g_subprocess_launcher_spawn(launcher, NULL, g_getenv("BSC_CLI"), "simulate", "state", "--set",
                                  "data.simulate.duration=2000", "--out", path, NULL);
  /* The second file is the temporary one, which takes far longer to fill than this to notice. */
  while (count_files("stopped") < 2 && g_subprocess_get_identifier(child))
    g_usleep(1000);
  g_usleep(5000);
  g_subprocess_send_signal(child, SIGINT);
  g_assert_true(g_subprocess_communicate_utf8(child, NULL, NULL, NULL, &message, NULL));
  g_assert_cmpint(g_subprocess_get_term_sig(child), ==, SIGINT);
  assert_contains(message, "interrupted");
  assert_kept("stopped", "stopped/record.csv");
}

static void test_limits(void) {
  static const char *const cases[][2] = {
      {"--set filters.1.particles=1e8", "must be at most"},
      {"--set data.simulate.duration=1e9", "data.simulate.duration"},
      {"--set model.substeps=1e9", "must be at most"},
      {"--data /dev/zero", "device"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *arguments = g_strconcat("run state --out limits ", cases[i][0], NULL);
    g_auto(Output) output = call(2, arguments);
    assert_contains(output.err, cases[i][1]);
  }
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/cli/run", test_run);
  g_test_add_func("/cli/prepare", test_prepare);
  g_test_add_func("/cli/formats", test_formats);
  g_test_add_func("/cli/seed-reaches-the-simulation", test_seed_reaches_the_simulation);
  g_test_add_func("/cli/simulated-file-gives-the-same", test_simulated_file_gives_the_same);
  g_test_add_func("/cli/a-filter-fails-alone", test_a_filter_fails_alone);
  g_test_add_func("/cli/every-command-explains-divergence", test_every_command_explains_divergence);
  g_test_add_func("/cli/tuning-outlives-a-filter", test_tuning_outlives_a_filter);
  g_test_add_func("/cli/tuning-keeps-other-filters", test_tuning_keeps_other_filters);
  g_test_add_func("/cli/lesson", test_lesson);
  g_test_add_func("/cli/bad-usage", test_bad_usage);
  g_test_add_func("/cli/help-and-version", test_help_and_version);
  g_test_add_func("/cli/names-stay-in-the-folder", test_names_stay_in_the_folder);
  g_test_add_func("/cli/study", test_study);
  g_test_add_func("/cli/convert-and-examples", test_convert_and_examples);
  g_test_add_func("/cli/convert-flags", test_convert_flags);
  g_test_add_func("/cli/no-room-or-no-right", test_no_room_or_no_right);
  g_test_add_func("/cli/full-output", test_full_output);
  g_test_add_func("/cli/interrupt", test_interrupt);
  g_test_add_func("/cli/limits", test_limits);
  g_test_add_func("/cli/no-truth", test_no_truth);
  return g_test_run();
}
