/* The words on a drawn frame, each on a side of its point that is free. */
#pragma once

#include "figures/frame-marks.h"

void bsc_frame_name_signals(BscChart *chart, const BscFramePose *pose); /* sensors and loads */

/* A node's number is plain. A member's stands in brackets, with the name of its part. */
void bsc_frame_name_numbers(BscChart *chart, const BscFramePose *pose);
