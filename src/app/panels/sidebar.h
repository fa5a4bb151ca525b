/* The scenario's title above its panels. */
#pragma once

#include "app/panels/form.h"
#include "dataset/dataset.h"

#define BSC_TYPE_SIDEBAR (bsc_sidebar_get_type())
G_DECLARE_FINAL_TYPE(BscSidebar, bsc_sidebar, BSC, SIDEBAR, GtkBox)

GtkWidget *bsc_sidebar_new(BscDocument *document);
BscForm *bsc_sidebar_get_form(BscSidebar *self);

/* The record in use, or why there is none; either may be NULL. */
void bsc_sidebar_set_record(BscSidebar *self, BscDataset *dataset, const GError *refusal);

/* While the run is stopped, no structure is reduced for the sake of its frequencies. */
void bsc_sidebar_set_stopped(BscSidebar *self, gboolean stopped);

/* Opens "system", "data", "sensors", "filters", "noise" or "scenario", closes the others, and moves
 * the focus there. */
void bsc_sidebar_show_panel(BscSidebar *self, const char *name);
