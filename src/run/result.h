/* What one filter made of a record. */
#pragma once

#include "dataset/dataset.h"
#include "filters/filter.h"
#include "records/table.h"

#include <stdatomic.h>

typedef enum { BSC_RESULT_RUNNING, BSC_RESULT_OK, BSC_RESULT_FAILED } BscResultStatus;

/* Each array has a value for each row. The optional ones are NULL unless the filter asks for them.
 */
typedef struct {
  size_t signal;
  double *mean, *sd;
  double *map, *low, *high;
  double *smooth, *smooth_sd; /* filled in at the end, once the status is no longer RUNNING */
  double monte_carlo_error;   /* likewise; see bsc_particle_watch_error */
  double period;              /* errors count modulo this, unless it is 0 */
} BscEstimate;

typedef struct {
  size_t signal;
  double *value, *sd; /* NaN where the channel had no value */
  double *matched_r;  /* what covariance matching makes of R; NULL without it */
  size_t gated;       /* samples so far; read it once the status is no longer RUNNING */
} BscInnovation;

/* One thread writes it. Others may read the first `rows` values of each array at any time, and the
 * members below `status` once that is no longer RUNNING. No array ever moves. */
typedef struct {
  BscScenario *scenario;
  BscDataset *dataset;
  size_t index; /* among the scenario's filters */
  const char *name;
  const BscFilterClass *class;
  size_t particles; /* 0 for a Gaussian filter */
  size_t substeps;  /* 0 for a discrete model */
  BscEstimate *estimates;
  size_t n_estimates, n_named; /* the first n_named are those that the scenario asks for */
  BscInnovation *innovations;
  size_t n_innovations;
  double *nis;            /* NaN in a row with no measurement */
  double *freedoms;       /* of the NIS, where that is not one for each sample; or NULL */
  double *log_likelihood; /* summed up to each row */
  double *ess, *distinct, *resampled; /* NULL for a Gaussian filter; resampled is 0 or 1 */
  double *q_factor;                   /* what covariance matching multiplies Q by, or NULL */
  atomic_size_t rows;
  _Atomic double seconds;
  _Atomic BscResultStatus status;
  char *failure;       /* names the row, the cause and what to try */
  GPtrArray *warnings; /* strings */
  /* Those that are known before the first row, and so may be read at any time. They are also the
   * first of the others, of which `n_told` have been shown on a terminal. */
  GPtrArray *forewarnings;
  size_t n_told;
  size_t repairs;
  BscArena *arena;
} BscResult;

/* Refuses that many rows if results like this filter's, for all the filters, would not fit. */
gboolean bsc_result_check_memory(const BscScenario *scenario, size_t index, const BscSystem *system,
                                 size_t rows, GError **error);

/* For bsc_pass_new. With no dataset it holds only the latest row, for a recorder to overwrite. */
BscResult *bsc_result_new(BscScenario *scenario, BscDataset *dataset, size_t index,
                          const BscSystem *system, GError **error);

BscResult *bsc_result_ref(BscResult *result);
void bsc_result_unref(BscResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscResult, bsc_result_unref)

const BscEstimate *bsc_result_find(const BscResult *result, size_t signal); /* or NULL */

/* Of the rows so far. */
double bsc_result_log_likelihood(const BscResult *result);

/* See bsc_row_describe. */
char *bsc_result_describe_row(const BscResult *result, size_t row);

/* The BscTableColumn that are written, which borrow its arrays and `time`. */
GArray *bsc_result_columns(const BscResult *result, const double *time);

/* The rows so far. */
gboolean bsc_result_write(const BscResult *result, BscTableFormat format, const char *path,
                          GError **error);
