/* Which parts of a picture of a figure have gone stale. While a run fills in, that is a few pixels
 * at the tip of each curve, so a frame costs about the same however much is already drawn. */
#pragma once

#include "chart/layout.h"

typedef struct {
  const BscChartFrame *frame; /* NULL for the whole page */
  BscRect rect;               /* in whole units */
} BscPatch;

typedef struct BscDamageTracker BscDamageTracker;

BscDamageTracker *bsc_damage_new(void);
void bsc_damage_free(BscDamageTracker *damage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscDamageTracker, bsc_damage_free)

/* An array of BscPatch that covers all that looks different from the last call's layout. */
GArray *bsc_damage_update(BscDamageTracker *damage, const BscLayout *layout);
