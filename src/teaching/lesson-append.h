/* Adds a step to a lesson's file, or starts one. */
#pragma once

#include "scenario/scenario.h"

/* The map of dotted paths that turns one scenario into the other, but for its title and its
 * description, as a lesson in `folder` would hold it. NULL if they do not differ. */
JsonNode *bsc_lesson_changes(const BscScenario *from, const BscScenario *to, const char *folder);

/* `step` gets the "set" that leads to `scenario`. With a `new_title` the file becomes a new lesson;
 * with NULL it must be one. Returns the step's number from 1, or 0 with the file left as it was. */
size_t bsc_lesson_append(const char *path, const char *new_title, const BscScenario *scenario,
                         JsonNode *step, GError **error);
