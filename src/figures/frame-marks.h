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

/* The unit vector from a support's node into its ground. */
BscNodeOptions bsc_frame_find_ground(const BscFramePieces *pieces,
                                     const BscSupportOptions *support);

/* A force's arrow leads away from its point, and the ground's lies below the frame. */
typedef struct {
  BscNodeOptions at;
  BscNodeOptions reach; /* at the largest positive load; zero for a moment */
} BscFrameArrow;

/* FALSE for a load that is on no member. */
gboolean bsc_frame_find_arrow(const BscFramePose *pose, size_t load, BscFrameArrow *arrow);
