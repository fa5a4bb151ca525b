/* A signal's stress over time, its cycles beside the S–N curve, and their damage. */
#pragma once

#include "analysis/fatigue.h"
#include "figures/scene.h"

/* The signals (size_t) that can be counted: those under "fatigue" first, and then the stresses. */
GArray *bsc_signals_countable(const BscScene *scene);

/* `track` is that of the fatigue's result, if it has one. */
BscFigure *bsc_figure_fatigue(const BscFatigue *fatigue, const BscTrack *track);
