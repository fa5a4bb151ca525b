/* Brings back a step's "screen". Some of that has to wait for the run, so it goes on over frames.
 */
#pragma once

#include "app/teaching/lesson-player.h"
#include "app/workspace.h"

#define BSC_TYPE_SCREEN_RESTORER (bsc_screen_restorer_get_type())
G_DECLARE_FINAL_TYPE(BscScreenRestorer, bsc_screen_restorer, BSC, SCREEN_RESTORER, GObject)

/* Borrows both. */
BscScreenRestorer *bsc_screen_restorer_new(BscWorkspace *workspace, BscLessonPlayer *player);

/* Once the player's step has its view. Drops what is left of the step before, and its pins. */
void bsc_screen_restorer_start(BscScreenRestorer *self);
gboolean bsc_screen_restorer_is_busy(BscScreenRestorer *self);
