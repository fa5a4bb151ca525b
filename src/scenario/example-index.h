/* The built-in examples as a menu shows them: in groups, with a line on each. */
#pragma once

#include <glib.h>

typedef enum {
  BSC_EXAMPLES_PAPER,
  BSC_EXAMPLES_PUBLISHED,
  BSC_EXAMPLES_HARDER,
  BSC_EXAMPLES_TUNING,
  BSC_EXAMPLES_STRUCTURES,
  BSC_EXAMPLES_OTHER_MODELS,
  BSC_N_EXAMPLE_GROUPS,
} BscExampleGroup;

typedef struct {
  BscExampleGroup group;
  const char *line; /* translated; NULL if there is no such example */
} BscExampleEntry;

const char *bsc_example_group_title(BscExampleGroup group); /* translated */
BscExampleEntry bsc_example_entry(const char *name);
