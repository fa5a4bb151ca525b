/* Figures that set the filters side by side, a chart for each measure that applies. */
#pragma once

#include "figures/scene.h"

/* Bars of the scene's measures as they are now, with those of the pinned runs as ghosts. A filter
 * that diverged has none. */
BscFigure *bsc_figure_scores(const BscScene *scene, GError **error);

/* Box plots over the runs of a study. `scenario` says which filters are hidden. */
BscFigure *bsc_figure_study(const BscStudy *study, const BscScenario *scenario, GError **error);
