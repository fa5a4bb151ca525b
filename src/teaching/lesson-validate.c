#include "teaching/lesson-private.h"

#include "base/error.h"
#include "scenario/signal-check.h"
#include "settings/validate.h"
#include "teaching/lesson-claims.h"
#include "teaching/lesson-screen.h"
#include "teaching/stage-algorithm.h"

static const unsigned sensors = BSC_ROLES(BSC_ROLE_STATE) | BSC_ROLES(BSC_ROLE_OUTPUT);
static const unsigned estimated =
    sensors | BSC_ROLES(BSC_ROLE_PARAMETER) | BSC_ROLES(BSC_ROLE_INPUT);

static gboolean check_filter(BscValue holder, const BscScenario *scenario, GError **error) {
  const char *name = bsc_value_text(holder, "filter");
  if (bsc_lesson_find_filter(scenario, name) != BSC_NONE)
    return TRUE;
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (size_t i = 0; i < bsc_scenario_n_filters(scenario); i++)
    g_ptr_array_add(known, (gpointer)bsc_scenario_filter_name(scenario, i));
  return bsc_fail_unknown(error, "filter", _("the scenario has no such filter"), name ? name : "",
                          known);
}

static gboolean check_signals(BscValue step, const char *list, const BscScenario *scenario,
                              unsigned roles, GError **error) {
  for (size_t i = 0; i < bsc_value_length(step, list); i++) {
    g_autofree char *path = g_strdup_printf("%s.%zu", list, i);
    if (!bsc_check_signal(bsc_scenario_model(scenario), path, bsc_value_text(step, path), roles,
                          FALSE, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean needs_signal(BscClaimMeasure measure) {
  switch (measure) {
  case BSC_CLAIM_ERROR:
  case BSC_CLAIM_HELD_OUT_ERROR:
  case BSC_CLAIM_NIS:
  case BSC_CLAIM_ESS:
  case BSC_CLAIM_DISTINCT:
  case BSC_CLAIM_RESAMPLED:
  case BSC_CLAIM_CORRELATION:
  case BSC_CLAIM_HEAVIEST:
  case BSC_CLAIM_CHILDLESS:
    return FALSE;
  default:
    return TRUE;
  }
}

static gboolean check_stage(BscValue holder, GError **error) {
  const char *name = bsc_value_text(holder, "stage");
  BscStage stage;
  if (!name || bsc_stage_from_name(name, &stage))
    return TRUE;
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (stage = 0; stage < BSC_N_STAGES; stage++)
    g_ptr_array_add(known, (gpointer)bsc_stage_name(stage));
  return bsc_fail_unknown(error, "stage", _("is not a stage"), name, known);
}

static gboolean check_moment(BscValue quantity, BscClaimMeasure measure, GError **error) {
  const gboolean transformed = bsc_value_is_set(quantity, "transform");
  const gboolean staged = bsc_value_is_set(quantity, "stage");
  const gboolean of_cycle = measure == BSC_CLAIM_HEAVIEST || measure == BSC_CLAIM_CHILDLESS;
  const gboolean of_signal = measure == BSC_CLAIM_MEAN || measure == BSC_CLAIM_SD;
  if (bsc_value_is_set(quantity, "at") &&
      (bsc_value_is_set(quantity, "from") || bsc_value_is_set(quantity, "to")))
    return bsc_fail_at(error, "at", _("cannot stand beside “from” or “to”"));
  if ((staged || transformed || of_cycle) && !bsc_value_is_set(quantity, "at"))
    return bsc_fail_at(error, "at", _("is missing"));
  if (transformed && staged)
    return bsc_fail_at(error, "stage", _("cannot stand beside “transform”"));
  if ((transformed && !of_signal) || (staged && !of_signal && measure != BSC_CLAIM_ESS))
    return bsc_fail_at(error, staged ? "stage" : "transform", _("the measure “%s” takes none"),
                       bsc_value_text(quantity, "measure"));
  return check_stage(quantity, error);
}

/* A `live` quantity is read from the run on screen, so it cannot ask for another. */
static gboolean check_quantity(BscValue step, BscValue quantity, const BscScenario *base,
                               gboolean live, GError **error) {
  const BscClaimMeasure measure = (BscClaimMeasure)bsc_value_choice(quantity, "measure");
  const char *signal = bsc_value_text(quantity, "signal");
  if (live && bsc_value_is_set(quantity, "with"))
    return bsc_fail_at(error, "with", _("a goal can only look at the run on screen"));
  if (!check_moment(quantity, measure, error))
    return FALSE;
  if (live && bsc_quantity_is_slow(quantity))
    return bsc_fail_at(error, "measure", _("“%s” cannot be a goal"),
                       bsc_value_text(quantity, "measure"));
  if (!signal && needs_signal(measure))
    return bsc_fail_at(error, "signal", _("is missing"));
  if (signal && measure != BSC_CLAIM_ERROR && !needs_signal(measure))
    return bsc_fail_at(error, "signal", _("the measure “%s” takes none"),
                       bsc_value_text(quantity, "measure"));
  if (measure == BSC_CLAIM_RANK && !bsc_value_contains(step, "ranking.candidates", signal))
    return bsc_fail_at(error, "signal", _("is not a candidate of this step’s ranking"));
  g_autoptr(BscScenario) scenario = bsc_lesson_apply(base, bsc_value_at(quantity, "with"), error);
  if (!scenario)
    return bsc_error_blame(error, "with");
  return check_filter(quantity, scenario, error) &&
         (!signal || bsc_check_signal(bsc_scenario_model(scenario), "signal", signal, estimated,
                                      FALSE, error));
}

static gboolean check_claim(BscValue step, BscValue claim, const BscScenario *scenario,
                            gboolean live, GError **error) {
  const gboolean is_number = bsc_value_is_set(claim, "label");
  if (!bsc_claim_has_bounds(claim) && (!is_number || bsc_value_is_set(claim, "against")))
    return bsc_fail_at(error, "below", _("a claim needs “above”, “below” or both"));
  if (is_number && bsc_value_size(claim, "against") > bsc_value_length(step, "numbers"))
    return bsc_fail_at(error, "against", _("must be the place of a number, from 1 to %zu"),
                       bsc_value_length(step, "numbers"));
  if (!check_quantity(step, claim, scenario, live, error))
    return FALSE;
  if (!bsc_value_is_set(claim, "over") ||
      check_quantity(step, bsc_value_at(claim, "over"), scenario, live, error))
    return TRUE;
  return bsc_error_nest(error, "over");
}

static gboolean check_claims(BscValue step, const char *list, const BscScenario *scenario,
                             gboolean live, GError **error) {
  for (size_t i = 0; i < bsc_value_length(step, list); i++)
    if (!check_claim(step, bsc_value_item(bsc_value_at(step, list), i), scenario, live, error))
      return bsc_error_nest(error, BSC_KEY("%s.%zu", list, i));
  return TRUE;
}

static gboolean check_try(BscValue step, const BscScenario *scenario, GError **error) {
  const BscValue controls = bsc_value_at(step, "try.controls");
  for (size_t i = 0; i < bsc_value_length(controls, ""); i++)
    for (size_t j = 0; j < bsc_value_length(bsc_value_item(controls, i), "values"); j++) {
      g_autoptr(BscScenario) changed =
          bsc_control_apply(scenario, bsc_value_item(controls, i), j, error);
      if (!changed)
        return bsc_error_blame(error, BSC_KEY("try.controls.%zu.values.%zu", i, j));
    }
  g_autoptr(BscScenario) solved =
      bsc_lesson_apply(scenario, bsc_value_at(step, "try.solution"), error);
  if (!solved)
    bsc_error_blame(error, "try.solution");
  return solved && check_claims(step, "try.until", solved, TRUE, error) &&
         check_claims(step, "try.claims", solved, FALSE, error);
}

static gboolean check_screen(BscValue screen, const BscScenario *scenario, GError **error) {
  return (!bsc_value_is_set(screen, "filter") || check_filter(screen, scenario, error)) &&
         check_signals(screen, "signals", scenario, estimated, error) && check_stage(screen, error);
}

static gboolean check_before(BscValue before, const BscScenario *base, GError **error) {
  g_autoptr(BscScenario) scenario = bsc_lesson_apply(base, bsc_value_at(before, "with"), error);
  if (!scenario)
    return bsc_error_blame(error, "question.before.with");
  return check_screen(before, scenario, error) || bsc_error_nest(error, "question.before");
}

gboolean bsc_lesson_validate_step(BscValue step, const BscScenario *scenario, GError **error) {
  const size_t choices = bsc_value_length(step, "question.choices");
  if (bsc_value_size(step, "question.answer") > choices)
    return bsc_fail_at(error, "question.answer", _("must be a choice’s number, from 1 to %zu"),
                       choices);
  if (!bsc_lesson_screen_check(step, scenario, error))
    return FALSE;
  if (bsc_value_is_set(step, "drag") && bsc_value_choice(step, "view") != BSC_LESSON_VIEW_DRAG)
    return bsc_fail_at(error, "drag", _("needs the view “drag”"));
  if ((bsc_value_is_set(step, "drag.from") || bsc_value_is_set(step, "drag.to")) &&
      !(bsc_value_is_set(step, "drag.from") && bsc_value_is_set(step, "drag.to") &&
        bsc_value_number(step, "drag.from") < bsc_value_number(step, "drag.to")))
    return bsc_fail_at(error, "drag.to", _("“from” and “to” go together, and in that order"));
  const BscValue before = bsc_value_at(step, "question.before");
  return check_screen(step, scenario, error) &&
         (!before.node || check_before(before, scenario, error)) &&
         check_claims(step, "numbers", scenario, FALSE, error) &&
         check_signals(step, "ranking.candidates", scenario, sensors, error) &&
         check_signals(step, "ranking.targets", scenario, estimated, error) &&
         check_claims(step, "claims", scenario, FALSE, error) && check_try(step, scenario, error);
}
