/* The figures of tuning. */
#pragma once

#include "figures/scene.h"
#include "tuning/l-curve.h"
#include "tuning/map.h"

/* The charts on which a click chooses variances. */
#define BSC_MAP_CHART "tuning/map"
#define BSC_L_CURVE_CHART "tuning/l-curve"

typedef struct {
  BscScene *scene;
  size_t filter;
  BscResult *ghost; /* an earlier run over the same rows, or NULL */
} BscTuningScene;

/* "Q(u̇₁)", typeset with the marks of chart/label.h; without `whole`, only the signal or family. */
char *bsc_knob_symbol(const BscScenario *scenario, const BscKnob *knob, gboolean whole);

/* Each signal of "held_out" or "measured" against its estimate, and then its error. */
BscFigure *bsc_figure_tuning_signals(const BscTuningScene *tuning, BscList list, GError **error);

/* Both have beneath them the error of the first held-out signal, or else of the first measured one.
 */
BscFigure *bsc_figure_tuning_map(const BscTuningScene *tuning, const BscMap *map);
BscFigure *bsc_figure_l_curve(const BscTuningScene *tuning, const BscLCurve *curve);

/* What online covariance matching makes of R or Q, over time. */
BscFigure *bsc_figure_matching(const BscTuningScene *tuning, GError **error);
