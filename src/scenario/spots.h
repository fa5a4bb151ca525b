/* Places along a frame's members, as a drawing shows them and a click chooses them. */
#pragma once

#include "models/options.h"

#include <json-glib/json-glib.h>

typedef struct {
  size_t member; /* from 0; BSC_NONE for no place */
  double position;
  BscDirection direction;
} BscSpot;

/* What can be put there. */
typedef enum { BSC_GAUGE_ACCELERATION, BSC_GAUGE_DISPLACEMENT, BSC_GAUGE_STRAIN } BscGauge;

/* The ids of the types of output, in that order, with what each is called; ends with no id. */
extern const BscChoice bsc_gauges[];

gboolean bsc_gauge_find(const char *id, BscGauge *gauge);

/* The frame must be one that a model has been made of. */

BscNodeOptions bsc_spot_point(const BscFrameOptions *frame, BscSpot spot);
double bsc_member_length(const BscFrameOptions *frame, size_t member);

/* Its direction is the axis that lies most nearly across the member. */
BscSpot bsc_spot_across(const BscFrameOptions *frame, size_t member, double position);

/* Of a node counted from 1, of an "at", and of an output. Weights are at their first node. */
BscSpot bsc_spot_of_node(const BscFrameOptions *frame, size_t node, BscDirection direction);
BscSpot bsc_spot_of_place(const BscFrameOptions *frame, const BscPlaceOptions *place);
BscSpot bsc_spot_of_output(const BscFrameOptions *frame, const BscOutputOptions *output);

/* From a member's axis to its faces. With no depth it is that of a rectangle of its A and I. */
double bsc_member_fibre(const BscMemberOptions *member);

/* An "at", and an entry of "outputs". */
JsonNode *bsc_spot_json(const BscFrameOptions *frame, BscSpot spot);
JsonNode *bsc_spot_output_json(const BscFrameOptions *frame, BscSpot spot, BscGauge gauge,
                               const char *name);
