#include "analysis/diagnostics.h"
#include "run/startup.h"
#include "settings/json.h"
#include "tuning/fixture.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

static BscDiagnostics *diagnose(const Fixture *fixture) {
  g_autoptr(BscResult) result = fixture_run(fixture);
  return bsc_diagnostics_new(result, NULL);
}

/* How many verdicts speak up with a message like this. */
static size_t complaints(const BscDiagnostics *diagnostics, const char *pattern) {
  size_t count = 0;
  for (guint i = 0; i < diagnostics->verdicts->len; i++) {
    const BscVerdict *verdict = &g_array_index(diagnostics->verdicts, BscVerdict, i);
    count += !verdict->ok && g_pattern_match_simple(pattern, verdict->message);
  }
  return count;
}

/* The first verdict is that cause, and every other that speaks up says that it follows from it. */
static const BscVerdict *assert_cause(const BscDiagnostics *diagnostics, BscCheck cause,
                                      const char *pattern) {
  const BscVerdict *first = &g_array_index(diagnostics->verdicts, BscVerdict, 0);
  g_test_message("%s", first->message);
  g_assert_cmpstr(bsc_check_keys[first->check], ==, bsc_check_keys[cause]);
  g_assert_true(g_pattern_match_simple(pattern, first->message));
  g_assert_cmpuint(complaints(diagnostics, "*; this follows from *"), ==,
                   complaints(diagnostics, "*") - 1);
  g_assert_cmpuint(complaints(diagnostics, "*raise*") + complaints(diagnostics, "*lower*"), <=,
                   cause >= BSC_CHECK_MODEL ? 2 : 0);
  return first;
}

static Fixture seeded(int seed, const char *edit, const char *another) {
  g_autofree char *seed_edit = g_strdup_printf("seed=%d", seed);
  return fixture_new(NULL, seed_edit, edit, another, NULL);
}

static double *column(const Fixture *fixture, const char *name) {
  return (double *)fixture->task.dataset
      ->recorded[bsc_model_find(bsc_scenario_model(fixture->task.scenario), name)];
}

/* The higher mode has 5 samples a cycle, and the lower 0.2 % damping. */
#define FAST_AND_LIGHT "model.dofs=[{'m':1,'k':24100,'c':1},{'m':1,'k':24100,'c':1}]"

static void test_quiet_when_well_tuned(void) {
  static const char *const cases[][4] = {
      {"data.simulate.duration=1"},
      {"data.simulate.duration=4"},
      {"data.simulate.duration=2", "measured=['a2']"},
      {"data.simulate.duration=1", FAST_AND_LIGHT, "model.substeps=8"},
      {"data.simulate.duration=3", FAST_AND_LIGHT, "model.substeps=8", "measured=['u1']"},
      {"data.simulate.duration=3", "model.dofs.0.c=20", "model.dofs.1.c=20", "measured=['u1']"},
  };
  enum { SEEDS = 100 };
  size_t alarms = 0;
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
    for (int seed = 1; seed <= SEEDS; seed++) {
      g_autofree char *edit = g_strdup_printf("seed=%d", seed);
      g_auto(Fixture) fixture =
          fixture_new(NULL, edit, cases[i][0], cases[i][1], cases[i][2], cases[i][3], NULL);
      g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
      g_assert_cmpuint(diagnostics->verdicts->len, >=, 3 * diagnostics->n_signals);
      alarms += complaints(diagnostics, "*") > 0;
      for (guint v = 0; v < diagnostics->verdicts->len; v++)
        if (!g_array_index(diagnostics->verdicts, BscVerdict, v).ok)
          g_test_message("case %zu, seed %d: %s", i, seed,
                         g_array_index(diagnostics->verdicts, BscVerdict, v).message);
    }
  g_test_message("%zu false alarms in %zu runs", alarms, G_N_ELEMENTS(cases) * SEEDS);
  g_assert_cmpuint(alarms, <, G_N_ELEMENTS(cases) * SEEDS * 2 / 100);
}

static void test_one_advice_on_noise(void) {
  static const struct {
    const char *edit, *advice, *never, *finding;
    double q;
  } cases[] = {
      {"R={'u':2e-9,'a':1e-6}", "*: raise R*", "*lower*", "NIS is * too large*", 1},
      {"R={'u':2e-7,'a':1e-4}", "*: lower R*", "*raise*", "NIS is * too small*", 1},
      {"R.a2=1e-6", "*: raise R of a₂ about*", "*lower*", "a₂: *times larger*", 1},
      {"R.a2=1e-4", "*: lower R of a₂ about*", "*raise*", "a₂: *times smaller*", 1},
      {"Q={'u':1e-14,'v':4e-13}", "*: raise Q*", "*lower Q*", "u₁: innovations persist*", 1e4},
      {"Q={'u':1e-6,'v':4e-5}", "*: lower Q*", "*raise Q*", "u₁: innovations alternate*", 1e-4},
      {"Q=null", "*: raise Q from 0*", "*lower Q*", "NEES is * too large*", 1},
      {"x0={'u':0.003}", "*correct x0*", "*lower*", "NIS is * too large*", 1},
  };
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
    for (int seed = 1; seed <= 5; seed++) {
      g_auto(Fixture) fixture = seeded(seed, cases[i].edit, NULL);
      g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
      assert_within_factor(assert_cause(diagnostics, BSC_CHECK_NOISE, cases[i].advice)->value,
                           cases[i].q, 2.5);
      g_assert_cmpuint(complaints(diagnostics, cases[i].never), ==, 0);
      g_assert_cmpuint(complaints(diagnostics, cases[i].finding), ==, 1);
    }
}

static void test_offset(void) {
  static const struct {
    const char *signal, *message;
    double offset;
  } cases[] = {{"u1", "u₁: *offset*bias*", 1e-3}, {"a1", "a₁: *", -.01}, {"a2", "a₂: *", .5}};
  for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
    for (int seed = 1; seed <= 3; seed++) {
      g_auto(Fixture) fixture = seeded(seed, NULL, NULL);
      for (size_t row = 0; row < fixture.task.dataset->rows; row++)
        column(&fixture, cases[i].signal)[row] += cases[i].offset;
      g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
      assert_within_factor(assert_cause(diagnostics, BSC_CHECK_OFFSET, cases[i].message)->value,
                           cases[i].offset, 1.2);
    }
}

static void test_outlier(void) {
  static const double sizes[] = {.04, -30};
  for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
    g_auto(Fixture) fixture = seeded(1, NULL, NULL);
    column(&fixture, "a1")[400] += sizes[i];
    column(&fixture, "a1")[700] += sizes[i] * .8;
    g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
    assert_cause(diagnostics, BSC_CHECK_OUTLIER, "a₁: *row 400 *outliers: 2*sensors.a1.gate*");
  }
}

static void test_offset_before_outlier(void) {
  g_auto(Fixture) fixture = seeded(1, NULL, NULL);
  for (size_t row = 0; row < fixture.task.dataset->rows; row++)
    column(&fixture, "a2")[row] += .005;
  column(&fixture, "u1")[300] = 1;
  g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
  const BscVerdict *verdicts = (BscVerdict *)diagnostics->verdicts->data;
  g_assert_cmpint(verdicts[0].check, ==, BSC_CHECK_OFFSET);
  assert_within_factor(verdicts[0].value, .005, 1.2);
  g_assert_cmpint(verdicts[1].check, ==, BSC_CHECK_OUTLIER);
  g_assert_false(bsc_verdict_is_cause(&verdicts[2]));
}

/* The logger stops for 200 rows, and its clock for the last `lost` of them. */
static void test_gap(void) {
  static const char *const names[] = {"u1", "a1", "a2"};
  for (size_t lost = 0; lost <= 100; lost += 100) {
    g_auto(Fixture) fixture =
        seeded(1, "data.simulate.excitation=[]", "data.simulate.x0={'u':0.05}");
    g_autoptr(BscScenario) wide =
        bsc_scenario_with(fixture.task.scenario, "P0.u", bsc_json_number(.01), NULL);
    const size_t rows = fixture.task.dataset->rows;
    for (size_t i = 0; i < G_N_ELEMENTS(names); i++)
      for (size_t row = 400; row < rows; row++)
        column(&fixture, names[i])[row] =
            row < 600 - lost || row + lost >= rows ? NAN : column(&fixture, names[i])[row + lost];
    g_autoptr(BscDiagnostics) diagnostics = diagnose(&(Fixture){{wide, fixture.task.dataset}});
    if (lost > 0)
      assert_cause(diagnostics, BSC_CHECK_GAP, "*gap that ends at row 500 *");
    else
      g_assert_cmpuint(complaints(diagnostics, "*"), ==, 0);
  }
}

static void test_wrong_frequency(void) {
  static const double factors[] = {.5, .9, 1.1, 2};
  for (size_t i = 0; i < G_N_ELEMENTS(factors); i++) {
    g_auto(Fixture) truth = seeded((int)i + 1, FAST_AND_LIGHT, "model.substeps=8");
    g_autofree char *edit =
        g_strdup_printf("model.dofs=[{'m':1,'k':%.0f,'c':1},{'m':1,'k':%.0f,'c':1}]",
                        24100 * factors[i], 24100 * factors[i]);
    g_auto(Fixture) model = seeded(1, edit, "model.substeps=8");
    g_autoptr(BscDiagnostics) diagnostics =
        diagnose(&(Fixture){{model.task.scenario, truth.task.dataset}});
    assert_within_factor(assert_cause(diagnostics, BSC_CHECK_FREQUENCY, "*estimate k,*")->value,
                         1 / sqrt(factors[i]), 1.01);
    g_assert_cmpuint(complaints(diagnostics, "*persist (correlation -*"), ==, 0);
  }
}

/* A larger R of the accelerometer would cover up the conflict between the two. */
static void test_frequency_of_two_sensors(void) {
  static const char *const models[] = {"model.dofs=[{'m':1,'k':2000,'c':4}]",
                                       "model.dofs=[{'m':1,'k':1000,'c':4}]"};
  g_auto(Fixture) truth = {0}, model = {0};
  for (size_t i = 0; i < 2; i++)
    *(i == 0 ? &truth : &model) = fixture_new(
        NULL, models[i], "data.simulate.excitation=[]", "inputs=[]", "measured=['u1','a1']",
        "held_out=[]", "data.simulate.Q={'v':1e-6}", "Q={'v':1e-6}",
        "data.simulate.R={'u':1e-11,'a':1e-4}", "R={'u':1e-11,'a':1e-4}", NULL);
  g_autoptr(BscDiagnostics) diagnostics =
      diagnose(&(Fixture){{model.task.scenario, truth.task.dataset}});
  assert_within_factor(assert_cause(diagnostics, BSC_CHECK_FREQUENCY, "*")->value, G_SQRT2, 1.01);
}

/* Each cure that a verdict names leaves nothing to say. */
static void test_cures_work(void) {
  g_auto(Fixture) fixture =
      fixture_new(NULL, "sensors={'a1':{'bias':true},'u1':{'gate':5}}", "P0.bias_a1=1", NULL);
  for (size_t row = 0; row < fixture.task.dataset->rows; row++)
    column(&fixture, "a1")[row] += .1;
  column(&fixture, "u1")[300] = 1;
  g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
  g_assert_cmpuint(complaints(diagnostics, "*"), ==, 0);
}

static void test_one_soft_spring(void) {
  g_auto(Fixture) fixture = fixture_new("tune-stiffness", NULL);
  g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
  assert_cause(diagnostics, BSC_CHECK_FREQUENCY, "*below the model’s*estimate k2,*");
}

static const char *const short_beam = "data.simulate.duration=2";

/* Frequencies go as the root of Young's modulus. */
static void test_wrong_modulus(void) {
  static const double factors[] = {.7, 1.2};
  g_auto(Fixture) truth = fixture_new("cantilever", short_beam, NULL);
  for (size_t i = 0; i < G_N_ELEMENTS(factors); i++) {
    g_autofree char *edit = g_strdup_printf("model.frame.members.0.E=%.0f", 2.1e11 * factors[i]);
    g_auto(Fixture) model = fixture_new("cantilever", short_beam, edit, NULL);
    g_autoptr(BscDiagnostics) diagnostics =
        diagnose(&(Fixture){{model.task.scenario, truth.task.dataset}});
    assert_within_factor(
        assert_cause(diagnostics, BSC_CHECK_FREQUENCY, "*check the stiffness*")->value,
        1 / sqrt(factors[i]), 1.01);
  }
}

static void test_one_soft_part(void) {
  g_auto(Fixture) fixture =
      fixture_new("portal", "data.simulate.duration=8", "unknown=[]", "P0=null", "Q={'dq':1e-6}",
                  "data.simulate.damage=null", "data.simulate.parameters={'upper':0.8}", NULL);
  g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
  assert_cause(diagnostics, BSC_CHECK_FREQUENCY, "*below the model’s*estimate upper,*");
}

static void test_estimated_part_is_no_cause(void) {
  g_auto(Fixture) fixture = fixture_new(
      "cantilever", short_beam, "data.simulate.modes=3",
      "model.parts=[{'name':'beam','members':[1]}]", "data.simulate.parameters={'beam':0.9}",
      "unknown=['force','beam']", "P0.beam=0.04", "R={'tip':25,'middle':2,'gauge':4e-12}", NULL);
  g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
  assert_cause(diagnostics, BSC_CHECK_NOISE, "*lower R*");
}

static void test_too_few_modes(void) {
  g_auto(Fixture) fixture =
      fixture_new("cantilever", short_beam, "data.simulate.modes=3", "model.modes=1", NULL);
  g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
  const BscVerdict *verdict =
      assert_cause(diagnostics, BSC_CHECK_TRUNCATION, "*model.modes to 3,*");
  g_autofree char *cure = g_strdup_printf("model.modes=%.0f", verdict->value);
  g_auto(Fixture) cured =
      fixture_new("cantilever", short_beam, "data.simulate.modes=3", cure, NULL);
  g_autoptr(BscDiagnostics) quiet = diagnose(&cured);
  g_assert_cmpuint(complaints(quiet, "*"), ==, 0);
}

/* Neither is the fault of the modes that are left out. */
static void test_other_causes_on_a_structure(void) {
  g_auto(Fixture) noisy = fixture_new("cantilever", "R.tip=0.01", NULL);
  g_autoptr(BscDiagnostics) first = diagnose(&noisy);
  assert_cause(first, BSC_CHECK_NOISE, "*raise R of tip about 2? times");
  g_auto(Fixture) banded =
      fixture_new("cantilever", short_beam, "estimate.force.length=0.025",
                  "data.simulate.excitation.0={'input':'force','rms':20,'from':0.5,'to':30}", NULL);
  g_autoptr(BscDiagnostics) second = diagnose(&banded);
  assert_cause(second, BSC_CHECK_MODEL, "*its process assumes*");
}

static void test_too_few_particles(void) {
  for (int seed = 1; seed <= 3; seed++) {
    g_auto(Fixture) fixture = seeded(seed, "filters.0={'type':'pf','particles':4}", NULL);
    g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
    assert_cause(diagnostics, BSC_CHECK_PARTICLES, "Too few particles (4)*");
  }
}

/* A consistent filter's NIS and NEES fall outside their 95 % limits in 5 % of rows. */
static void test_chi_squared_limits(void) {
  g_auto(Fixture) fixture = fixture_new(NULL, "data.simulate.duration=200", NULL);
  double *u1 = (double *)fixture.task.dataset->recorded[0];
  for (size_t row = 0; row < fixture.task.dataset->rows; row++)
    u1[row] = row % 3 == 0 ? u1[row] : NAN;
  g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
  const BscChiSquared both[] = {diagnostics->nis, diagnostics->nees};
  for (size_t i = 0; i < 2; i++) {
    double outside = 0;
    for (size_t row = 0; row < diagnostics->rows; row++)
      outside += both[i].values[row] < both[i].low[row] || both[i].values[row] > both[i].high[row];
    g_assert_cmpfloat_with_epsilon(outside / (double)diagnostics->rows, .05, i == 0 ? .005 : .02);
  }
  g_assert_cmpfloat_with_epsilon(diagnostics->nis.high[0], 9.348, 1e-3);
  g_assert_cmpfloat_with_epsilon(diagnostics->nis.high[1], 7.378, 1e-3);
  g_assert_cmpuint(complaints(diagnostics, "*"), ==, 0);
}

static gboolean is_missing(size_t pattern, size_t i) {
  const gboolean dropout = i >= 900 && i < 2700;
  const gboolean patterns[] = {FALSE,           dropout,
                               i % 4 != 1,      i % 4 != 1 || dropout,
                               i * 3 % 10 >= 3, (i * i * 2654435761U >> 11) % 10 == 0};
  return patterns[pattern];
}

static void test_spectrum_of_a_sine(void) {
  static const double tolerances[] = {1e-9, 1e-9, 1e-9, 1e-9, .1, .2};
  for (size_t pattern = 0; pattern < G_N_ELEMENTS(tolerances); pattern++) {
    g_autoptr(BscArena) arena = bsc_arena_new();
    double samples[4096], power = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(samples); i++)
      samples[i] = is_missing(pattern, i) ? NAN : 7 + 3 * sin(2 * G_PI * 6.25 * .01 * (double)i);
    const BscSpectrum spectrum = bsc_spectrum_new(arena, samples, G_N_ELEMENTS(samples), .01);
    const size_t peak = gsl_stats_max_index(spectrum.density, 1, spectrum.count);
    for (size_t i = peak - 3; i <= peak + 3; i++)
      power += spectrum.density[i] * spectrum.frequency[0];
    g_assert_cmpfloat_with_epsilon(spectrum.frequency[peak], 6.25, 1e-9);
    g_assert_cmpfloat_with_epsilon(power, 4.5, tolerances[pattern]);
  }
}

static void test_dropout_moves_no_peak(void) {
  g_auto(Fixture) fixture = seeded(1, "data.simulate.duration=20", NULL);
  for (size_t row = 0; row < fixture.task.dataset->rows; row++)
    column(&fixture, "u2")[row] =
        is_missing(3, row) ? NAN : sin(2 * G_PI * 5 * fixture.task.dataset->time[row]);
  g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
  const BscSpectrum *spectrum = &diagnostics->signals[3].recorded;
  g_assert_cmpfloat_with_epsilon(
      spectrum->frequency[gsl_stats_max_index(spectrum->density, 1, spectrum->count)], 5, .2);
}

static void test_spectrum_finds_a_missing_load(void) {
  g_auto(Fixture) fixture = fixture_new(
      NULL,
      "data.simulate.excitation.1={'input':'f1','type':'band','rms':50,'from':24,'to':26,"
      "'recorded':false}",
      NULL);
  g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
  g_assert_cmpuint(complaints(diagnostics, "a₁: near 2? Hz*"), ==, 1);
  assert_cause(diagnostics, BSC_CHECK_MODEL, "*a load*");
}

static void test_little_to_go_on(void) {
  static const char *const edits[] = {"data.simulate.duration=0.05", "measured=[]",
                                      "filters.0={'type':'pf','particles':1}", "P0=null"};
  for (size_t i = 0; i < G_N_ELEMENTS(edits); i++) {
    g_auto(Fixture) fixture = fixture_new(NULL, "data.simulate.excitation=[]", edits[i], NULL);
    g_autoptr(BscDiagnostics) diagnostics = diagnose(&fixture);
    g_assert_cmpint(diagnostics->verdicts->len == 0, ==, i == 0);
    for (guint v = 0; v < diagnostics->verdicts->len; v++) {
      const BscVerdict *verdict = &g_array_index(diagnostics->verdicts, BscVerdict, v);
      g_assert_true(isfinite(verdict->value));
      g_assert_null(strstr(verdict->message, "nan "));
    }
  }
}

int main(int argc, char **argv) {
  bsc_startup();
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/verdicts/quiet-when-well-tuned", test_quiet_when_well_tuned);
  g_test_add_func("/verdicts/one-advice-on-noise", test_one_advice_on_noise);
  g_test_add_func("/verdicts/offset", test_offset);
  g_test_add_func("/verdicts/outlier", test_outlier);
  g_test_add_func("/verdicts/offset-before-outlier", test_offset_before_outlier);
  g_test_add_func("/verdicts/gap", test_gap);
  g_test_add_func("/verdicts/wrong-frequency", test_wrong_frequency);
  g_test_add_func("/verdicts/frequency-of-two-sensors", test_frequency_of_two_sensors);
  g_test_add_func("/verdicts/cures-work", test_cures_work);
  g_test_add_func("/verdicts/one-soft-spring", test_one_soft_spring);
  g_test_add_func("/verdicts/wrong-modulus", test_wrong_modulus);
  g_test_add_func("/verdicts/one-soft-part", test_one_soft_part);
  g_test_add_func("/verdicts/estimated-part-is-no-cause", test_estimated_part_is_no_cause);
  g_test_add_func("/verdicts/too-few-modes", test_too_few_modes);
  g_test_add_func("/verdicts/other-causes-on-a-structure", test_other_causes_on_a_structure);
  g_test_add_func("/verdicts/too-few-particles", test_too_few_particles);
  g_test_add_func("/verdicts/dropout-moves-no-peak", test_dropout_moves_no_peak);
  g_test_add_func("/verdicts/missing-load", test_spectrum_finds_a_missing_load);
  g_test_add_func("/verdicts/little-to-go-on", test_little_to_go_on);
  g_test_add_func("/diagnostics/chi-squared-limits", test_chi_squared_limits);
  g_test_add_func("/diagnostics/spectrum-of-a-sine", test_spectrum_of_a_sine);
  return g_test_run();
}
