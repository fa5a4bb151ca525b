/* Scenarios and records for the tuning tests. */
#pragma once

#include "tuning/tune.h"

/* The noise that the linear record is made with. */
#define TRUE_Q_U 1e-10
#define TRUE_Q_V 4e-9
#define TRUE_R_U 2e-8
#define TRUE_R_A 1e-5

typedef struct {
  BscTuningTask task; /* owns its scenario and dataset */
} Fixture;

/* A built-in example, or with NULL a linear chain whose filter has the true Q and R. Each further
 * argument is PATH=JSON, as for --set. */
Fixture fixture_new(const char *example, ...) G_GNUC_NULL_TERMINATED;
void fixture_clear(Fixture *fixture);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fixture, fixture_clear)

BscResult *fixture_run(const Fixture *fixture);
BscTuning *fixture_tune(const Fixture *fixture, BscMethod method);

double number_at(const BscScenario *scenario, const char *path);

#define assert_within_factor(value, expected, factor)                                              \
  g_assert_cmpfloat(fabs(log((value) / (expected))), <, log(factor))
