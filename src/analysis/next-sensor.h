/* Where on a frame one more sensor would help most.
 *
 * What a Gaussian filter claims to know hardly depends on the readings, so a sensor can be judged
 * before it exists: it is handed what the filter expected without it. No truth is read. */
#pragma once

#include "dataset/dataset.h"
#include "scenario/spots.h"

typedef struct {
  BscSpot spot;
  double left; /* the targets' deviation with the sensor over that without, averaged; or NaN */
} BscSpotScore;

typedef struct {
  BscGauge gauge;
  double deviation; /* of the noise that the new sensor is taken to have */
  GArray *targets;  /* signals, as size_t */
  GArray *spots;    /* BscSpotScore, the best first */
} BscSensorRanking;

/* The targets are the virtual and held-out sensors; failing those the unknowns; failing those the
 * states. The first filter's noise is used. Of the options, only `previous` is not. */
BscSensorRanking *bsc_sensor_ranking_new(const BscScenario *scenario, BscDataset *dataset,
                                         BscGauge gauge, const BscLoadOptions *options,
                                         GError **error);
void bsc_sensor_ranking_free(BscSensorRanking *ranking);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscSensorRanking, bsc_sensor_ranking_free)
