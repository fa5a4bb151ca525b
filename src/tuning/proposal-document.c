#include "tuning/proposal-document.h"

#include "analysis/adoption.h"
#include "base/error.h"
#include "base/number.h"
#include "models/substeps.h"
#include "settings/json.h"

#include <math.h>

typedef struct {
  BscProposed *proposal;
  const BscNoiseDraft *draft;
  const BscScenario *scenario;
  const BscModel *model;
  JsonNode *document;
} Writer;

/* Takes the value and the reason. */
static void tell(const Writer *self, const char *key, char *value, char *reason) {
  const BscProposedValue entry = {g_strdup(key), value, reason};
  g_array_append_val(self->proposal->values, entry);
}

static char *quantity(double value, int digits, const char *unit) {
  return g_strdup_printf("%.*g%s%s", digits, value, *unit ? " " : "", unit);
}

static void write_start(const Writer *self, size_t index) {
  const BscSignal *signal = &self->model->signals[index];
  const double value = self->draft->settings.values[index];
  if (signal->role != BSC_ROLE_PARAMETER || signal->bias_of)
    return;
  const gboolean fitted = self->draft->spreads[index] > 0;
  /* A simulation's truth follows the model, and a structure's basis and damping follow its own
   * values. There, only the filters' start is set. */
  if (fitted &&
      (bsc_scenario_options(self->scenario)->data.simulated || self->model->kernels->leap ||
       !bsc_parameter_write(self->scenario, self->document, signal, value, NULL)))
    bsc_json_set(self->document, BSC_KEY("x0.%s", signal->name), bsc_json_number(value), NULL);
  tell(self, signal->name, quantity(value, 5, signal->unit),
       g_strdup(!fitted ? _("kept: the record’s modes did not set it")
                : self->draft->spreads[index] < .3
                    ? _("fitted to the record’s modes")
                    : _("fitted to the record’s modes, which tell it only roughly")));
}

static char *word_reason(const Writer *self, BscNoise noise, size_t index) {
  const BscNoiseDraft *draft = self->draft;
  const BscSignal *signal = &self->model->signals[index];
  const double variance = draft->settings.variances[noise][index];
  const double percent = 100 * sqrt(variance) / fabs(draft->settings.values[index]);
  g_autofree char *sd = quantity(sqrt(variance), 2, signal->unit);
  switch (draft->why[noise][index]) {
  case BSC_WHY_LOCKED:
    return g_strdup(_("locked"));
  case BSC_WHY_KEPT:
    return g_strdup(_("kept, so that the parameter may still vary"));
  case BSC_WHY_OPENING:
    return g_strdup_printf(_("± %s, the size of the motion as the record opens"), sd);
  case BSC_WHY_MODAL_FIT:
    return g_strdup_printf(_("± %.2g %%, room for the filter to refine the fit"), percent);
  case BSC_WHY_ANCHORED:
    return g_strdup_printf(_("± %.2g %%, narrow enough to hold the record’s frequencies"), percent);
  case BSC_WHY_SIGN:
    return g_strdup_printf(_("± %.2g %%, since with more room the model’s misfit turns its sign"),
                           percent);
  case BSC_WHY_TELLING:
    return g_strdup_printf(_("± %s, enough to change the motion markedly"), sd);
  case BSC_WHY_BIAS:
    return g_strdup_printf(_("± %s, from the sensor’s mean and spread"), sd);
  case BSC_WHY_INPUT_SIZE:
    return g_strdup_printf(_("± %s, a load that could cause the opening motion"), sd);
  case BSC_WHY_KINEMATIC:
    return g_strdup(_("what the noise on its rate adds within one step"));
  case BSC_WHY_SENSOR_NOISE:
    return g_strdup_printf(_("the sensor’s noise of %s, %s"), sd,
                           bsc_noise_source_text(draft->sensor_noise[index].source));
  case BSC_WHY_ABOVE_NOISE:
    return g_strdup_printf(_("makes the record likeliest; %.3g times the sensor’s noise, since it "
                             "takes in what the model lacks"),
                           bsc_round_to_digits(variance / draft->sensor_noise[index].variance, 2));
  default:
    return g_strdup(_("makes the record likeliest"));
  }
}

/* States go by family, unless a lock has set one apart. */
static gboolean goes_by_family(const Writer *self, BscNoise noise, size_t index) {
  const BscSignal *signals = self->model->signals;
  const double *variances = self->draft->settings.variances[noise];
  gboolean alike = noise != BSC_NOISE_R && index < self->model->n_states;
  for (size_t i = 0; alike && i < self->model->n_states; i++)
    alike =
        !g_str_equal(signals[i].family, signals[index].family) || variances[i] == variances[index];
  return alike;
}

static void write_variance(const Writer *self, JsonObject *map, BscNoise noise, size_t index) {
  const BscSignal *signal = &self->model->signals[index];
  const BscWhy why = self->draft->why[noise][index];
  const double variance = self->draft->settings.variances[noise][index];
  const char *key = goes_by_family(self, noise, index) ? signal->family : signal->name;
  BscKnob lock;
  if (why == BSC_WHY_LOCKED && bsc_knob_in_force(self->scenario, BSC_NONE, noise, index, &lock))
    key = bsc_knob_key(self->scenario, &lock);
  if (why == BSC_WHY_NONE || json_object_has_member(map, key))
    return;
  json_object_set_member(map, key, bsc_json_number(variance));
  tell(self, BSC_KEY("%s.%s", bsc_noise_keys[noise], key), quantity(variance, 3, ""),
       word_reason(self, noise, index));
}

/* The states, the unknowns as they are listed, and then any others. */
static void write_variances(const Writer *self, BscNoise noise) {
  JsonNode *map = bsc_json_object();
  JsonObject *entries = json_node_get_object(map);
  for (size_t i = 0; i < self->model->n_states; i++)
    write_variance(self, entries, noise, i);
  for (size_t i = 0; i < bsc_scenario_n_listed(self->scenario, BSC_LIST_UNKNOWN); i++)
    write_variance(self, entries, noise, bsc_scenario_listed(self->scenario, BSC_LIST_UNKNOWN, i));
  for (size_t i = self->model->n_states; i < self->model->n_signals; i++)
    write_variance(self, entries, noise, i);
  bsc_json_set(self->document, bsc_noise_keys[noise], map, NULL);
}

static gboolean takes(const Writer *self, const char *path) {
  return bsc_value_at(bsc_scenario_root(self->scenario), path).setting != NULL;
}

static void write_hold(const Writer *self) {
  const BscNoiseDraft *draft = self->draft;
  if (isnan(draft->hold_gain) || !takes(self, "model.hold"))
    return;
  const char *hold = bsc_value_at(bsc_scenario_root(self->scenario), "model.hold")
                         .setting->choices[draft->settings.hold]
                         .id;
  bsc_json_set(self->document, "model.hold", bsc_json_text(hold), NULL);
  tell(self, "model.hold", g_strdup(hold),
       draft->hold_gain >= 1 && isfinite(draft->hold_gain)
           ? g_strdup_printf(
                 _("the likeliest shape of the inputs between rows, by %.0f in log-likelihood"),
                 draft->hold_gain)
           : g_strdup(_("the record hardly tells the shapes apart; this one suits a smooth load")));
}

static void write_substeps(const Writer *self) {
  if (!bsc_proposal_sets_substeps(self->scenario))
    return;
  const double dt = self->draft->record->dt;
  g_autoptr(GArray) modes = bsc_model_modes_at(self->model, self->draft->settings.values);
  const size_t substeps = self->draft->settings.substeps;
  const BscStepError error = bsc_step_error(modes, dt, substeps);
  bsc_json_set(self->document, "model.substeps", bsc_json_number((double)substeps), NULL);
  tell(self, "model.substeps", g_strdup_printf("%zu", substeps),
       g_strdup_printf(
           _("keeps the integrator’s own error within %.1g %% of a resonance’s response"),
           fmax(100 * error.response, .001)));
}

static gboolean has_own_noise(const BscFilterOptions *filter) {
  gboolean found = FALSE;
  for (BscNoise noise = 0; noise < BSC_N_NOISES; noise++)
    found |= filter->noise.variances[noise].keys.count > 0;
  return found;
}

static void write_filters(const Writer *self) {
  GPtrArray *doubts = self->proposal->doubts;
  gboolean particles = FALSE;
  for (size_t i = 0; i < bsc_scenario_n_filters(self->scenario); i++) {
    const BscFilterOptions *filter = bsc_scenario_filter(self->scenario, i);
    particles |= bsc_filter_class_has(filter->class, BSC_FILTER_PARTICLES);
    if (has_own_noise(filter))
      g_ptr_array_add(
          doubts,
          g_strdup_printf(_("The filter “%s” has entries of its own, which still outrank these"),
                          bsc_scenario_filter_name(self->scenario, i)));
  }
  if (particles)
    g_ptr_array_add(doubts,
                    g_strdup(_("The noise was chosen with a UKF; a particle filter may need a "
                               "larger R, and some Q for a parameter")));
  if (bsc_scenario_n_filters(self->scenario) > 0)
    return;
  bsc_json_set(self->document, "filters", bsc_json_parse("[{\"type\": \"ukf\"}]", NULL), NULL);
  tell(self, "filters", g_strdup("ukf"), g_strdup(_("the scenario had none")));
}

gboolean bsc_proposal_write(BscProposed *proposal, const BscNoiseDraft *draft, GError **error) {
  const BscScenario *scenario = draft->bench->task->scenario;
  const Writer self = {proposal, draft, scenario, bsc_scenario_model(scenario),
                       bsc_scenario_copy_document(scenario)};
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++)
    write_start(&self, bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i));
  write_variances(&self, BSC_NOISE_P0);
  write_variances(&self, BSC_NOISE_Q);
  write_variances(&self, BSC_NOISE_R);
  write_hold(&self);
  write_substeps(&self);
  write_filters(&self);
  proposal->scenario = bsc_scenario_new(self.document, bsc_scenario_folder(scenario), error);
  return proposal->scenario != NULL;
}
