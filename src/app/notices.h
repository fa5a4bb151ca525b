/* A bar that shows a refusal, a filter's failure, and the progress of a long load. */
#pragma once

#include "app/playback.h"

#include <gtk/gtk.h>

#define BSC_TYPE_NOTICES (bsc_notices_get_type())
G_DECLARE_FINAL_TYPE(BscNotices, bsc_notices, BSC, NOTICES, GtkBox)

GtkWidget *bsc_notices_new(BscPlayback *playback);

/* A button for the host to place, which lists these with the warnings and the record's notes. */
GtkWidget *bsc_notices_get_button(BscNotices *self);

/* Shows why something that the user asked for could not be done, until the next run. */
void bsc_notices_report(BscNotices *self, const char *message);
