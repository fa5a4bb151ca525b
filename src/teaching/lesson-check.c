#include "teaching/lesson-check.h"

#include "base/error.h"
#include "teaching/lesson-claims.h"
#include "teaching/lesson-measure.h"

#include <math.h>

typedef struct {
  BscMeasurer *measurer;
  size_t index;
  BscValue step;
  GArray *verdicts;
} Check;

/* Takes the finding. */
static void add_verdict(Check *self, const char *list, size_t item, char *finding, gboolean holds) {
  const BscResult *failed = bsc_measurer_failed_run(self->measurer);
  g_autofree char *found = finding;
  const BscLessonVerdict verdict = {
      g_strdup_printf("steps.%zu.%s.%zu", self->index, list, item),
      !holds && failed ? g_strdup_printf("%s; %s: %s", found, failed->name, failed->failure)
                       : g_strdup(found),
      holds};
  g_array_append_val(self->verdicts, verdict);
}

static char *word_finding(BscValue claim, const char *found, const char *bounds) {
  /* Translators: a measure, its value and its bounds: "error is 4 %; claimed: below 5 %". */
  return g_strdup_printf(_("%s is %s; claimed: %s"), bsc_value_text(claim, "measure"), found,
                         bounds);
}

static void check_claims(Check *self, const char *list, const BscScenario *scenario) {
  for (size_t i = 0; i < bsc_value_length(self->step, list); i++) {
    const BscValue claim = bsc_value_item(bsc_value_at(self->step, list), i);
    const double value = bsc_measurer_read(self->measurer, self->step, claim, scenario);
    g_autofree char *found = bsc_claim_format(claim, value);
    g_autofree char *bounds = bsc_claim_format_bounds(claim);
    add_verdict(self, list, i, word_finding(claim, found, bounds), bsc_claim_admits(claim, value));
  }
}

/* A number with no bounds must only exist. */
static void check_number(Check *self, size_t index, const BscScenario *scenario) {
  const BscValue numbers = bsc_value_at(self->step, "numbers");
  const BscValue number = bsc_value_item(numbers, index);
  const size_t against = bsc_value_size(number, "against");
  const double unit = against > 0
                          ? bsc_measurer_read(self->measurer, self->step,
                                              bsc_value_item(numbers, against - 1), scenario)
                          : 1;
  const double value = bsc_measurer_read(self->measurer, self->step, number, scenario);
  g_autofree char *shown = bsc_claim_format(number, value);
  g_autofree char *found =
      against > 0 ? g_strdup_printf("%s (%.3g×)", shown, value / unit) : g_strdup(shown);
  g_autofree char *bounds = bsc_claim_format_bounds(number);
  add_verdict(self, "numbers", index,
              bsc_claim_has_bounds(number)
                  ? word_finding(number, found, bounds)
                  : g_strdup_printf(_("%s is %s"), bsc_value_text(number, "measure"), found),
              bsc_claim_admits(number, value / unit));
}

static void check_try(Check *self, const BscScenario *scenario) {
  g_autoptr(BscScenario) solved =
      bsc_lesson_apply(scenario, bsc_value_at(self->step, "try.solution"), NULL);
  const gboolean before = bsc_measurer_is_done(self->measurer, self->step, scenario),
                 after = bsc_measurer_is_done(self->measurer, self->step, solved);
  const BscLessonVerdict verdict = {
      g_strdup_printf("steps.%zu.try", self->index),
      g_strdup(before  ? _("counts as done before anything has been tried")
               : after ? _("is done by its solution, and not before")
                       : _("is not done by its solution")),
      !before && after,
  };
  g_array_append_val(self->verdicts, verdict);
  check_claims(self, "try.until", solved);
  check_claims(self, "try.claims", solved);
}

static void clear_verdict(gpointer data) {
  BscLessonVerdict *verdict = data;
  g_free(verdict->key);
  g_free(verdict->finding);
}

GArray *bsc_lesson_check(const BscLesson *lesson, size_t seed_offset, GError **error) {
  g_autoptr(BscMeasurer) measurer = bsc_measurer_new(seed_offset, NULL);
  g_autoptr(GArray) verdicts = g_array_new(FALSE, FALSE, sizeof(BscLessonVerdict));
  g_array_set_clear_func(verdicts, clear_verdict);
  Check self = {measurer, .verdicts = verdicts};
  for (; self.index < bsc_lesson_n_steps(lesson); self.index++) {
    const BscScenario *scenario = bsc_lesson_scenario(lesson, self.index);
    self.step = bsc_lesson_step(lesson, self.index);
    for (size_t i = 0; i < bsc_value_length(self.step, "numbers"); i++)
      check_number(&self, i, scenario);
    check_claims(&self, "claims", scenario);
    if (bsc_value_is_set(self.step, "try"))
      check_try(&self, scenario);
    if (bsc_measurer_error(measurer)) {
      g_propagate_prefixed_error(error, g_error_copy(bsc_measurer_error(measurer)),
                                 "steps.%zu: ", self.index);
      return NULL;
    }
  }
  return g_steal_pointer(&verdicts);
}
