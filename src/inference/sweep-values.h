/* The values of a sweep, as people type them. */
#pragma once

#include <json-glib/json-glib.h>

enum { BSC_MAX_SWEEP_VALUES = 1000 };

/* Items stand between commas, or between semicolons, and then take decimal commas. Each is JSON, a
 * bare word, FROM:TO:COUNT, or FROM:TO:COUNT:log. */
JsonArray *bsc_sweep_parse_values(const char *text, GError **error);
