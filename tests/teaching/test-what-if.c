/* The Step view's numbers, and the posterior that follows a drag. */
#include "chart/export.h"
#include "figures/what-if.h"
#include "filters/registry.h"
#include "support/trial.h"
#include "teaching/stage-finder.h"
#include "teaching/stage-gain.h"

#include <math.h>

static const double none[BSC_N_WHAT_IF_VALUES] = {NAN, NAN, NAN, NAN, NAN, NAN};

static BscCycle *cycle_of(BscScenario *scenario, size_t row) {
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(BscCycleFinder) finder = bsc_cycle_finder_new(scenario, dataset, 0);
  return bsc_cycle_finder_find(finder, row, NULL, NULL);
}

static size_t entry_of(const BscCycle *cycle, const char *name) {
  return bsc_cloud_find(cycle->shots->cloud,
                        bsc_model_find(bsc_scenario_model(cycle->scenario), name));
}

static char *numbers_at(const BscCycle *cycle, size_t shot, size_t x, size_t y) {
  g_auto(BscNumbers) numbers = bsc_stage_numbers(&(BscStageMoment){cycle, shot, 1, x, y});
  g_autoptr(GString) text = g_string_new(NULL);
  for (const BscNumberBlock *block = numbers.blocks; block < numbers.blocks + numbers.count;
       block++) {
    g_string_append_printf(text, "|%s", block->name ? block->name : "");
    for (size_t row = 0; row < BSC_NUMBER_ROWS; row++)
      for (size_t column = 0; column < BSC_NUMBER_COLUMNS && block->cells[row][column]; column++)
        g_string_append_printf(text, " %s", block->cells[row][column]);
  }
  return bsc_label_plain(text->str);
}

/* Prior times likelihood, summed over a grid of both signals. */
static void test_against_a_grid(void) {
  BscWhatIf what_if = {{0, 1, 0, 1, -10, 10}, 0, 1, 5, 2, -.6};
  bsc_what_if_drag(&what_if, BSC_WHAT_IF_PRIOR, -1);
  bsc_what_if_drag(&what_if, BSC_WHAT_IF_PRIOR_SD, 2);
  bsc_what_if_drag(&what_if, BSC_WHAT_IF_READING, 3);
  bsc_what_if_drag(&what_if, BSC_WHAT_IF_NOISE_SD, 1.4);
  double total = 0, sums[5] = {0};
  for (int i = -100; i <= 100; i++)
    for (int j = -100; j <= 100; j++) {
      const double a = i * .08, b = j * .08, x = -1 + 1.5 * a, z = 5 + 2 * b;
      const double weight =
          exp(-(a * a + 1.2 * a * b + b * b) / (2 * .64) - (x - 3) * (x - 3) / (2 * .8 * .8));
      const double terms[] = {x, z, x * x, z * z, x * z};
      total += weight;
      for (size_t k = 0; k < G_N_ELEMENTS(terms); k++)
        sums[k] += weight * terms[k];
    }
  const double x = sums[0] / total, z = sums[1] / total;
  const BscWhatIfPosterior after = bsc_what_if_posterior(&what_if);
  g_assert_cmpfloat_with_epsilon(after.mean, x, 1e-8);
  g_assert_cmpfloat_with_epsilon(after.gain, (x + 1) / 4, 1e-8);
  g_assert_cmpfloat_with_epsilon(after.other_mean, z, 1e-8);
  g_assert_cmpfloat_with_epsilon(after.variance, sums[2] / total - x * x, 1e-8);
  g_assert_cmpfloat_with_epsilon(after.other_variance, sums[3] / total - z * z, 1e-8);
  g_assert_cmpfloat_with_epsilon(after.covariance, sums[4] / total - x * z, 1e-8);
}

static void test_handles_stay_in_reach(void) {
  BscWhatIf what_if = {{0, 1, 0, 1, -10, 10}, 0, BSC_NONE};
  bsc_what_if_drag(&what_if, BSC_WHAT_IF_PRIOR, 1e9);
  g_assert_cmpfloat(bsc_what_if_handle(&what_if, BSC_WHAT_IF_PRIOR), ==, 10);
  g_assert_cmpfloat(bsc_what_if_handle(&what_if, BSC_WHAT_IF_PRIOR_SD), ==, 8);
  bsc_what_if_drag(&what_if, BSC_WHAT_IF_NOISE_SD, 0);
  bsc_what_if_nudge(&what_if, BSC_WHAT_IF_PRIOR_SD, -1000);
  g_assert_cmpfloat(bsc_what_if_handle(&what_if, BSC_WHAT_IF_NOISE_SD), >, .5);
  g_assert_cmpfloat_with_epsilon(bsc_what_if_posterior(&what_if).gain, .5, 1e-12);
}

/* With one sensor and nothing dragged, it is the filter's own correction. */
static void test_starts_as_the_filter(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  trial_set(&scenario, "{'measured': ['u1'], 'filters': [{'type': 'ukf'}]}");
  g_autoptr(BscCycle) cycle = cycle_of(scenario, 150);
  g_autoptr(BscResult) result = trial_run(scenario);
  const BscWhatIf what_if =
      bsc_what_if_of(cycle, entry_of(cycle, "u1"), entry_of(cycle, "v1"), none);
  const BscWhatIfPosterior after = bsc_what_if_posterior(&what_if);
  const BscEstimate *u = trial_estimate(result, "u1"), *v = trial_estimate(result, "v1");
  g_assert_cmpfloat_with_epsilon(after.mean, u->mean[150], 1e-8 * u->sd[150]);
  g_assert_cmpfloat_with_epsilon(after.other_mean, v->mean[150], 1e-8 * v->sd[150]);
  g_assert_cmpfloat_with_epsilon(sqrt(after.other_variance), v->sd[150], 1e-8 * v->sd[150]);
}

/* In the first row P0 = (3 mm)² and R = (4 mm)², so K = 9 / 25 and P = 5.76 mm². */
static void test_numbers_by_hand(void) {
  g_autoptr(BscScenario) scenario = trial_example("state", 1);
  trial_set(&scenario, "{'measured': ['u1'], 'filters': [{'type': 'ckf'}], 'R': {'u1': 16e-6},"
                       " 'P0': {'u': 9e-6, 'v': 4e-6}}");
  g_autoptr(BscCycle) cycle = cycle_of(scenario, 0);
  const size_t u = entry_of(cycle, "u1"), v = entry_of(cycle, "v1");
  g_autofree char *observed = numbers_at(cycle, bsc_cycle_find(cycle, BSC_STAGE_OBSERVED), v, u);
  g_autofree char *corrected = numbers_at(cycle, cycle->count - 1, v, u);
  assert_contains(observed, "(mm/s) u1 (mm)|");
  assert_contains(observed, "|P = 4.000 0 0 9.000|");
  assert_contains(observed, "R = 16.00");
  assert_contains(observed, " = 25.00");
  assert_contains(corrected, "|P = 4.000 0 0 5.760|K = 0 0.360|");
}

static void test_gain_with_every_sensor_key(void) {
  static const char *const changes[] = {
      "{}", "{'correlation.R': [['a1', 'a2', 0.7]]}", "{'filters': [{'type': 'ekf'}]}",
      "{'sensors.a1.bias': true, 'unknown': ['kc1', 'bias_a1'], 'P0.bias_a1': 1e-5}"};
  for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
    g_autoptr(BscScenario) scenario = trial_example("parameter", 1);
    trial_set(&scenario, "%s", changes[i]);
    g_autoptr(BscCycle) cycle = cycle_of(scenario, 120);
    g_autoptr(BscResult) result = trial_run(scenario);
    const BscEstimate *kc = trial_estimate(result, "kc1");
    double gain[4], moved = 0;
    g_assert_true(bsc_cycle_gain(cycle, entry_of(cycle, "kc1"), gain));
    for (size_t j = 0; j < 4; j++)
      moved += gain[j] * result->innovations[j].value[120];
    g_assert_cmpfloat_with_epsilon(moved, kc->mean[120] - kc->mean[119], 1e-5 * fabs(moved));
  }
}

static void test_every_stage_has_numbers(void) {
  for (const BscFilterClass *const *class = bsc_filter_classes; *class; class ++) {
    g_autoptr(BscScenario) scenario = trial_example("input", .5);
    trial_set(&scenario, "{'filters': [{'type': '%s'%s}], 'unknown': ['f2'], 'P0.kc1': null}",
              (*class)->type,
              bsc_filter_class_has(*class, BSC_FILTER_PARTICLES) ? ", 'particles': 200" : "");
    g_autoptr(BscCycle) cycle = cycle_of(scenario, 20);
    size_t axes[2];
    g_assert_nonnull(cycle);
    bsc_cycle_suggest(cycle, axes);
    for (size_t shot = 0; shot < cycle->count; shot++) {
      g_autofree char *text = numbers_at(cycle, shot, axes[0], axes[1]);
      const BscCloud *cloud = cycle->shots[shot].cloud;
      g_test_message("%s %s", (*class)->type, text);
      g_assert_null(strstr(text, "—"));
      assert_contains(text, "|P = ");
      if (cloud->is_particles)
        g_assert_true(strstr(text, "largest w") || strstr(text, "weight"));
      else if (cycle->shots[shot].stage == BSC_STAGE_CORRECTED)
        assert_contains(text, "|K = ");
    }
    const BscWhatIfScene scene = {cycle, bsc_what_if_of(cycle, axes[1], axes[0], none)};
    g_autoptr(BscFigure) figure = bsc_what_if_figure(&scene);
    g_autoptr(GBytes) svg = bsc_figure_export(figure, &(BscExport){BSC_FIGURE_SVG, 190, 90}, NULL);
    g_assert_nonnull(svg);
  }
}

static void test_a_flat_prior_has_no_numbers(void) {
  g_autoptr(BscScenario) scenario = trial_example("input", .5);
  trial_set(&scenario, "{'filters': [{'type': 'jis'}]}");
  g_autoptr(BscCycle) cycle = cycle_of(scenario, 20);
  const size_t f = entry_of(cycle, "f2"), u = entry_of(cycle, "u1");
  g_autofree char *flat = numbers_at(cycle, bsc_cycle_find(cycle, BSC_STAGE_PREDICTED), f, u);
  g_autofree char *fitted = numbers_at(cycle, bsc_cycle_find(cycle, BSC_STAGE_INPUT_UPDATED), f, u);
  assert_contains(flat, "|P = ∞ 0 0 ");
  g_assert_null(strstr(fitted, "∞"));
}

static void test_largest_weights(void) {
  g_autoptr(BscScenario) scenario = trial_example("growth", 10);
  trial_set(&scenario, "{'filters': [{'type': 'pf', 'particles': 12}]}");
  g_autoptr(BscCycle) cycle = cycle_of(scenario, 4);
  const size_t shot = bsc_cycle_find(cycle, BSC_STAGE_WEIGHED);
  g_auto(BscNumbers) numbers = bsc_stage_numbers(&(BscStageMoment){cycle, shot, 1, 0, 1});
  for (size_t rank = 0; rank < 3; rank++) {
    const double shown = g_ascii_strtod(numbers.blocks[3].cells[0][rank + 1], NULL);
    size_t above = 0, near = 0;
    for (size_t j = 0; j < 12; j++) {
      above += cycle->shots[shot].cloud->weights[j] > 1.05 * shown;
      near += cycle->shots[shot].cloud->weights[j] > .95 * shown;
    }
    g_assert_true(above <= rank && near > rank);
  }
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/what-if/against-a-grid", test_against_a_grid);
  g_test_add_func("/what-if/handles-stay-in-reach", test_handles_stay_in_reach);
  g_test_add_func("/what-if/starts-as-the-filter", test_starts_as_the_filter);
  g_test_add_func("/numbers/by-hand", test_numbers_by_hand);
  g_test_add_func("/numbers/gain-with-every-sensor-key", test_gain_with_every_sensor_key);
  g_test_add_func("/numbers/every-stage", test_every_stage_has_numbers);
  g_test_add_func("/numbers/largest-weights", test_largest_weights);
  g_test_add_func("/numbers/flat-prior", test_a_flat_prior_has_no_numbers);
  return g_test_run();
}
