/* What the names of a file and of its column say about a channel. */
#pragma once

#include "records/units.h"

typedef struct {
  char family;     /* of a chain's signal: 'a', 'u', 'v' or 'f'; 0 if nothing says */
  gboolean other;  /* it is a count, an angle or something else that a chain has no signal for */
  gboolean ground; /* at the base */
  gboolean top;
  char axis;  /* 'x', 'y' or 'z' for one of a sensor's directions, or 0 */
  int number; /* the last one in the name, or -1 */
} BscNameHints;

BscNameHints bsc_hints_of_column(const BscColumn *column);
BscNameHints bsc_hints_of_path(const char *path);
