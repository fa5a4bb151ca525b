/* The dialog that exports a figure. */
#pragma once

#include "chart/export.h"
#include "figures/scene.h"

#include <adwaita.h>

#define BSC_TYPE_EXPORT_DIALOG (bsc_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(BscExportDialog, bsc_export_dialog, BSC, EXPORT_DIALOG, AdwWindow)

/* `chart` is the id of the chart on offer, and `only_chart` whether it starts out chosen.
 *
 * Property: "embeds", whether the figure carries its scenario.
 * Signals, as the dialog closes after its work: "restyled" (const char *view, JsonObject *entry)
 * with the entry of "figures" to keep, if an option was changed; "exported" (const char *message).
 */
GtkWindow *bsc_export_dialog_new(GtkWindow *parent, BscFigure *figure, const char *chart,
                                 gboolean only_chart, BscScene *scene, const char *scenario_path,
                                 const char *name);

/* What follows the choice of a file. A known extension overrides the chosen format. */
void bsc_export_dialog_save(BscExportDialog *self, const char *path);
