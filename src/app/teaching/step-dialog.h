/* The dialog that saves the screen as a step of a lesson.
 *
 * Signal: "saved" (const char *path), as it closes after its work */
#pragma once

#include "app/teaching/lesson-player.h"
#include "app/workspace.h"

#define BSC_TYPE_STEP_DIALOG (bsc_step_dialog_get_type())
G_DECLARE_FINAL_TYPE(BscStepDialog, bsc_step_dialog, BSC, STEP_DIALOG, AdwWindow)

/* `path` is the lesson to add to, or NULL for a new one. It pauses the playback. */
GtkWindow *bsc_step_dialog_new(BscWorkspace *workspace, BscLessonPlayer *player, const char *path);

/* What follows the choice of a new lesson's file. */
void bsc_step_dialog_save_new(BscStepDialog *self, const char *path);
