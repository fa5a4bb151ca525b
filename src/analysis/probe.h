/* A UKF on a result's problem, with which a suspected cause is put to the test: cure it, filter the
 * record again, and see whether the symptoms go. */
#pragma once

#include "run/cursor.h"
#include "run/result.h"

/* As a probe's `family`: all of a structure's stiffness, for which it has no parameter. */
extern const char bsc_whole_stiffness[];

/* What a pass has summed, over the rows after the start. */
typedef struct {
  double log_likelihood; /* -∞ if it diverged or was cancelled */
  double nis, count;
} BscProbeScore;

typedef struct {
  const BscResult *result;
  size_t rows, sensors;
  /* The cures, which hold from the next pass on. */
  guint8 *dropped;    /* for each row, for each sensor */
  double *offsets;    /* taken from each sensor's readings */
  double q, *r;       /* factors on the Q of all but parameters, and on each sensor's R */
  const char *family; /* or name, of what `family_factor` multiplies; or NULL */
  double family_factor;
  double *mean_squares; /* of each sensor's standardised innovations, in the last pass */
  double *last_means, *last_deviations; /* by signal, at the end of the last sound pass */
  gboolean q_is_zero; /* if so, `q` multiplies a small share of each state's mean square */
  /* private */
  BscScenario *scenario;
  BscDataset *dataset;
  double *values, *base_q, *counts;
  GCancellable *cancellable;
  BscArena *arena;
} BscProbe;

/* For the result's first rows, all of which it borrows. NULL if a UKF cannot take them. */
BscProbe *bsc_probe_new(const BscResult *result, size_t rows, GCancellable *cancellable);
/* Likewise for a structure that keeps so many modes; NULL also if it has not so many. Its signals
 * are not numbered as the result's are. */
BscProbe *bsc_probe_new_with_modes(const BscResult *result, size_t rows, size_t modes,
                                   GCancellable *cancellable);
void bsc_probe_free(BscProbe *probe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscProbe, bsc_probe_free)

/* The rows of a pass that its score leaves out, as they tell of x0 and P0. */
static inline size_t bsc_probe_start(size_t rows) {
  return rows / 10;
}

/* Filters the first `rows`. `innovations`, if given, gets the standardised ones, for each row for
 * each sensor, with NaN where there is none. */
BscProbeScore bsc_probe_run(BscProbe *probe, size_t rows, float *innovations);

/* Filters them likewise, and tests each sensor's innovations. */
gboolean bsc_probe_is_white(BscProbe *probe, size_t rows);

/* Whether the family's factor applies to a signal. */
gboolean bsc_probe_scales(const BscProbe *probe, const BscSignal *signal);

/* The probe's model, with the family's factor applied. */
const BscModel *bsc_probe_model(const BscProbe *probe);
