/* What lets a run be traced and repeated: the scenario as it was run, the record as the filters got
 * it, and the checksums of the files that it came from. */
#pragma once

#include "run/result.h"

typedef struct {
  char *path;   /* absolute, and valid UTF-8 */
  char *sha256; /* NULL for a pipe, or if the record has changed since it was read */
  size_t bytes;
} BscSourceFile;

/* A BscSourceFile for each file that the scenario names. It reads them. */
GArray *bsc_source_files(const BscScenario *scenario, const BscDataset *dataset);

/* Adds "program", "scenario", "record" and "units" to a run's summary. */
void bsc_provenance_describe(const BscResult *result, BscTableFormat format, JsonObject *summary);

/* The files go into a folder of their own within `folder`. There they replace nothing of the
 * user's, and a script that takes every table for a filter's does not meet them. */
gboolean bsc_provenance_check_folder(const BscScenario *scenario, const char *folder,
                                     BscTableFormat format, const GPtrArray *sources,
                                     GError **error);
gboolean bsc_provenance_write(const BscResult *result, const char *folder, BscTableFormat format,
                              GError **error);
