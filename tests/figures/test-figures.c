#include "chart/autoscale.h"
#include "figures/comparison.h"
#include "figures/loops.h"
#include "figures/particles.h"
#include "figures/signals.h"
#include "figures/symbol.h"
#include "support/trial.h"

#include <math.h>

static BscScene *scene_of(BscScenario *scenario) {
  g_autoptr(GError) error = NULL;
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, &error);
  g_autoptr(GPtrArray) results = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_result_unref);
  for (size_t i = 0; dataset && i < bsc_scenario_n_filters(scenario); i++)
    g_ptr_array_add(results,
                    bsc_run_filter(scenario, dataset, i, BSC_OUTPUTS_ALL, NULL, NULL, &error));
  g_assert_no_error(error);
  return bsc_scene_new(scenario, dataset, results);
}

static BscFigure *states_of(const BscScene *scene) {
  g_autoptr(GArray) signals = bsc_signals_states(scene);
  return bsc_figure_signals(scene, signals, NULL);
}

static BscLayer *find_layer(const BscChart *chart, BscLayerKind kind, const char *label) {
  for (size_t i = 0; i < chart->layers->len; i++) {
    BscLayer *layer = bsc_chart_layer(chart, i);
    if (layer->kind == kind && g_strcmp0(layer->style.label, label) == 0)
      return layer;
  }
  return NULL;
}

static void assert_symbol(const char *example, const char *name, const char *expected) {
  g_autoptr(BscScenario) scenario = trial_example(example, 1);
  g_autofree char *symbol =
      bsc_signal_symbol(scenario, bsc_model_find(bsc_scenario_model(scenario), name));
  g_assert_cmpstr(symbol, ==, expected);
}

static void test_symbols(void) {
  assert_symbol("state", "v1", BSC_ITALIC("u̇") BSC_SUB("1"));
  assert_symbol("state", "kc1", BSC_ITALIC("k") BSC_SUB("c1"));
  assert_symbol("state", "ag", BSC_ITALIC("ü") BSC_SUB("g"));
  assert_symbol("pendulum", "theta", BSC_ITALIC("θ") BSC_SUB(""));
}

static void test_states(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  trial_set(&scenario, "{'measured': ['u1', 'a1'], 'held_out': ['a3'], 'filters': ["
                       "{'type': 'ukf', 'smoother': 'rts'}, {'type': 'ekf', 'hidden': true},"
                       "{'type': 'pf', 'quantiles': 0.9, 'map': true}]}");
  g_autoptr(BscScene) scene = scene_of(scenario);
  g_autoptr(BscFigure) figure = states_of(scene);
  g_assert_cmpuint(bsc_figure_count(figure), ==, 8);
  const BscChart *chart = bsc_figure_find(figure, "a3");
  g_assert_cmpuint(chart->row, ==, 2);
  g_assert_cmpuint(chart->column, ==, 2);
  g_assert_nonnull(find_layer(chart, BSC_LAYER_DOTS, "Held out"));
  g_assert_nonnull(find_layer(bsc_figure_find(figure, "u1"), BSC_LAYER_DOTS, "Measured"));
  g_assert_null(find_layer(chart, BSC_LAYER_LINE, "EKF"));
  const BscEstimate *ukf = trial_estimate(scene->tracks[0].result, "a3");
  const BscEstimate *pf = trial_estimate(scene->tracks[2].result, "a3");
  g_assert_cmpfloat(find_layer(chart, BSC_LAYER_BAND, "UKF")->y_extents.deviations, ==, 2);
  g_assert_true(find_layer(chart, BSC_LAYER_LINE, "UKF, smoothed")->y.values == ukf->smooth);
  g_assert_true(find_layer(chart, BSC_LAYER_BAND, "PF")->y2.values == pf->high);
  g_assert_true(find_layer(chart, BSC_LAYER_LINE, "PF, MAP")->y.values == pf->map);
}

static void test_errors_and_loops(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  g_autoptr(BscScene) scene = scene_of(scenario);
  const BscResult *result = scene->tracks[0].result;
  g_autoptr(GArray) signals = bsc_signals_named(scene, "v");
  g_autoptr(BscErrors) errors = bsc_errors_new(scene, signals, NULL);
  const BscLayer *error =
      find_layer(bsc_figure_find(bsc_errors_figure(errors), "error/v2"), BSC_LAYER_LINE, "UKF");
  g_assert_cmpfloat(bsc_series_at(&error->y, 150), ==,
                    trial_estimate(result, "v2")->mean[150] - trial_truth(result, "v2")[150]);

  g_autoptr(GArray) pairs = bsc_pairs_force_drift(scene, NULL);
  g_autoptr(BscFigure) loops = bsc_figure_loops(scene, pairs);
  const BscLayer *loop = find_layer(bsc_figure_find(loops, "d2/r2"), BSC_LAYER_LINE, "UKF");
  bsc_scene_seek(scene, bsc_scene_row_at(scene, 0.5021));
  g_assert_cmpuint(bsc_layer_count(loop), ==, 101);
}

/* After a hundred turns, the readings lie on the estimate, and it has not gone astray. */
static void test_wrapped_readings(void) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'type': 'equations', 'states': [{'name': 'x', 'equation': '100'}]}, 'data': "
      "{'simulate': {'dt': 1, 'duration': 360, 'R': {'x': 1}}}, 'measured': ['x'], 'sensors': "
      "{'x': {'period': 360}}, 'x0': {'x': 720}, 'P0': {'x': 1}, 'R': {'x': 1}, 'filters': "
      "[{'type': 'ukf'}]}");
  g_autoptr(BscScene) scene = scene_of(scenario);
  g_assert_false(scene->tracks[0].astray);
  g_autoptr(BscFigure) figure = states_of(scene);
  const BscLayer *dots = find_layer(bsc_figure_find(figure, "x"), BSC_LAYER_DOTS, "Measured");
  g_assert_cmpfloat_with_epsilon(bsc_series_at(&dots->y, 359), 720 + 35900, 5);
  g_autoptr(GArray) signals = bsc_signals_named(scene, "x");
  g_autoptr(BscErrors) errors = bsc_errors_new(scene, signals, NULL);
  const BscLayer *error =
      find_layer(bsc_figure_find(bsc_errors_figure(errors), "error/x"), BSC_LAYER_LINE, "UKF");
  g_assert_cmpfloat_with_epsilon(bsc_series_at(&error->y, 359), 0, .3);
}

static double height_of(const BscFigure *figure, const char *id) {
  const BscChart *chart = bsc_figure_find(figure, id);
  const BscRange y = bsc_autoscale_y(figure, chart, bsc_autoscale_x(figure, chart));
  return y.high - y.low;
}

/* One filter overflows, and one merely starts a thousand times too far out. */
static void test_astray(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 2);
  trial_set(&scenario, "{'measured': [], 'model.substeps': 1, 'filters': [{'type': 'ukf'}]}");
  g_autoptr(BscScene) sound = scene_of(scenario);
  trial_set(&scenario, "{'filters.1': {'type': 'ekf', 'x0': {'u1': 1}},"
                       " 'filters.2': {'type': 'ekf', 'name': 'far', 'x0': {'u3': 1}}}");
  g_autoptr(BscScene) scene = scene_of(scenario);
  g_assert_nonnull(scene->tracks[1].result->failure);
  g_assert_false(scene->tracks[0].astray);
  g_autoptr(BscFigure) before = states_of(sound), after = states_of(scene);
  g_assert_cmpfloat(height_of(after, "u1"), ==, height_of(before, "u1"));
  g_assert_cmpfloat(height_of(after, "u3"), ==, height_of(before, "u3"));
}

/* Over the few rows that it got through, it would look the quickest and perhaps the best. */
static void test_diverged(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  trial_set(&scenario,
            "{'filters': [{'type': 'ukf'}, {'type': 'ekf', 'x0': {'u1': 100, 'v1': 1e6}}]}");
  g_autoptr(BscScene) scene = scene_of(scenario);
  g_assert_nonnull(scene->tracks[1].result->failure);
  scene->tracks[0].measures[BSC_MEASURE_LOG_LIKELIHOOD] = -100;
  scene->tracks[1].measures[BSC_MEASURE_LOG_LIKELIHOOD] = -1;
  g_autoptr(BscFigure) scores = bsc_figure_scores(scene, NULL), states = states_of(scene);
  const BscChart *chart = bsc_figure_find(scores, "score/log_likelihood");
  g_assert_cmpfloat(bsc_series_at(&find_layer(chart, BSC_LAYER_BARS, "UKF")->y, 0), ==, 0);
  g_assert_true(isnan(bsc_series_at(&find_layer(chart, BSC_LAYER_BARS, "EKF (diverged)")->y, 0)));
  g_assert_nonnull(find_layer(bsc_figure_find(states, "u1"), BSC_LAYER_LINE, "EKF (diverged)"));
}

static void test_free_loads_have_no_rank(void) {
  g_autoptr(BscScenario) scenario = trial_example("cantilever", 1);
  trial_set(&scenario, "{'filters': [{'type': 'jis'}, {'type': 'ukf'}]}");
  g_autoptr(BscScene) scene = scene_of(scenario);
  g_assert_cmpuint(scene->tracks[0].result->warnings->len, ==, 1);
  assert_contains(scene->tracks[0].result->warnings->pdata[0], "cannot be compared");
  g_assert_cmpuint(scene->tracks[1].result->warnings->len, ==, 0);
  scene->tracks[0].measures[BSC_MEASURE_LOG_LIKELIHOOD] = -1;
  scene->tracks[1].measures[BSC_MEASURE_LOG_LIKELIHOOD] = -100;
  g_autoptr(BscFigure) scores = bsc_figure_scores(scene, NULL);
  const BscChart *chart = bsc_figure_find(scores, "score/log_likelihood");
  g_assert_cmpfloat(bsc_series_at(&find_layer(chart, BSC_LAYER_BARS, "UKF")->y, 0), ==, 0);
  g_assert_true(isnan(bsc_series_at(&find_layer(chart, BSC_LAYER_BARS, "JIS")->y, 0)));
}

static void test_scores_are_percentages(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  g_autoptr(BscScene) scene = scene_of(scenario);
  scene->tracks[1].measures[BSC_MEASURE_COVERAGE] = 0.5;
  g_autoptr(BscFigure) figure = bsc_figure_scores(scene, NULL);
  const BscLayer *bar = find_layer(bsc_figure_find(figure, "score/coverage"), BSC_LAYER_BARS, "PF");
  g_assert_cmpfloat(bsc_series_at(&bar->y, 0), ==, 50);
}

static void test_study_leaves_out_the_hidden(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  g_autoptr(BscPool) pool = bsc_pool_new(1);
  g_autoptr(BscStudy) study = bsc_study_run(scenario, 2, pool, NULL, NULL, NULL, NULL);
  trial_set(&scenario, "{'filters.1.hidden': true}");
  g_autoptr(BscFigure) figure = bsc_figure_study(study, scenario, NULL);
  g_assert_nonnull(find_layer(bsc_figure_chart(figure, 0), BSC_LAYER_BOX, "SPPF"));
  g_assert_null(find_layer(bsc_figure_chart(figure, 0), BSC_LAYER_BOX, "PF"));
}

static void test_cloud_and_truth_share_a_row(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  trial_set(&scenario, "{'filters': [{'type': 'ukf'}]}");
  g_autoptr(BscScene) scene = scene_of(scenario);
  g_autoptr(BscPass) pass = bsc_pass_new(scenario, scene->dataset, 0, BSC_OUTPUTS_ALL, NULL, NULL);
  bsc_pass_advance(pass, 151, NULL);
  g_autoptr(BscCloud) cloud = bsc_cloud_new(bsc_pass_cursor(pass)->stepper.system);
  bsc_filter_snapshot(bsc_pass_cursor(pass)->stepper.filter, cloud);
  BscParticleChoice choice;
  g_assert_true(bsc_particles_default(scene, &choice, NULL));
  g_autoptr(BscFigure) figure = bsc_figure_particles(scene, choice);
  bsc_particles_put_clouds(figure, scene, choice, &cloud);
  const BscLayer *truth = find_layer(bsc_figure_chart(figure, 0), BSC_LAYER_MARKERS, "Truth");
  g_assert_cmpfloat(bsc_series_at(&truth->x, 0), ==, trial_truth(scene->tracks->result, "u1")[150]);
  g_assert_cmpfloat(bsc_series_at(&truth->y, 0), ==, trial_truth(scene->tracks->result, "v1")[150]);
}

/* Under the UKF each column is a Gaussian with the run's own mean and deviation. */
static void test_density(void) {
  g_autoptr(BscScenario) scenario = trial_example("parameter", 0.5);
  trial_set(&scenario, "{'filters': [{'type': 'ukf'}]}");
  g_autoptr(BscScene) scene = scene_of(scenario);
  BscParticleChoice choice;
  g_assert_true(bsc_particles_default(scene, &choice, NULL));
  g_autoptr(BscDensity) density = bsc_density_new(scenario, scene->dataset, 0, choice.y);
  bsc_density_advance(density, 40, G_MAXINT64, NULL);
  g_assert_cmpuint(bsc_density_columns(density), ==, 40);
  bsc_density_advance(density, scene->dataset->rows, G_MAXINT64, NULL);
  g_autoptr(BscFigure) figure = bsc_figure_particles(scene, choice);
  bsc_particles_put_density(figure, scene, choice, density);
  const BscLayer *map =
      bsc_chart_find_layer(bsc_figure_find(figure, "density/kc1"), BSC_LAYER_HEAT_MAP);
  const BscEstimate *estimate = trial_estimate(scene->tracks[0].result, "kc1");
  const BscGrid grid = map->grid;
  g_assert_cmpuint(grid.columns, ==, scene->dataset->rows);
  for (size_t column = 0; column < grid.columns; column += 9) {
    for (size_t cell = 0; cell < grid.rows; cell++) {
      const double share = ((double)cell + 0.5) / (double)grid.rows;
      const double y = grid.bottom + (grid.top - grid.bottom) * share;
      const double z = (y - estimate->mean[column]) / estimate->sd[column];
      g_assert_cmpfloat_with_epsilon(bsc_series_at(&map->y, column * grid.rows + cell),
                                     exp(-z * z / 2), 0.05);
    }
  }
}

static void test_reasons(void) {
  g_autoptr(BscScenario) scenario = trial_example("growth", 20);
  trial_set(&scenario, "{'filters': []}");
  g_autoptr(BscScene) scene = scene_of(scenario);
  g_autoptr(GArray) signals = bsc_signals_states(scene);
  BscParticleChoice choice;
  GError *errors[6] = {0};
  g_assert_null(bsc_figure_unknowns(scene, &errors[0]));
  g_assert_null(bsc_pairs_phase(scene, &errors[1]));
  g_assert_null(bsc_pairs_force_drift(scene, &errors[2]));
  g_assert_null(bsc_errors_new(scene, signals, &errors[3]));
  g_assert_false(bsc_particles_default(scene, &choice, &errors[4]));
  g_assert_null(bsc_figure_scores(scene, &errors[5]));
  for (size_t i = 0; i < G_N_ELEMENTS(errors); i++) {
    g_assert_true(g_str_has_suffix(errors[i]->message, "."));
    g_error_free(errors[i]);
  }
}

static void test_colours(void) {
  g_autoptr(BscScenario) scenario = bsc_scenario_parse(
      "{\"version\": 1, \"model\": {\"type\": \"growth\"}, \"measured\": [\"y\"], \"R\": {\"y\": "
      "1},"
      "\"data\": {\"simulate\": {\"dt\": 1, \"duration\": 5}}, \"filters\": [{\"type\": \"mpf\"},"
      "{\"type\": \"mpf\", \"name\": \"b\"}, {\"type\": \"ukf\"}, {\"type\": \"ukf\", \"name\": "
      "\"d\"}]}",
      NULL, NULL);
  const size_t expected[] = {2, 1, 0, 3};
  for (size_t i = 0; i < G_N_ELEMENTS(expected); i++)
    g_assert_cmpint(bsc_filter_color(scenario, i), ==, bsc_color_series(expected[i]));
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/figures/colours", test_colours);
  g_test_add_func("/figures/symbols", test_symbols);
  g_test_add_func("/figures/states", test_states);
  g_test_add_func("/figures/wrapped-readings", test_wrapped_readings);
  g_test_add_func("/figures/errors-and-loops", test_errors_and_loops);
  g_test_add_func("/figures/astray", test_astray);
  g_test_add_func("/figures/diverged", test_diverged);
  g_test_add_func("/figures/free-loads-have-no-rank", test_free_loads_have_no_rank);
  g_test_add_func("/figures/scores-are-percentages", test_scores_are_percentages);
  g_test_add_func("/figures/study-leaves-out-the-hidden", test_study_leaves_out_the_hidden);
  g_test_add_func("/figures/cloud-and-truth-share-a-row", test_cloud_and_truth_share_a_row);
  g_test_add_func("/figures/density", test_density);
  g_test_add_func("/figures/reasons", test_reasons);
  return g_test_run();
}
