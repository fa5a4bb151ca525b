#include "teaching/placement.h"

#include "base/error.h"
#include "base/number.h"
#include "run/pass.h"
#include "settings/json.h"
#include "teaching/lesson-claims.h"

#include <math.h>

BscScenario *bsc_placement_add(const BscScenario *scenario, size_t signal, GError **error) {
  JsonNode *document = bsc_scenario_copy_document(scenario);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_HELD_OUT); i++)
    if (bsc_scenario_listed(scenario, BSC_LIST_HELD_OUT, i) == signal) {
      g_autofree char *held = g_strdup_printf("held_out.%zu", i);
      bsc_json_set(document, held, NULL, NULL);
    }
  if (!bsc_value_is_set(bsc_scenario_root(scenario), "measured"))
    bsc_json_set(document, "measured", bsc_json_list(), NULL);
  g_autofree char *path =
      g_strdup_printf("measured.%zu", bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED));
  bsc_json_set(document, path, bsc_json_text(bsc_scenario_model(scenario)->signals[signal].name),
               NULL);
  return bsc_scenario_new(document, bsc_scenario_folder(scenario), error);
}

static BscResult *run(BscScenario *scenario, GCancellable *cancellable, GError **error) {
  const BscLoadOptions options = {.cancellable = cancellable};
  g_autoptr(BscDataset) dataset = bsc_dataset_new(scenario, &options, error);
  return dataset ? bsc_run_filter(scenario, dataset, 0, BSC_OUTPUTS_ALL, NULL, cancellable, error)
                 : NULL;
}

static size_t find(const BscScenario *scenario, BscValue names, size_t index) {
  return bsc_model_find(bsc_scenario_model(scenario),
                        bsc_value_text(bsc_value_item(names, index), ""));
}

static double deviation(const BscResult *result, size_t signal) {
  const size_t rows = result->dataset->rows;
  return result->status == BSC_RESULT_OK
             ? bsc_claimed_deviation(bsc_result_find(result, signal), rows / 2, rows)
             : NAN;
}

static double share_left(const BscResult *with, const BscResult *without, BscValue targets) {
  const size_t count = bsc_value_length(targets, "");
  double sum = 0;
  for (size_t i = 0; i < count; i++) {
    const size_t signal = find(with->scenario, targets, i);
    sum += deviation(with, signal) / deviation(without, signal);
  }
  return sum / (double)count;
}

static int by_uncertainty(gconstpointer first, gconstpointer second) {
  return bsc_number_order(((const BscCandidate *)first)->left,
                          ((const BscCandidate *)second)->left);
}

GArray *bsc_placement_rank(BscScenario *scenario, BscValue ranking, GCancellable *cancellable,
                           GError **error) {
  if (bsc_scenario_n_filters(scenario) == 0) {
    bsc_fail(error, _("Ranking the sensors needs a filter."));
    return NULL;
  }
  g_autoptr(BscResult) without = run(scenario, cancellable, error);
  if (!without)
    return NULL;
  const BscValue names = bsc_value_at(ranking, "candidates");
  g_autoptr(GArray) candidates = g_array_new(FALSE, FALSE, sizeof(BscCandidate));
  for (size_t i = 0; i < bsc_value_length(names, ""); i++) {
    const size_t signal = find(scenario, names, i);
    if (signal == BSC_NONE || bsc_scenario_lists(scenario, BSC_LIST_MEASURED, signal))
      continue;
    g_autoptr(BscScenario) extended = bsc_placement_add(scenario, signal, error);
    g_autoptr(BscResult) with = extended ? run(extended, cancellable, error) : NULL;
    if (!with)
      return NULL;
    const BscCandidate candidate = {signal,
                                    share_left(with, without, bsc_value_at(ranking, "targets"))};
    g_array_append_val(candidates, candidate);
  }
  g_array_sort(candidates, by_uncertainty);
  return g_steal_pointer(&candidates);
}
