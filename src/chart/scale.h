/* From values to positions along an axis, and back. */
#pragma once

#include "chart/pyramid.h"
#include "chart/view-state.h"

typedef struct {
  BscRange range;
  gboolean log;
  double start, end; /* the positions of range.low and range.high */
  double origin, gain;
} BscScale;

BscScale bsc_scale_make(BscRange range, gboolean log, double start, double end);

/* NAN for a value that has no place on the axis. */
static inline double bsc_scale_map(const BscScale *scale, double value) {
  if (!isfinite(value) || (scale->log && value <= 0))
    return NAN;
  double offset = ((scale->log ? log10(value) : value) - scale->origin) * scale->gain;
  return scale->start + CLAMP(offset, -1e15, 1e15);
}

/* For the ends of areas: what has no place goes past the nearer end of the axis. */
double bsc_scale_map_edge(const BscScale *scale, double value);

double bsc_scale_value(const BscScale *scale, double position);

/* Whether doubles can resolve an axis over this range. */
gboolean bsc_range_is_usable(BscRange range, gboolean log);

/* A usable range around any extent, with about `padding` of its span added at either end. The
 * finite ends of `fixed` are kept. */
BscRange bsc_range_fit(BscExtent extent, gboolean log, double padding, BscRange fixed);
