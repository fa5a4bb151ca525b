/* The objective over a grid of two entries' values. */
#pragma once

#include "tuning/trial.h"

enum { BSC_MAP_SIZE = 32, BSC_MAP_MAX_SIZE = 256, BSC_MAP_SPAN = 6 };

/* Cell (column, row) is at column * size + row; columns go with the first knob. */
typedef struct {
  BscKnob knobs[2]; /* with the values at the centre */
  BscObjective objective;
  size_t size;
  double span; /* in decades, from the centre to each edge */
  atomic_size_t done;
  /* private */
  BscTrialScore *scores;
  atomic_bool *known;
} BscMap;

/* An empty map around the knobs' values. */
BscMap *bsc_map_new(const BscTuningTask *task, const BscKnob knobs[2], size_t size, double span,
                    GError **error);
BscMap *bsc_map_ref(BscMap *map);
void bsc_map_unref(BscMap *map);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscMap, bsc_map_unref)

/* Runs every cell, coarse to fine, unless cancelled. Other threads may read the map meanwhile. */
void bsc_map_fill(BscMap *map, const BscTuningTask *task);

/* The variance at a place along an axis: cell i has its centre at i, and its edges at i ± ½. */
double bsc_map_variance(const BscMap *map, size_t axis, double place);

/* A cell's scores, or until it has run those of the coarser cell that covers it, or NaN. */
BscTrialScore bsc_map_score(const BscMap *map, size_t column, size_t row);

/* The best of the cells that have run; FALSE if there is none. */
gboolean bsc_map_best(const BscMap *map, size_t *column, size_t *row);
