/* The workspace's bottom bar: each filter's colour and score, and the timeline to drag. */
#pragma once

#include "app/playback.h"

#include <gtk/gtk.h>

#define BSC_TYPE_TIMELINE_BAR (bsc_timeline_bar_get_type())
G_DECLARE_FINAL_TYPE(BscTimelineBar, bsc_timeline_bar, BSC, TIMELINE_BAR, GtkWidget)

GtkWidget *bsc_timeline_bar_new(BscDocument *document, BscPlayback *playback);

void bsc_timeline_bar_show_scores(BscTimelineBar *self, gboolean shown);
