#include "analysis/modal-survey.h"

#include "base/error.h"
#include "modal/along-run.h"

#include <math.h>

double *bsc_starting_values(BscArena *arena, const BscScenario *scenario, size_t filter) {
  const BscModel *model = bsc_scenario_model(scenario);
  double *values = bsc_model_at_rest(arena, model);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++) {
    const size_t signal = bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i);
    const BscEstimateOptions options = bsc_scenario_estimate(scenario, signal);
    if (model->signals[signal].role == BSC_ROLE_PARAMETER)
      values[signal] = options.prior == BSC_PRIOR_UNIFORM
                           ? (options.low + options.high) / 2
                           : bsc_scenario_mean(scenario, filter, signal);
  }
  return values;
}

/* Puts a row's estimates of the signals of one role among the values. Returns how many. */
static size_t take_row(const BscResult *result, size_t row, BscRole role, double *values) {
  const BscSignal *signals = bsc_scenario_model(result->scenario)->signals;
  size_t count = 0;
  for (const BscEstimate *estimate = result->estimates;
       estimate < result->estimates + result->n_estimates; estimate++)
    if (signals[estimate->signal].role == role && !signals[estimate->signal].bias_of) {
      values[estimate->signal] = estimate->mean[row];
      count++;
    }
  return count;
}

static BscVisits visit_run(const BscModalSurvey *self, BscArena *arena) {
  const BscModel *model = bsc_scenario_model(self->scenario);
  const BscVisits visits = bsc_visits_new(arena, model, self->result->rows);
  for (size_t k = 0; k < visits.count; k++)
    take_row(self->result, visits.rows[k], BSC_ROLE_STATE, visits.states + k * model->n_states);
  return visits;
}

static gboolean drifts(const BscModalSurvey *self, double dt) {
  const BscModel *model = bsc_scenario_model(self->scenario);
  gboolean may_vary = FALSE;
  for (size_t i = 0; i < model->n_signals; i++)
    may_vary |= model->signals[i].role == BSC_ROLE_PARAMETER &&
                bsc_scenario_variance(self->scenario, self->result->index, BSC_NOISE_Q, i) > 0;
  if (!may_vary)
    return FALSE;
  g_autoptr(BscArena) arena = bsc_arena_new();
  double *values = bsc_model_at_rest(arena, model);
  take_row(self->result, self->result->rows / 4, BSC_ROLE_PARAMETER, values);
  const BscModeMatch early = bsc_match_model(arena, NULL, model, values, dt);
  return bsc_match_frequencies_differ(&early, &self->estimated, BSC_FREQUENCY_TOLERANCE);
}

static void add_estimate(BscModalSurvey *self, BscResult *result, double dt) {
  self->result = bsc_result_ref(result);
  const size_t unknowns = take_row(result, result->rows - 1, BSC_ROLE_PARAMETER, self->values);
  self->estimated = unknowns > 0
                        ? bsc_match_model(self->arena, self->record,
                                          bsc_scenario_model(self->scenario), self->values, dt)
                        : self->start;
  self->drifting = unknowns > 0 && drifts(self, dt);
  g_autoptr(BscArena) scratch = bsc_arena_new();
  const BscVisits visits = visit_run(self, scratch);
  self->nonlinear = bsc_match_along(self->arena, self->record, bsc_scenario_model(self->scenario),
                                    self->values, &visits, dt, &self->estimated);
  if (unknowns == 0 && !self->nonlinear)
    g_clear_pointer(&self->result, bsc_result_unref);
}

BscModalSurvey *bsc_modal_survey_new(BscScenario *scenario, const BscDataset *dataset,
                                     BscResult *result, BscIdentification *known,
                                     GCancellable *cancellable) {
  g_autoptr(BscModalSurvey) self = g_atomic_rc_box_new0(BscModalSurvey);
  g_autoptr(GError) refusal = NULL;
  const BscModel *model = bsc_scenario_model(scenario);
  const double dt = dataset->timeline->sampling.dt;
  self->scenario = bsc_scenario_ref(scenario);
  self->arena = bsc_arena_new();
  self->record = known ? bsc_identification_ref(known)
                       : bsc_identify(scenario, dataset, cancellable, &refusal);
  self->refusal = refusal ? g_strdup(bsc_error_reason(refusal)) : NULL;
  self->dt = model->discrete ? dt : 0;
  self->too_large = model->n_states > BSC_MOST_STATES_TO_MATCH;
  self->values = bsc_starting_values(self->arena, scenario, result ? result->index : BSC_NONE);
  if (!self->too_large && !g_cancellable_is_cancelled(cancellable)) {
    self->start = bsc_match_model(self->arena, self->record, model, self->values, dt);
    if (result && result->status == BSC_RESULT_OK && result->rows > 0)
      add_estimate(self, result, dt);
  }
  return g_cancellable_is_cancelled(cancellable) ? NULL : g_steal_pointer(&self);
}

BscMatchVerdict bsc_modal_survey_judge(const BscModalSurvey *survey) {
  const char *reason = survey->too_large              ? _("the model is too large")
                       : !survey->record              ? survey->refusal
                       : survey->record->n_modes == 0 ? bsc_identification_no_modes_text()
                       : survey->nonlinear
                           ? _("the model is nonlinear at this record’s amplitudes, so its modes "
                               "are only an average over the run")
                       : survey->drifting ? _("the estimates change in the course of the record")
                                          : NULL;
  return reason
             ? (BscMatchVerdict){TRUE, NAN,
                                 g_strdup_printf(_("The frequencies were not checked: %s"), reason)}
             : bsc_match_judge(bsc_modal_survey_best(survey), survey->record,
                               survey->result != NULL);
}

static void clear(gpointer data) {
  BscModalSurvey *self = data;
  bsc_scenario_unref(self->scenario);
  g_clear_pointer(&self->record, bsc_identification_unref);
  g_clear_pointer(&self->result, bsc_result_unref);
  g_free(self->refusal);
  bsc_arena_free(self->arena);
}

void bsc_modal_survey_unref(BscModalSurvey *survey) {
  g_atomic_rc_box_release_full(survey, clear);
}
