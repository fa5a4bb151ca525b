#include "analysis/verdicts.h"

#include "base/error.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { LEAST_SAMPLES = 20, LEAST_FOR_WHITENESS = 3 * BSC_WHITENESS_LAGS, BAND_BINS = 3 };

/* The chance of a false alarm, in each tail of each check, which its signals share. */
static const double false_alarm = 1e-3;
/* Smaller departures do not matter: ratios of variances, and a correlation. */
static const double innovation_ratio = 1.3, nees_ratio = 2, least_correlation = .1;

const char *const bsc_check_keys[] = {
    "innovations", "whiteness", "spectrum", "nis",  "nees",       "identifiability",
    "modes",       "offset",    "outlier",  "gap",  "truncation", "frequency",
    "particles",   "filter",    "model",    "noise"};

char *bsc_verdict_subject(const char *name) {
  GString *text = g_string_new(NULL);
  for (const char *at = name; *at; at++)
    if (g_ascii_isdigit(*at))
      g_string_append_unichar(text, 0x2080 + (gunichar)(*at - '0'));
    else
      g_string_append_c(text, *at);
  return g_string_free(text, FALSE);
}

double bsc_verdict_round(double value) {
  const double unit = pow(10, floor(log10(value)) - 1);
  return round(value / unit) * unit;
}

void bsc_verdict_add(const BscDiagnostics *diagnostics, BscVerdict verdict, const char *format,
                     ...) {
  va_list arguments;
  va_start(arguments, format);
  verdict.message = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_array_append_val(diagnostics->verdicts, verdict);
}

char *bsc_verdict_name(const BscDiagnostics *diagnostics, size_t signal) {
  return bsc_verdict_subject(
      bsc_scenario_model(diagnostics->result->scenario)->signals[signal].name);
}

/* For χ² over its degrees of freedom, by Wilson and Hilferty's cube root, which holds for any
 * number of them. */
static double deviations_from_one(double ratio, double freedom) {
  const double variance = 2 / (9 * freedom);
  return (cbrt(ratio) - 1 + variance) / sqrt(variance);
}

static gboolean is_near_one(double ratio, double freedom, double tolerated, size_t tests) {
  return (ratio < tolerated && ratio > 1 / tolerated) ||
         fabs(deviations_from_one(ratio, freedom)) <
             gsl_cdf_ugaussian_Qinv(false_alarm / (double)tests);
}

void bsc_judge_innovations(const BscDiagnostics *diagnostics, const BscSignalDiagnostics *signal,
                           double mean_square) {
  if (signal->samples < LEAST_SAMPLES || !isfinite(mean_square))
    return;
  g_autofree char *name = bsc_verdict_name(diagnostics, signal->signal);
  const BscVerdict verdict = {BSC_CHECK_INNOVATIONS, signal->signal,
                              is_near_one(mean_square, (double)signal->samples, innovation_ratio,
                                          diagnostics->result->n_innovations),
                              sqrt(mean_square)};
  if (verdict.ok)
    bsc_verdict_add(diagnostics, verdict, _("%s: innovations are as large as predicted"), name);
  else if (mean_square > 1)
    bsc_verdict_add(diagnostics, verdict, _("%s: innovations are %g times larger than predicted"),
                    name, bsc_verdict_round(verdict.value));
  else if (mean_square > 0)
    bsc_verdict_add(diagnostics, verdict, _("%s: innovations are %g times smaller than predicted"),
                    name, bsc_verdict_round(1 / verdict.value));
  else
    bsc_verdict_add(diagnostics, verdict,
                    _("%s: innovations are all zero; check that the signal is recorded"), name);
}

void bsc_autocorrelate(const double *samples, size_t count, double *correlation) {
  double squares = 0;
  for (size_t lag = 0; lag <= BSC_WHITENESS_LAGS; lag++) {
    double sum = 0;
    for (size_t i = lag; i < count; i++)
      sum += samples[i] * samples[i - lag];
    if (lag == 0)
      squares = sum;
    else
      correlation[lag - 1] = sum / squares;
  }
}

static size_t find_strongest(const double *correlation) {
  size_t strongest = 0;
  for (size_t i = 1; i < BSC_WHITENESS_LAGS; i++)
    strongest = fabs(correlation[i]) > fabs(correlation[strongest]) ? i : strongest;
  return strongest;
}

/* Ljung and Box's test. In a short record its tail is heavier than that of χ², hence the tenth. */
gboolean bsc_is_white(const double *correlation, size_t count, size_t signals) {
  const double n = (double)count;
  double statistic = 0;
  for (size_t i = 0; i < BSC_WHITENESS_LAGS; i++)
    statistic += n * (n + 2) * correlation[i] * correlation[i] / (n - (double)(i + 1));
  return count < LEAST_FOR_WHITENESS ||
         fabs(correlation[find_strongest(correlation)]) < least_correlation ||
         !(statistic > gsl_cdf_chisq_Qinv(false_alarm / 10 / (double)signals, BSC_WHITENESS_LAGS));
}

void bsc_judge_whiteness(const BscDiagnostics *diagnostics, const BscSignalDiagnostics *signal) {
  const double *correlation = signal->autocorrelation;
  const size_t strongest = find_strongest(correlation);
  const double value = correlation[strongest];
  if (signal->samples < LEAST_FOR_WHITENESS || !isfinite(value))
    return;
  g_autofree char *name = bsc_verdict_name(diagnostics, signal->signal);
  const BscVerdict verdict = {
      BSC_CHECK_WHITENESS, signal->signal,
      bsc_is_white(correlation, signal->samples, diagnostics->result->n_innovations), value};
  if (verdict.ok)
    bsc_verdict_add(diagnostics, verdict, _("%s: innovations are white"), name);
  else if (correlation[0] > 0 &&
           gsl_stats_min(correlation, 1, BSC_WHITENESS_LAGS) > -fabs(value) / 2)
    bsc_verdict_add(diagnostics, verdict, _("%s: innovations persist (correlation %.2f)"), name,
                    value);
  else if (strongest == 0 && value < 0)
    bsc_verdict_add(diagnostics, verdict, _("%s: innovations alternate (correlation %.2f)"), name,
                    value);
  else
    bsc_verdict_add(diagnostics, verdict,
                    _("%s: innovations oscillate (correlation %.2f at lag %zu)"), name, value,
                    strongest + 1);
}

static double band_power(const BscSpectrum *spectrum, size_t first) {
  return gsl_stats_mean(spectrum->density + first, 1, BAND_BINS);
}

/* The variance that the filter gives its own error in a signal, once it has settled. */
static double admitted_error(const BscDiagnostics *diagnostics, size_t signal) {
  const double *sd = bsc_result_find(diagnostics->result, signal)->sd;
  const size_t first = diagnostics->rows / 20;
  double sum = 0;
  for (size_t row = first; row < diagnostics->rows; row++)
    sum += sd[row] * sd[row];
  return sum / (double)(diagnostics->rows - first);
}

/* Only bands where the record or the estimate stands well above the sensor's noise count, as a good
 * estimate leaves that noise out; and only a difference that the filter's own band does not cover.
 */
void bsc_judge_spectrum(const BscDiagnostics *diagnostics, const BscSignalDiagnostics *signal) {
  const BscSpectrum *recorded = &signal->recorded;
  if (recorded->count == 0)
    return;
  g_autofree double *sorted = g_memdup2(recorded->density, recorded->count * sizeof(double));
  const double level = fmax(10 * gsl_stats_median(sorted, 1, recorded->count),
                            .005 * gsl_stats_max(recorded->density, 1, recorded->count));
  const double covered =
      4 * admitted_error(diagnostics, signal->signal) / (BAND_BINS * recorded->frequency[0]);
  double worst = 1, frequency = 0;
  for (size_t i = 0; i + BAND_BINS <= recorded->count; i++) {
    const double found = band_power(&signal->estimated, i), wanted = band_power(recorded, i);
    if (fmax(found, wanted) > level && pow(sqrt(found) - sqrt(wanted), 2) > covered &&
        fabs(log(found / wanted)) > fabs(log(worst))) {
      worst = found / wanted;
      frequency = bsc_verdict_round(recorded->frequency[i + BAND_BINS / 2]);
    }
  }
  if (!(level > 0) || !isfinite(worst))
    return;
  /* The filter never sees a held-out signal, and cannot be expected to follow it as closely. */
  const double tolerated = signal->innovation ? 2 : 3;
  g_autofree char *name = bsc_verdict_name(diagnostics, signal->signal);
  const BscVerdict verdict = {BSC_CHECK_SPECTRUM, signal->signal,
                              worst < tolerated && worst > 1 / tolerated, worst};
  if (verdict.ok)
    bsc_verdict_add(diagnostics, verdict, _("%s: the estimate has the recorded spectrum"), name);
  else if (worst < 1)
    bsc_verdict_add(diagnostics, verdict,
                    _("%s: near %g Hz the estimate has %.2g %% of the recorded power"), name,
                    frequency, 100 * worst);
  else
    bsc_verdict_add(diagnostics, verdict,
                    _("%s: near %g Hz the estimate has %g times the recorded power"), name,
                    frequency, bsc_verdict_round(worst));
}

void bsc_judge_consistency(const BscDiagnostics *diagnostics, BscCheck check, double ratio,
                           double freedom) {
  if (diagnostics->rows < LEAST_SAMPLES || !isfinite(ratio) || ratio <= 0)
    return;
  const gboolean nis = check == BSC_CHECK_NIS;
  const BscVerdict verdict = {
      check, BSC_NONE, is_near_one(ratio, freedom, nis ? innovation_ratio : nees_ratio, 1), ratio};
  if (verdict.ok)
    bsc_verdict_add(diagnostics, verdict, "%s",
                    nis ? _("NIS: the innovations agree with their predicted covariance")
                        : _("NEES: the state errors agree with their predicted covariance"));
  else if (ratio > 1)
    bsc_verdict_add(diagnostics, verdict,
                    nis ? _("NIS is %g times too large, so the filter is overconfident")
                        : _("NEES is %g times too large, so the bands are too narrow"),
                    bsc_verdict_round(ratio));
  else
    bsc_verdict_add(diagnostics, verdict,
                    nis ? _("NIS is %g times too small, so the filter is too cautious")
                        : _("NEES is %g times too small, so the bands are too wide"),
                    bsc_verdict_round(1 / ratio));
}
