/* Gives a class in the real window, with the presenter's one button. */
#pragma once

#include "app/teaching/lesson-player.h"

BscLessonPlayer *class_player(void);

/* Takes the run to its last row. */
void class_finish_run(void);

/* Whether the try's goals have been read from a finished run. */
gboolean class_is_judged(void);

/* Plays the open lesson to its last step, and calls `look` at each picture that the class gets:
 * "a-question" while it votes, "b-step", and "c-solved". */
void class_give_lesson(void (*look)(const char *moment));

/* By how many pixels the pane's words are too long for it. */
double class_overflow(void);
