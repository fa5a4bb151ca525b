#include "analysis/causes.h"

#include "analysis/record-faults.h"
#include "analysis/refit.h"
#include "analysis/second-opinion.h"
#include "analysis/verdicts.h"
#include "base/error.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>

/* In log-likelihood. */
static const double clear_shortage = 10;

static BscVerdict *verdict_at(const BscDiagnostics *self, guint index) {
  return &g_array_index(self->verdicts, BscVerdict, index);
}

/* Whether a verdict of that check speaks up with a value above `low` and below `high`. */
static gboolean complains(const BscDiagnostics *self, BscCheck check, double low, double high) {
  for (guint i = 0; i < self->verdicts->len; i++) {
    const BscVerdict *verdict = verdict_at(self, i);
    if (verdict->check == check && !verdict->ok && verdict->value > low && verdict->value < high)
      return TRUE;
  }
  return FALSE;
}

static gboolean is_overconfident(const BscDiagnostics *self) {
  return complains(self, BSC_CHECK_INNOVATIONS, 1, INFINITY) ||
         complains(self, BSC_CHECK_NIS, 1, INFINITY);
}

static gboolean is_too_cautious(const BscDiagnostics *self) {
  return complains(self, BSC_CHECK_INNOVATIONS, -1, 1) || complains(self, BSC_CHECK_NIS, -1, 1);
}

static gboolean is_coloured(const BscDiagnostics *self) {
  return complains(self, BSC_CHECK_WHITENESS, -INFINITY, INFINITY);
}

static void blame_frequency(const BscDiagnostics *self, const BscProbe *probe, double ratio) {
  const BscScenario *scenario = self->result->scenario;
  const BscModel *model = bsc_scenario_model(scenario);
  gboolean unknown = TRUE;
  for (size_t i = 0; i < model->n_signals; i++)
    if (bsc_probe_scales(probe, &model->signals[i]))
      unknown = unknown && bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN, i);
  g_autofree char *finding =
      g_strdup_printf(ratio > 1 ? _("The record’s frequencies are about %g %% above the model’s")
                                : _("The record’s frequencies are about %g %% below the model’s"),
                      bsc_verdict_round(100 * fabs(ratio - 1)));
  const BscVerdict verdict = {BSC_CHECK_FREQUENCY, BSC_NONE, FALSE, ratio};
  if (probe->family == bsc_whole_stiffness)
    bsc_verdict_add(self, verdict,
                    _("%s; check the stiffness, the masses, the supports and the sample time, or "
                      "estimate a part"),
                    finding);
  else
    bsc_verdict_add(self, verdict,
                    unknown ? _("%s; start %s nearer or widen its P0, and check the sample time")
                            : _("%s; correct or estimate %s, and check the sample time"),
                    finding, probe->family);
}

static void blame_truncation(const BscDiagnostics *self, size_t modes) {
  bsc_verdict_add(self, (BscVerdict){BSC_CHECK_TRUNCATION, BSC_NONE, FALSE, (double)modes},
                  _("Modes that the model leaves out show in the record; set model.modes to %zu, "
                    "which fits it far better, or set data.low_pass"),
                  modes);
}

/* The effective sample size that one row in twenty falls below. */
static double low_ess(const BscDiagnostics *self) {
  g_autofree double *ess = g_memdup2(self->result->ess, self->rows * sizeof(double));
  return gsl_stats_select(ess, 1, self->rows, self->rows / 20);
}

/* With a refit, the filter is to blame if a UKF with the same noise does better by more than other
 * noise would; without, if its weights collapse. */
static gboolean blame_filter(const BscDiagnostics *self, BscProbe *probe, const BscRefit *refit) {
  const BscResult *result = self->result;
  const gboolean outdone = refit && refit->own_shortage > fmax(clear_shortage, refit->noise_gain) &&
                           refit->noise_gain < .1 * (double)refit->rows;
  if (result->particles == 0) {
    if (!outdone || !bsc_probe_is_white(probe, refit->rows))
      return FALSE;
    bsc_verdict_add(self, (BscVerdict){BSC_CHECK_FILTER, BSC_NONE, FALSE, refit->own_shortage},
                    _("This filter’s approximation is too coarse here; use the UKF, which does "
                      "better with the same Q and R"));
    return TRUE;
  }
  const gboolean narrow = is_overconfident(self) || complains(self, BSC_CHECK_NEES, 1, INFINITY);
  const double ess = result->ess ? low_ess(self) : (double)result->particles;
  /* Bands too narrow, where a UKF asks for no more noise, are the sampling's doing. */
  const gboolean enough =
      refit && (refit->noise_gain < clear_shortage || (probe->q <= 1 && !is_overconfident(self)));
  if (!(outdone || (narrow && (refit ? enough : ess < 5))))
    return FALSE;
  bsc_verdict_add(
      self, (BscVerdict){BSC_CHECK_PARTICLES, BSC_NONE, FALSE, ess},
      _("Too few particles (%zu) to carry the estimate; use more, or a Gaussian filter"),
      result->particles);
  return TRUE;
}

static void advise(const BscDiagnostics *self, double q, const char *advice) {
  bsc_verdict_add(self, (BscVerdict){BSC_CHECK_NOISE, BSC_NONE, FALSE, q},
                  _("The variances do not fit the record: %s"), advice);
}

/* A large factor is known only as a power of ten. */
static char *format_factor(double factor) {
  static const char *const digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  const size_t decades = (size_t)fmin(round(log10(factor)), 99);
  return decades < 4 ? g_strdup_printf("%g", bsc_verdict_round(factor))
                     : g_strconcat("10", decades > 9 ? digits[decades / 10] : "",
                                   digits[decades % 10], NULL);
}

static void add_change(GString *advice, const char *what, double factor) {
  if (factor == 1)
    return;
  g_autofree char *times = format_factor(fmax(factor, 1 / factor));
  g_string_append(advice, advice->len ? ", " : "");
  g_string_append_printf(advice,
                         factor > 1 ? _("raise %s about %s times") : _("lower %s about %s times"),
                         what, times);
}

static void add_r_changes(const BscDiagnostics *self, GString *advice, const double *factors) {
  const size_t sensors = self->result->n_innovations;
  double least = 1, most = 1;
  gsl_stats_minmax(&least, &most, factors, 1, sensors);
  if (most < 1.6 * least && (least > 1 || most < 1)) {
    add_change(advice, "R", sqrt(least * most));
    return;
  }
  for (size_t i = 0; i < sensors; i++) {
    g_autofree char *name = bsc_verdict_name(self, self->signals[i].signal);
    g_autofree char *what = g_strdup_printf(_("R of %s"), name);
    add_change(advice, what, factors[i]);
  }
}

static gboolean has_unknown_load(const BscScenario *scenario) {
  for (size_t i = 0; i < bsc_scenario_n_listed(scenario, BSC_LIST_INPUTS); i++)
    if (bsc_scenario_lists(scenario, BSC_LIST_UNKNOWN,
                           bsc_scenario_listed(scenario, BSC_LIST_INPUTS, i)))
      return TRUE;
  return FALSE;
}

/* If the likeliest variances leave the innovations coloured, they only make up for the model or
 * for the proportions within Q, and their sizes mean little. */
static void blame_model(const BscDiagnostics *self, const BscProbe *probe) {
  const gboolean needs_q = is_overconfident(self) && probe->q > 1;
  const double q = probe->q_is_zero ? 1 : probe->q;
  const gboolean assumes_process =
      has_unknown_load(self->result->scenario) &&
      !bsc_filter_class_has(self->result->class, BSC_FILTER_FREE_INPUTS);
  if (needs_q && assumes_process)
    advise(self, q, _("raise Q of the unknown load, which the L-curve helps to choose"));
  else if (is_too_cautious(self) && !is_overconfident(self))
    advise(self, q, _("lower R or Q"));
  else if (assumes_process)
    bsc_verdict_add(self, (BscVerdict){BSC_CHECK_MODEL, BSC_NONE, FALSE, q},
                    _("The unknown load varies otherwise than its process assumes, or the model "
                      "lacks a part; try another process, or tune Q"));
  else
    bsc_verdict_add(self, (BscVerdict){BSC_CHECK_MODEL, BSC_NONE, FALSE, q},
                    _("The model lacks a load or a part, or the entries of Q are out of "
                      "proportion; add what is missing, or tune Q"));
}

static gboolean advise_from_refit(const BscDiagnostics *self, BscProbe *probe, size_t rows) {
  if (!bsc_probe_is_white(probe, rows)) {
    blame_model(self, probe);
    return TRUE;
  }
  g_autoptr(GString) advice = g_string_new(NULL);
  const double q = probe->q_is_zero ? 1 : probe->q;
  add_change(advice, "Q", q);
  if (probe->q_is_zero && probe->q > 1)
    g_string_append(advice, _("raise Q from 0"));
  add_r_changes(self, advice, probe->r);
  if (advice->len > 0)
    advise(self, q, advice->str);
  return advice->len > 0;
}

/* Whether the innovations are too large in the first rows alone. */
static gboolean starts_badly(const BscDiagnostics *self) {
  double sums[2] = {0}, counts[2] = {0};
  for (size_t i = 0; i < self->result->n_innovations; i++)
    for (size_t row = 0; row < self->rows; row++) {
      const BscInnovation *innovation = &self->result->innovations[i];
      const double z = innovation->value[row] / innovation->sd[row];
      sums[row >= bsc_probe_start(self->rows)] += isfinite(z) ? z * z : 0;
      counts[row >= bsc_probe_start(self->rows)] += isfinite(z) != 0;
    }
  return sums[0] > 3 * counts[0] && sums[1] < 1.3 * counts[1];
}

/* One direction for the whole filter, from the most telling symptom. With `refitted`, a factor on Q
 * or R is known not to help. */
static const char *advice_from_symptoms(const BscDiagnostics *self, gboolean refitted) {
  const gboolean large = is_overconfident(self), small = is_too_cautious(self);
  if (!large && !small && !is_coloured(self) && complains(self, BSC_CHECK_NEES, -1, INFINITY))
    return self->nees.ratio > 1
               ? _("the innovations do not show which; raise R, Q or P0, and rule out an offset")
               : _("the innovations do not show which; lower R, Q or P0");
  if (refitted || !(large || small))
    return _("tune the entries of Q one by one, or look for a load or a part that the model lacks");
  if (large && small)
    return _("raise R where the innovations are too large, and lower it where they are too small");
  return large ? _("raise R or Q") : _("lower R or Q");
}

static void blame_settings(const BscDiagnostics *self, GCancellable *cancellable) {
  const BscResult *result = self->result;
  /* A filter that adapts its noise is not the one that the probe would try. */
  const gboolean adapts =
      bsc_scenario_filter(result->scenario, result->index)->matching != BSC_MATCH_NONE;
  g_autoptr(BscProbe) probe = adapts ? NULL : bsc_probe_new(result, self->rows, cancellable);
  BscRefit refit = {0};
  const gboolean refitted = probe && bsc_refit(probe, &refit);
  const size_t modes = refitted && (is_overconfident(self) || is_coloured(self))
                           ? bsc_refit_modes(probe, &refit)
                           : 0;
  if (modes > 0)
    blame_truncation(self, modes);
  else if (refitted && refit.frequency != 1)
    blame_frequency(self, probe, refit.frequency);
  else if (blame_filter(self, probe, refitted ? &refit : NULL))
    return;
  else if (starts_badly(self))
    advise(self, 1, _("the filter starts further off than P0 allows; correct x0, or raise P0"));
  else if (!refitted || !advise_from_refit(self, probe, refit.rows))
    advise(self, 1, advice_from_symptoms(self, refitted && refit.rows == self->rows));
}

static const char *consequence_of(BscCheck cause) {
  switch (cause) {
  case BSC_CHECK_OFFSET:
    return _("this follows from the offset");
  case BSC_CHECK_OUTLIER:
    return _("this follows from the outlier");
  case BSC_CHECK_GAP:
    return _("this follows from the gap");
  case BSC_CHECK_TRUNCATION:
    return _("this follows from too few modes");
  case BSC_CHECK_FREQUENCY:
    return _("this follows from the wrong frequency");
  case BSC_CHECK_PARTICLES:
    return _("this follows from too few particles");
  case BSC_CHECK_FILTER:
    return _("this follows from the filter’s approximation");
  case BSC_CHECK_MODEL:
    return _("this follows from the model or its Q");
  default:
    return _("this follows from the variances");
  }
}

void bsc_explain_verdicts(const BscDiagnostics *diagnostics, GCancellable *cancellable) {
  const guint checks = diagnostics->verdicts->len;
  gboolean troubled = FALSE;
  for (guint i = 0; i < checks; i++)
    troubled = troubled || !verdict_at(diagnostics, i)->ok;
  bsc_find_record_faults(diagnostics, cancellable);
  if (troubled && diagnostics->verdicts->len == checks)
    blame_settings(diagnostics, cancellable);
  else if (diagnostics->verdicts->len == checks)
    bsc_ask_second_opinion(diagnostics, cancellable);
  const guint causes = diagnostics->verdicts->len - checks;
  if (causes == 0)
    return;
  g_autofree BscVerdict *found =
      g_memdup2(diagnostics->verdicts->data, (checks + causes) * sizeof(BscVerdict));
  for (guint i = 0; i < checks + causes; i++) {
    BscVerdict *verdict = verdict_at(diagnostics, i);
    *verdict = found[(i + checks) % (checks + causes)];
    verdict->cause = i < causes ? verdict->check : found[checks].check;
    if (i >= causes && !verdict->ok) {
      g_autofree char *finding = verdict->message;
      verdict->message = g_strconcat(finding, "; ", consequence_of(verdict->cause), NULL);
    }
  }
}
