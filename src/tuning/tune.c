#include "base/error.h"

#include "scenario/families.h"
#include "tuning/methods.h"

#include <math.h>

const BscChoice bsc_methods[] = {
    {"search", N_("Search")},
    {"em", N_("Expectation–maximisation")},
    {"matching", N_("Covariance matching")},
    {"l-curve", N_("L-curve")},
    {"als", N_("Autocovariance least squares")},
    {"augmented", N_("Noise parameters in the state")},
};

static gboolean is_free(const BscTuningTask *task, const BscTuneOptions *options,
                        const BscKnob *knob) {
  return !bsc_knob_is_locked(task->scenario, knob) &&
         (!options->fixed || bsc_knobs_find(options->fixed, task->scenario, knob) == BSC_NONE);
}

static gboolean tune_by_l_curve(const BscTuningTask *task, const BscTuneOptions *options,
                                BscTuning *tuning, GError **error) {
  BscLCurve *curve = tuning->curve = bsc_l_curve_new(task, options->input, error);
  if (!curve)
    return FALSE;
  g_array_append_val(tuning->before, curve->knob);
  g_array_append_val(tuning->after, curve->knob);
  tuning->runs += BSC_L_CURVE_POINTS;
  g_autofree char *name = bsc_knob_name(task->scenario, &curve->knob);
  if (curve->corner == BSC_NONE)
    BSC_TUNING_NOTE(tuning, _("The L-curve has no corner, so %s is unchanged."), name);
  else if (!is_free(task, options, &curve->knob))
    BSC_TUNING_NOTE(tuning, _("The corner is at %g, but %s is locked."),
                    curve->variance[curve->corner], name);
  else
    g_array_index(tuning->after, BscKnob, 0).value = curve->variance[curve->corner];
  return TRUE;
}

/* Whether the method changes an entry. A Q would turn a constant into a random walk, so that of a
 * parameter is searched only if it is listed, and estimated only if it is above 0. */
static gboolean is_tuned(const BscTuningTask *task, BscMethod method, const BscKnob *knob) {
  if (method == BSC_METHOD_L_CURVE || knob->noise == BSC_NOISE_P0)
    return FALSE;
  const gboolean listed =
      bsc_scenario_find_entry(task->scenario, task->filter, knob->noise, knob->signal).exists;
  if (knob->noise == BSC_NOISE_R)
    return listed;
  if (method == BSC_METHOD_MATCHING)
    return FALSE;
  return bsc_scenario_model(task->scenario)->signals[knob->signal].role != BSC_ROLE_PARAMETER ||
         (method == BSC_METHOD_SEARCH ? listed : knob->value > 0);
}

/* Adds those that the method changes, and names the zeros of Q that it passes over. */
static void list_free_knobs(const BscTuningTask *task, const BscTuneOptions *options,
                            BscTuning *tuning) {
  g_autoptr(GArray) knobs = bsc_knobs_list(task->scenario, task->filter, TRUE);
  g_autoptr(GString) constants = g_string_new(NULL), others = g_string_new(NULL);
  for (guint i = 0; i < knobs->len; i++) {
    const BscKnob *knob = &g_array_index(knobs, BscKnob, i);
    const BscRole role = bsc_scenario_model(task->scenario)->signals[knob->signal].role;
    if (!is_free(task, options, knob))
      continue;
    if (is_tuned(task, options->method, knob)) {
      g_array_append_vals(tuning->before, knob, 1);
      g_array_append_vals(tuning->after, knob, 1);
    } else if (knob->noise == BSC_NOISE_Q && knob->value == 0 &&
               !(tuning->curve && knob->signal == tuning->curve->knob.signal)) {
      bsc_knob_list_name(role == BSC_ROLE_PARAMETER ? constants : others, task->scenario, knob);
    }
  }
  if (constants->len)
    BSC_TUNING_NOTE(tuning, _("Skipped, as a parameter without a Q is a constant: %s."),
                    constants->str);
  if (others->len)
    BSC_TUNING_NOTE(tuning, _("Skipped by this method, and still 0: %s. The search tries them."),
                    others->str);
}

static gboolean check_estimator(const BscTuningTask *task, GError **error) {
  if (!bsc_task_needs_gaussian(task, BSC_FILTER_MATCHING, error))
    return FALSE;
  return bsc_scenario_filter(task->scenario, task->filter)->matching == BSC_MATCH_NONE ||
         bsc_fail_at(error, BSC_KEY("filters.%zu.matching", task->filter),
                     _("this method needs constant variances; turn covariance matching off"));
}

/* By one of the methods that multiply each entry. */
static gboolean estimate(const BscTuningTask *task, BscMethod method, BscTuning *tuning,
                         GError **error) {
  BscTuningMethod *estimator = method == BSC_METHOD_EM    ? bsc_tune_by_em
                               : method == BSC_METHOD_ALS ? bsc_tune_by_als
                                                          : bsc_tune_by_augmenting;
  if (!check_estimator(task, error) || !bsc_tune_with_zeros(task, estimator, tuning, error))
    return FALSE;
  if (method != BSC_METHOD_EM)
    bsc_tuning_note_precision(task, tuning);
  return TRUE;
}

static gboolean apply_method(const BscTuningTask *task, const BscTuneOptions *options,
                             BscTuning *tuning, GError **error) {
  if (options->method == BSC_METHOD_L_CURVE && !tune_by_l_curve(task, options, tuning, error))
    return FALSE;
  list_free_knobs(task, options, tuning);
  if (options->method == BSC_METHOD_L_CURVE || tuning->after->len == 0)
    return TRUE;
  if (options->method == BSC_METHOD_SEARCH)
    return bsc_tune_by_search(task, tuning, error);
  return options->method == BSC_METHOD_MATCHING ? bsc_tune_by_matching(task, tuning, error)
                                                : estimate(task, options->method, tuning, error);
}

/* An entry that was not listed and is still 0 is not written. */
static BscScenario *apply_changes(const BscTuningTask *task, const GArray *knobs, GError **error) {
  g_autoptr(GArray) changes = g_array_new(FALSE, FALSE, sizeof(BscKnob));
  for (guint i = 0; i < knobs->len; i++) {
    const BscKnob *knob = &g_array_index(knobs, BscKnob, i);
    if (knob->value > 0 ||
        bsc_scenario_find_entry(task->scenario, task->filter, knob->noise, knob->signal).exists)
      g_array_append_vals(changes, knob, 1);
  }
  return bsc_knobs_apply(task->scenario, (BscKnob *)changes->data, changes->len, error);
}

static BscSplitScore score(const BscTuningTask *task, const GArray *knobs) {
  g_autoptr(BscTrialRun) run = bsc_trial_run_new(task, NULL);
  bsc_trial_run(run, (BscKnob *)knobs->data, knobs->len, task->dataset->rows);
  return bsc_trial_run_score(run);
}

/* One sensor does not pin down the rest, and its error says nothing of the bands. */
static void warn_of_overfit(const BscTuningTask *task, BscTuning *tuning) {
  const BscTrialScore before = tuning->score_before.fit, after = tuning->score_after.fit;
  const double rows = (double)bsc_scenario_fit_rows(task->scenario, task->dataset);
  if (!(after.held_out_error < before.held_out_error))
    return;
  if (after.measured_error > before.measured_error + .05)
    BSC_TUNING_NOTE(tuning, _("The measured signals are now fitted worse, so other states may be "
                              "too; lock R at the sensors’ noise, or hold out another signal."));
  else if (after.log_likelihood < before.log_likelihood - rows)
    BSC_TUNING_NOTE(tuning, _("The likelihood fell, so do not trust the bands; lock R at the "
                              "sensors’ noise, or hold out another signal."));
}

BscTuning *bsc_tune(const BscTuningTask *task, const BscTuneOptions *options, GError **error) {
  if (!bsc_task_check(task, options->method == BSC_METHOD_SEARCH, error))
    return NULL;
  g_autoptr(BscTuning) tuning = g_new0(BscTuning, 1);
  tuning->before = g_array_new(FALSE, FALSE, sizeof(BscKnob));
  tuning->after = g_array_new(FALSE, FALSE, sizeof(BscKnob));
  tuning->notes = g_ptr_array_new_with_free_func(g_free);
  bsc_scenario_family_cautions(task->scenario, task->filter, tuning->notes);
  for (guint i = 0; i < tuning->notes->len; i++) {
    g_autofree char *caution = tuning->notes->pdata[i];
    tuning->notes->pdata[i] = g_strconcat(caution, ".", NULL);
  }
  g_autoptr(GError) failure = NULL;
  if (apply_method(task, options, tuning, &failure)) {
    tuning->score_before = score(task, tuning->before);
    tuning->score_after = score(task, tuning->after);
    warn_of_overfit(task, tuning);
    if (options->method >= BSC_METHOD_ALS &&
        !(tuning->score_after.fit.log_likelihood > tuning->score_before.fit.log_likelihood - 3) &&
        !isnan(tuning->score_before.fit.log_likelihood))
      BSC_TUNING_NOTE(tuning, _("These values are less likely than those before; try the search."));
  }
  if (g_cancellable_set_error_if_cancelled(task->cancellable, error))
    return NULL;
  if (failure) {
    g_propagate_error(error, g_steal_pointer(&failure));
    return NULL;
  }
  tuning->scenario = apply_changes(task, tuning->after, error);
  return tuning->scenario ? g_steal_pointer(&tuning) : NULL;
}

void bsc_tuning_free(BscTuning *tuning) {
  g_clear_pointer(&tuning->scenario, bsc_scenario_unref);
  g_array_unref(tuning->before);
  g_array_unref(tuning->after);
  g_ptr_array_unref(tuning->notes);
  g_free(tuning->curve);
  g_free(tuning);
}
