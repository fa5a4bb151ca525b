/* One signal's posterior density over time. Clouds are not kept, so this takes a pass of its own
 * through the record, which gives the same particles as the run. */
#pragma once

#include "chart/chart.h"
#include "dataset/dataset.h"
#include "numerics/pool.h"

typedef struct BscDensity BscDensity;

/* The filter must estimate the signal. */
BscDensity *bsc_density_new(BscScenario *scenario, BscDataset *dataset, size_t filter,
                            size_t signal);
BscDensity *bsc_density_ref(BscDensity *self);
void bsc_density_unref(BscDensity *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscDensity, bsc_density_unref)

/* Filters on until it has that many rows or the monotonic deadline comes. One thread at a time may
 * call it, while another calls the rest. The pool may be NULL, and must be the same each time. */
void bsc_density_advance(BscDensity *self, size_t rows, gint64 deadline, BscPool *pool);

/* Whether advancing to that many rows would add to the picture. */
gboolean bsc_density_lags(const BscDensity *self, size_t rows);
size_t bsc_density_columns(const BscDensity *self);

/* Whether the density is so narrow against the motion of `reference`, which may be NULL, that a map
 * of it would be a mere line. */
gboolean bsc_density_is_thin(const BscDensity *self, const double *reference);

/* Adds the columns so far as a heat map, each relative to its own peak. `reference`, which may be
 * NULL, has a value for each row and stays within the map. With `relative`, it is taken off. */
void bsc_density_draw(const BscDensity *self, BscChart *chart, const double *reference,
                      gboolean relative, BscColor color);
