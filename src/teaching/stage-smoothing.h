/* A fixed-lag smoother as the last stage of a row's cycle. */
#pragma once

#include "filters/stage.h"
#include "run/cursor.h"

extern const BscStageLine bsc_smoothing_line;

typedef struct BscLookAhead BscLookAhead;

/* For a filter with that smoother, in whose arena it lives. */
BscLookAhead *bsc_look_ahead_new(BscCursor *cursor, GError **error);

/* Runs the cursor on by the lag, or as far as it can go, and returns the smoothed Gaussian of the
 * row that it had just corrected. */
BscCloud *bsc_look_ahead_run(BscLookAhead *ahead, GCancellable *cancellable, GError **error);
