/* Marks each event of a simulated record on the timeline. */
#pragma once

#include "app/playback.h"

#include <gtk/gtk.h>

/* The scale counts rows, and follows each new scene from then on. */
void bsc_timeline_mark_events(GtkScale *scale, BscPlayback *playback);
