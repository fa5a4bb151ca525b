/* What stands on a drawn frame: its supports, masses, links, sensors and loads. */
#pragma once

#include "chart/chart.h"
#include "figures/frame-pieces.h"
#include "scenario/scenario.h"

/* How the frame is drawn at one moment. */
typedef struct {
  const BscFramePieces *pieces;
  const BscScenario *scenario;
  const double *q; /* NULL at rest */
  double magnification;
  const double *loads; /* for each input, from -1 to 1; NULL draws them all in full */
} BscFramePose;

void bsc_frame_mark_supports(BscChart *chart, const BscFramePose *pose);
void bsc_frame_mark_attachments(BscChart *chart, const BscFramePose *pose); /* masses and links */
void bsc_frame_mark_sensors(BscChart *chart, const BscFramePose *pose);
void bsc_frame_mark_loads(BscChart *chart, const BscFramePose *pose);
