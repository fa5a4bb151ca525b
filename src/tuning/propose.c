#include "tuning/propose.h"

#include "analysis/modal-survey.h"
#include "base/error.h"
#include "base/number.h"
#include "modal/fit.h"
#include "tuning/proposal-anchor.h"
#include "tuning/proposal-document.h"

#include <math.h>
#include <string.h>

typedef struct {
  const BscTuningTask *task;
  const BscModel *model;
  BscIdentification *record;
  BscProposed *proposal;
  double *own, *fitted, *spreads; /* by signal */
  size_t n_fitted;
  BscArena *arena;
} Work;

static void clear_value(gpointer data) {
  const BscProposedValue *value = data;
  g_free(value->key);
  g_free(value->value);
  g_free(value->reason);
}

static BscProposed *proposal_new(void) {
  BscProposed *proposal = g_new(BscProposed, 1);
  *proposal =
      (BscProposed){NULL, g_array_new(FALSE, FALSE, sizeof(BscProposedValue)),
                    g_ptr_array_new_with_free_func(g_free), g_ptr_array_new_with_free_func(g_free)};
  g_array_set_clear_func(proposal->values, clear_value);
  return proposal;
}

void bsc_proposed_free(BscProposed *proposal) {
  g_clear_pointer(&proposal->scenario, bsc_scenario_unref);
  g_array_unref(proposal->values);
  g_ptr_array_unref(proposal->findings);
  g_ptr_array_unref(proposal->doubts);
  g_free(proposal);
}

static void doubt(const Work *work, char *sentence) {
  g_ptr_array_add(work->proposal->doubts, sentence);
}

static void tell_modes(const Work *work) {
  const BscIdentification *record = work->record;
  g_autoptr(GString) list = g_string_new(NULL);
  for (size_t i = 0; i < record->n_modes; i++)
    g_string_append_printf(list, "%s%.*f Hz (ζ %.2g %%)", i > 0 ? "; " : "",
                           BSC_DIGITS(record->modes[i].mode.frequency, 4),
                           100 * record->modes[i].mode.damping);
  g_ptr_array_add(work->proposal->findings,
                  record->n_modes > 0 ? g_strdup_printf(_("The record’s modes: %s"), list->str)
                                      : g_strdup_printf(_("The record shows no modes: %s"),
                                                        bsc_identification_no_modes_text()));
}

/* One with a uniform prior has no starting value to propose. */
static gboolean can_be_fitted(const Work *work, size_t signal) {
  return work->model->signals[signal].role == BSC_ROLE_PARAMETER &&
         !work->model->signals[signal].bias_of &&
         bsc_scenario_estimate(work->task->scenario, signal).prior == BSC_PRIOR_NORMAL &&
         bsc_parameter_moves_modes(work->model, work->own, signal, work->record->ports);
}

static void fit_parameters(Work *work) {
  const BscScenario *scenario = work->task->scenario;
  const size_t unknowns = bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN);
  BscFitParameter *parameters = BSC_NEW(work->arena, BscFitParameter, unknowns);
  size_t count = 0;
  for (size_t i = 0; i < unknowns; i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i);
    const BscEstimateOptions options = bsc_scenario_estimate(scenario, signal);
    if (can_be_fitted(work, signal))
      parameters[count++] = (BscFitParameter){signal, options.has_min ? options.min : -INFINITY,
                                              options.has_max ? options.max : INFINITY};
  }
  if (count > 0 && work->record->n_modes == 0) {
    doubt(work, g_strdup(_("The starting values are the scenario’s own, since the record shows no "
                           "modes to fit them to")));
    return;
  }
  if (count > 0 && work->model->n_states > BSC_MOST_STATES_TO_FIT) {
    doubt(work, g_strdup_printf(_("The starting values are the scenario’s own, since a model of "
                                  "over %d states is too large to fit to the modes"),
                                BSC_MOST_STATES_TO_FIT));
    return;
  }
  if (count > 0)
    bsc_fit_modes(work->record, work->model, parameters, count, work->fitted,
                  work->task->cancellable);
  for (const BscFitParameter *parameter = parameters; parameter < parameters + count; parameter++) {
    double *value = &work->fitted[parameter->signal];
    *value = CLAMP(bsc_round_to_digits(*value, 4), parameter->low, parameter->high);
    work->spreads[parameter->signal] = parameter->spread > 0 ? parameter->spread : 1;
  }
  work->n_fitted = count;
}

/* How much likelier the scenario's own values must be than the fitted ones. A linear model that has
 * the record's modes is not questioned: a free filter may be likelier without them. But where a
 * nonlinearity shifts the record's modes, fitting the model at rest to them misleads, and a tenth a
 * row is within what first drafts differ by. */
static double margin_of(const Work *work, const BscNoiseDraft *fitted) {
  const BscStretch rows = fitted->bench->rows;
  if (!isfinite(fitted->log_likelihood))
    return 0;
  if (bsc_noise_draft_is_nonlinear(fitted))
    return -.1 * (double)(rows.end - rows.first);
  const BscModeMatch match =
      bsc_match_model(work->arena, work->record, work->model, work->fitted, work->record->dt);
  const BscMatchVerdict verdict = bsc_match_judge(&match, work->record, FALSE);
  g_free(verdict.message);
  return verdict.ok ? INFINITY : 0;
}

static BscNoiseDraft choose_start(Work *work, BscBench *bench) {
  const BscNoiseDraft fitted =
      bsc_noise_draft(work->arena, bench, work->record, work->fitted, work->spreads);
  const size_t substeps = bsc_proposal_substeps(work->task, work->own, NULL);
  if (work->n_fitted == 0 || substeps > 4 * fitted.settings.substeps)
    return fitted;
  const double margin = margin_of(work, &fitted);
  if (isinf(margin))
    return fitted;
  const BscNoiseDraft own = bsc_noise_draft(work->arena, bench, work->record, work->own,
                                            BSC_NEW(work->arena, double, work->model->n_signals));
  if (!(own.log_likelihood > fitted.log_likelihood + margin))
    return fitted;
  g_ptr_array_add(work->proposal->findings,
                  g_strdup(_("The scenario’s own starting values explain the record as well as "
                             "those fitted to its modes, so they stay")));
  return own;
}

/* The bench's last run tells where the model moves. */
static void judge_modes(const Work *work, const BscNoiseDraft *draft) {
  const BscIdentification *record = work->record;
  if (record->n_modes == 0)
    return;
  const double *values = draft->settings.values;
  BscModeMatch match = bsc_match_model(work->arena, record, work->model, values, record->dt);
  const gboolean nonlinear = bsc_match_along(work->arena, record, work->model, values,
                                             &draft->bench->visits, record->dt, &match);
  const BscMatchVerdict verdict = bsc_match_judge(&match, record, FALSE);
  g_autofree char *message = verdict.message;
  const char *remark =
      nonlinear ? _("It is nonlinear at this record’s amplitudes, so that is only a rough average")
      : verdict.ok ? NULL
      : work->n_fitted == 0
          ? _("No unknown moves the modes; make a stiffness unknown")
          : _("These unknowns cannot do better; check the masses and the order of the "
              "sensors, or make more parameters unknown");
  g_ptr_array_add(verdict.ok ? work->proposal->findings : work->proposal->doubts,
                  g_strjoin(". ", message, remark, NULL));
}

static void refine(const Work *work, BscNoiseDraft *draft) {
  bsc_noise_draft_refine(draft);
  const double drift = bsc_noise_draft_anchor(draft);
  bsc_noise_draft_open(draft);
  if (bsc_noise_draft_has_unknown_load(draft))
    doubt(work,
          g_strdup(_(
              "With an unknown load, the likeliest Q and R follow the measured signals but may not "
              "serve the others; check against a held-out signal, and tune on it")));
  if (drift > 0)
    doubt(work,
          g_strdup_printf(
              _("This model cannot fit all of the record: left free, a filter moves a frequency by "
                "%.1f %%. Narrow priors hold the frequencies instead, so the bands of those "
                "parameters "
                "show that choice, and not their accuracy"),
              100 * drift));
}

static gboolean carry_out(Work *work, GError **error) {
  const BscTuningTask *task = work->task;
  if (work->model->n_states > BSC_MOST_STATES_TO_MATCH)
    return bsc_fail(error, _("the model has over %d states, too many to propose for"),
                    BSC_MOST_STATES_TO_MATCH);
  work->own = bsc_starting_values(work->arena, task->scenario, BSC_NONE);
  work->fitted = bsc_starting_values(work->arena, task->scenario, BSC_NONE);
  work->spreads = BSC_NEW(work->arena, double, work->model->n_signals);
  tell_modes(work);
  fit_parameters(work);
  g_autoptr(BscBench) bench =
      bsc_bench_new(task, bsc_proposal_substeps(task, work->fitted, NULL), error);
  if (!bench)
    return FALSE;
  BscNoiseDraft draft = choose_start(work, bench);
  if (isfinite(draft.log_likelihood))
    refine(work, &draft);
  if (g_cancellable_set_error_if_cancelled(task->cancellable, error))
    return FALSE;
  if (!isfinite(draft.log_likelihood))
    return bsc_fail(error, _("a filter diverges on this record whatever its noise; check the "
                             "model’s known values, and the units of the signals"));
  judge_modes(work, &draft);
  return bsc_proposal_write(work->proposal, &draft, error);
}

BscProposed *bsc_propose(const BscTuningTask *task, GError **error) {
  g_autoptr(BscIdentification) record =
      bsc_identify(task->scenario, task->dataset, task->cancellable, error);
  if (!record)
    return NULL;
  g_autoptr(BscProposed) proposal = proposal_new();
  g_autoptr(BscArena) arena = bsc_arena_new();
  Work work = {task, bsc_scenario_model(task->scenario), record, proposal, .arena = arena};
  return carry_out(&work, error) ? g_steal_pointer(&proposal) : NULL;
}
