#include "analysis/modes-verdict.h"

#include "analysis/modal-survey.h"

#include <math.h>

/* A larger model's modes are left to the Model view, so that no run waits for them. */
enum { MOST_STATES = 120 };

static gboolean estimates_parameter(const BscResult *result) {
  const BscSignal *signals = bsc_scenario_model(result->scenario)->signals;
  for (size_t i = 0; i < result->n_estimates; i++)
    if (signals[result->estimates[i].signal].role == BSC_ROLE_PARAMETER &&
        !signals[result->estimates[i].signal].bias_of)
      return TRUE;
  return FALSE;
}

void bsc_diagnostics_add_modes(BscDiagnostics *diagnostics, BscIdentification **record,
                               GCancellable *cancellable) {
  BscResult *result = diagnostics->result;
  if (result->status != BSC_RESULT_OK || !estimates_parameter(result) ||
      bsc_scenario_model(result->scenario)->n_states > MOST_STATES)
    return;
  if (!*record)
    *record = bsc_identify(result->scenario, result->dataset, cancellable, NULL);
  g_autoptr(BscModalSurvey) survey =
      *record
          ? bsc_modal_survey_new(result->scenario, result->dataset, result, *record, cancellable)
          : NULL;
  if (!survey)
    return;
  const BscMatchVerdict found = bsc_modal_survey_judge(survey);
  if (found.ok && isnan(found.worst)) {
    g_free(found.message);
    return;
  }
  const BscVerdict verdict = {BSC_CHECK_MODES, BSC_NONE,      found.ok,
                              found.worst,     found.message, BSC_CHECK_MODES};
  GArray *verdicts = diagnostics->verdicts;
  guint place = 0;
  while (place < verdicts->len &&
         (found.ok || bsc_verdict_is_cause(&g_array_index(verdicts, BscVerdict, place))))
    place++;
  g_array_insert_val(verdicts, place, verdict);
}
