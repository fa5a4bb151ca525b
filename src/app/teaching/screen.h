/* What is on screen, as a step of a lesson. */
#pragma once

#include "app/teaching/lesson-player.h"
#include "app/workspace.h"

/* Adds to `step` the keys that bring this screen back: all but its words and its "set". The paths
 * of pinned scenarios start from `folder`. With `plays`, it leaves out the time cursor. */
void bsc_screen_describe(BscWorkspace *workspace, BscLessonPlayer *player, const char *folder,
                         gboolean plays, JsonNode *step);
