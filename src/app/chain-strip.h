/* The chain of masses, moving with the time cursor. A click places or removes a sensor.
 *
 * Signal: "refused" (const char *message), when such an edit cannot be made. */
#pragma once

#include "app/playback.h"

#include <gtk/gtk.h>

#define BSC_TYPE_CHAIN_STRIP (bsc_chain_strip_get_type())
G_DECLARE_FINAL_TYPE(BscChainStrip, bsc_chain_strip, BSC, CHAIN_STRIP, GtkWidget)

/* Draws nothing unless the scene is of a chain. */
GtkWidget *bsc_chain_strip_new(BscDocument *document, BscPlayback *playback);

/* Where the middle of a mass is, in the widget's coordinates. */
double bsc_chain_strip_get_mass_x(BscChainStrip *self, size_t mass);

/* Enlarges the whole drawing. */
void bsc_chain_strip_set_scale(BscChainStrip *self, double scale);
