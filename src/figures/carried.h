/* An exported figure stands for the scenario that it carries. */
#pragma once

#include <json-glib/json-glib.h>

/* By its extension. */
gboolean bsc_names_figure(const char *name);

/* As bsc_scenario_read_document, for the path of a figure too. Errors name the file. */
JsonNode *bsc_read_carried_document(const char *name, char **folder, GError **error);
