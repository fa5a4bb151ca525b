/* The least and greatest value of any run of rows in logarithmic time, kept as rows arrive. */
#pragma once

#include "chart/series.h"

#include <math.h>

typedef struct {
  double low, high;      /* of the finite values; low > high if there is none */
  double least_positive; /* where a logarithmic axis starts */
  gboolean gap;          /* some value was not finite */
} BscExtent;

#define BSC_NO_EXTENT ((BscExtent){INFINITY, -INFINITY, INFINITY, FALSE})

static inline gboolean bsc_extent_is_empty(const BscExtent *extent) {
  return extent->low > extent->high;
}

static inline void bsc_extent_add(BscExtent *extent, double value) {
  if (!isfinite(value)) {
    extent->gap = TRUE;
    return;
  }
  extent->low = MIN(extent->low, value);
  extent->high = MAX(extent->high, value);
  double positive = value > 0 ? value : INFINITY;
  extent->least_positive = MIN(extent->least_positive, positive);
}

static inline void bsc_extent_join(BscExtent *extent, const BscExtent *other) {
  extent->low = MIN(extent->low, other->low);
  extent->high = MAX(extent->high, other->high);
  extent->least_positive = MIN(extent->least_positive, other->least_positive);
  extent->gap |= other->gap;
}

enum { BSC_PYRAMID_LEVELS = 40 };

/* Row i spans `first` alone; or `first` to `second`; or, if deviations > 0,
 * first ± deviations · second. Set these three and zero the rest. */
typedef struct {
  const BscSeries *first, *second;
  double deviations;
  guint revision;
  size_t blocks; /* summarised so far */
  GArray *levels[BSC_PYRAMID_LEVELS];
} BscPyramid;

void bsc_pyramid_clear(BscPyramid *pyramid);

/* Over the rows [from, to). */
BscExtent bsc_pyramid_extent(BscPyramid *pyramid, size_t from, size_t to);
