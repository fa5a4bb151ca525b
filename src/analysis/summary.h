/* A run's files: a table for each filter, summary.json, and those of provenance.h. */
#pragma once

#include "run/result.h"

/* `results` holds BscResult, at least one. */
JsonNode *bsc_summary_new(const GPtrArray *results);

/* Before the work: bsc_output_check_folder for the files of a run, and for a study's. */
gboolean bsc_results_check_folder(const BscScenario *scenario, const char *folder,
                                  BscTableFormat format, const GPtrArray *sources, GError **error);
gboolean bsc_summary_check_folder(const BscScenario *scenario, const char *folder,
                                  BscTableFormat format, const GPtrArray *sources, GError **error);

/* Writes them all into `folder`, which is made if need be. The summary gains the provenance. */
gboolean bsc_summary_write(const GPtrArray *results, JsonNode *summary, const char *folder,
                           BscTableFormat format, GError **error);

/* Its parts, for other kinds of run. */
char *bsc_summary_table_path(const char *folder, const char *filter, BscTableFormat format);
gboolean bsc_summary_save(JsonNode *summary, const char *folder, GError **error);

/* Sets a member of a JSON object, unless the value is not finite. */
void bsc_summary_set_number(JsonObject *object, const char *key, double value);
