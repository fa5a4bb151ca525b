/* Figures dressed for a journal, on curves whose errors are known. */
#include "chart/autoscale.h"
#include "chart/inset.h"
#include "figures/curves.h"
#include "figures/journal.h"
#include "figures/particles.h"
#include "figures/tuning.h"
#include "support/trial.h"

#include <math.h>

enum { ROWS = 1001 };

static const double offset = .01, bump = .05;

/* Over 10 s, a sine and two estimates: one always off by `offset`, and one by `bump` from 6 to 6.5
 * s. */
static void add_chart(BscFigure *figure, const char *id, size_t row, size_t column) {
  double time[ROWS], truth[ROWS], steady[ROWS], bumped[ROWS], sd[ROWS];
  for (size_t i = 0; i < ROWS; i++) {
    time[i] = (double)i / 100;
    truth[i] = sin(time[i]);
    steady[i] = truth[i] + offset;
    bumped[i] = truth[i] - (i >= 600 && i <= 650 ? bump : 0);
    sd[i] = .02;
  }
  BscChart *chart = bsc_figure_add(figure, id, row, column);
  const BscSeries t = bsc_values(time, ROWS);
  const BscStyle truth_style = bsc_curves_truth_style();
  bsc_chart_time_axis(chart);
  bsc_chart_reference(chart, bsc_values(truth, ROWS), 0);
  bsc_chart_line(chart, t, bsc_values(truth, ROWS), &truth_style);
  for (size_t i = 0; i < 2; i++) {
    const BscStyle style = {i ? "Bumped" : "Steady", i ? "bumped" : "steady", bsc_color_series(i)};
    bsc_chart_band(chart, t, bsc_values(i ? bumped : steady, ROWS), bsc_values(sd, ROWS), 2,
                   &style);
    bsc_chart_line(chart, t, bsc_values(i ? bumped : steady, ROWS), &style);
  }
}

static BscFigure *dress(const char *entry) {
  g_autoptr(BscScenario) scenario = trial_example("pendulum", 1);
  trial_set(&scenario, "{'figures.states': %s}", entry);
  g_autoptr(BscFigure) figure = bsc_figure_new(NULL);
  add_chart(figure, "first", 0, 0);
  add_chart(figure, "third", 1, 0);
  add_chart(figure, "second", 0, 1);
  g_autoptr(GError) error = NULL;
  BscFigure *dressed =
      bsc_journal_dress(figure, bsc_scenario_figure(scenario, "states"), "Its <title>", &error);
  g_assert_no_error(error);
  return dressed;
}

static char *svg_of(const char *entry) {
  g_autoptr(BscFigure) figure = dress(entry);
  const BscExport options = bsc_export_preset(figure, NULL, BSC_PRESET_TWO_COLUMNS, BSC_FIGURE_SVG);
  g_autoptr(GBytes) svg = bsc_figure_export(figure, &options, NULL);
  return g_strndup(g_bytes_get_data(svg, NULL), g_bytes_get_size(svg));
}

static double line_at(const BscChart *chart, const char *key, size_t row) {
  for (size_t i = 0; i < chart->layers->len; i++) {
    const BscLayer *layer = bsc_chart_layer(chart, i);
    if (layer->kind == BSC_LAYER_LINE && g_strcmp0(layer->style.key, key) == 0)
      return bsc_series_at(&layer->y, row);
  }
  return NAN;
}

static void test_error_panels(void) {
  g_autoptr(BscFigure) plain = dress("{'error': 'difference'}");
  const BscChart *panel = bsc_figure_find(plain, "error/first");
  g_assert_cmpuint(panel->row, ==, 1);
  g_assert_cmpuint(bsc_figure_find(plain, "third")->row, ==, 2);
  g_assert_cmpfloat_with_epsilon(line_at(panel, "steady", 620), offset, 1e-15);
  g_assert_cmpfloat_with_epsilon(line_at(panel, "bumped", 620), -bump, 1e-15);

  /* The window is of 51 rows, as the bump is. */
  g_autoptr(BscFigure) running = dress("{'error': 'rms'}");
  panel = bsc_figure_find(running, "error/second");
  for (size_t row = 0; row < ROWS; row++) {
    const double overlap = fmax(51 - fabs((double)row - 625), 0);
    g_assert_cmpfloat_with_epsilon(line_at(panel, "steady", row), offset, 1e-12);
    g_assert_cmpfloat_with_epsilon(line_at(panel, "bumped", row), bump * sqrt(overlap / 51), 1e-12);
  }
}

static void test_inset_hides_nothing(void) {
  g_autoptr(BscFigure) figure = dress("{'inset': 'range', 'inset_from': 1, 'inset_to': 2}");
  const BscChart *chart = bsc_figure_find(figure, "first");
  const BscInsetPlace *inset = &chart->inset;
  const BscRange y = bsc_autoscale_y(figure, chart, (BscRange){0, 10});
  g_assert_cmpfloat(inset->values.low, <, sin(1));
  g_assert_cmpfloat(inset->values.low, >, .8);
  g_assert_cmpfloat(inset->values.high, >, 1 + offset);
  for (int i = 0; i <= 100; i++) {
    const double time = 10 * (inset->left + inset->width * i / 100);
    const double depth = (y.high - sin(time)) / (y.high - y.low);
    g_assert_true(depth < inset->top || depth > inset->top + inset->height);
    g_assert_true(depth > 0 && depth < 1);
  }
}

static void test_inset_finds_the_difference(void) {
  g_autoptr(BscFigure) figure = dress("{'inset': 'auto', 'hidden': ['steady']}");
  const BscRange time = bsc_figure_find(figure, "first")->inset.time;
  g_assert_cmpfloat(time.low, >, 5.9);
  g_assert_cmpfloat(time.high, <, 6.6);
}

static void test_bands(void) {
  static const struct {
    const char *entry;
    gboolean filled, explained;
  } cases[] = {{"{}", FALSE, TRUE},
               {"{'hidden': ['bumped']}", TRUE, TRUE},
               {"{'bands': 'filled'}", TRUE, TRUE},
               {"{'bands': 'outlined', 'hidden': ['bumped']}", FALSE, TRUE},
               {"{'bands': 'none', 'error': 'rms', 'inset': 'auto'}", FALSE, FALSE}};
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *svg = svg_of(cases[i].entry);
    g_assert_cmpint(strstr(svg, "<polygon") != NULL, ==, cases[i].filled);
    g_assert_cmpint(strstr(svg, "±2σ") != NULL, ==, cases[i].explained);
    g_assert_cmpint(strstr(svg, "stroke-width=\"0.3\"") != NULL, ==,
                    cases[i].explained && !cases[i].filled);
  }
}

static void test_words(void) {
  g_autoptr(BscFigure) figure = dress("{'letters': true, 'error': 'rms'}");
  g_assert_cmpstr(bsc_figure_find(figure, "second")->title, ==, "(b)");
  g_assert_cmpstr(bsc_figure_find(figure, "third")->title, ==, "(c)");
  g_assert_null(bsc_figure_find(figure, "error/first")->title);

  g_autofree char *plain = svg_of("{}");
  g_autofree char *svg =
      svg_of("{'titled': true, 'font': 'serif', 'labels': {'truth': 'R&D <1>', 'bumped': ''}}");
  assert_contains(svg, ">Its &lt;title&gt;<");
  assert_contains(svg, ">R&amp;D &lt;1&gt;<");
  assert_contains(svg, "font-family=\"DejaVu Serif, serif\">\n");
  assert_contains(plain, ">Bumped<");
  g_assert_null(strstr(svg, "Bumped"));
  g_assert_null(strstr(plain, "title"));
}

static BscScene *scene_of(BscScenario *scenario) {
  g_autoptr(GPtrArray) results = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_result_unref);
  BscResult *result = trial_run(scenario);
  g_ptr_array_add(results, result);
  return bsc_scene_new(scenario, result->dataset, results);
}

static void test_tuning_plots_the_error(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  trial_set(&scenario, "{'held_out': ['u2'], 'filters': [{'type': 'ukf'}]}");
  g_autoptr(BscScene) scene = scene_of(scenario);
  g_autoptr(BscFigure) figure =
      bsc_figure_tuning_signals(&(BscTuningScene){scene}, BSC_LIST_HELD_OUT, NULL);
  const BscChart *chart = bsc_figure_find(figure, "error/u2");
  assert_contains(chart->title, "Error of");
  g_assert_cmpfloat(line_at(chart, "ukf", 150), ==,
                    trial_estimate(scene->tracks->result, "u2")->mean[150] -
                        scene->dataset->recorded[bsc_model_find(scene->model, "u2")][150]);
}

/* A posterior that is a hundredth of the motion must still fill much of its map. */
static void test_thin_density_is_seen(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 5);
  trial_set(&scenario, "{'filters': [{'type': 'ukf'}]}");
  g_autoptr(BscScene) scene = scene_of(scenario);
  const BscParticleChoice choice = {0, 1, BSC_NONE};
  g_autoptr(BscDensity) density = bsc_density_new(scenario, scene->dataset, 0, choice.y);
  bsc_density_advance(density, scene->dataset->rows, G_MAXINT64, NULL);
  g_autoptr(BscFigure) figure = bsc_figure_particles(scene, choice);
  bsc_particles_put_density(figure, scene, choice, density);
  const BscChart *chart = bsc_figure_chart(figure, 1);
  const BscLayer *map = bsc_chart_find_layer(chart, BSC_LAYER_HEAT_MAP);
  size_t seen = 0;
  for (size_t i = 0; i < bsc_layer_count(map); i++)
    seen += bsc_series_at(&map->y, i) > .1 ? 1 : 0;
  g_assert_cmpuint(5 * seen, >, bsc_layer_count(map));
  assert_contains(chart->axes[BSC_AXIS_Y].label, "− truth");
  g_assert_cmphex(bsc_color_ramp(&(BscTheme){BSC_THEME_PRINT, 1}, map->style.color, 0), ==,
                  0xffffffff);
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/journal/error-panels", test_error_panels);
  g_test_add_func("/journal/inset-hides-nothing", test_inset_hides_nothing);
  g_test_add_func("/journal/inset-finds-the-difference", test_inset_finds_the_difference);
  g_test_add_func("/journal/bands", test_bands);
  g_test_add_func("/journal/words", test_words);
  g_test_add_func("/journal/tuning-plots-the-error", test_tuning_plots_the_error);
  g_test_add_func("/journal/thin-density-is-seen", test_thin_density_is_seen);
  return g_test_run();
}
