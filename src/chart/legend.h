/* One entry for each key of a figure's layers. */
#pragma once

#include "chart/layout.h"

/* An array of BscLegendEntry with no places yet, for `only` or, with NULL, every chart. */
GArray *bsc_legend_collect(const BscFigure *figure, const BscChart *only);

/* Flows the entries into lines within `room`, and returns the height used. A single line is moved
 * to `align` (0 left, 1 right). Print leaves hidden series out. */
double bsc_legend_place(BscLayout *layout, BscTypesetter *typesetter, BscRect room, double align);
