/* The export dialog's rows for how a figure looks: inset, error panel, bands, letters, font, title
 * and labels.
 *
 * Signal: "changed" */
#pragma once

#include "figures/journal.h"
#include "figures/scene.h"

#include <adwaita.h>

#define BSC_TYPE_EXPORT_LOOK (bsc_export_look_get_type())
G_DECLARE_FINAL_TYPE(BscExportLook, bsc_export_look, BSC, EXPORT_LOOK, AdwPreferencesGroup)

/* Once, before it is shown. */
void bsc_export_look_load(BscExportLook *self, const BscScene *scene, const BscFigure *figure,
                          const BscFigureOptions *options);

/* Hides the rows that would change nothing. */
void bsc_export_look_offer(BscExportLook *self, BscJournalOffer offer);

/* Into an entry of "figures", from which it removes what is at its default. */
void bsc_export_look_store(BscExportLook *self, JsonObject *entry);
