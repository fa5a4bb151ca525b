/* A stretch of time, enlarged within its chart. Only print draws it. */
#pragma once

#include "chart/figure.h"

/* Whether it is of curves over time. */
gboolean bsc_chart_takes_inset(const BscChart *chart);

/* The longest stretch in which the curves lie plainly apart for the height that they need, or else
 * the short one in which they lie furthest apart. Of one curve, where it moves most. */
BscRange bsc_inset_choose(const BscFigure *figure, const BscChart *chart);

/* Whether an inset would show that stretch much larger than the chart does, along either axis. */
gboolean bsc_inset_enlarges(const BscFigure *figure, const BscChart *chart, BscRange time);

/* Puts it where the chart is emptiest, and stretches the vertical axis until it hides nothing. */
void bsc_inset_add(BscFigure *figure, BscChart *chart, BscRange time);
