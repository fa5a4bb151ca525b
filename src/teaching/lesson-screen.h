/* A step's "screen": how its view was set when the step was saved. Its names are those of the
 * window's controls, which app/teaching/screen.h reads and sets. */
#pragma once

#include "teaching/lesson.h"

extern const BscSetting bsc_lesson_screen_settings[];

/* What the settings cannot check. The message starts with a key of the step. */
gboolean bsc_lesson_screen_check(BscValue step, const BscScenario *scenario, GError **error);
