/* The controls of time, and the actions behind them. */
#pragma once

#include "app/playback.h"

#include <gtk/gtk.h>

/* Run or pause, step, stop and the speed, for a header bar. */
GtkWidget *bsc_transport_new(BscPlayback *playback);

/* play, step, step-back, stop, restart, go-start, go-end, speed(d), faster, slower, pin and
 * unpin-all. */
void bsc_transport_install_actions(BscPlayback *playback, GActionMap *map);
