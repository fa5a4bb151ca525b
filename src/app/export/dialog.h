/* The dialog that exports a figure, and the ways in and out of the desktop that it shares. */
#pragma once

#include "chart/export.h"
#include "experiment/scenario.h"

#include <adwaita.h>

#define BSC_TYPE_EXPORT_DIALOG (bsc_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(BscExportDialog, bsc_export_dialog, BSC, EXPORT_DIALOG, AdwWindow)

/* `chart` is the id of the chart on offer, and `only_chart` whether it starts out chosen.
 *
 * Signal: "exported" (const char *message), as the dialog closes after its work. */
GtkWindow *bsc_export_dialog_new(GtkWindow *parent, BscFigure *figure, const char *chart,
                                 gboolean only_chart, const BscScenario *scenario,
                                 const char *name);

/* What follows the choice of a file. A known extension overrides the chosen format. */
void bsc_export_dialog_save(BscExportDialog *self, const char *path);

/* Offers the figure as a PNG and as an SVG, whatever `options` has as its format. */
gboolean bsc_export_copy(GdkClipboard *clipboard, const BscFigure *figure, BscExport options,
                         GError **error);

/* A chooser for a file to write, not yet shown, which lasts as long as `owner` or until the next
 * one. `chosen` gets the owner and the path. */
typedef void (*BscPathChosen)(GObject *owner, const char *path, GtkFileChooser *chooser);
GtkFileChooser *bsc_save_chooser_new(GObject *owner, GtkWindow *parent, const char *title,
                                     const char *name, BscPathChosen chosen);
