/* Saves the pins to a file, and opens them again. The file holds their scenarios, so opening it
 * runs each once more, in the background.
 *
 * The widget is a spinner that shows while it does. */
#pragma once

#include "app/playback.h"

#include <adwaita.h>

#define BSC_TYPE_PIN_FILES (bsc_pin_files_get_type())
G_DECLARE_FINAL_TYPE(BscPinFiles, bsc_pin_files, BSC, PIN_FILES, AdwBin)

/* Adds open-pins(s) and save-pins(s); with an empty path, they ask for one. Borrows the rest. */
void bsc_pin_files_install(BscPinFiles *self, BscDocument *document, BscPlayback *playback,
                           GActionMap *map);

/* Runs and pins these BscPin, in place of any that are on their way. NULL only cancels. */
void bsc_pin_files_run(BscPinFiles *self, GArray *pins);
gboolean bsc_pin_files_is_running(BscPinFiles *self);
