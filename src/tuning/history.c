#include "tuning/history.h"

#include "tuning/knob-edits.h"

#include <math.h>

enum { MOST_TRIALS = 50 };

static void free_trial(gpointer data) {
  bsc_scenario_unref(((BscTrial *)data)->scenario);
  g_free(data);
}

BscHistory *bsc_history_new(void) {
  BscHistory *history = g_new0(BscHistory, 1);
  history->trials = g_ptr_array_new_with_free_func(free_trial);
  return history;
}

void bsc_history_free(BscHistory *history) {
  g_ptr_array_unref(history->trials);
  g_free(history->context);
  g_free(history);
}

const BscTrial *bsc_history_best(const BscHistory *history, BscObjective objective) {
  const BscTrial *best = NULL;
  for (guint i = 0; i < history->trials->len; i++) {
    const BscTrial *trial = history->trials->pdata[i];
    if (bsc_objective_prefers(objective, bsc_trial_value(trial->score.fit, objective),
                              best ? bsc_trial_value(best->score.fit, objective) : NAN))
      best = trial;
  }
  return best;
}

static gboolean same_variances(const BscTrial *trial, const BscResult *result) {
  for (BscNoise noise = 0; noise < BSC_N_NOISES; noise++)
    for (size_t signal = 0; signal < bsc_scenario_model(trial->scenario)->n_signals; signal++)
      if (bsc_scenario_variance(trial->scenario, trial->filter, noise, signal) !=
          bsc_scenario_variance(result->scenario, result->index, noise, signal))
        return FALSE;
  return TRUE;
}

static BscTrial *find(const BscHistory *history, const BscResult *result, BscTrialScore fit) {
  for (guint i = 0; i < history->trials->len; i++) {
    BscTrial *trial = history->trials->pdata[i];
    /* The scores are the quicker test. */
    if (!islessgreater(trial->score.fit.log_likelihood, fit.log_likelihood) &&
        same_variances(trial, result))
      return trial;
  }
  return NULL;
}

static void prune(const BscHistory *history, BscObjective objective, guint gesture) {
  const BscTrial *best = bsc_history_best(history, objective);
  for (guint i = 0; i < history->trials->len;) {
    const BscTrial *trial = history->trials->pdata[i];
    if (trial != best && trial != history->present &&
        (trial->gesture == gesture || history->trials->len > MOST_TRIALS))
      g_ptr_array_remove_index(history->trials, i);
    else
      i++;
  }
}

gboolean bsc_history_add(BscHistory *history, const BscResult *result, BscObjective objective,
                         guint gesture) {
  char *context = bsc_scenario_tuning_context(result->scenario, result->index);
  const gboolean comparable = g_strcmp0(context, history->context) == 0;
  g_free(history->context);
  history->context = context;
  if (!comparable)
    g_ptr_array_set_size(history->trials, 0);
  const BscSplitScore score = bsc_split_score(result);
  BscTrial *trial = find(history, result, score.fit);
  if (!trial) {
    trial = g_new(BscTrial, 1);
    *trial = (BscTrial){bsc_scenario_ref(result->scenario), score, gesture, result->index};
    g_ptr_array_add(history->trials, trial);
  }
  history->present = trial;
  prune(history, objective, gesture);
  return comparable;
}
