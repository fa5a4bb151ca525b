/* A scenario's record, as the model's signals: read or simulated, prepared, and in SI units. */
#pragma once

#include "dataset/join.h"
#include "dataset/row-numbers.h"
#include "scenario/scenario.h"
#include "scenario/timeline.h"

#include <gio/gio.h>

/* Never changes once built, so threads may share it. The arrays go by the model's signals, hold
 * NULL where there is nothing, and NaN in gaps. */
typedef struct BscDataset BscDataset;
struct BscDataset {
  size_t rows;
  BscRowNumbers numbers;
  const double *time;
  const double **recorded;   /* known inputs, and measured and held-out signals */
  const double **truth;      /* for charts and scores alone; never for a filter or a tuner */
  double *extents;           /* the largest magnitude in each of `recorded` */
  const double **deviations; /* of each sample, for a measured signal with an "sd_column" */
  BscTimeline *timeline;
  GPtrArray *notes;   /* strings: what was skipped or assumed */
  BscJoining joining; /* what the signals were made from; it owns the notes and the arrays */
  /* private */
  GHashTable *records;
  char *fingerprint;
  BscDataset *lender;
};

/* All members are optional. */
typedef struct {
  BscDataset
      *previous; /* lends the files that it has read, or itself if nothing that matters differs */
  GCancellable *cancellable;
  void (*progress)(double fraction, gpointer data);
  gpointer progress_data;
} BscLoadOptions;

BscDataset *bsc_dataset_new(const BscScenario *scenario, const BscLoadOptions *options,
                            GError **error);
/* The recorded signals of a dataset that was made for the model `from`, as those of the same names
 * in another scenario's model, which must have them all. It has no truth and no channels. */
BscDataset *bsc_dataset_borrow(const BscScenario *scenario, BscDataset *lender,
                               const BscModel *from, GError **error);
BscDataset *bsc_dataset_ref(BscDataset *dataset);
void bsc_dataset_unref(BscDataset *dataset);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscDataset, bsc_dataset_unref)

/* Whether the files that it was read from for this scenario are still as they were then. */
gboolean bsc_dataset_is_current(const BscDataset *dataset, const BscScenario *scenario);

/* The main file's row, counted from 0, that a row comes from: the number for messages. */
static inline size_t bsc_dataset_record_row(const BscDataset *dataset, size_t row) {
  return bsc_row_number(&dataset->numbers, row);
}
