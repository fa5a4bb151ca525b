/* The model's open-loop prediction over the record that it was validated on. */
#pragma once

#include "analysis/validation.h"
#include "chart/figure.h"

/* A row for each sensor, over time and as a spectrum. Of many sensors it shows the worst few. */
BscFigure *bsc_figure_validation(BscValidation *validation);
