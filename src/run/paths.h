/* Whole paths of one signal, drawn from the posterior given all of a record: filtered forwards, and
 * sampled backwards through the smoother's gains. Unlike the mean, they are as rough as the truth.
 */
#pragma once

#include "run/cursor.h"

/* It is the first member of its owner's struct. */
typedef struct BscPathSink BscPathSink;
struct BscPathSink {
  /* Gets each path's value, in every row from the last to the first. */
  void (*take)(BscPathSink *sink, size_t row, const double *values);
};

typedef struct {
  size_t signal, count;
  BscPathSink *sink;
  /* The rest are optional. */
  size_t block; /* rows whose gains are held at once; it changes no value */
  GCancellable *cancellable;
  void (*progress)(double fraction, gpointer data);
  gpointer progress_data;
} BscPathRequest;

/* The filter's class must have BSC_FILTER_ONE_GAUSSIAN. `misfit` gets the mean square of its
 * standardised innovations, which is 1 if Q and R are right, and NaN if nothing is measured. */
gboolean bsc_paths_draw(const BscScenario *scenario, BscDataset *dataset, size_t filter,
                        const BscPathRequest *request, double *misfit, GError **error);
