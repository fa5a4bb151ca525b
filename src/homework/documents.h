/* What the scenarios of a homework have in common: the student's, the key's and a handed-in one. */
#pragma once

#include "scenario/scenario.h"

/* A JSON file of a scenario's size at most. Unlike bsc_scenario_open, it knows no examples. */
JsonNode *bsc_homework_read(const char *path, GError **error);
gboolean bsc_homework_write(JsonNode *document, const char *path, GError **error);

/* Of a valid document, a copy of only the keys that say what the filters do, with "data" left to
 * the caller. Any other key may hold a seed, a hint or a path. The paths in the model are cut down
 * to the names of their files. */
JsonNode *bsc_homework_filtering_part(JsonNode *document);

/* Copies those of the dotted paths that `from` has. */
void bsc_homework_copy_keys(JsonNode *to, JsonNode *from, const char *const *paths);

/* From a copy of the scenario's "data.columns". */
void bsc_homework_drop_true_columns(const BscScenario *scenario, JsonNode *document);

/* The JsonNode of each path in the document's model. */
GPtrArray *bsc_homework_model_paths(JsonNode *document);

/* The last part of a path that was written on any system; borrowed from it. */
const char *bsc_homework_file_name(const char *path);

/* The first filter that is not hidden, or else the first. */
size_t bsc_homework_marked_filter(const BscScenario *scenario);

/* Which rows a record has once it is prepared, and what else is done to it; NULL-terminated. */
extern const char *const bsc_homework_row_keys[], *const bsc_homework_preparing_keys[];
