/* Adds teaching to the window: the Lessons menu and pane, projector mode and events. */
#pragma once

#include "app/teaching/lesson-player.h"
#include "app/window/window.h"

void bsc_classroom_install(BscWindow *window);

/* If `name` is meant as a lesson, opens it, or says why it cannot, and returns TRUE. */
gboolean bsc_classroom_open(BscWindow *window, const char *name);

BscLessonPlayer *bsc_classroom_get_player(BscWindow *window);
