/* Starting from a record, with no model yet: a chain is made to suit the files. */
#pragma once

#include "dataset/import-outcome.h"

/* With no files, and a chain that takes nothing from any other scenario. */
BscImport *bsc_import_start_new(void);

/* Replaces every choice by a guess from the names and values of the files that are read: the number
 * of masses, each column's signal, a sensor to hold out, and rows to keep back for validation.
 * Returns translated sentences on what was assumed. */
char *bsc_import_start_guess(BscImport *import);

/* Columns keep their signals, unless the mass has gone. */
void bsc_import_start_resize(BscImport *import, size_t n_masses);

/* The outcome's scenario, named after its files, with k and c unknown and set so that the first
 * mode lies at the record's strongest frequency. `masses` has one for each, or is NULL for 1 kg. */
BscScenario *bsc_import_start_finish(const BscImportOutcome *outcome, const double *masses,
                                     GError **error);
