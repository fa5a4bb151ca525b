/* A long signal reduced to what its pixels can show, with no spike or gap lost. */
#pragma once

#include "chart/description.h"
#include "chart/scale.h"

typedef struct {
  BscRows rows; /* never empty */
  BscExtent extent;
} BscPixelColumn;

/* An array of BscPixelColumn: one for each stretch of `width` along the scale that has rows, and
 * one for the nearest row beyond either end. Stretches count from the scale's start, and only those
 * that touch the positions `part` are taken. The layer must be a signal. */
GArray *bsc_decimate(BscLayer *layer, const BscScale *x, double width, BscRange part);
