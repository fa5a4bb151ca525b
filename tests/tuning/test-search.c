#include "base/error.h"
#include "run/scores.h"
#include "run/startup.h"
#include "scenario/scenario-file.h"
#include "tuning/fixture.h"
#include "tuning/history.h"
#include "tuning/knob-edits.h"
#include "tuning/map.h"

#include <math.h>

#define SHORT "data.simulate.duration=1.5"
#define LIKELIHOOD "tuning.objective='likelihood'"

static gboolean has_note(const BscTuning *tuning, const char *pattern) {
  for (guint i = 0; i < tuning->notes->len; i++)
    if (g_pattern_match_simple(pattern, tuning->notes->pdata[i]))
      return TRUE;
  return FALSE;
}

static void assert_same_tuning(const BscTuning *a, const BscTuning *b) {
  g_autofree char *first = bsc_scenario_print(a->scenario, NULL);
  g_autofree char *second = bsc_scenario_print(b->scenario, NULL);
  g_assert_cmpstr(first, ==, second);
}

/* The greatest likelihood cannot be below that of the true values. */
static void test_far_start(void) {
  static const char *const starts[][2] = {
      {"Q={'u':1e-16,'v':4e-3}", "R={'u':2e-2,'a':1e-11}"},
      {"Q={'u':1e-4,'v':4e-15}", "R={'u':2e-14,'a':10}"},
      {"Q={'u':0,'v':0}", "R={'u':2e-14,'a':1e-11}"},
  };
  g_auto(Fixture) truth = fixture_new(NULL, SHORT, NULL);
  g_autoptr(BscResult) ideal = fixture_run(&truth);
  for (size_t i = 0; i < G_N_ELEMENTS(starts); i++) {
    g_auto(Fixture) fixture =
        fixture_new(NULL, SHORT, LIKELIHOOD, starts[i][0], starts[i][1], NULL);
    g_autoptr(BscTuning) tuning = fixture_tune(&fixture, BSC_METHOD_SEARCH);
    g_assert_cmpfloat(tuning->score_after.fit.log_likelihood, >,
                      bsc_result_log_likelihood(ideal) - 1);
    assert_within_factor(number_at(tuning->scenario, "R.a"), TRUE_R_A, 1.3);
  }
}

static void test_examples(void) {
  static const char *const names[] = {"tune-force", "tune-stiffness", "tune-input"};
  for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
    g_auto(Fixture) fixture = fixture_new(names[i], "data.simulate.duration=4", NULL);
    g_autoptr(BscTuning) tuning = fixture_tune(&fixture, BSC_METHOD_SEARCH);
    const double after = tuning->score_after.fit.held_out_error;
    g_assert_cmpfloat(after, <, tuning->score_before.fit.held_out_error * .7);
    const Fixture tuned = {{tuning->scenario, fixture.task.dataset}};
    g_autoptr(BscResult) result = fixture_run(&tuned);
    g_assert_cmpfloat(bsc_result_scores(result, result->rows).held_out_error, ==, after);
  }
}

static void test_diverging_start(void) {
  g_auto(Fixture) fixture =
      fixture_new("tune-force", SHORT, "tuning=null", "Q.u=1e-2", "R={'u1':1e-2,'a':1e2}",
                  "measured=['u2','a3']", "R.u2=1e-2", LIKELIHOOD, NULL);
  g_autoptr(BscTuning) tuning = fixture_tune(&fixture, BSC_METHOD_SEARCH);
  g_assert_true(isnan(tuning->score_before.fit.log_likelihood));
  g_assert_cmpfloat(tuning->score_after.fit.measured_error, <, .1);
}

static void test_always_diverging(void) {
  g_auto(Fixture) fixture = fixture_new("tune-force", SHORT, "x0.u1=1", "model.substeps=1",
                                        "tuning.locked=['Q','R.a']", "P0=null", NULL);
  g_autoptr(GError) error = NULL;
  g_assert_null(bsc_tune(&fixture.task, &(BscTuneOptions){0}, &error));
  g_assert_error(error, BSC_ERROR, BSC_ERROR_NUMERIC);
}

static void test_particles_and_threads(void) {
  g_auto(Fixture) fixture =
      fixture_new(NULL, "data.simulate.duration=0.5", LIKELIHOOD, "R.a=10",
                  "filters.0={'type':'pf','particles':100}", "tuning.locked=['Q']", NULL);
  g_autoptr(BscTuning) alone = fixture_tune(&fixture, BSC_METHOD_SEARCH);
  g_autoptr(BscPool) pool = fixture.task.pool = bsc_pool_new(3);
  g_autoptr(BscTuning) together = fixture_tune(&fixture, BSC_METHOD_SEARCH);
  assert_same_tuning(alone, together);
  assert_within_factor(number_at(alone->scenario, "R.a"), TRUE_R_A, 2);
  g_assert_cmpfloat(number_at(alone->scenario, "Q.u"), ==, TRUE_Q_U);
}

static void test_no_difference(void) {
  g_auto(Fixture) fixture =
      fixture_new(NULL, SHORT, "Q.v=1.234e-40", "R.a=1", "tuning.locked=['Q.u','R.u']", NULL);
  g_autoptr(BscTuning) tuning = fixture_tune(&fixture, BSC_METHOD_SEARCH);
  g_assert_cmpuint(tuning->after->len, ==, 2);
  g_assert_true(has_note(tuning, "Made no difference anywhere: Q.v."));
  g_assert_false(has_note(tuning, "*R.a*"));
  g_assert_cmpfloat(number_at(tuning->scenario, "Q.v"), ==, 1.234e-40);
}

static void spoil(const double *column, size_t first, size_t end) {
  for (size_t row = first; column && row < end; row++)
    ((double *)column)[row] = sin((double)row);
}

/* Neither the truth nor the rows after the split may sway the result. */
static void test_sees_only_its_rows(void) {
  for (BscMethod method = 0; method < BSC_N_METHODS; method++) {
    g_auto(Fixture) fixture =
        fixture_new("tune-input", SHORT, "tuning={'fit':0.6,'locked':['Q.u','R.a1','R.a3']}", NULL);
    BscDataset *dataset = fixture.task.dataset;
    g_autoptr(BscTuning) clean = fixture_tune(&fixture, method);
    for (size_t i = 0; i < bsc_scenario_model(fixture.task.scenario)->n_signals; i++) {
      spoil(dataset->truth[i], 0, dataset->rows);
      if (bsc_scenario_lists(fixture.task.scenario, BSC_LIST_HELD_OUT, i))
        spoil(dataset->recorded[i], 180, dataset->rows);
    }
    spoil(dataset->recorded[bsc_scenario_listed(fixture.task.scenario, BSC_LIST_MEASURED, 2)], 180,
          dataset->rows);
    g_autoptr(BscTuning) spoilt = fixture_tune(&fixture, method);
    assert_same_tuning(clean, spoilt);
    g_assert_cmpfloat(clean->score_after.fit.held_out_error, ==,
                      spoilt->score_after.fit.held_out_error);
    g_assert_true(isfinite(clean->score_after.rest.log_likelihood));
    g_assert_false(spoilt->score_after.rest.log_likelihood >=
                   clean->score_after.rest.log_likelihood);
  }
}

static void test_held_out_changes_nothing(void) {
  static const char *const types[] = {"ukf", "ekf", "ckf",  "ghf",    "dkf-ukf",
                                      "pf",  "mpf", "sppf", "gmsppf", "rbpf"};
  for (size_t t = 0; t < G_N_ELEMENTS(types); t++) {
    g_autofree char *type = g_strdup_printf("filters.0.type='%s'", types[t]);
    g_auto(Fixture) with = fixture_new(NULL, "data.simulate.duration=0.3", type, NULL);
    g_auto(Fixture) without =
        fixture_new(NULL, "data.simulate.duration=0.3", type, "held_out=[]", NULL);
    const size_t rows = with.task.dataset->rows;
    spoil(
        with.task.dataset->recorded[bsc_scenario_listed(with.task.scenario, BSC_LIST_HELD_OUT, 0)],
        0, rows);
    g_autoptr(BscResult) a = fixture_run(&with);
    g_autoptr(BscResult) b = fixture_run(&without);
    g_assert_cmpuint(a->rows, ==, rows);
    for (size_t i = 0; i < b->n_estimates; i++) {
      g_assert_cmpmem(a->estimates[i].mean, rows * sizeof(double), b->estimates[i].mean,
                      rows * sizeof(double));
      g_assert_cmpmem(a->estimates[i].sd, rows * sizeof(double), b->estimates[i].sd,
                      rows * sizeof(double));
    }
  }
}

static void cancel(G_GNUC_UNUSED double fraction, gpointer cancellable) {
  g_cancellable_cancel(cancellable);
}

static void test_cancel(void) {
  static const BscMethod methods[] = {BSC_METHOD_SEARCH, BSC_METHOD_EM, BSC_METHOD_L_CURVE};
  for (size_t i = 0; i < G_N_ELEMENTS(methods); i++) {
    g_auto(Fixture) fixture = fixture_new("tune-input", SHORT, NULL);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    g_autoptr(GError) error = NULL;
    fixture.task.progress = cancel;
    fixture.task.progress_data = fixture.task.cancellable = cancellable;
    g_assert_null(bsc_tune(&fixture.task, &(BscTuneOptions){.method = methods[i]}, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_CANCELLED);
  }
}

static void test_knobs(void) {
  g_auto(Fixture) fixture =
      fixture_new(NULL, "R.a2=3", "R.v=1", "filters.0.Q={'v':5}", "tuning.locked=['R']", NULL);
  const BscScenario *scenario = fixture.task.scenario;
  static const char *const paths[] = {"Q.u", "filters.0.Q.v", "R.u", "R.a", "R.a2", "P0.u", "P0.v"};
  g_autoptr(GArray) knobs = bsc_knobs_list(scenario, 0, FALSE);
  g_assert_cmpuint(knobs->len, ==, G_N_ELEMENTS(paths));
  g_autoptr(BscScenario) freed =
      bsc_knob_lock(scenario, &g_array_index(knobs, BscKnob, 3), FALSE, NULL);
  for (guint i = 0; i < knobs->len; i++) {
    const BscKnob *knob = &g_array_index(knobs, BscKnob, i);
    g_autofree char *path = bsc_knob_path(scenario, knob);
    g_assert_cmpstr(path, ==, paths[i]);
    g_assert_cmpfloat(knob->value, ==,
                      bsc_scenario_variance(scenario, 0, knob->noise, knob->signal));
    g_assert_cmpint(bsc_knob_is_locked(freed, knob), ==, i == 2 || i == 4);
  }
}

/* A lock on a whole map also covers entries that only one of the filters has. */
static void test_unlock_frees_one_entry(void) {
  g_auto(Fixture) fixture =
      fixture_new(NULL, "filters.0.Q={'v1':5}", "filters.1={'type':'ckf','Q':{'v2':5}}",
                  "tuning.locked=['Q']", NULL);
  const BscScenario *scenario = fixture.task.scenario;
  BscKnob shared, first, second;
  g_assert_true(bsc_knob_named(scenario, 0, "Q.u", &shared, NULL));
  g_assert_true(bsc_knob_named(scenario, 0, "Q.v1", &first, NULL));
  g_assert_true(bsc_knob_named(scenario, 1, "Q.v2", &second, NULL));
  g_autoptr(BscScenario) freed = bsc_knob_lock(scenario, &shared, FALSE, NULL);
  g_assert_false(bsc_knob_is_locked(freed, &shared));
  g_assert_true(bsc_knob_is_locked(freed, &first));
  g_assert_true(bsc_knob_is_locked(freed, &second));
}

static void assert_same_variances(const BscScenario *a, const BscScenario *b) {
  for (size_t f = 0; f < bsc_scenario_n_filters(a); f++)
    for (size_t signal = 0; signal < bsc_scenario_model(a)->n_states; signal++)
      g_assert_cmpfloat(bsc_scenario_variance(a, f, BSC_NOISE_Q, signal), ==,
                        bsc_scenario_variance(b, f, BSC_NOISE_Q, signal));
}

static BscScenario *edit(const BscScenario *scenario, const char *name, BscKnobEdit how) {
  BscKnob knob;
  g_assert_true(bsc_knob_named(scenario, 0, name, &knob, NULL));
  return bsc_knob_edit(scenario, 0, &knob, how);
}

/* Regrouping changes no filter's variances, though a shared u1 outranks a filter's own u. */
static void test_regrouping(void) {
  g_auto(Fixture) fixture = fixture_new(NULL, "filters.1={'type':'ekf','Q':{'u':7}}", NULL);
  const BscScenario *start = fixture.task.scenario;
  g_autoptr(BscScenario) split = edit(start, "Q.u", BSC_KNOB_SPLIT);
  g_autoptr(BscScenario) own = edit(split, "Q.u2", BSC_KNOB_OWN);
  g_autoptr(BscScenario) shared = edit(own, "Q.u2", BSC_KNOB_SHARE);
  g_autoptr(BscScenario) joined = edit(shared, "Q.u1", BSC_KNOB_JOIN);
  const BscScenario *const steps[] = {split, own, shared, joined};
  for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
    assert_same_variances(start, steps[i]);
    g_assert_cmpfloat(number_at(steps[i], "Q.u1"), ==, steps[i] == joined ? 0 : TRUE_Q_U);
    g_assert_cmpfloat(number_at(steps[i], "filters.0.Q.u2"), ==, steps[i] == own ? TRUE_Q_U : 0);
  }
  g_assert_null(edit(start, "Q.u", BSC_KNOB_JOIN));
  g_assert_null(edit(start, "R.u", BSC_KNOB_SPLIT));
  g_assert_null(edit(own, "Q.u2", BSC_KNOB_JOIN));
}

static gboolean add_trial(BscHistory *history, const char *change, guint gesture) {
  g_auto(Fixture) fixture = fixture_new(NULL, SHORT, change, NULL);
  g_autoptr(BscResult) result = fixture_run(&fixture);
  return bsc_history_add(history, result, BSC_OBJECTIVE_LIKELIHOOD, gesture);
}

static void test_history(void) {
  static const char *const drag[] = {"R.a=1e-2", "R.a=1e-5", "R.a=1e-7", "R.a=1e-8"};
  g_autoptr(BscHistory) history = bsc_history_new();
  add_trial(history, "R.a=1", 0);
  for (size_t i = 0; i < G_N_ELEMENTS(drag); i++)
    g_assert_true(add_trial(history, drag[i], 1));
  g_assert_cmpuint(history->trials->len, ==, 3);
  g_assert_cmpfloat(number_at(bsc_history_best(history, BSC_OBJECTIVE_LIKELIHOOD)->scenario, "R.a"),
                    ==, TRUE_R_A);
  g_assert_true(add_trial(history, "R.a=1", 2));
  g_assert_true(history->present == history->trials->pdata[0]);
  const char *const further = "filters.1={\"type\":\"ekf\",\"R\":{\"a\":5}}";
  g_assert_true(add_trial(history, further, 2));
  g_auto(Fixture) widened = fixture_new(NULL, SHORT, further, NULL);
  g_autoptr(BscScenario) restored = bsc_scenario_with_noise(
      widened.task.scenario, ((BscTrial *)history->trials->pdata[0])->scenario, NULL);
  g_assert_cmpfloat(number_at(restored, "R.a"), ==, 1);
  g_assert_cmpfloat(number_at(restored, "filters.1.R.a"), ==, 5);
  g_assert_false(add_trial(history, "seed=2", 3));
  g_assert_cmpuint(history->trials->len, ==, 1);
}

static BscMap *new_map(const Fixture *fixture, size_t size) {
  BscKnob knobs[2];
  g_assert_true(bsc_knob_named(fixture->task.scenario, 0, "R.u", &knobs[0], NULL));
  g_assert_true(bsc_knob_named(fixture->task.scenario, 0, "R.a", &knobs[1], NULL));
  return bsc_map_new(&fixture->task, knobs, size, 3.5, NULL);
}

/* Seven cells over seven decades, so that the cells are whole decades from the centre. */
static void test_map(void) {
  g_auto(Fixture) fixture = fixture_new(NULL, SHORT, LIKELIHOOD, "R={'u':2e-6,'a':1e-6}", NULL);
  g_auto(Fixture) truth = fixture_new(NULL, SHORT, NULL);
  g_autoptr(BscPool) pool = fixture.task.pool = bsc_pool_new(2);
  g_autoptr(BscMap) map = new_map(&fixture, 7);
  g_autoptr(BscResult) ideal = fixture_run(&truth);
  size_t column = 0, row = 0;
  g_assert_false(bsc_map_best(map, &column, &row));
  bsc_map_fill(map, &fixture.task);
  g_assert_cmpuint(map->done, ==, 49);
  g_assert_true(bsc_map_best(map, &column, &row));
  g_assert_cmpfloat(bsc_map_variance(map, 0, (double)column), ==, TRUE_R_U);
  g_assert_cmpfloat(bsc_map_variance(map, 1, (double)row), ==, TRUE_R_A);
  g_assert_cmpfloat(bsc_map_score(map, column, row).log_likelihood, ==,
                    bsc_result_log_likelihood(ideal));
}

static void cancel_after_a_sixteenth(double fraction, gpointer cancellable) {
  if (fraction >= 1. / 16)
    g_cancellable_cancel(cancellable);
}

static void test_map_is_coarse_first(void) {
  g_auto(Fixture) fixture = fixture_new(NULL, SHORT, LIKELIHOOD, NULL);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  fixture.task.progress = cancel_after_a_sixteenth;
  fixture.task.progress_data = fixture.task.cancellable = cancellable;
  g_autoptr(BscMap) map = new_map(&fixture, 8);
  bsc_map_fill(map, &fixture.task);
  g_assert_cmpuint(map->done, ==, 4);
  const double last = bsc_map_score(map, 7, 7).log_likelihood;
  g_assert_cmpfloat(last, ==, bsc_map_score(map, 4, 4).log_likelihood);
  g_assert_cmpfloat(last, >, bsc_map_score(map, 3, 7).log_likelihood);
  g_assert_cmpfloat(last, >, bsc_map_score(map, 7, 3).log_likelihood);
}

int main(int argc, char **argv) {
  bsc_startup();
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/search/far-start", test_far_start);
  g_test_add_func("/search/examples", test_examples);
  g_test_add_func("/search/diverging-start", test_diverging_start);
  g_test_add_func("/search/always-diverging", test_always_diverging);
  g_test_add_func("/search/particles-and-threads", test_particles_and_threads);
  g_test_add_func("/search/no-difference", test_no_difference);
  g_test_add_func("/tuning/sees-only-its-rows", test_sees_only_its_rows);
  g_test_add_func("/tuning/held-out-changes-nothing", test_held_out_changes_nothing);
  g_test_add_func("/tuning/cancel", test_cancel);
  g_test_add_func("/tuning/knobs", test_knobs);
  g_test_add_func("/tuning/unlock-frees-one-entry", test_unlock_frees_one_entry);
  g_test_add_func("/tuning/regrouping", test_regrouping);
  g_test_add_func("/tuning/history", test_history);
  g_test_add_func("/map/cells", test_map);
  g_test_add_func("/map/coarse-first", test_map_is_coarse_first);
  return g_test_run();
}
