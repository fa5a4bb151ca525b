/* A band's measured spectra and frequency responses, by Welch's method. */
#pragma once

#include "modal/band.h"

#include <complex.h>

/* Line k is at k times the resolution. The arrays go by line, then by sensor, then by input. */
typedef struct {
  size_t lines; /* 0 if no stretch is long enough */
  double resolution;
  size_t n_sensors, n_inputs;
  double *power;            /* one-sided density, in the sensor's unit squared per Hz */
  double complex *response; /* the H₁ estimate; NaN where the inputs have no power */
  double *coherence;        /* of a sensor with all the inputs */
} BscBandSpectra;

BscBandSpectra bsc_band_spectra(BscArena *arena, const BscBand *band);
