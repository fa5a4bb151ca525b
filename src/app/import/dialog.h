/* The import dialog: it edits a BscImport, and gives the outcome to the document as one undo step.
 *
 * Signal: "started" (BscScenario *), in place of that if it was opened for a new scenario */
#pragma once

#include "app/document.h"
#include "app/import/session.h"

#include <adwaita.h>

#define BSC_TYPE_IMPORT_DIALOG (bsc_import_dialog_get_type())
G_DECLARE_FINAL_TYPE(BscImportDialog, bsc_import_dialog, BSC, IMPORT_DIALOG, AdwWindow)

/* Shows the dialog with these files, a NULL-terminated list. With NULL it shows the scenario's own
 * files, if it has any. */
BscImportDialog *bsc_import_dialog_open(GtkWindow *parent, BscDocument *document,
                                        const char *const *paths);

/* Shows it for a new scenario, and asks for the files. */
BscImportDialog *bsc_import_dialog_start(GtkWindow *parent);

BscImportSession *bsc_import_dialog_get_session(BscImportDialog *self);
