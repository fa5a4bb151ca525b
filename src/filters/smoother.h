/* The Rauch-Tung-Striebel smoother, on the points of a Gaussian filter's own rule. */
#pragma once

#include "filters/gaussian.h"

typedef struct BscSmoother BscSmoother;

size_t bsc_smoother_row_bytes(const BscSystem *system);

/* Refuses a history that would not fit: `rows` rows, or with a `lag` that is not 0, only so many.
 */
gboolean bsc_smoother_check_memory(const BscSystem *system, size_t rows, size_t lag,
                                   GError **error);

/* Lives in the arena of the filter, whose class must have BSC_FILTER_ONE_GAUSSIAN. */
BscSmoother *bsc_smoother_new(BscFilter *filter, size_t rows, size_t lag, GError **error);

/* Call after each correction, from row 0 on. Returns whether the smoothed Gaussian is now that of
 * the row `lag` earlier. */
gboolean bsc_smoother_record(BscSmoother *smoother);

/* With no lag: the next row to be recorded is this one, and those before it are not wanted. */
void bsc_smoother_skip_to(BscSmoother *smoother, size_t row);

/* Backward sampling, with no lag. Replaces draws of the components in the next row by draws of each
 * source in this one, or starts them if it is the last. `normals` and `scratch` have a row for each
 * component, and in all three the stride is the number of lanes. */
void bsc_smoother_draw(BscSmoother *smoother, size_t row, gboolean last, BscBatch normals,
                       BscBatch scratch, BscBatch paths);

/* Starts from the filter's estimate at the last row; each step back then moves one row earlier, as
 * far as the rows that a lag has not yet reached. */
void bsc_smoother_start(BscSmoother *smoother, size_t row);
void bsc_smoother_step_back(BscSmoother *smoother);

/* The moments of each source under the smoothed Gaussian. */
void bsc_smoother_report(BscSmoother *smoother, double *mean, double *variance);

/* That Gaussian and its points. */
void bsc_smoother_show(BscSmoother *smoother, BscCloud *cloud);

/* For each component, the mean square of the process noise in the step that ends at that Gaussian's
 * row, over the variance that Q gives it. The row must not be the first, nor Q matched online,
 * and there must be no lag. */
void bsc_smoother_process_noise(BscSmoother *smoother, double *mean_squares);
