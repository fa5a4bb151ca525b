#include "base/file.h"
#include "chart/export.h"
#include "support/trial.h"

#include <glib/gstdio.h>
#include <string.h>

/* Returns the SVG, or what the command said if it wrote none. */
static char *plot(int expected_status, const char *arguments) {
  g_autofree char *path = trial_path("figure.svg"), *said = NULL;
  g_autofree char *line =
      g_strdup_printf("'%s' plot --out '%s' %s", g_getenv("BSC_CLI"), path, arguments);
  g_autoptr(GError) ending = NULL;
  int status = 0;
  g_remove(path);
  g_assert_true(g_spawn_command_line_sync(line, NULL, &said, &status, NULL));
  g_test_message("%s\n%s", arguments, said);
  g_spawn_check_wait_status(status, &ending);
  g_assert_cmpint(ending ? ending->code : 0, ==, expected_status);
  char *svg = NULL;
  g_assert_cmpint(g_file_get_contents(path, &svg, NULL, NULL), ==, expected_status != 2);
  return svg ? svg : g_steal_pointer(&said);
}

#define SHORT " --set data.simulate.duration=1"

static void test_views(void) {
  static const char *const cases[][2] = {
      {"state" SHORT, "Measured"},
      {"state --view error --signals u2" SHORT, "Δ"},
      {"state --view phase --signals u1,v1 --row 100" SHORT, "SPPF"},
      {"state --view force-drift --size 120x80" SHORT, "width=\"120mm\" height=\"80mm\""},
      {"input --view unknowns --size one-column" SHORT, "width=\"90mm\""},
      {"state --from 0.52 --to 0.58" SHORT, ">0.54<"},
      {"state --view particles --row 40" SHORT, "Row 40, at 0.2 s"},
      {"parameter --view particles" SHORT, "GMSPPF"},
      {"growth --view particles", "Density under"},
      {"state --view compare" SHORT, "State error"},
      {"state --view compare --runs 3" SHORT, "Over 3 seeds"},
      {"state --view innovations --filter ukf" SHORT, "Innovation of"},
      {"state --view whiteness --filter ukf" SHORT, "autocorrelation of the innovations"},
      {"state --view spectra --filter ukf" SHORT, "amplitude spectra"},
      {"state --view consistency --filter ukf" SHORT, "Normalised innovation squared"},
      {"parameter --view identifiability --filter ukf" SHORT, "Deviation that remains"},
      {"state --view response --filter ukf --signals f2", "m per N"},
      {"state --view measured --filter ukf" SHORT, "Error of"},
      {"state --view map --signals Q.v,R.u1 --filter ukf --set data.simulate.duration=0.3", "Best"},
      {"input --view l-curve" SHORT, "Misfit of the predictions"},
      {"state --view matching --filter ukf --set filters.0.matching=Q" SHORT, "Factor on Q"},
      {"state --view step --filter pf --row 40 --stage weighed" SHORT, "PF, row 40, stage"},
      {"state --view transforms --row 40" SHORT, "Linearised"},
      {"state --view modes --filter ukf" SHORT, "Mode 1"},
      {"state --view stabilisation --filter ukf", "column of stable poles"},
      {"state --view response --filter ukf", "Frequency"},
      {"state --filter ukf --size 120x30" SHORT, "height=\"30mm\""},
      {"state --set filters=[]" SHORT, "Truth"},
      {"state --set model.substeps=1 --set filters.0.x0.u1=1 --set measured=[]" SHORT, "Truth"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *svg = plot(i + 1 == G_N_ELEMENTS(cases) ? 1 : 0, cases[i][0]);
    assert_contains(svg, cases[i][1]);
  }
}

static void assert_same_figure(const char *first, const char *second) {
  g_autofree char *a = plot(0, first), *b = plot(0, second);
  /* The scenario before this holds the flags as they were typed. */
  g_assert_true(g_str_equal(strstr(a, "</metadata>"), strstr(b, "</metadata>")));
}

#define UKF "state --filter ukf" SHORT

static void test_families_pair_up(void) {
  assert_same_figure(UKF " --view phase --signals u,v", UKF " --view phase");
}

static void test_a_signal_is_drawn_once(void) {
  assert_same_figure(UKF " --signals u,u1,v", UKF " --signals u,v");
}

static void test_flags_change_the_figure(gconstpointer data) {
  const char *const *pair = data;
  g_autofree char *first = plot(0, pair[0]), *second = plot(0, pair[1]);
  g_assert_false(g_str_equal(strstr(first, "</metadata>"), strstr(second, "</metadata>")));
}

static void test_dpi(void) {
  g_autofree char *path = trial_path("figure.png"), *png = NULL;
  g_autofree char *line =
      g_strdup_printf("'%s' plot " UKF " --signals u1 --size 127x50 --dpi 40 --out '%s'",
                      g_getenv("BSC_CLI"), path);
  g_assert_true(g_spawn_command_line_sync(line, NULL, NULL, NULL, NULL));
  g_assert_true(g_file_get_contents(path, &png, NULL, NULL));
  const guint8 width[] = {0, 0, 0, 200};
  g_assert_cmpmem(png + 16, 4, width, 4);
}

static void test_nothing_is_left(void) {
  g_autofree char *svg =
      plot(1, UKF " --view particles --set model.substeps=1 --set x0.u1=1 --set measured=[]");
  g_autofree char *scores =
      plot(1, UKF " --view compare --set model.substeps=1 --set x0.u1=1 --set measured=[]");
  assert_contains(svg, "diverges here");
  assert_contains(scores, ">Diverged<");
}

static void test_carries_scenario(void) {
  g_autofree char *svg = plot(0, "state --filter ukf --seed 77" SHORT);
  g_autoptr(GBytes) bytes = g_bytes_new_static(svg, strlen(svg));
  g_autofree char *text = bsc_figure_read_metadata(bytes, NULL);
  g_autoptr(BscScenario) scenario = bsc_scenario_parse(text, NULL, NULL);
  g_assert_cmpuint(bsc_value_size(bsc_scenario_root(scenario), "seed"), ==, 77);
  g_assert_cmpuint(bsc_scenario_n_filters(scenario), ==, 1);
}

static void test_draws_a_figure_again(void) {
  g_autofree char *first = plot(0, "state --filter ukf --seed 77 --error rms --letters" SHORT);
  g_autofree char *path = trial_write("first.svg", first), *name = g_shell_quote(path);
  g_autofree char *again = plot(0, name);
  g_assert_cmpstr(again, ==, first);
  g_free(trial_write("first.svg", "<svg/>"));
  g_autofree char *refusal = plot(2, name);
  assert_contains(refusal, "first.svg: The file carries no scenario");
}

static void test_no_scenario(void) {
  static const char *const marks[][2] = {
      {"bare.svg", "<metadata>"}, {"bare.png", "iTXt"}, {"bare.pdf", "/Subject"}};
  for (size_t i = 0; i < 2 * G_N_ELEMENTS(marks); i++) {
    const char *mark = marks[i / 2][1];
    g_autofree char *path = trial_path(marks[i / 2][0]), *file = NULL;
    g_autofree char *line =
        g_strdup_printf("'%s' plot " UKF " --signals u1 --size 60x40 --out '%s' %s",
                        g_getenv("BSC_CLI"), path, i % 2 ? "--no-scenario" : "");
    gsize size = 0;
    g_assert_true(g_spawn_command_line_sync(line, NULL, NULL, NULL, NULL));
    g_assert_true(g_file_get_contents(path, &file, &size, NULL));
    /* Cairo 1.18 compresses a PDF's metadata, so there only the size tells. */
    static gsize size_with;
    if (i % 2)
      g_assert_cmpuint(size + 300, <, size_with);
    size_with = size;
    for (gsize at = 0; i % 2 && at + strlen(mark) <= size; at++)
      g_assert_cmpint(memcmp(file + at, mark, strlen(mark)), !=, 0);
  }
}

static void test_refusals(void) {
  static const char *const cases[][2] = {
      {"--view nope", "--view nope"},
      {"--signals u1,q", "“q”"},
      {"--signals ''", "--signals"},
      {"--view phase --signals u", "pairs"},
      {"--view phase --signals u1,v", "pairs"},
      {"--view particles --signals u1,f2", "two estimated"},
      {"--view particles --row 200", "from 0 to 199"},
      {"--row 3", "no effect"},
      {"--size 12", "--size 12"},
      {"--size 5x5", "mm"},
      {"--from 3", "runs from 0 s"},
      {"--from 0.5 --to 0.1", "order"},
      {"--view compare --runs 1", "--runs 1"},
      {"--view unknowns", "Nothing is unknown"},
      {"--view step --stage mutated", "--stage: this row has the stages started, "},
      {"--view phase --inset auto", "no effect"},
      {"--inset 7:8", "--inset: must start before it ends, within the figure’s 0 s to 0.995 s"},
      {"--inset 0.5", "--inset 0.5"},
      {"--error much", "error"},
      {"--label pf=X", "truth, ukf"},
      {"--chart q", "must be one of u1, "},
      {"--set figures.states.signals=q", "figures.states.signals: “q”"},
      {"--set figures.state.letters=true", "figures.state: is no view"},
      {"--dpi 100", "PNG"},
      {"--out figure.txt", ".svg"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *arguments = g_strconcat("state --filter ukf" SHORT " ", cases[i][0], NULL);
    g_autofree char *said = plot(2, arguments);
    assert_contains(said, cases[i][1]);
  }
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  static const char *const pairs[][3] = {
      {UKF " --view phase", UKF " --view force-drift", "/plot-command/flags/view"},
      {UKF " --view phase", UKF " --view phase --row 100", "/plot-command/flags/row"},
      {UKF " --view particles", UKF " --view particles --signals u2,v1",
       "/plot-command/flags/signals"},
      {UKF " --signals u1 --plain", UKF " --signals u1 --plain --inset 0.5:0.6",
       "/plot-command/flags/inset"},
      {UKF " --view step", UKF " --view step --bare", "/plot-command/flags/bare"},
      {UKF " --signals u1 --set figures.states.font=serif",
       UKF " --signals u1 --set figures.states.font=serif --plain", "/plot-command/flags/plain"},
      {UKF " --from 0.2", UKF " --from 0.2 --to 0.5", "/plot-command/flags/to"},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++)
    g_test_add_data_func(pairs[i][2], pairs[i], test_flags_change_the_figure);
  g_test_add_func("/plot-command/views", test_views);
  g_test_add_func("/plot-command/dpi", test_dpi);
  g_test_add_func("/plot-command/families-pair-up", test_families_pair_up);
  g_test_add_func("/plot-command/a-signal-is-drawn-once", test_a_signal_is_drawn_once);
  g_test_add_func("/plot-command/nothing-is-left", test_nothing_is_left);
  g_test_add_func("/plot-command/carries-scenario", test_carries_scenario);
  g_test_add_func("/plot-command/draws-a-figure-again", test_draws_a_figure_again);
  g_test_add_func("/plot-command/refusals", test_refusals);
  g_test_add_func("/plot-command/no-scenario", test_no_scenario);
  return g_test_run();
}
