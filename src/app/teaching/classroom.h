/* Teaching in a window: the actions of lessons, projector mode and events, and the room that they
 * take from the side panels.
 *
 * Signal: "wants-scenario" (BscScenario *), when a lesson is about to begin. It does so once the
 * document has loaded that scenario, which the user may refuse for the sake of unsaved work. */
#pragma once

#include "app/teaching/lesson-pane.h"
#include "app/teaching/projector.h"

#define BSC_TYPE_CLASSROOM (bsc_classroom_get_type())
G_DECLARE_FINAL_TYPE(BscClassroom, bsc_classroom, BSC, CLASSROOM, GObject)

/* All are borrowed from the window, which must let go of the classroom first. */
typedef struct {
  GtkWindow *window; /* is a GActionMap */
  BscDocument *document;
  BscPlayback *playback;
  GSettings *settings;
  BscWorkspace *workspace;
  GtkWidget *panels;
  BscLessonPane *pane;
  BscProjector *projector;
  GtkMenuButton *menu_button;
  GMenu *lessons; /* the built-in ones are put at its start */
} BscClassroomParts;

BscClassroom *bsc_classroom_new(const BscClassroomParts *parts);

/* If `name` is meant as a lesson, opens it, or says why it cannot, and returns TRUE. */
gboolean bsc_classroom_open(BscClassroom *self, const char *name);

BscLessonPlayer *bsc_classroom_get_player(BscClassroom *self);

/* Whether a step's saved screen is still on its way. */
gboolean bsc_classroom_is_restoring(BscClassroom *self);
