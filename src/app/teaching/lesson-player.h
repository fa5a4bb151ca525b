/* Where a class is in a lesson. It puts each step's scenario in the document, holds the run back
 * until the question is answered, and notices when the try has been done.
 *
 * Signals:
 *   "entered"     another step, or no lesson any more
 *   "answered"    the step's question has been answered
 *   "progressed"  the scenario, the goals' readings or the state of the try have changed */
#pragma once

#include "app/playback.h"
#include "teaching/lesson.h"

#define BSC_TYPE_LESSON_PLAYER (bsc_lesson_player_get_type())
G_DECLARE_FINAL_TYPE(BscLessonPlayer, bsc_lesson_player, BSC, LESSON_PLAYER, GObject)

BscLessonPlayer *bsc_lesson_player_new(BscDocument *document, BscPlayback *playback);

/* The lesson starts when the document loads its first scenario, and ends when that loads another.
 */
void bsc_lesson_player_expect(BscLessonPlayer *self, BscLesson *lesson);
void bsc_lesson_player_close(BscLessonPlayer *self);

/* Whether a lesson is open and the document holds nothing but what it put there. */
gboolean bsc_lesson_player_owns_document(BscLessonPlayer *self);

BscLesson *bsc_lesson_player_get_lesson(BscLessonPlayer *self); /* or NULL */
size_t bsc_lesson_player_get_index(BscLessonPlayer *self);
BscValue bsc_lesson_player_get_step(BscLessonPlayer *self);
BscDocument *bsc_lesson_player_get_document(BscLessonPlayer *self);

/* A text of the step, for people to read; or NULL. */
const char *bsc_lesson_player_text(BscLessonPlayer *self, const char *path);

/* A key that describes the screen, as it applies at present; its node is NULL if it is not set. */
BscValue bsc_lesson_player_screen(BscLessonPlayer *self, const char *key);

/* The step and the document's scenario, for work on another thread. NULL with no lesson. */
typedef struct {
  BscLesson *lesson; /* holds `step` */
  BscValue step;
  BscScenario *scenario;
} BscLessonOrder;

BscLessonOrder *bsc_lesson_player_order(BscLessonPlayer *self);
void bsc_lesson_order_free(BscLessonOrder *order);

/* Does nothing past either end. The present step starts afresh. */
void bsc_lesson_player_go(BscLessonPlayer *self, size_t step);

/* `choice` counts from 0; BSC_NONE reveals the answer with no choice made. */
void bsc_lesson_player_answer(BscLessonPlayer *self, size_t choice);
gboolean bsc_lesson_player_is_asking(BscLessonPlayer *self);
size_t bsc_lesson_player_get_choice(BscLessonPlayer *self);

/* An edit made in the pane. Takes the scenario; if that is NULL, "progressed" brings the error. */
void bsc_lesson_player_edit(BscLessonPlayer *self, BscScenario *scenario, const GError *error);
const char *bsc_lesson_player_get_refusal(BscLessonPlayer *self); /* or NULL */
void bsc_lesson_player_solve(BscLessonPlayer *self);

/* Whether the finished run on screen meets the try's goals. */
gboolean bsc_lesson_player_is_done(BscLessonPlayer *self);
/* FALSE until a run has finished. */
gboolean bsc_lesson_player_get_reading(BscLessonPlayer *self, size_t goal, double *value);

/* For a presenter's one button: reveals the answer, or else solves the try. FALSE if the step has
 * nothing more to show. */
gboolean bsc_lesson_player_reveal(BscLessonPlayer *self);
