/* A chain over its height, for more masses than there is room to chart one by one. */
#pragma once

#include "figures/scene.h"

typedef struct BscProfile BscProfile;

gboolean bsc_profile_applies(const BscScene *scene);
/* Whether it is the better first picture. */
gboolean bsc_profile_is_preferred(const BscScene *scene);

/* The displacements at the cursor, the largest drifts and accelerations up to it, and below them
 * the top mass over time. */
BscProfile *bsc_profile_new(BscScene *scene, GError **error);
void bsc_profile_free(BscProfile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscProfile, bsc_profile_free)

BscFigure *bsc_profile_figure(const BscProfile *profile); /* borrowed */

/* Catches up with the scene. */
void bsc_profile_update(BscProfile *profile);
