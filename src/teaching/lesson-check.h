/* Plays a lesson to its end with nobody watching, and holds what it says against the numbers. */
#pragma once

#include "teaching/lesson.h"

typedef struct {
  char *key;     /* "steps.2.claims.0" */
  char *finding; /* for people: the value, and what it should be */
  gboolean holds;
} BscLessonVerdict;

/* An array of BscLessonVerdict: one for each number, claim and goal, and one for each try, which
 * must not count as done before its solution is applied. The scenario's seed is raised by
 * `seed_offset`. Fails only if a run cannot be made at all. */
GArray *bsc_lesson_check(const BscLesson *lesson, size_t seed_offset, GError **error);
