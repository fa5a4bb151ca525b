/* One signal against another, up to the scene's cursor: phase portraits and force-drift loops. */
#pragma once

#include "figures/scene.h"

/* These lists hold pairs of signals: x, y, x, y, … Each is NULL if the model has no such pairs. */
GArray *bsc_pairs_phase(const BscScene *scene, GError **error);
GArray *bsc_pairs_force_drift(const BscScene *scene, GError **error);

BscFigure *bsc_figure_loops(const BscScene *scene, const GArray *pairs);
