/* The stages are those of the run itself, and hold what their names say. */
#include "chart/export.h"
#include "figures/stage-caption.h"
#include "figures/stages.h"
#include "filters/registry.h"
#include "support/trial.h"
#include "teaching/stage-algorithm.h"
#include "teaching/stage-finder.h"

#include <math.h>
#include <pango/pango.h>

static BscCycle *find(BscCycleFinder *stepper, size_t row) {
  g_autoptr(GError) error = NULL;
  BscCycle *cycle = bsc_cycle_finder_find(stepper, row, NULL, &error);
  g_assert_no_error(error);
  return cycle;
}

static BscCycle *cycle_of(BscScenario *scenario, size_t row) {
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(BscCycleFinder) stepper = bsc_cycle_finder_new(scenario, dataset, 0);
  return find(stepper, row);
}

static const BscCloud *cloud_at(const BscCycle *cycle, BscStage stage) {
  const BscShot *shot = &cycle->shots[bsc_cycle_find(cycle, stage)];
  g_assert_cmpint(shot->stage, ==, stage);
  return shot->cloud;
}

/* An open brace or quote would swallow the rest of the equation. */
static void assert_balanced(const char *equation) {
  int braces = 0, quotes = 0;
  for (const char *p = equation; *p; p++) {
    braces += (*p == '{') - (*p == '}');
    quotes += *p == '"';
  }
  g_assert_true(braces == 0 && quotes % 2 == 0);
}

/* Every stage has its line, a sound equation, a caption with no NaN, and a figure. */
static void assert_explained(const BscCycle *cycle) {
  BscAlgorithmLine lines[BSC_N_STAGES];
  const size_t count = bsc_algorithm_lines(cycle, lines);
  size_t entries[2];
  bsc_cycle_suggest(cycle, entries);
  for (size_t i = 0, line = 0; i < cycle->count; i++) {
    while (line < count && lines[line].stage != cycle->shots[i].stage)
      line++;
    g_assert_cmpuint(line, <, count);
    g_assert_nonnull(lines[line].equation);
    assert_balanced(lines[line].equation);
    const BscStageMoment moment = {cycle, i, (double)(cycle->row % 3) / 2, entries[0], entries[1]};
    g_autofree char *caption = bsc_stage_caption(&moment);
    g_assert_true(g_str_has_suffix(caption, ".") && !strstr(caption, "nan ") &&
                  !strstr(caption, "—"));
    g_autoptr(BscFigure) figure = bsc_stage_figure(&moment);
    g_autoptr(GBytes) svg = bsc_figure_export(figure, &(BscExport){BSC_FIGURE_SVG, 160, 90}, NULL);
    g_assert_null(g_strstr_len(g_bytes_get_data(svg, NULL), (gssize)g_bytes_get_size(svg), "nan "));
  }
}

/* In any order of rows, a cycle ends on the estimate of the straight run. */
static void test_same_as_run(gconstpointer data) {
  static const size_t rows[] = {50, 51, 49, 0, 1, 32, 31, 99, 2};
  const BscFilterClass *class = data;
  g_autoptr(BscScenario) scenario = trial_example(
      bsc_filter_class_has(class, BSC_FILTER_INPUTS_APART | BSC_FILTER_FREE_INPUTS) ? "input"
                                                                                    : "parameter",
      .5);
  trial_set(&scenario, "{'filters': [{'type': '%s'%s}]}", class->type,
            g_str_equal(class->type, "ghf") ? ", 'order': 2" : "");
  if (bsc_value_at(bsc_scenario_filter_value(scenario, 0), "resample_below").setting)
    trial_set(&scenario, "{'filters.0.resample_below': 0.999, 'filters.0.particles': 150}");
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autoptr(BscCycleFinder) stepper = bsc_cycle_finder_new(scenario, result->dataset, 0);
  const BscEstimate *estimate = trial_estimate(result, "u2");
  for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
    g_autoptr(BscCycle) cycle = find(stepper, rows[i]);
    const BscCloud *end =
        cloud_at(cycle, bsc_filter_class_has(class, BSC_FILTER_PARTICLES) ? BSC_STAGE_WEIGHED
                                                                          : BSC_STAGE_CORRECTED);
    const size_t entry = bsc_cloud_find(end, estimate->signal);
    const double tolerance = 1e-7 * estimate->sd[rows[i]];
    g_assert_cmpfloat_with_epsilon(bsc_cloud_mean(end, entry), estimate->mean[rows[i]], tolerance);
    g_assert_cmpfloat_with_epsilon(bsc_cloud_deviation(end, entry), estimate->sd[rows[i]],
                                   tolerance);
    g_assert_true(bsc_filter_class_has(class, BSC_FILTER_PARTICLES)
                      ? cycle->ess == result->ess[rows[i]]
                      : cycle->nis == result->nis[rows[i]]);
    g_assert_cmpint(cycle->parents != NULL, ==,
                    result->resampled && result->resampled[rows[i]] > 0);
    assert_explained(cycle);
  }
}

/* Also near the record's end, where fewer rows are left than the lag. */
static void test_smoothed(void) {
  static const size_t rows[] = {40, 41, 0, 97, 99, 17};
  g_autoptr(BscScenario) scenario = trial_example("input", .5);
  trial_set(&scenario, "{'filters': [{'type': 'jis', 'smoother': 'fixed-lag', 'lag': 7}]}");
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autoptr(BscCycleFinder) stepper = bsc_cycle_finder_new(scenario, result->dataset, 0);
  const BscEstimate *force = trial_estimate(result, "f2");
  for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
    g_autoptr(BscCycle) cycle = find(stepper, rows[i]);
    const BscCloud *fitted = cloud_at(cycle, BSC_STAGE_INPUT_UPDATED),
                   *smoothed = cloud_at(cycle, BSC_STAGE_SMOOTHED);
    const size_t entry = bsc_cloud_find(smoothed, force->signal), k = rows[i];
    const double tolerance = 1e-6 * force->sd[k];
    g_assert_cmpfloat_with_epsilon(bsc_cloud_mean(fitted, entry), force->mean[k], tolerance);
    g_assert_cmpfloat_with_epsilon(bsc_cloud_mean(smoothed, entry), force->smooth[k], tolerance);
    g_assert_cmpfloat_with_epsilon(bsc_cloud_deviation(smoothed, entry), force->smooth_sd[k],
                                   tolerance);
    assert_explained(cycle);
  }
}

static double grow(double x, size_t row) {
  return x / 2 + 25 * x / (1 + x * x) + 8 * cos(1.2 * (double)row);
}

static BscCycle *growth(const char *filter, size_t row) {
  g_autoptr(BscScenario) scenario = trial_example("growth", 20);
  trial_set(&scenario, "{'filters': [%s]}", filter);
  return cycle_of(scenario, row);
}

static void test_gaussian_stages(void) {
  g_autoptr(BscCycle) cycle = growth("{'type': 'ukf'}", 4);
  const BscCloud *drawn = cloud_at(cycle, BSC_STAGE_DRAWN),
                 *moved = cloud_at(cycle, BSC_STAGE_PROPAGATED);
  const BscCloud *seen = cloud_at(cycle, BSC_STAGE_OBSERVED);
  for (size_t j = 0; j < 3; j++)
    g_assert_cmpfloat_with_epsilon(bsc_cloud_values(moved, 0)[j],
                                   grow(bsc_cloud_values(drawn, 0)[j], 4), 1e-9);
  g_assert_cmpfloat_with_epsilon(bsc_cloud_covariance(bsc_cycle_prior(cycle), 0, 0),
                                 bsc_cloud_covariance(moved, 0, 0) + 10, 1e-9);
  const double gain = bsc_cloud_covariance(seen, 0, 1) / (bsc_cloud_covariance(seen, 1, 1) + 1);
  g_assert_cmpfloat_with_epsilon(
      bsc_cloud_mean(cloud_at(cycle, BSC_STAGE_CORRECTED), 0),
      bsc_cloud_mean(seen, 0) + gain * (cycle->readings->value - bsc_cloud_mean(seen, 1)), 1e-9);
}

static void test_transforms(void) {
  g_autoptr(BscCycle) cycle = growth("{'type': 'ckf'}", 3);
  const double m = bsc_cloud_mean(cycle->shots->cloud, 0),
               s = bsc_cloud_deviation(cycle->shots->cloud, 0);
  const double slope = .5 + 25 * (1 - m * m) / pow(1 + m * m, 2);
  double exact = 0;
  for (int i = -8000; i <= 8000; i++)
    exact += grow(m + s * i / 1e3, 3) * exp(-i * i / 2e6) / 1e3 / sqrt(2 * G_PI);
  BscCloud *const *by = cycle->transforms;
  g_assert_cmpfloat_with_epsilon(bsc_cloud_mean(by[BSC_TRANSFORM_LINEARISED], 0), grow(m, 3), 1e-9);
  g_assert_cmpfloat_with_epsilon(bsc_cloud_deviation(by[BSC_TRANSFORM_LINEARISED], 0),
                                 fabs(slope) * s, 1e-2 * fabs(slope) * s);
  g_assert_cmpfloat_with_epsilon(bsc_cloud_mean(by[BSC_TRANSFORM_UNSCENTED], 0),
                                 (grow(m - s, 3) + grow(m + s, 3)) / 2, 1e-9);
  g_assert_cmpfloat_with_epsilon(bsc_cloud_mean(by[BSC_TRANSFORM_SAMPLED], 0), exact,
                                 4 * bsc_cloud_deviation(by[BSC_TRANSFORM_SAMPLED], 0) /
                                     sqrt(10000));
}

static void test_particle_stages(void) {
  g_autoptr(BscCycle) cycle =
      growth("{'type': 'mpf', 'particles': 600, 'resample_below': 1, 'replace': 0.3}", 5);
  const BscCloud *weighed = cloud_at(cycle, BSC_STAGE_WEIGHED),
                 *copied = cloud_at(cycle, BSC_STAGE_COPIED);
  const BscCloud *prior = bsc_cycle_prior(cycle), *replaced = cloud_at(cycle, BSC_STAGE_REPLACED);
  const double *x = bsc_cloud_values(prior, 0);
  double likely[600], total = 0;
  size_t moved = 0, spare = 0;
  for (size_t j = 0; j < 600; j++)
    total += likely[j] =
        prior->weights[j] * exp(-pow(cycle->readings->value - x[j] * x[j] / 20, 2) / 2);
  for (size_t j = 0; j < 600; j++) {
    const size_t children = bsc_cycle_first_child(cycle, j + 1) - bsc_cycle_first_child(cycle, j);
    g_assert_cmpfloat_with_epsilon(weighed->weights[j], likely[j] / total, 1e-9);
    g_assert_cmpfloat_with_epsilon((double)children, 600 * weighed->weights[j], 1);
    g_assert_true(bsc_cloud_values(copied, 0)[j] == x[cycle->parents[j]]);
    spare += j > 0 && cycle->parents[j] == cycle->parents[j - 1];
    if (!bsc_cycle_moved(cycle, bsc_cycle_find(cycle, BSC_STAGE_REPLACED), j))
      continue;
    moved++;
    g_assert_cmpuint(cycle->parents[j], ==, cycle->parents[j - 1]);
    g_assert_true(bsc_cloud_values(replaced, 0)[j] != x[cycle->parents[j]]);
  }
  g_assert_cmpfloat_with_epsilon((double)moved / (double)spare, .3, .1);
}

static void test_regularised(void) {
  g_autoptr(BscCycle) cycle =
      growth("{'type': 'pf', 'particles': 20000, 'resample_below': 1, 'regularise': 0.6}", 5);
  const BscCloud *copied = cloud_at(cycle, BSC_STAGE_COPIED),
                 *parted = cloud_at(cycle, BSC_STAGE_REGULARISED);
  const double mean = bsc_cloud_mean(copied, 0), deviation = bsc_cloud_deviation(copied, 0);
  double squares = 0;
  for (size_t j = 0; j < parted->count; j++)
    squares += pow(
        bsc_cloud_values(parted, 0)[j] - mean - .8 * (bsc_cloud_values(copied, 0)[j] - mean), 2);
  g_assert_cmpfloat_with_epsilon(sqrt(squares / 20000) / deviation, .6, .015);
  assert_explained(cycle);
}

static void test_moved(void) {
  g_autoptr(BscScenario) scenario = trial_example("parameter", .5);
  trial_set(&scenario, "{'filters': [{'type': 'rbpf', 'moves': 1, 'resample_below': 1}]}");
  g_autoptr(BscCycle) cycle = cycle_of(scenario, 60);
  const size_t index = bsc_cycle_find(cycle, BSC_STAGE_MOVED);
  size_t moved = 0;
  for (size_t j = 0; j < cloud_at(cycle, BSC_STAGE_MOVED)->count; j++)
    moved += bsc_cycle_moved(cycle, index, j) ? 1 : 0;
  g_assert_true(moved > 50 && moved < 100);
  assert_explained(cycle);
}

static void test_proposal_moves_towards_the_reading(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  trial_set(&scenario, "{'filters': [{'type': 'sppf', 'Q': {'u': 1e-9}}]}");
  g_autoptr(BscCycle) cycle = cycle_of(scenario, 150);
  const BscCloud *sampled = cloud_at(cycle, BSC_STAGE_SAMPLED);
  g_assert_cmpmem(sampled->weights, sampled->count * sizeof(double),
                  bsc_cycle_prior(cycle)->weights, sampled->count * sizeof(double));
  /* The noise alone would spread u1 by 32 µm; its sensor's deviation is 6.3 µm. */
  g_assert_cmpfloat(bsc_cloud_deviation(sampled, cycle->readings->entry), <, 1.3 * 6.3e-6);
}

static void test_input_then_state(void) {
  g_autoptr(BscScenario) scenario = trial_example("input", 1);
  g_autoptr(BscCycle) cycle = cycle_of(scenario, 150);
  const size_t input = bsc_cycle_unknown(cycle, BSC_ROLE_INPUT);
  const BscCloud *prior = bsc_cycle_prior(cycle), *half = cloud_at(cycle, BSC_STAGE_INPUT_UPDATED);
  const BscCloud *whole = cloud_at(cycle, BSC_STAGE_CORRECTED);
  g_assert_cmpfloat(bsc_cloud_deviation(half, input), <, bsc_cloud_deviation(prior, input) / 2);
  g_assert_true(bsc_cloud_deviation(half, input) == bsc_cloud_deviation(whole, input));
  g_assert_true(bsc_cloud_deviation(half, 0) == bsc_cloud_deviation(prior, 0));
  g_assert_cmpfloat(bsc_cloud_deviation(whole, 0), <, bsc_cloud_deviation(half, 0));
}

static void test_no_sensors_and_no_spread(void) {
  for (const BscFilterClass *const *class = bsc_filter_classes; *class; class ++) {
    g_autoptr(BscScenario) scenario = trial_example("growth", 5);
    trial_set(&scenario,
              "{'measured': [], 'R': {}, 'P0': {}, 'Q': {}, 'filters': [{'type': '%s'}]}",
              (*class)->type);
    g_autoptr(BscCycle) cycle = cycle_of(scenario, 2);
    assert_explained(cycle);
  }
}

static void test_divergence(void) {
  g_autoptr(BscScenario) scenario = trial_scenario(
      "{'model': {'dofs': [{'m': 1, 'k': 1, 'kc': -100}]}, 'x0': {'u1': 2}, 'P0': {'u': 1e-4},"
      " 'data': {'simulate': {'dt': 0.01, 'duration': 2}}, 'filters': [{'type': 'ukf'}]}");
  g_autoptr(BscResult) result = trial_run(scenario);
  g_autoptr(BscCycleFinder) stepper = bsc_cycle_finder_new(scenario, result->dataset, 0);
  g_autoptr(GError) error = NULL;
  g_assert_null(bsc_cycle_finder_find(stepper, 150, NULL, &error));
  g_autofree char *place = g_strdup_printf("diverged at row %zu:", (size_t)result->rows);
  assert_contains(error->message, place);
  g_autoptr(BscCycle) before = find(stepper, result->rows - 1);
  const double last = result->estimates->mean[before->row];
  g_assert_cmpfloat_with_epsilon(bsc_cloud_mean(cloud_at(before, BSC_STAGE_CORRECTED), 0), last,
                                 1e-9 * fabs(last));
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  for (const BscFilterClass *const *class = bsc_filter_classes; *class; class ++) {
    g_autofree char *path = g_strdup_printf("/stages/same-as-run/%s", (*class)->type);
    g_test_add_data_func(path, *class, test_same_as_run);
  }
  g_test_add_func("/stages/smoothed", test_smoothed);
  g_test_add_func("/stages/gaussian", test_gaussian_stages);
  g_test_add_func("/stages/transforms", test_transforms);
  g_test_add_func("/stages/particles", test_particle_stages);
  g_test_add_func("/stages/regularised", test_regularised);
  g_test_add_func("/stages/moved", test_moved);
  g_test_add_func("/stages/proposal", test_proposal_moves_towards_the_reading);
  g_test_add_func("/stages/input-then-state", test_input_then_state);
  g_test_add_func("/stages/no-sensors-and-no-spread", test_no_sensors_and_no_spread);
  g_test_add_func("/stages/divergence", test_divergence);
  return g_test_run();
}
