#include "analysis/diagnostics.h"

#include "analysis/causes.h"
#include "analysis/identifiability-verdict.h"
#include "analysis/verdicts.h"
#include "filters/gaussian.h"
#include "numerics/angle.h"
#include "run/cursor.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { BATCHES = 8, LONGEST_JUMP = 1024 };

static double *new_column(const BscDiagnostics *self) {
  return BSC_NEW(self->arena, double, self->rows);
}

/* Gaps are closed up: innovations are white from one sample to the next, however far apart. */
static void examine_innovations(const BscDiagnostics *self, BscSignalDiagnostics *signal,
                                double *samples) {
  size_t count = 0;
  double squares = 0;
  for (size_t row = 0; row < self->rows; row++) {
    samples[count] = signal->innovation->value[row] / signal->innovation->sd[row];
    if (isfinite(samples[count])) {
      squares += samples[count] * samples[count];
      count++;
    }
  }
  signal->samples = count;
  bsc_autocorrelate(samples, count, signal->autocorrelation);
  bsc_judge_innovations(self, signal, squares / (double)count);
  bsc_judge_whiteness(self, signal);
}

/* Of the rows in which the signal has a sample that the filter did not drop, each at its time. */
static BscSpectrum find_spectrum(const BscDiagnostics *self, const BscSignalDiagnostics *signal,
                                 const double *values) {
  const BscDataset *dataset = self->result->dataset;
  const double *taken =
      signal->innovation ? signal->innovation->value : dataset->recorded[signal->signal];
  const double dt = dataset->timeline->sampling.dt, missing = NAN;
  g_autoptr(GArray) samples = g_array_new(FALSE, FALSE, sizeof(double));
  const double period = bsc_result_find(self->result, signal->signal)->period;
  double elapsed = 0, steps = 0, unwrapped = 0;
  for (size_t row = 0; taken && row < self->rows; row++) {
    const double step = row > 0 ? dataset->time[row] - dataset->time[row - 1] : dt;
    const size_t places = (size_t)CLAMP(round(step / dt), 1, LONGEST_JUMP);
    for (size_t i = 1; i < places; i++)
      g_array_append_val(samples, missing);
    if (!isnan(taken[row]))
      unwrapped = bsc_nearest_turn(values[row], unwrapped, period);
    g_array_append_vals(samples, isnan(taken[row]) ? &missing : &unwrapped, 1);
    elapsed += places == 1 ? step : 0;
    steps += places == 1;
  }
  return bsc_spectrum_new(self->arena, (double *)samples->data, samples->len, elapsed / steps);
}

static void examine_signals(BscDiagnostics *self) {
  const BscResult *result = self->result;
  g_autofree double *samples = g_new(double, self->rows + 1);
  self->n_signals =
      result->n_innovations + bsc_scenario_n_listed(result->scenario, BSC_LIST_HELD_OUT);
  self->signals = BSC_NEW(self->arena, BscSignalDiagnostics, self->n_signals);
  for (size_t i = 0; i < self->n_signals; i++) {
    BscSignalDiagnostics *signal = &self->signals[i];
    if (i < result->n_innovations) {
      signal->innovation = &result->innovations[i];
      signal->signal = signal->innovation->signal;
      examine_innovations(self, signal, samples);
    } else {
      signal->signal =
          bsc_scenario_listed(result->scenario, BSC_LIST_HELD_OUT, i - result->n_innovations);
    }
    signal->recorded = find_spectrum(self, signal, result->dataset->recorded[signal->signal]);
    signal->estimated = find_spectrum(self, signal, bsc_result_find(result, signal->signal)->mean);
    bsc_judge_spectrum(self, signal);
  }
}

/* The degrees of freedom that correlated squares are worth, by the correlation of neighbours or the
 * scatter of batches, whichever says fewer. What is slower than the record shows in neither, so
 * only a share of them is counted. */
static double effective_freedom(const double *values, size_t count, double freedom) {
  const double memory = fmax(gsl_stats_lag1_autocorrelation(values, 1, count), 0);
  double batches[BATCHES] = {0};
  for (size_t i = 0; i < count; i++)
    batches[i * BATCHES / count] += values[i];
  const double mean = gsl_stats_mean(batches, 1, BATCHES);
  const double by_batches = 2 * BATCHES * mean * mean / gsl_stats_variance(batches, 1, BATCHES);
  return fmax(fmin(freedom * (1 - memory) / (1 + memory), by_batches) / 4, 1);
}

/* Fills in the limits and judges the mean. With `correlated`, neighbouring rows count for less. */
static BscChiSquared examine_squares(const BscDiagnostics *self, BscCheck check,
                                     const double *values, const size_t *freedoms,
                                     gboolean correlated) {
  BscChiSquared squares = {values, new_column(self), new_column(self)};
  const size_t most = bsc_scenario_model(self->result->scenario)->n_signals;
  g_autofree double *limits = g_new0(double, 2 * (most + 1));
  g_autofree double *present = g_new(double, self->rows + 1);
  double sum = 0, freedom = 0;
  size_t count = 0;
  for (size_t row = 0; row < self->rows; row++) {
    double *limit = limits + 2 * freedoms[row];
    squares.low[row] = squares.high[row] = NAN;
    if (freedoms[row] == 0)
      continue;
    if (limit[1] == 0) {
      limit[0] = gsl_cdf_chisq_Pinv(.025, (double)freedoms[row]);
      limit[1] = gsl_cdf_chisq_Qinv(.025, (double)freedoms[row]);
    }
    squares.low[row] = limit[0];
    squares.high[row] = limit[1];
    sum += present[count++] = values[row];
    freedom += (double)freedoms[row];
  }
  if (count < 2)
    return (BscChiSquared){0};
  squares.ratio = sum / freedom;
  bsc_judge_consistency(self, check, squares.ratio,
                        correlated ? effective_freedom(present, count, freedom) : freedom);
  return squares;
}

static void examine_nis(BscDiagnostics *self) {
  const BscResult *result = self->result;
  g_autofree size_t *freedoms = g_new0(size_t, self->rows + 1);
  for (size_t i = 0; i < result->n_innovations; i++)
    for (size_t row = 0; row < self->rows; row++)
      freedoms[row] += result->innovations[i].sd[row] > 0;
  for (size_t row = 0; result->freedoms && row < self->rows; row++)
    freedoms[row] = (size_t)result->freedoms[row];
  self->nis = examine_squares(self, BSC_CHECK_NIS, result->nis, freedoms, FALSE);
}

/* A result keeps no covariances, so the filter goes through the record again.  */
static void find_joint_nees(const BscDiagnostics *self, double *nees, size_t *freedoms,
                            GCancellable *cancellable) {
  const BscResult *result = self->result;
  const size_t states = bsc_scenario_model(result->scenario)->n_states;
  g_autoptr(BscCursor) cursor = bsc_cursor_new(result->scenario, result->dataset, result->index,
                                               BSC_OUTPUTS_NAMED, NULL, NULL);
  if (!cursor)
    return;
  const BscGaussian *estimate = result->class->estimate(cursor->stepper.filter);
  double *error = BSC_NEW(cursor->stepper.filter->arena, double, states);
  double *scratch = BSC_NEW(cursor->stepper.filter->arena, double, (states * bsc_pitch(states)));
  for (size_t row = 0; row < self->rows && !g_cancellable_is_cancelled(cancellable) &&
                       bsc_cursor_step(cursor, NULL);
       row++) {
    for (size_t i = 0; i < states; i++)
      error[i] = bsc_nearest_turn(estimate->mean[i] - result->dataset->truth[i][row], 0,
                                  bsc_system_period(cursor->stepper.system, i));
    const size_t rank = bsc_gaussian_distance(estimate, states, error, scratch, &nees[row]);
    freedoms[row] = isnan(nees[row]) ? 0 : rank;
  }
}

static void find_marginal_nees(const BscDiagnostics *self, double *nees, size_t *freedoms) {
  const BscResult *result = self->result;
  for (size_t i = 0; i < bsc_scenario_model(result->scenario)->n_states; i++) {
    const BscEstimate *estimate = bsc_result_find(result, i);
    const double *truth = result->dataset->truth[i];
    for (size_t row = 0; truth && row < self->rows; row++) {
      const double square =
          pow(bsc_nearest_turn(estimate->mean[row] - truth[row], 0, estimate->period) /
                  estimate->sd[row],
              2);
      nees[row] += isfinite(square) ? square : 0;
      freedoms[row] += isfinite(square) != 0;
    }
  }
}

static void examine_nees(BscDiagnostics *self, GCancellable *cancellable) {
  const BscResult *result = self->result;
  const size_t states = bsc_scenario_model(result->scenario)->n_states;
  size_t known = 0;
  for (size_t i = 0; i < states; i++)
    known += result->dataset->truth[i] != NULL;
  if (known == 0)
    return;
  double *nees = new_column(self);
  g_autofree size_t *freedoms = g_new0(size_t, self->rows + 1);
  if (known == states && bsc_filter_class_has(result->class, BSC_FILTER_ONE_GAUSSIAN))
    find_joint_nees(self, nees, freedoms, cancellable);
  else
    find_marginal_nees(self, nees, freedoms);
  for (size_t row = 0; row < self->rows; row++)
    nees[row] = freedoms[row] > 0 ? nees[row] : NAN;
  self->nees = examine_squares(self, BSC_CHECK_NEES, nees, freedoms, TRUE);
}

static void clear_verdict(gpointer data) {
  g_free(((BscVerdict *)data)->message);
}

BscDiagnostics *bsc_diagnostics_new(BscResult *result, GCancellable *cancellable) {
  g_autoptr(BscDiagnostics) self = g_atomic_rc_box_new0(BscDiagnostics);
  self->result = bsc_result_ref(result);
  self->rows = result->rows;
  self->arena = bsc_arena_new();
  self->verdicts = g_array_new(FALSE, FALSE, sizeof(BscVerdict));
  g_array_set_clear_func(self->verdicts, clear_verdict);
  examine_signals(self);
  examine_nis(self);
  examine_nees(self, cancellable);
  bsc_explain_verdicts(self, cancellable);
  return g_cancellable_is_cancelled(cancellable) ? NULL : g_steal_pointer(&self);
}

void bsc_diagnostics_add_identifiability(BscDiagnostics *diagnostics,
                                         BscIdentifiability *identifiability) {
  if (!identifiability)
    return;
  diagnostics->identifiability = bsc_identifiability_ref(identifiability);
  bsc_judge_identifiability(diagnostics);
}

BscDiagnostics *bsc_diagnostics_ref(BscDiagnostics *diagnostics) {
  return g_atomic_rc_box_acquire(diagnostics);
}

static void clear(gpointer data) {
  const BscDiagnostics *self = data;
  bsc_result_unref(self->result);
  if (self->identifiability)
    bsc_identifiability_unref(self->identifiability);
  g_array_unref(self->verdicts);
  bsc_arena_free(self->arena);
}

void bsc_diagnostics_unref(BscDiagnostics *diagnostics) {
  g_atomic_rc_box_release_full(diagnostics, clear);
}
