/* The parts that figures of a scene share. */
#pragma once

#include "figures/scene.h"

/* Labels an axis with a signal's symbol and unit. */
void bsc_curves_axis(BscChart *chart, BscAxisId axis, const BscScene *scene, size_t signal);

/* Makes x the whole record's time. */
void bsc_curves_time_axis(BscChart *chart, const BscScene *scene);

/* One signal over time: its record, its truth, the pinned runs, and each filter's estimates. */
void bsc_curves_signal(BscChart *chart, const BscScene *scene, size_t signal);

BscStyle bsc_curves_truth_style(void);
BscStyle bsc_curves_sensor_style(gboolean held_out);

/* A filter's style on a chart, whose label says if it diverged. One that has gone astray does not
 * stretch the axes, unless the chart has no reference and no sound filter to take them from. */
BscStyle bsc_curves_style(const BscScene *scene, const BscTrack *track, gboolean has_reference);

/* The filter's estimate of a signal; NULL if it has none or is hidden. */
const BscEstimate *bsc_curves_estimate(const BscTrack *track, size_t signal);

/* The pinned runs' means: y against x, or against time if x is BSC_NONE. */
void bsc_curves_ghosts(BscChart *chart, const BscScene *scene, size_t x, size_t y);

/* Adds a chart for each of the signals (size_t), in order, whose id is the prefix and the signal's
 * name: families as columns and numbers as rows where the signals have that shape. */
void bsc_curves_grid(BscFigure *figure, const BscScene *scene, const GArray *signals,
                     const char *id_prefix);

/* For a figure's subject: the signals' names between commas, and whether two lists of signals are
 * the same. */
char *bsc_curves_names(const BscScene *scene, const size_t *signals, size_t count);
gboolean bsc_curves_same_signals(const GArray *a, const GArray *b);

/* How many columns suit that many charts over time. */
size_t bsc_curves_columns(size_t count);

/* For a figure with nothing to show: sets the error to the reason, and returns NULL. */
BscFigure *bsc_figure_refuse(GError **error, const char *reason);
