#include "cli/divergence.h"

#include "base/error.h"
#include "cli/terminal.h"
#include "experiment/pass.h"
#include "settings/json.h"

/* A pipe has been drained, and opening a named one again would wait for ever. */
static gboolean can_load_again(const BscScenario *scenario) {
  g_autoptr(GPtrArray) paths = bsc_scenario_find_paths(bsc_scenario_root(scenario));
  for (guint i = 0; i < paths->len; i++) {
    g_autofree char *path = bsc_scenario_resolve(scenario, json_node_get_string(paths->pdata[i]));
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR))
      return FALSE;
  }
  return TRUE;
}

static BscScenario *scenario_of_run(const BscStudy *study, size_t run) {
  static const char *const seeds[] = {"seed", "data.simulate.seed"};
  const BscValue root = bsc_scenario_root(study->scenario);
  JsonNode *document = bsc_scenario_copy_document(study->scenario);
  for (size_t i = 0; i < G_N_ELEMENTS(seeds); i++)
    if (i == 0 || bsc_value_is_set(root, seeds[i]))
      bsc_json_set(document, seeds[i],
                   bsc_json_number((double)(bsc_value_size(root, seeds[i]) + run)), NULL);
  return bsc_scenario_new(document, bsc_scenario_folder(study->scenario), NULL);
}

static void note_first_failure(const BscStudy *study, size_t filter) {
  size_t run = 0;
  while (study->failed[filter * study->runs + run] == 0)
    run++;
  g_autoptr(BscScenario) scenario =
      can_load_again(study->scenario) ? scenario_of_run(study, run) : NULL;
  g_autoptr(BscDataset) dataset = scenario ? bsc_dataset_new(scenario, NULL, NULL) : NULL;
  g_autoptr(BscResult) result =
      dataset ? bsc_run_filter(scenario, dataset, filter, BSC_PASS_DEFAULT, NULL, NULL, NULL)
              : NULL;
  g_autofree char *subject =
      g_strdup_printf(_("%s, seed %zu"), bsc_scenario_filter_name(study->scenario, filter),
                      bsc_value_size(bsc_scenario_root(study->scenario), "seed") + run);
  bsc_terminal_note(subject, result && result->failure ? result->failure : _("diverged"));
}

gboolean bsc_divergence_of_study(const BscStudy *study) {
  gboolean failed = FALSE;
  for (size_t filter = 0; filter < study->n_filters; filter++)
    if (bsc_study_failures(study, filter) > 0) {
      note_first_failure(study, filter);
      failed = TRUE;
    }
  return failed;
}

gboolean bsc_divergence_of_task(const BscTuningTask *task) {
  g_autoptr(BscResult) result = bsc_trial_run(task, NULL, 0, task->dataset->rows);
  if (!result || !result->failure)
    return FALSE;
  bsc_terminal_note(result->name, result->failure);
  return TRUE;
}
