/* The pinned runs, each with a name to edit and what sets it apart from the present scenario. It is
 * hidden while there are none. */
#pragma once

#include "app/playback.h"

#include <gtk/gtk.h>

#define BSC_TYPE_PIN_LIST (bsc_pin_list_get_type())
G_DECLARE_FINAL_TYPE(BscPinList, bsc_pin_list, BSC, PIN_LIST, GtkBox)

void bsc_pin_list_follow(BscPinList *self, BscDocument *document, BscPlayback *playback);
