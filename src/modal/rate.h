/* A record's known inputs and measured signals on one even grid, at its own rate or a lower one. */
#pragma once

#include "dataset/dataset.h"

typedef struct {
  size_t signal;
  double own_step; /* between the samples that were recorded, in seconds */
  double variance; /* at the record's own rate */
  double *values;  /* less their mean, with every gap bridged */
  guint8 *missing; /* where a gap was too long for its bridge to be trusted */
} BscRateChannel;

typedef struct {
  double dt;
  size_t rows;
  BscRateChannel *channels; /* the inputs, then the sensors; only those that vary */
  size_t n_inputs, n_sensors;
  BscArena *arena;
} BscRate;

/* Reads no held-out signal and no truth. */
BscRate *bsc_rate_new(const BscScenario *scenario, const BscDataset *dataset);

/* Every so-many-th row after a low-pass. Below 0.3 of the new rate, nothing is lost or aliased. */
BscRate *bsc_rate_lower(const BscRate *rate, size_t factor);
size_t bsc_rate_lower_rows(const BscRate *rate, size_t factor);

void bsc_rate_free(BscRate *rate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscRate, bsc_rate_free)

/* The sum of products, in an order that lets the processor overlap them. */
double bsc_dot(const double *a, const double *b, size_t count);
