/* Each shape of load, against its definition. */
#include "settings/decode.h"
#include "simulation/excitation.h"
#include "support/trial.h"

#include <complex.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { ROWS = 2048 };
static const double dt = 1. / 128;

static double *sample(const char *keys, uint64_t seed, const BscSamples *samples, GError **error) {
  g_autoptr(JsonNode) node = trial_json("{'input': 'f1', %s}", keys);
  double *values = g_new0(double, ROWS);
  g_autoptr(BscDecoding) decoding = bsc_decoding_new();
  BscLoad load = {0};
  bsc_decode(decoding, (BscValue){&bsc_excitation_setting, node}, &load);
  const gboolean done =
      bsc_excitation_add(&load, bsc_stream_new(seed, "load"), samples, dt, ROWS, values, error);
  g_assert_true(done || error);
  return values;
}

static double rms(const double *values, size_t first, size_t end) {
  return gsl_stats_sd_with_fixed_mean(values + first, 1, end - first, 0);
}

static double power_at(const double *values, double frequency) {
  double complex sum = 0;
  for (size_t k = 0; k < ROWS; k++)
    sum += values[k] * cexp(-2 * M_PI * I * frequency * (double)k * dt);
  return pow(cabs(sum) / ROWS, 2);
}

static void test_noise(void) {
  g_autofree double *band = sample("'rms': 25, 'from': 2, 'to': 5", 1, NULL, NULL);
  g_assert_cmpfloat_with_epsilon(rms(band, 0, ROWS), 25, 1e-10);
  for (int line = 0; line < 160; line++)
    g_assert_cmpint(power_at(band, line / 16.) > 1e-15, ==, line >= 32 && line <= 80);
  g_autofree double *white = sample("'type': 'white', 'rms': 3", 1, NULL, NULL);
  g_assert_cmpfloat_with_epsilon(rms(white, 0, ROWS), 3, .15);
  g_assert_cmpfloat_with_epsilon(gsl_stats_lag1_autocorrelation(white, 1, ROWS), 0, .07);
}

/* The Matérn 3/2 correlation is (1 + x) exp(−x), with x = √3 τ / ℓ. */
static void test_gust(void) {
  enum { RECORDS = 100 };
  static const size_t lags[] = {2, 8, 16, 40};
  double correlation[G_N_ELEMENTS(lags)] = {0};
  for (uint64_t seed = 0; seed < RECORDS; seed++) {
    g_autofree double *values =
        sample("'type': 'gust', 'rms': 2, 'length': 0.125", seed, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(rms(values, 0, ROWS), 2, 1e-10);
    for (size_t i = 0; i < G_N_ELEMENTS(lags); i++)
      for (size_t k = 0; k < ROWS; k++)
        correlation[i] += values[k] * values[(k + lags[i]) % ROWS] / (4. * ROWS * RECORDS);
  }
  for (size_t i = 0; i < G_N_ELEMENTS(lags); i++) {
    const double x = sqrt(3) * (double)lags[i] * dt / .125;
    g_assert_cmpfloat_with_epsilon(correlation[i], (1 + x) * exp(-x), .04);
  }
}

static void test_formulas(void) {
  g_autofree double *sine = sample(
      "'type': 'sine', 'amplitude': -2, 'frequency': 3, 'start': 1, 'ramp': 2", 1, NULL, NULL);
  g_autofree double *sweep = sample("'type': 'sweep', 'from': 1, 'to': 9", 1, NULL, NULL);
  g_autofree double *pulse =
      sample("'type': 'impulse', 'amplitude': 7, 'start': 2.001, 'width': 0.03125", 1, NULL, NULL);
  for (size_t k = 0; k < ROWS; k++) {
    const double t = (double)k * dt;
    g_assert_cmpfloat_with_epsilon(sine[k], -2 * CLAMP((t - 1) / 2, 0, 1) * sin(6 * M_PI * (t - 1)),
                                   1e-11);
    g_assert_cmpfloat_with_epsilon(sweep[k], sin(2 * M_PI * (t + t * t / 4)), 1e-11);
    g_assert_cmpfloat(pulse[k], ==, k >= 257 && k < 261 ? 7 : 0);
  }
}

static double kanai_tajimi(double frequency) {
  const double r = pow(frequency / 4, 2), damping = 4 * .3 * .3;
  return (1 + damping * r) / (pow(1 - r, 2) + damping * r);
}

static void test_earthquake(void) {
  enum { RECORDS = 300 };
  static const double frequencies[] = {4, 2, 8, 20, .0625};
  double power[G_N_ELEMENTS(frequencies)] = {0}, squares[ROWS] = {0};
  for (uint64_t seed = 0; seed < RECORDS; seed++) {
    g_autofree double *values =
        sample("'type': 'earthquake', 'amplitude': 3, 'ground_frequency': 4, 'ground_damping': 0.3,"
               " 'rise': 2, 'strong': 6, 'decay': 3",
               seed, NULL, NULL);
    g_assert_cmpfloat(fmax(gsl_stats_max(values, 1, ROWS), -gsl_stats_min(values, 1, ROWS)), ==, 3);
    for (size_t i = 0; i < G_N_ELEMENTS(frequencies); i++)
      power[i] += power_at(values, frequencies[i]);
    for (size_t k = 0; k < ROWS; k++)
      squares[k] += values[k] * values[k];
  }
  for (size_t i = 1; i < 4; i++)
    g_assert_cmpfloat_with_epsilon(
        power[i] / power[0] * kanai_tajimi(4) / kanai_tajimi(frequencies[i]), 1, .25);
  g_assert_cmpfloat(power[4], <, .01 * power[0]);
  const double strong = gsl_stats_mean(squares + 256, 1, 768);
  g_assert_cmpfloat_with_epsilon(sqrt(gsl_stats_mean(squares + 120, 1, 17) / strong), .25, .03);
  g_assert_cmpfloat_with_epsilon(sqrt(gsl_stats_mean(squares + 1400, 1, 17) / strong), exp(-1),
                                 .04);
}

static void test_resampling(void) {
  const BscSamples coarse = {3, (const double[]){10, 11, 13}, (const double[]){0, 4, 2}};
  g_autofree double *joined = sample("'type': 'record', 'scale': 2, 'start': 1", 1, &coarse, NULL);
  static const double expected[] = {0, 0, 0, 4, 8, 7, 6, 5, 4, 0};
  for (size_t i = 0; i < G_N_ELEMENTS(expected); i++)
    g_assert_cmpfloat_with_epsilon(joined[64 * i], expected[i], 1e-12);
  /* 125 Hz would come out as 3 Hz if rows were merely picked. */
  enum { COUNT = 17000 };
  g_autofree double *time = g_new(double, COUNT), *values = g_new(double, COUNT);
  for (size_t j = 0; j < COUNT; j++) {
    time[j] = (double)j / 1000;
    values[j] = sin(2 * M_PI * 10 * time[j]) + sin(2 * M_PI * 125 * time[j]);
  }
  g_autofree double *thinned =
      sample("'type': 'record'", 1, &(BscSamples){COUNT, time, values}, NULL);
  for (size_t k = 8; k < ROWS; k++)
    g_assert_cmpfloat_with_epsilon(thinned[k], sin(2 * M_PI * 10 * (double)k * dt), 2e-3);
}

static void test_refusals(void) {
  static const char *const cases[][2] = {
      {"'to': 65", "to: 65 Hz is above"},
      {"'type': 'sine', 'frequency': 65", "frequency: "},
      {"'type': 'earthquake', 'ground_frequency': 65", "ground_frequency: "},
      {"'from': 1.01, 'to': 1.02", "to: a record this short"},
      {"'start': 16", "start: "},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_free(sample(cases[i][0], 1, NULL, &error));
    g_assert_true(error && g_str_has_prefix(error->message, cases[i][1]));
  }
}

int main(int argc, char **argv) {
  trial_init(&argc, &argv);
  g_test_add_func("/excitation/noise", test_noise);
  g_test_add_func("/excitation/gust", test_gust);
  g_test_add_func("/excitation/formulas", test_formulas);
  g_test_add_func("/excitation/earthquake", test_earthquake);
  g_test_add_func("/excitation/resampling", test_resampling);
  g_test_add_func("/excitation/refusals", test_refusals);
  return g_test_run();
}
