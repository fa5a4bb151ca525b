/* The part of a record, at one rate, in which modes of some range of frequencies are looked for. */
#pragma once

#include "modal/rate.h"
#include "models/modes.h"

typedef struct {
  double dt;
  double low, high;                /* in Hz; set by its user */
  const BscRateChannel **channels; /* the inputs, then the sensors, that it can use */
  size_t n_inputs, n_sensors;
  size_t *places;        /* of its sensors among the rate's */
  BscStretch *stretches; /* in which all of those are recorded */
  size_t n_stretches;
  size_t horizon; /* block rows of the past, and of the future; 0 if the record is too short */
  size_t windows; /* of twice the horizon, in all the stretches */
} BscBand;

/* Leaves out a channel that is too slow for this rate or mostly absent. Of a long record it takes
 * the loudest part. Borrows the rate's channels. */
BscBand bsc_band_new(BscArena *arena, const BscRate *rate);

/* The longest horizon that so many rows of so many channels can bear. */
size_t bsc_band_horizon(size_t rows, size_t channels);

/* The fewest rows that give a horizon. */
size_t bsc_band_fewest_rows(size_t channels);

/* The share by which a mode's frequency may be off, and its damping ratio by as much: two
 * deviations of an estimate from so many cycles of a random response, and more for very few cycles.
 */
double bsc_band_doubt(const BscBand *band, BscMode mode);
