#include "analysis/adoption.h"

#include "analysis/adoption-damping.h"
#include "analysis/diagnostics.h"
#include "analysis/estimates.h"
#include "analysis/modes-verdict.h"
#include "base/error.h"
#include "base/number.h"
#include "scenario/parameter-place.h"
#include "settings/json.h"

#include <math.h>

enum { DIGITS = 7, TAIL_PARTS = 4 };

/* A sound filter's estimate is a martingale: what it has still to move has the variance that it
 * will lose. So this many of the earlier deviations are beyond chance. */
static const double unsettled_from = 5;
static const double least_drift = .02;

static const BscSignal *unknown_at(const BscScenario *scenario, size_t index) {
  return &bsc_scenario_model(scenario)
              ->signals[bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, index)];
}

gboolean bsc_adoption_applies(const BscScenario *scenario) {
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++)
    if (unknown_at(scenario, i)->role == BSC_ROLE_PARAMETER)
      return TRUE;
  return FALSE;
}

size_t bsc_adoption_choose(const GPtrArray *results) {
  size_t best = BSC_NONE;
  for (guint i = 0; i < results->len; i++) {
    const BscResult *result = results->pdata[i];
    if (result->status == BSC_RESULT_OK &&
        (best == BSC_NONE ||
         bsc_result_log_likelihood(result) > bsc_result_log_likelihood(results->pdata[best])))
      best = i;
  }
  return best;
}

/* An initial mean would outrank the model's value. */
static void drop_means(const BscScenario *scenario, JsonNode *document, const BscSignal *signal) {
  const char *const keys[] = {signal->name, signal->family};
  for (size_t k = 0; k < G_N_ELEMENTS(keys); k++) {
    bsc_json_set(document, BSC_KEY("x0.%s", keys[k]), NULL, NULL);
    for (size_t f = 0; f < bsc_scenario_n_filters(scenario); f++)
      bsc_json_set(document, BSC_KEY("filters.%zu.x0.%s", f, keys[k]), NULL, NULL);
  }
}

gboolean bsc_parameter_write(const BscScenario *scenario, JsonNode *document,
                             const BscSignal *signal, double value, GError **error) {
  g_autofree char *place = signal->bias_of ? g_strconcat("x0.", signal->name, NULL)
                                           : bsc_parameter_place(scenario, signal);
  if (!place)
    return bsc_fail(error, _("The model has no value of %s to replace."), signal->name);
  drop_means(scenario, document, signal);
  bsc_json_set(document, place, bsc_json_number(bsc_round_to_digits(value, DIGITS)), NULL);
  const BscValue truths = bsc_value_at(bsc_scenario_root(scenario), "data.simulate.parameters");
  if (bsc_scenario_options(scenario)->data.simulated && !signal->bias_of &&
      !bsc_signal_entry(truths, signal).node)
    bsc_json_set(document, BSC_KEY("data.simulate.parameters.%s", signal->name),
                 bsc_json_number(signal->value), NULL);
  return TRUE;
}

/* An earlier adoption's rows still count, as this run started from its values. */
static void write_origin(const BscScenario *scenario, JsonNode *document, const BscResult *result) {
  const BscScenarioOptions *options = bsc_scenario_options(scenario);
  BscStretch rows = result->dataset->joining.kept;
  bsc_json_set(document, "validation.adopted", bsc_json_text(result->name), NULL);
  if (options->data.simulated)
    return;
  if (options->validation.seen.count == 2)
    rows = (BscStretch){MIN(rows.first, options->validation.seen.items[0]),
                        MAX(rows.end, options->validation.seen.items[1])};
  bsc_json_set(document, "validation.seen", bsc_json_list(), NULL);
  bsc_json_set(document, "validation.seen.0", bsc_json_number((double)rows.first), NULL);
  bsc_json_set(document, "validation.seen.1", bsc_json_number((double)rows.end), NULL);
}

static void doubt_estimate(GPtrArray *doubts, const BscResult *result, size_t signal) {
  const BscSignal *described = &bsc_scenario_model(result->scenario)->signals[signal];
  const BscEstimate *estimate = bsc_result_find(result, signal);
  const size_t last = result->rows - 1, earlier = last - last / TAIL_PARTS;
  const double value = estimate->mean[last], drift = fabs(value - estimate->mean[earlier]);
  const double start = bsc_scenario_mean(result->scenario, result->index, signal);
  g_autofree char *text = bsc_estimate_describe(result, signal, result->rows);
  if (!described->bias_of && start > 0 && value < 0)
    g_ptr_array_add(doubts,
                    g_strdup_printf(_("%s has turned negative: %s."), described->name, text));
  else if (drift > unsettled_from * estimate->sd[earlier] && drift > least_drift * fabs(value))
    g_ptr_array_add(doubts, g_strdup_printf(_("%s has not settled: in the last quarter of the rows "
                                              "it went from %.4g to %s."),
                                            described->name, estimate->mean[earlier], text));
}

static gboolean list_doubts(GPtrArray *doubts, BscResult *result, GCancellable *cancellable,
                            GError **error) {
  g_autoptr(BscDiagnostics) diagnostics = bsc_diagnostics_new(result, cancellable);
  g_autoptr(BscIdentifiability) identifiability = bsc_identifiability_new(result, cancellable);
  if (g_cancellable_set_error_if_cancelled(cancellable, error))
    return FALSE;
  bsc_diagnostics_add_identifiability(diagnostics, identifiability);
  g_autoptr(BscIdentification) record = NULL;
  bsc_diagnostics_add_modes(diagnostics, &record, cancellable);
  for (guint i = 0; i < diagnostics->verdicts->len; i++) {
    const BscVerdict *verdict = &g_array_index(diagnostics->verdicts, BscVerdict, i);
    if (bsc_verdict_is_cause(verdict))
      g_ptr_array_add(doubts, g_strdup(verdict->message));
  }
  for (guint i = 0; i < result->warnings->len; i++)
    g_ptr_array_add(doubts, g_strdup(result->warnings->pdata[i]));
  for (size_t i = 0; i < bsc_scenario_n_listed(result->scenario, BSC_LIST_UNKNOWN); i++)
    if (unknown_at(result->scenario, i)->role == BSC_ROLE_PARAMETER)
      doubt_estimate(doubts, result, bsc_scenario_listed(result->scenario, BSC_LIST_UNKNOWN, i));
  return TRUE;
}

static BscScenario *adopt(const BscScenario *scenario, const BscResult *result,
                          GCancellable *cancellable, GError **error) {
  g_autoptr(JsonNode) document = bsc_scenario_copy_document(scenario);
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_UNKNOWN); i++) {
    const BscEstimate *estimate =
        bsc_result_find(result, bsc_scenario_listed(scenario, BSC_LIST_UNKNOWN, i));
    if (unknown_at(scenario, i)->role == BSC_ROLE_PARAMETER &&
        !bsc_parameter_write(scenario, document, unknown_at(scenario, i),
                             estimate->mean[result->rows - 1], error))
      return NULL;
  }
  write_origin(scenario, document, result);
  g_autoptr(BscScenario) adopted =
      bsc_scenario_new(g_steal_pointer(&document), bsc_scenario_folder(scenario), error);
  if (!adopted)
    g_prefix_error(error, "%s ", _("The estimates do not make a valid model:"));
  return adopted ? bsc_adoption_keep_damping(scenario, adopted, cancellable, error) : NULL;
}

BscAdoption *bsc_adoption_new(const BscScenario *scenario, BscResult *result,
                              GCancellable *cancellable, GError **error) {
  if (!bsc_adoption_applies(scenario) || result->status != BSC_RESULT_OK) {
    bsc_fail(error, "%s",
             bsc_adoption_applies(scenario)
                 ? _("The filter has not reached the last row, so it has no final estimates.")
                 : _("No parameter is unknown, so there is nothing to adopt."));
    return NULL;
  }
  g_autoptr(BscAdoption) adoption = g_new(BscAdoption, 1);
  *adoption = (BscAdoption){adopt(scenario, result, cancellable, error),
                            g_ptr_array_new_with_free_func(g_free)};
  return adoption->scenario && list_doubts(adoption->doubts, result, cancellable, error)
             ? g_steal_pointer(&adoption)
             : NULL;
}

void bsc_adoption_free(BscAdoption *adoption) {
  g_clear_pointer(&adoption->scenario, bsc_scenario_unref);
  g_ptr_array_unref(adoption->doubts);
  g_free(adoption);
}
