/* What the tests of structures share. */
#pragma once

#include "models/eigenmodes.h"
#include "models/structure/structure.h"
#include "support/trial.h"

#include <math.h>

/* EI = 2000, EA = 2e8 and a mass of 8 for each metre. */
#define SECTION "'E': 2e11, 'A': 1e-3, 'I': 1e-8, 'density': 8000"
#define CLAMPED "'supports': [{'node': 1, 'fixed': ['x', 'y', 'r']}]"
#define CANTILEVER                                                                                 \
  "'frame': {'nodes': [[0, 0], [2, 0]], 'members': [{'nodes': [1, 2], " SECTION                    \
  ", 'elements': 20, 'depth': 0.02}], " CLAMPED "}"

static inline BscScenario *structure_of(const char *model) {
  return trial_scenario("{'model': {'type': 'structure', %s}, 'data': {'simulate': {}},"
                        " 'filters': [{'type': 'ukf'}]}",
                        model);
}

static inline const BscStructure *prepared(const BscScenario *scenario) {
  g_autoptr(GError) error = NULL;
  bsc_model_prepare(bsc_scenario_model(scenario), &error);
  g_assert_no_error(error);
  return bsc_model_structure(bsc_scenario_model(scenario));
}

/* In rad/s, with a parameter, if one is named, at that value. */
static inline double omega_with(const BscScenario *scenario, size_t mode, const char *parameter,
                                double value) {
  const BscModel *model = &prepared(scenario)->model;
  g_autoptr(BscArena) arena = bsc_arena_new();
  double *signals = bsc_model_at_rest(arena, model);
  if (parameter)
    signals[bsc_model_find(model, parameter)] = value;
  const BscEigenmodes modes = bsc_model_eigenmodes(arena, model, signals, 0);
  g_assert_cmpuint(mode, <, modes.count);
  return 2 * M_PI * modes.modes[mode].frequency;
}

static inline double omega_of(const BscScenario *scenario, size_t mode) {
  return omega_with(scenario, mode, NULL, 0);
}

#define assert_near(value, wanted, share)                                                          \
  g_assert_cmpfloat_with_epsilon((value) / (wanted), 1, share)

/* Gives the scenario a record of the inputs f and ag, at steps that vary by a share of dt. */
static inline void drive(BscScenario **scenario, size_t rows, double dt, double unevenness,
                         double (*load)(double)) {
  static unsigned files;
  g_autoptr(GString) text = g_string_new("t,f,f1,ag\n");
  for (size_t k = 0; k < rows; k++) {
    const double t = dt * ((double)k + unevenness * sin(2.4 * (double)k));
    g_string_append_printf(text, "%.17g,%.17g,%.17g,%.17g\n", t, load(t), load(t), load(2 * t));
  }
  g_autofree char *name = g_strdup_printf("load-%u.csv", files++),
                  *path = trial_write(name, text->str);
  trial_set(scenario, "{'data': {'file': '%s'}}", name);
}

static inline double steady(G_GNUC_UNUSED double t) {
  return 1;
}

static inline double last(const BscResult *result, const char *signal) {
  return trial_estimate(result, signal)->mean[result->rows - 1];
}

static inline char *warnings_of(const BscResult *result) {
  GString *text = g_string_new(NULL);
  for (guint i = 0; i < result->warnings->len; i++)
    g_string_append_printf(text, "%s\n", (const char *)result->warnings->pdata[i]);
  return g_string_free(text, FALSE);
}
