/* A lesson: a JSON document that is known to be valid, and the scenario of each of its steps.
 *
 * It is only data: all that it can do is change a scenario and choose what is shown. It never
 * changes, so threads may share it. */
#pragma once

#include "scenario/scenario.h"
#include "teaching/lesson-schema.h"

typedef struct BscLesson BscLesson;

/* The built-in lessons, in the order of the course; NULL-terminated. */
extern const char *const bsc_lesson_names[];

/* A record's path starts from `folder`; NULL is the working directory. An error names its key. */
BscLesson *bsc_lesson_parse(const char *text, const char *folder, GError **error);

/* NULL if there is no such lesson. */
BscLesson *bsc_lesson_builtin(const char *name);
char *bsc_lesson_builtin_title(const char *name);

/* `name` is a path, or if there is no such file, "lesson:" and a built-in lesson's name. */
BscLesson *bsc_lesson_open(const char *name, GError **error);

/* Whether the name is meant as a lesson and not as a scenario, valid or not. */
gboolean bsc_lesson_is_meant(const char *name);

BscLesson *bsc_lesson_ref(BscLesson *lesson);
void bsc_lesson_unref(BscLesson *lesson);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscLesson, bsc_lesson_unref)

BscValue bsc_lesson_root(const BscLesson *lesson);
size_t bsc_lesson_n_steps(const BscLesson *lesson);
BscValue bsc_lesson_step(const BscLesson *lesson, size_t step);

/* The built-in lesson that follows this one, or NULL. */
const char *bsc_lesson_sequel(const BscLesson *lesson);

/* A text of the lesson for people to read; a built-in one's is translated. NULL if it is absent. */
const char *bsc_lesson_text(const BscLesson *lesson, BscValue value, const char *path);

/* Borrowed: the lesson's scenario with the "set" of every step up to this one. */
BscScenario *bsc_lesson_scenario(const BscLesson *lesson, size_t step);

/* Borrowed: the scenario that a step starts with, which its question's "before" may have changed.
 */
BscScenario *bsc_lesson_opening(const BscLesson *lesson, size_t step);

/* Where a key that describes the screen stands: in the question's "before" while that is asked, or
 * else in the step, or else in the lesson. */
BscValue bsc_lesson_screen(const BscLesson *lesson, size_t step, gboolean asking, const char *key);

/* The scenario after a map of changes: a "set", a "with" or a "solution". */
BscScenario *bsc_lesson_apply(const BscScenario *scenario, BscValue changes, GError **error);

/* The scenario with a control at one of its values. */
BscScenario *bsc_control_apply(const BscScenario *scenario, BscValue control, size_t index,
                               GError **error);

/* Which of the control's values the scenario has, or BSC_NONE. */
size_t bsc_control_current(const BscScenario *scenario, BscValue control);

/* The index of the filter with that name, or of the first if it is NULL; or BSC_NONE. */
size_t bsc_lesson_find_filter(const BscScenario *scenario, const char *name);
