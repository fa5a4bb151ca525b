/* Files that people take for records and that are not read, each with its name and a way on. */
#pragma once

#include "records/format.h"

/* Fails for such a file, and for an empty one. */
gboolean bsc_check_not_foreign(const BscSource *source, GError **error);

/* The same for a file of matrices or modes, which has no signals to export. */
gboolean bsc_check_numbers_not_foreign(const BscSource *source, GError **error);

/* Whether a file is binary from its start, rather than text that is damaged further on. */
gboolean bsc_source_is_binary(const BscSource *source);

/* For a file that failed to decode as text: if it is binary from its start, replaces the error by
 * one that says so. Returns FALSE. */
gboolean bsc_refuse_unknown(const BscSource *source, GError **error);

/* Always fails. `members` holds the names, in lower case, in a ZIP archive that is no workbook. */
gboolean bsc_refuse_archive(GHashTable *members, GError **error);
