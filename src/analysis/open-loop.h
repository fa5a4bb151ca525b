/* A model driven by a record's inputs, with no sensor to correct it. */
#pragma once

#include "dataset/dataset.h"

typedef struct {
  size_t lead_in;     /* the first rows, to which the starting state was fitted */
  size_t rows;        /* fewer than the record's if the response grew without bound */
  gboolean is_linear; /* over the whole range of that response */
} BscOpenLoop;

/* Fills in values[i], which has the dataset's rows, for signals[i]; those must be recorded. The
 * parameters are the model's own, and the scenario must have no unknown input. A record seldom
 * starts in a known state, so that is fitted by least squares to a short lead-in. */
gboolean bsc_open_loop_run(const BscScenario *scenario, const BscDataset *dataset,
                           const size_t *signals, double *const *values, size_t count,
                           BscOpenLoop *out, GCancellable *cancellable, GError **error);
