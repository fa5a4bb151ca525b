/* Inputs of which nothing is assumed: the part of Gillijns and De Moor's filter that is not
 * Kalman's.
 *
 * It follows a Kalman update in which the inputs were held, with the joint root [Ly 0; U L+] of
 * gaussian.c. A miss e of the sensors is there whitened into the vector [inv(Ly) e; −U inv(Ly) e],
 * whose tail is taken off the prior mean. An input that is larger by 1 changes that vector by
 *
 *   v = [inv(Ly) D; unit − U inv(Ly) D]
 *
 * so least squares is Gram–Schmidt on the heads of the v, with the tails carried along. Those tails
 * are then the columns that the inputs' uncertainty adds to the root. */
#pragma once

#include "filters/filter.h"

typedef struct {
  const BscSystem *system;
  size_t count, *components;
  double *slopes; /* D: row j has input j's on each of the system's measured channels */
  double *held;   /* the values at which they were held */
  /* A row whose sensors do not determine them takes their mean and variance so far as a prior. */
  gboolean guessed;
  struct {
    size_t rows;
    BscGuesses guesses;
  } tally;
  double *means, *squares; /* over the other rows; the second is a sum about the first */
  /* private */
  size_t sensors, pitch;
  double *vectors; /* each is a head, a tail, and an entry for each input's prior */
  double log_scale;
} BscFreeInputs;

BscFreeInputs bsc_free_inputs_new(BscArena *arena, const BscSystem *system);
void bsc_free_inputs_reset(BscFreeInputs *inputs);
void bsc_free_inputs_archive(BscFreeInputs *inputs, BscArchive *archive);

/* The deviation of an input over the rows so far, or a wide one before the first. */
double bsc_free_inputs_spread(const BscFreeInputs *inputs, size_t input);

/* With the slopes set, for one joint root. The next four then apply to it. */
void bsc_free_inputs_prepare(BscFreeInputs *inputs, const BscMeasurement *measurement,
                             const double *joint);

/* Fits the inputs to a whitened vector, and mends the NIS and the log-likelihood. */
void bsc_free_inputs_fit(BscFreeInputs *inputs, double *vector, BscMoments *moments);

/* Takes what the inputs can explain out of the innovations' variances. That of a sensor which
 * serves only to find them becomes NaN. */
void bsc_free_inputs_narrow(const BscFreeInputs *inputs, const double *joint, double *variances);

/* The innovations that are left in a fitted vector, and NaN where their variance is. */
void bsc_free_inputs_leftover(const BscFreeInputs *inputs, const double *joint,
                              const double *vector, BscMoments *moments);

/* Adds the inputs' uncertainty to the root L+. */
void bsc_free_inputs_widen(BscFreeInputs *inputs, double *root);

/* After each correction. */
void bsc_free_inputs_remember(BscFreeInputs *inputs, const BscInstant *at,
                              const BscMoments *moments);
