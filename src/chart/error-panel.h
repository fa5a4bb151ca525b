/* A chart of errors under each chart that has a reference (bsc_chart_reference). */
#pragma once

#include "chart/figure.h"

gboolean bsc_chart_has_errors(const BscChart *chart);

/* Each panel has the differences within the bands that their filters claim; or with `running`, the
 * RMS of each over a twentieth of the time in view. */
void bsc_figure_add_error_panels(BscFigure *figure, gboolean running);
