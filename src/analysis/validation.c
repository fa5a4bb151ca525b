#include "analysis/validation.h"

#include "analysis/modal-survey.h"
#include "analysis/summary.h"
#include "analysis/validation-record.h"
#include "base/error.h"
#include "numerics/trace.h"
#include "run/scores.h"

/* An error of 0.2 leaves 4 % of the variance unexplained, and one of 0.4 leaves 16 %. */
static const double good_below = .2, fair_below = .4;
/* Below this share of the filters' motion, a record is likely to be mostly noise. */
static const double faint_below = .1;

enum { FEWEST_ROWS = 10 };

static gboolean check_replayable(const BscScenario *scenario, GError **error) {
  const BscModel *model = bsc_scenario_model(scenario);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++) {
    const BscSignal *signal = &model->signals[bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i)];
    if (signal->role == BSC_ROLE_INPUT)
      return bsc_fail(error,
                      _("The input %s is unknown, so the model cannot be replayed. Hold a sensor "
                        "out to test the estimates instead."),
                      signal->name);
  }
  return bsc_scenario_n_listed(scenario, BSC_LIST_MEASURED) > 0 ||
         bsc_scenario_n_listed(scenario, BSC_LIST_HELD_OUT) > 0 ||
         bsc_fail(error, _("There is no sensor to hold the model against."));
}

static gboolean load(BscValidation *self, const BscScenario *scenario, BscDataset *fitted,
                     GCancellable *cancellable, GError **error) {
  self->scenario = bsc_validation_scenario(scenario, fitted, error);
  if (!self->scenario)
    return FALSE;
  g_autoptr(GError) failure = NULL;
  self->dataset = bsc_dataset_new(self->scenario, &(BscLoadOptions){fitted, cancellable}, &failure);
  if (self->dataset)
    return self->dataset->rows >= FEWEST_ROWS ||
           bsc_fail_at(error, "validation.rows", _("there must be at least %d"), FEWEST_ROWS);
  if (g_strcmp0(bsc_error_key(failure), "data.rows") == 0)
    return bsc_fail_at(error, "validation.rows", "%s", bsc_error_reason(failure));
  g_propagate_error(error, g_steal_pointer(&failure));
  return FALSE;
}

static gboolean predict(BscValidation *self, GCancellable *cancellable, GError **error) {
  const size_t n_signals = bsc_scenario_model(self->scenario)->n_signals;
  size_t *signals = BSC_NEW(self->arena, size_t, n_signals);
  double **values = BSC_NEW(self->arena, double *, n_signals);
  self->signals = BSC_NEW(self->arena, BscValidatedSignal, n_signals);
  for (size_t i = 0; i < n_signals; i++) {
    if (!bsc_scenario_lists(self->scenario, BSC_LIST_MEASURED, i) &&
        !bsc_scenario_lists(self->scenario, BSC_LIST_HELD_OUT, i))
      continue;
    const size_t place = self->n_signals++;
    signals[place] = i;
    values[place] = BSC_NEW(self->arena, double, self->dataset->rows);
    self->signals[place] = (BscValidatedSignal){i, values[place]};
  }
  return bsc_open_loop_run(self->scenario, self->dataset, signals, values, self->n_signals,
                           &self->run, cancellable, error);
}

static gboolean score(BscValidation *self, GError **error) {
  const BscDataset *dataset = self->dataset;
  const size_t first = self->run.lead_in, rows = dataset->rows - first;
  const double dt = dataset->timeline->sampling.dt;
  const gboolean ran_away = self->run.rows < dataset->rows;
  BscErrorMean mean = {0};
  for (size_t i = 0; i < self->n_signals; i++) {
    BscValidatedSignal *signal = &self->signals[i];
    const double *recorded = dataset->recorded[signal->signal];
    BscFitSums sums = {0};
    for (size_t row = first; row < dataset->rows; row++)
      bsc_fit_add(&sums, signal->predicted[row], recorded[row]);
    signal->error = ran_away ? INFINITY : bsc_fit_nrmse(&sums);
    bsc_error_mean_add(&mean, signal->error);
    signal->recorded_spectrum = bsc_spectrum_new(self->arena, recorded + first, rows, dt);
    if (!ran_away)
      signal->predicted_spectrum =
          bsc_spectrum_new(self->arena, signal->predicted + first, rows, dt);
  }
  self->error = bsc_error_mean_value(mean);
  self->grade = self->error < good_below   ? BSC_GRADE_GOOD
                : self->error < fair_below ? BSC_GRADE_FAIR
                                           : BSC_GRADE_POOR;
  return !isnan(self->error) ||
         bsc_fail(error, _("No sensor varies in these rows, so there is nothing to score."));
}

static char *word_verdict(const BscValidation *self) {
  const double percent = 100 * self->error;
  if (self->run.rows < self->dataset->rows)
    return g_strdup_printf(_("Poor: in open loop the response grows without bound by %.4g s."),
                           self->dataset->time[self->run.rows]);
  if (self->error >= 10)
    return g_strdup(_("Poor: the open-loop error is over ten times the signals’ size."));
  if (self->error >= 1)
    return g_strdup_printf(
        _("Poor: the open-loop error is %.0f %%, no better than predicting no motion."), percent);
  if (self->grade == BSC_GRADE_POOR)
    return g_strdup_printf(
        _("Poor: the open-loop error is %.0f %%. Do not rely on this model without a filter."),
        percent);
  if (self->grade == BSC_GRADE_FAIR)
    return g_strdup_printf(
        _("Fair: the open-loop error is %.0f %%. The model misses part of the motion."), percent);
  return g_strdup_printf(_("Good: the open-loop error is %.1f %%."), percent);
}

static char *word_method(const BscValidation *self) {
  const BscDataOptions *data = &bsc_scenario_options(self->scenario)->data;
  const BscDataset *dataset = self->dataset;
  g_autofree char *record =
      data->simulated ? g_strdup_printf(_("a simulation with seed %zu"), data->simulate.seed)
                      : g_filename_display_basename(data->record.file);
  GString *text = g_string_new(NULL);
  g_string_printf(text, _("Replayed from the inputs alone on rows %zu to %zu of %s."),
                  bsc_dataset_record_row(dataset, 0),
                  bsc_dataset_record_row(dataset, dataset->rows - 1), record);
  g_string_append_c(text, ' ');
  if (self->run.lead_in > 0)
    g_string_append_printf(text, _("The first %.3g s set the starting state, and are not scored."),
                           dataset->time[self->run.lead_in] - dataset->time[0]);
  else
    g_string_append(text, _("It starts from the initial mean."));
  return g_string_free(text, FALSE);
}

static double spread(const BscDataset *dataset, size_t signal) {
  return sqrt(bsc_trace_moments((BscTrace){dataset->rows, dataset->time, dataset->recorded[signal]})
                  .variance);
}

static gboolean has_unknown_parameters(const BscScenario *scenario) {
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++)
    if (!bsc_scenario_model(scenario)
             ->signals[bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i)]
             .bias_of)
      return TRUE;
  return FALSE;
}

static void list_cautions(BscValidation *self, const BscScenario *scenario,
                          const BscDataset *fitted) {
  const BscScenarioOptions *options = bsc_scenario_options(scenario);
  const size_t scored = self->dataset->rows - self->run.lead_in;
  GPtrArray *cautions = self->cautions;
  if (self->seen > 0 && options->data.simulated)
    g_ptr_array_add(cautions,
                    g_strdup(_("The simulation repeats the motion that the filters saw, "
                               "so this is no test. Use a random load, or another record.")));
  else if (self->seen == scored)
    g_ptr_array_add(cautions,
                    g_strdup(_("The filters have seen all of these rows, so the score flatters the "
                               "model. Keep rows back from them, or use another record.")));
  else if (self->seen > 0)
    g_ptr_array_add(cautions, g_strdup_printf(_("The filters have seen %zu of these %zu rows, so "
                                                "the score flatters the model."),
                                              self->seen, scored));
  if (!options->validation.adopted && has_unknown_parameters(scenario))
    g_ptr_array_add(cautions, g_strdup(_("These are the model’s starting values. Adopt the "
                                         "estimates to test those.")));
  if (bsc_scenario_n_listed(scenario, BSC_LIST_INPUTS) == 0 && self->grade != BSC_GRADE_GOOD)
    g_ptr_array_add(cautions, g_strdup(_("No input is recorded, so only a free vibration can be "
                                         "predicted.")));
  double motion = 0;
  for (size_t i = 0; i < self->n_signals; i++)
    motion = fmax(motion, spread(self->dataset, self->signals[i].signal) /
                              spread(fitted, self->signals[i].signal));
  if (motion < faint_below)
    g_ptr_array_add(cautions,
                    g_strdup_printf(_("These rows have only %.1f %% of the motion that the filters "
                                      "saw, so the score may be mostly noise."),
                                    100 * motion));
}

/* The largest mode decides the score, which may therefore hide a miss of the others. */
static void check_frequencies(BscValidation *self, const BscScenario *scenario,
                              const BscDataset *fitted, GCancellable *cancellable) {
  g_autoptr(BscScenario) own_values = bsc_scenario_with(scenario, "x0", NULL, NULL);
  g_autoptr(BscModalSurvey) survey =
      self->run.is_linear && own_values
          ? bsc_modal_survey_new(own_values, fitted, NULL, NULL, cancellable)
          : NULL;
  if (!survey)
    return;
  const BscMatchVerdict verdict = bsc_modal_survey_judge(survey);
  g_autofree char *message = verdict.message;
  if (!verdict.ok)
    g_ptr_array_add(self->cautions, g_strconcat(message, ".", NULL));
  else if (!isnan(verdict.worst))
    self->agreement = g_strconcat(message, ".", NULL);
}

BscValidation *bsc_validation_new(const BscScenario *scenario, BscDataset *fitted,
                                  GCancellable *cancellable, GError **error) {
  g_autoptr(BscValidation) self = g_atomic_rc_box_new0(BscValidation);
  self->arena = bsc_arena_new();
  self->cautions = g_ptr_array_new_with_free_func(g_free);
  if (!check_replayable(scenario, error) || !load(self, scenario, fitted, cancellable, error) ||
      !predict(self, cancellable, error) || !score(self, error))
    return NULL;
  self->seen = bsc_validation_count_seen(scenario, fitted, self->dataset, self->run.lead_in);
  self->verdict = word_verdict(self);
  self->method = word_method(self);
  list_cautions(self, scenario, fitted);
  check_frequencies(self, scenario, fitted, cancellable);
  return g_cancellable_set_error_if_cancelled(cancellable, error) ? NULL : g_steal_pointer(&self);
}

BscValidation *bsc_validation_ref(BscValidation *validation) {
  return g_atomic_rc_box_acquire(validation);
}

static void clear(gpointer data) {
  BscValidation *self = data;
  g_clear_pointer(&self->scenario, bsc_scenario_unref);
  g_clear_pointer(&self->dataset, bsc_dataset_unref);
  g_free(self->verdict);
  g_free(self->method);
  g_free(self->agreement);
  g_ptr_array_unref(self->cautions);
  bsc_arena_free(self->arena);
}

void bsc_validation_unref(BscValidation *validation) {
  g_atomic_rc_box_release_full(validation, clear);
}

gboolean bsc_validation_is_sound(const BscValidation *validation) {
  return validation->grade != BSC_GRADE_POOR && validation->cautions->len == 0;
}

gboolean bsc_scenario_wants_validation(const BscScenario *scenario) {
  return bsc_value_length(bsc_scenario_root(scenario), "validation") > 0;
}

char *bsc_validation_format_error(double error) {
  return error >= 10 ? g_strdup("> 999 %") : bsc_measure_format(BSC_MEASURE_HELD_OUT_ERROR, error);
}

JsonNode *bsc_validation_to_json(const BscValidation *validation) {
  static const char *const grades[] = {"good", "fair", "poor"};
  const BscSignal *signals = bsc_scenario_model(validation->scenario)->signals;
  JsonNode *node = bsc_json_object();
  JsonObject *object = json_node_get_object(node), *errors = json_object_new();
  JsonArray *cautions = json_array_new();
  bsc_summary_set_number(object, "error", validation->error);
  json_object_set_string_member(object, "grade", grades[validation->grade]);
  json_object_set_string_member(object, "verdict", validation->verdict);
  json_object_set_string_member(object, "method", validation->method);
  bsc_summary_set_number(object, "rows_scored",
                         (double)(validation->dataset->rows - validation->run.lead_in));
  bsc_summary_set_number(object, "rows_seen", (double)validation->seen);
  for (size_t i = 0; i < validation->n_signals; i++)
    bsc_summary_set_number(errors, signals[validation->signals[i].signal].name,
                           validation->signals[i].error);
  json_object_set_object_member(object, "signals", errors);
  for (guint i = 0; i < validation->cautions->len; i++)
    json_array_add_string_element(cautions, validation->cautions->pdata[i]);
  json_object_set_array_member(object, "cautions", cautions);
  return node;
}
