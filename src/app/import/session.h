/* What the import dialog's parts share: the import, the selection, and the work on other threads
 * that reads its files and makes its preview. It has no widgets.
 *
 * Signal: "changed", after any edit, and whenever work ends
 * Property: "progress", the share of the files that is read */
#pragma once

#include "app/import/preview.h"

#define BSC_TYPE_IMPORT_SESSION (bsc_import_session_get_type())
G_DECLARE_FINAL_TYPE(BscImportSession, bsc_import_session, BSC, IMPORT_SESSION, GObject)

/* See bsc_import_new. */
BscImportSession *bsc_import_session_new(BscScenario *scenario, gboolean revise);
/* For a new scenario: see dataset/import-start.h. It guesses anew once other files are read. */
BscImportSession *bsc_import_session_new_start(void);
const char *bsc_import_session_get_assumptions(BscImportSession *self); /* or NULL */
void bsc_import_session_set_masses(BscImportSession *self, size_t count);

/* Abandons the work under way. */
void bsc_import_session_stop(BscImportSession *self);

/* Call bsc_import_session_edited after changing the import or a plan. */
BscImport *bsc_import_session_get_import(BscImportSession *self);
void bsc_import_session_edited(BscImportSession *self);
/* Takes effect with the next bsc_import_session_edited, as does the reference for lags. */
void bsc_import_session_set_options(BscImportSession *self, BscRecordOptions options);
void bsc_import_session_set_reference(BscImportSession *self, size_t signal);

/* Selects the first of the paths, which may be NULL or end with it. */
void bsc_import_session_add_files(BscImportSession *self, const char *const *paths);
void bsc_import_session_remove_file(BscImportSession *self, size_t index);

/* The same column stays selected from file to file. */
void bsc_import_session_select_file(BscImportSession *self, size_t index);
void bsc_import_session_select_column(BscImportSession *self, size_t index);
BscImportFile *bsc_import_session_get_file(BscImportSession *self); /* or NULL */
size_t bsc_import_session_get_column(BscImportSession *self);
BscChannelPlan *bsc_import_session_get_plan(BscImportSession *self); /* or NULL */

/* The latest preview, or NULL. It is behind the import until the session has settled. */
BscImportPreview *bsc_import_session_get_preview(BscImportSession *self);
gboolean bsc_import_session_is_reading(BscImportSession *self);
gboolean bsc_import_session_is_settled(BscImportSession *self);
