/* The key and the values of a sweep, as people type them. */
#pragma once

#include "scenario/scenario.h"

enum { BSC_MAX_SWEEP_VALUES = 1000 };

/* Items stand between commas, or between semicolons, and then take decimal commas. Each is JSON, a
 * bare word, FROM:TO:COUNT, or FROM:TO:COUNT:log. */
JsonArray *bsc_sweep_parse_values(const char *text, GError **error);

/* Some keys worth offering, with the entries of R and Q first. Any other may be swept too. */
GStrv bsc_sweep_keys(const BscScenario *scenario);

/* A list about the key's present value, or all its choices; empty if there is nothing to go by. */
char *bsc_sweep_propose_values(const BscScenario *scenario, const char *key);
