#include "homework/start.h"

#include "base/error.h"
#include "base/number.h"
#include "homework/documents.h"
#include "scenario/parameter-place.h"
#include "settings/json.h"

#include <math.h>

/* As shares of the true value. A guess nearer than the first gives it away. */
static const double telling = .05, least_move = .15, most_move = .35;

double bsc_homework_true_value(const BscScenario *scenario, const BscSignal *signal) {
  const BscSimulationOptions *options = &bsc_scenario_options(scenario)->data.simulate;
  return signal->role == BSC_ROLE_PARAMETER
             ? bsc_signal_value(&options->parameters, signal, signal->value)
             : bsc_signal_value(&options->noise.x0, signal, 0);
}

static gboolean tells(double guess, double truth) {
  return fabs(guess - truth) < telling * fabs(truth);
}

/* To two digits, so that the factor cannot be worked out from it. */
static double move_away(const BscDisguise *self, size_t signal, double value) {
  const BscStream stream =
      bsc_stream_named(bsc_stream_named(self->secret, "guess"),
                       bsc_scenario_model(self->scenario)->signals[signal].name);
  const BscEstimateOptions bounds = bsc_scenario_estimate(self->scenario, signal);
  const double low = bounds.has_min ? bounds.min : -INFINITY,
               high = bounds.has_max ? bounds.max : INFINITY;
  const double move = value *
                      (least_move + (most_move - least_move) * bsc_random_uniform(stream, 0)) *
                      (bsc_random_uniform(stream, 1) < .5 ? -1 : 1);
  const double moved = bsc_round_to_digits(
      value + move > low && value + move < high ? value + move : value - move, 2);
  return CLAMP(moved, low, high);
}

/* Returns whether it changed any. A signal's own entry outranks its family's, which must go too. */
static gboolean disguise_means(const BscDisguise *self, JsonNode *start, size_t signal,
                               double truth) {
  const BscSignal *described = &bsc_scenario_model(self->scenario)->signals[signal];
  const BscValue root = {&bsc_scenario_setting, start};
  gboolean changed = FALSE;
  for (size_t i = 0; i <= bsc_scenario_n_filters(self->scenario); i++) {
    const BscValue means = bsc_value_at(root, i == 0 ? "x0" : BSC_KEY("filters.%zu.x0", i - 1));
    const char *const keys[] = {described->name, described->family};
    for (size_t k = 0; k < G_N_ELEMENTS(keys); k++) {
      JsonNode *mean = bsc_value_member(means, keys[k]).node;
      if (!mean || !tells(json_node_get_double(mean), truth))
        continue;
      json_node_set_double(mean, move_away(self, signal, truth));
      changed = TRUE;
    }
  }
  return changed;
}

/* A prior that was sure of the true value must not be as sure of the wrong one. */
static void widen_prior(const BscDisguise *self, JsonNode *start, size_t signal, double guess) {
  const char *name = bsc_scenario_model(self->scenario)->signals[signal].name;
  const double variance = bsc_round_to_digits(pow(most_move * guess, 2), 1);
  if (bsc_scenario_variance(self->scenario, bsc_homework_marked_filter(self->scenario),
                            BSC_NOISE_P0, signal) >= variance ||
      bsc_scenario_estimate(self->scenario, signal).prior == BSC_PRIOR_UNIFORM)
    return;
  bsc_json_set(start, BSC_KEY("P0.%s", name), bsc_json_number(variance), NULL);
  for (size_t i = 0; i < bsc_scenario_n_filters(self->scenario); i++)
    bsc_json_set(start, BSC_KEY("filters.%zu.P0.%s", i, name), NULL, NULL);
}

static void disguise_guess(const BscDisguise *self, JsonNode *start, size_t signal) {
  const BscSignal *described = &bsc_scenario_model(self->scenario)->signals[signal];
  const double truth = bsc_homework_true_value(self->scenario, described);
  const gboolean in_model = described->role == BSC_ROLE_PARAMETER && tells(described->value, truth);
  g_autofree char *place = in_model ? bsc_parameter_place(self->scenario, described) : NULL;
  const double moved = move_away(self, signal, truth);
  if (in_model && !place) {
    widen_prior(self, start, signal, described->value);
    bsc_json_set(self->simulation, BSC_KEY("data.simulate.parameters.%s", described->name),
                 bsc_json_number(moved), NULL);
    g_ptr_array_add(self->notes,
                    g_strdup_printf(_("The model holds the true %s, so the truth was moved to %g."),
                                    described->name, moved));
    return;
  }
  if (place)
    bsc_json_set(start, place, bsc_json_number(moved), NULL);
  if (!disguise_means(self, start, signal, truth) && !place)
    return;
  widen_prior(self, start, signal, moved);
  g_ptr_array_add(
      self->notes,
      g_strdup_printf(_("%s started at its true value, so the students start it at %g."),
                      described->name, moved));
}

/* Upwards, since a filter that doubts too much still runs. */
static void coarsen(const BscDisguise *self, BscValue variances, const char *noise) {
  g_autoptr(GList) keys = bsc_value_keys(variances, "");
  for (const GList *key = keys; key; key = key->next) {
    JsonNode *node = bsc_value_member(variances, key->data).node;
    const double variance = json_node_get_double(node);
    const BscStream stream = bsc_stream_named(bsc_stream_named(self->secret, noise), key->data);
    if (variance > 0 && variance < 1e300)
      json_node_set_double(
          node, bsc_round_to_digits(
                    pow(10, ceil(log10(3 * variance) + bsc_random_uniform(stream, 0))), 1));
  }
}

static void disguise_noise(const BscDisguise *self, JsonNode *start) {
  static const char *const dropped[] = {"correlation", "process_mixture", "measurement_mixture"};
  const BscValue root = {&bsc_scenario_setting, start};
  for (size_t i = 0; i <= bsc_scenario_n_filters(self->scenario); i++) {
    const BscValue holder = i == 0 ? root : bsc_value_at(root, BSC_KEY("filters.%zu", i - 1));
    coarsen(self, bsc_value_member(holder, "Q"), "Q");
    coarsen(self, bsc_value_member(holder, "R"), "R");
    for (size_t k = 0; k < G_N_ELEMENTS(dropped); k++)
      bsc_json_set(holder.node, dropped[k], NULL, NULL);
  }
}

JsonNode *bsc_homework_start(const BscDisguise *self) {
  JsonNode *document = bsc_scenario_root(self->scenario).node;
  JsonNode *start = bsc_homework_filtering_part(document);
  const BscModel *model = bsc_scenario_model(self->scenario);
  bsc_homework_copy_keys(start, document, bsc_homework_row_keys);
  bsc_homework_copy_keys(start, document, bsc_homework_preparing_keys);
  bsc_homework_drop_true_columns(self->scenario, start);
  for (size_t i = 0; i < model->n_signals; i++)
    if (model->signals[i].role == BSC_ROLE_STATE ||
        (model->signals[i].role == BSC_ROLE_PARAMETER &&
         bsc_scenario_lists(self->scenario, BSC_LIST_UNKNOWN, i)))
      disguise_guess(self, start, i);
  if (!self->keeps_noise)
    disguise_noise(self, start);
  return start;
}
