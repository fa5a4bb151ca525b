/* Watching a filter changes nothing, and shows what the filter really does. */
#include "filters/registry.h"
#include "filters/stage.h"
#include "support/trial.h"

#include <math.h>

enum { ROWS = 25 };

typedef struct {
  BscObserver observer;
  BscStageReport last;
  size_t counts[BSC_N_STAGES];
} Watcher;

static void see(BscObserver *observer, const BscStageReport *report) {
  Watcher *watcher = (Watcher *)observer;
  if (report->stage == BSC_STAGE_STARTED)
    g_assert_cmpuint(report->row, ==, watcher->last.row + 1);
  else if (report->stage != BSC_STAGE_PRIOR)
    g_assert_true(report->row == watcher->last.row && report->stage > watcher->last.stage);
  double total = 0;
  for (size_t j = 0; j < report->cloud->count; j++)
    total += report->cloud->weights[j];
  g_assert_true(report->cloud->count > 0 ? fabs(total - 1) < 1e-9
                                         : report->cloud->gaussians->len > 0);
  watcher->last = *report;
  watcher->counts[report->stage]++;
}

/* The class has a line for each stage that it reports, and for no other. */
static void assert_described(const BscFilterOptions *options, const Watcher *watcher) {
  BscStageLine lines[BSC_N_STAGES] = {0};
  options->class->describe(options, lines);
  for (size_t i = 0; i < BSC_N_STAGES; i++)
    g_assert_cmpint(lines[i].text && lines[i].equation, ==, watcher->counts[i] > 0);
}

/* Every row's moments and whole state. */
static GBytes *run(BscScenario *scenario, size_t threads, Watcher *watcher) {
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, NULL, NULL);
  g_autoptr(BscPool) pool = bsc_pool_new(threads);
  g_autoptr(GError) error = NULL;
  g_autoptr(BscCursor) cursor = bsc_cursor_new(scenario, dataset, 0, BSC_OUTPUTS_ALL, pool, &error);
  g_assert_no_error(error);
  GByteArray *bytes = g_byte_array_new();
  cursor->stepper.filter->observer = watcher ? &watcher->observer : NULL;
  for (size_t row = 0; row < ROWS; row++) {
    g_assert_true(bsc_cursor_step(cursor, NULL));
    g_autoptr(GBytes) state = bsc_filter_save(cursor->stepper.filter);
    const BscMoments *moments = bsc_filter_moments(cursor->stepper.filter);
    const double scores[] = {moments->nis, moments->log_likelihood, moments->ess};
    g_byte_array_append(bytes, g_bytes_get_data(state, NULL), (guint)g_bytes_get_size(state));
    g_byte_array_append(bytes, (const guint8 *)scores, sizeof scores);
  }
  return g_byte_array_free_to_bytes(bytes);
}

static void assert_unchanged(BscScenario *scenario) {
  g_autoptr(GBytes) straight = run(scenario, 1, NULL);
  for (size_t threads = 1; threads <= 3; threads++) {
    Watcher watcher = {.observer = {see}};
    g_autoptr(GBytes) watched = run(scenario, threads, &watcher);
    g_assert_true(g_bytes_equal(straight, watched));
    g_assert_cmpuint(watcher.counts[BSC_STAGE_PRIOR], ==, 1);
    g_assert_cmpuint(watcher.counts[BSC_STAGE_PREDICTED], ==, ROWS - 1);
    assert_described(bsc_scenario_filter(scenario, 0), &watcher);
  }
}

static void test_same_bytes(gconstpointer data) {
  static const struct {
    const char *key, *value;
  } variants[] = {
      {"moves", "1"},
      {"moves", "0"},
      {"shrinkage", "0.95"},
      {"regularise", "0.4"},
      {"proposal", "'printed'"},
      {"matching", "'R'"},
      {"process_mixture", "[{'weight': 0.8, 'scale': 1}, {'weight': 0.2, 'scale': 3}]"},
      {"measurement_mixture", "[{'weight': 0.9, 'scale': 1}, {'weight': 0.1, 'scale': 5}]"},
  };
  const BscFilterClass *class = data;
  const char *type = class->type;
  g_autoptr(BscScenario) scenario = trial_example(
      bsc_filter_class_has(class, BSC_FILTER_INPUTS_APART | BSC_FILTER_FREE_INPUTS) ? "input"
                                                                                    : "parameter",
      1);
  trial_set(&scenario, "{'filters': [{'type': '%s'%s}]}", type,
            g_str_equal(type, "ghf") ? ", 'order': 2" : "");
  /* Enough particles for threads to be used, and a last block that is not full. */
  if (bsc_filter_class_has(class, BSC_FILTER_PARTICLES))
    trial_set(&scenario, "{'filters.0.particles': %d}", g_str_has_suffix("mpf", type) ? 3001 : 601);
  if (bsc_value_at(bsc_scenario_filter_value(scenario, 0), "resample_below").setting)
    trial_set(&scenario, "{'filters.0.resample_below': %s}",
              g_str_equal(type, "rbpf") ? "1" : "0.95");
  assert_unchanged(scenario);
  for (size_t i = 0; i < G_N_ELEMENTS(variants); i++)
    if (bsc_value_at(bsc_scenario_filter_value(scenario, 0), variants[i].key).setting) {
      trial_set(&scenario, "{'filters.0.%s': %s}", variants[i].key, variants[i].value);
      assert_unchanged(scenario);
    }
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  for (const BscFilterClass *const *class = bsc_filter_classes; *class; class ++) {
    g_autofree char *path = g_strdup_printf("/observer/same-bytes/%s", (*class)->type);
    g_test_add_data_func(path, *class, test_same_bytes);
  }
  return g_test_run();
}
