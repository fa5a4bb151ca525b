/* The timeline's scale, which counts rows and marks each event of a simulated record. */
#pragma once

#include "app/playback.h"

#include <gtk/gtk.h>

#define BSC_TYPE_MARKED_SCALE (bsc_marked_scale_get_type())
G_DECLARE_FINAL_TYPE(BscMarkedScale, bsc_marked_scale, BSC, MARKED_SCALE, GtkScale)

void bsc_marked_scale_follow(BscMarkedScale *self, BscPlayback *playback);
