/* The scenarios that are built into both programs; open one with bsc_scenario_open. */
#pragma once

#include <glib.h>

/* The one that the window opens on. */
#define BSC_DEFAULT_EXAMPLE "first-look"

/* In the order of the menu; NULL-terminated. */
extern const char *const bsc_example_names[];

/* NULL if there is no such example. */
GBytes *bsc_example_read(const char *name);

/* In the user's language. */
char *bsc_example_title(const char *name);
