#include "scenario/spots.h"

#include "base/error.h"
#include "base/number.h"
#include "models/structure/settings.h"
#include "settings/json.h"

#include <string.h>

const BscChoice bsc_gauges[] = {{"acceleration", N_("Accelerometer")},
                                {"displacement", N_("Displacement sensor")},
                                {"strain", N_("Strain gauge")},
                                {0}};

gboolean bsc_gauge_find(const char *id, BscGauge *gauge) {
  for (*gauge = 0; bsc_gauges[*gauge].id; ++*gauge)
    if (g_str_equal(bsc_gauges[*gauge].id, id))
      return TRUE;
  return FALSE;
}

static const BscSpot nowhere = {BSC_NONE};

static BscNodeOptions end_of(const BscFrameOptions *frame, size_t member, gboolean second) {
  const BscMemberOptions *options = &frame->members.items[member];
  return frame->nodes.items[(second ? options->nodes.end : options->nodes.start) - 1];
}

static BscNodeOptions span_of(const BscFrameOptions *frame, size_t member) {
  const BscNodeOptions start = end_of(frame, member, FALSE), end = end_of(frame, member, TRUE);
  return (BscNodeOptions){end.x - start.x, end.y - start.y};
}

BscNodeOptions bsc_spot_point(const BscFrameOptions *frame, BscSpot spot) {
  const BscNodeOptions start = end_of(frame, spot.member, FALSE),
                       span = span_of(frame, spot.member);
  return (BscNodeOptions){start.x + spot.position * span.x, start.y + spot.position * span.y};
}

double bsc_member_length(const BscFrameOptions *frame, size_t member) {
  return hypot(span_of(frame, member).x, span_of(frame, member).y);
}

BscSpot bsc_spot_across(const BscFrameOptions *frame, size_t member, double position) {
  const BscNodeOptions span = span_of(frame, member);
  return (BscSpot){member, position, fabs(span.y) > 2 * fabs(span.x) ? BSC_ALONG_X : BSC_ALONG_Y};
}

BscSpot bsc_spot_of_node(const BscFrameOptions *frame, size_t node, BscDirection direction) {
  for (size_t member = 0; member < frame->members.count; member++) {
    const BscMemberOptions *options = &frame->members.items[member];
    if (options->nodes.start == node || options->nodes.end == node)
      return (BscSpot){member, options->nodes.end == node, direction};
  }
  return nowhere;
}

BscSpot bsc_spot_of_place(const BscFrameOptions *frame, const BscPlaceOptions *place) {
  if (place->member > 0)
    return (BscSpot){place->member - 1, place->position, place->direction};
  const char *dof = place->weights.keys.count > 0 ? place->weights.keys.names[0] : place->dof;
  for (BscDirection direction = 0; dof && direction < BSC_N_DIRECTIONS; direction++)
    if (*dof == *bsc_directions[direction].id)
      return bsc_spot_of_node(frame, g_ascii_strtoull(dof + 1, NULL, 10), direction);
  return nowhere;
}

BscSpot bsc_spot_of_output(const BscFrameOptions *frame, const BscOutputOptions *output) {
  return output->member > 0 ? bsc_spot_across(frame, output->member - 1, output->position)
                            : bsc_spot_of_place(frame, &output->at);
}

double bsc_member_fibre(const BscMemberOptions *member) {
  return member->depth > 0 ? member->depth / 2 : sqrt(3 * member->inertia / member->area);
}

static void put_member(JsonNode *object, BscSpot spot) {
  bsc_json_set(object, "member", bsc_json_number((double)spot.member + 1), NULL);
  bsc_json_set(object, "position", bsc_json_number(spot.position), NULL);
}

JsonNode *bsc_spot_json(const BscFrameOptions *frame, BscSpot spot) {
  const BscMemberOptions *member = &frame->members.items[spot.member];
  const char *direction = bsc_directions[spot.direction].id;
  if (spot.position == 0 || spot.position == 1) {
    g_autofree char *dof = g_strdup_printf(
        "%s%zu", direction, spot.position == 0 ? member->nodes.start : member->nodes.end);
    return bsc_json_text(dof);
  }
  JsonNode *place = bsc_json_object();
  put_member(place, spot);
  bsc_json_set(place, "direction", bsc_json_text(direction), NULL);
  return place;
}

JsonNode *bsc_spot_output_json(const BscFrameOptions *frame, BscSpot spot, BscGauge gauge,
                               const char *name) {
  const BscMemberOptions *member = &frame->members.items[spot.member];
  JsonNode *output = bsc_json_object();
  bsc_json_set(output, "name", bsc_json_text(name), NULL);
  bsc_json_set(output, "type", bsc_json_text(bsc_gauges[gauge].id), NULL);
  if (gauge != BSC_GAUGE_STRAIN) {
    bsc_json_set(output, "at", bsc_spot_json(frame, spot), NULL);
    return output;
  }
  put_member(output, spot);
  if (!(member->depth > 0))
    bsc_json_set(output, "fibre", bsc_json_number(bsc_round_to_digits(bsc_member_fibre(member), 3)),
                 NULL);
  return output;
}
