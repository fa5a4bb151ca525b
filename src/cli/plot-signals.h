/* Reads the "signals" of a figure. Each gives a GArray of size_t, or an error with that key. */
#pragma once

#include "figures/scene.h"

GArray *bsc_plot_signals(const BscScene *scene, const char *text, GError **error);

/* Two families pair member by member: u,v is u1,v1,u2,v2. A last one of two members is a pair. */
GArray *bsc_plot_pairs(const BscScene *scene, const char *text, GError **error);
