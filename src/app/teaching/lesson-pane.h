/* The pane that shows a lesson's step beside the charts. It is hidden while there is no lesson. */
#pragma once

#include "app/teaching/lesson-player.h"
#include "app/workspace.h"

#define BSC_TYPE_LESSON_PANE (bsc_lesson_pane_get_type())
G_DECLARE_FINAL_TYPE(BscLessonPane, bsc_lesson_pane, BSC, LESSON_PANE, GtkBox)

void bsc_lesson_pane_attach(BscLessonPane *self, BscLessonPlayer *player);

/* Parts of the pane, for the player's present step. */
GtkWidget *bsc_lesson_try_new(BscLessonPlayer *player);
GtkWidget *bsc_lesson_ranking_new(BscLessonPlayer *player);
GtkWidget *bsc_lesson_numbers_new(BscLessonPlayer *player);

/* A claim's value with its unit, as a label. */
char *bsc_lesson_value_label(BscValue claim, const BscScenario *scenario, double value);

/* Brings up the view that the present step asks for. */
void bsc_lesson_show_view(BscLessonPlayer *player, BscWorkspace *workspace);
