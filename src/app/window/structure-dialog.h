/* A new structure: a frame from a template, with its drawing, or the matrices in some files.
 *
 * Signal: "made" (BscScenario *), just before it closes */
#pragma once

#include <adwaita.h>

#define BSC_TYPE_STRUCTURE_DIALOG (bsc_structure_dialog_get_type())
G_DECLARE_FINAL_TYPE(BscStructureDialog, bsc_structure_dialog, BSC, STRUCTURE_DIALOG, AdwWindow)

/* Not yet shown. */
GtkWindow *bsc_structure_dialog_new(GtkWindow *parent);
