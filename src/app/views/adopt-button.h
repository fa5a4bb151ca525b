/* The button that writes a filter's final estimates into the model, and asks first if there is
 * reason to doubt them. It has the run finished if need be. */
#pragma once

#include "app/playback.h"

#include <adwaita.h>

#define BSC_TYPE_ADOPT_BUTTON (bsc_adopt_button_get_type())
G_DECLARE_FINAL_TYPE(BscAdoptButton, bsc_adopt_button, BSC, ADOPT_BUTTON, AdwBin)

/* Adds "adopt", for the likeliest filter that is shown, and "adopt-from" with a filter's name. */
void bsc_adopt_button_install(BscAdoptButton *self, BscDocument *document, BscPlayback *playback,
                              GActionMap *map);
