/* The map and the L-curve. Each is made again once anything but its own entries has changed. */
#pragma once

#include "app/toolkit/job.h"
#include "app/views/tuning/session.h"
#include "app/views/view.h"
#include "figures/tuning.h"

typedef struct {
  /* Set by its owner, and borrowed. */
  BscView *view; /* is rebuilt as the work goes on */
  BscTuningSession *session;
  BscViewChoice *axis_choices[2], *input_choice;
  gboolean amid_edits; /* so new work waits a moment for the next one */

  char *key; /* tells what it depends on */
  BscJob *job;
  BscMap *map;
  BscLCurve *curve;
  GError *error;
} BscTuningSweep;

/* Each starts whatever work its figure needs. */
BscFigure *bsc_tuning_sweep_map(BscTuningSweep *self, const BscTuningScene *tuning, GError **error);
BscFigure *bsc_tuning_sweep_l_curve(BscTuningSweep *self, const BscTuningScene *tuning,
                                    GError **error);

/* Gives the entries the values at a point of the chart. */
void bsc_tuning_sweep_pick(BscTuningSweep *self, const char *chart, double x, double y);
void bsc_tuning_sweep_clear(BscTuningSweep *sweep);
