/* The chain of masses, moving with the time cursor. A click places or removes a sensor.
 *
 * Signal: "refused" (const char *message), when such an edit cannot be made. */
#pragma once

#include "app/playback.h"

#include <gtk/gtk.h>

#define BSC_TYPE_STRUCTURE (bsc_structure_get_type())
G_DECLARE_FINAL_TYPE(BscStructure, bsc_structure, BSC, STRUCTURE, GtkWidget)

/* Draws nothing unless the scene is of a chain. */
GtkWidget *bsc_structure_new(BscDocument *document, BscPlayback *playback);

/* Where the middle of a mass is, in the widget's coordinates. */
double bsc_structure_get_mass_x(BscStructure *self, size_t mass);

/* Enlarges the whole drawing. */
void bsc_structure_set_scale(BscStructure *self, double scale);
