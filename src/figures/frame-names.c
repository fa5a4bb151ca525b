#include "figures/frame-names.h"

#include "base/error.h"
#include "figures/symbol.h"

#include <math.h>

/* More than these would hide the frame. */
enum { MOST_SIGNALS = 24, MOST_NUMBERS = 60 };

/* The points of the compass that a name may stand at. */
enum { COMPASS = 8 };

/* In pixels: clear of a sensor on a coloured member. */
static const double mark_reach = 11;

typedef struct {
  double clearance[COMPASS]; /* the angle from each bearing to the nearest thing in the way */
} Surroundings;

static double bearing_of(size_t point) {
  return 2 * G_PI * (double)point / COMPASS;
}

static void block(Surroundings *around, BscNodeOptions way) {
  for (size_t i = 0; i < COMPASS; i++)
    around->clearance[i] =
        fmin(around->clearance[i], fabs(remainder(bearing_of(i) - atan2(way.y, way.x), 2 * G_PI)));
}

static BscNodeOptions minus(BscNodeOptions a, BscNodeOptions b) {
  return (BscNodeOptions){a.x - b.x, a.y - b.y};
}

static double length_of(BscNodeOptions way) {
  return hypot(way.x, way.y);
}

/* The members that leave a point of the frame at rest, the ground under it, and its loads. */
static Surroundings survey(const BscFramePose *pose, BscNodeOptions point) {
  const BscFrameOptions *frame = pose->pieces->frame;
  const BscFramePose rest = {pose->pieces, pose->scenario};
  const double near = 1e-6 * pose->pieces->size;
  Surroundings around;
  bsc_fill(around.clearance, COMPASS, G_PI / 2);
  for (size_t i = 0; i < frame->members.count; i++) {
    const BscNodeOptions ways[] = {minus(bsc_spot_point(frame, (BscSpot){i, 0}), point),
                                   minus(bsc_spot_point(frame, (BscSpot){i, 1}), point)};
    const gboolean is_on =
        length_of(ways[0]) + length_of(ways[1]) < bsc_member_length(frame, i) + near;
    for (size_t end = 0; is_on && end < 2; end++)
      if (length_of(ways[end]) > near)
        block(&around, ways[end]);
  }
  for (size_t i = 0; i < frame->supports.count; i++) {
    if (length_of(minus(frame->nodes.items[frame->supports.items[i].node - 1], point)) > near)
      continue;
    const BscNodeOptions down = bsc_frame_find_ground(pose->pieces, &frame->supports.items[i]);
    for (int eighths = -2; eighths <= 2; eighths++) {
      const double angle = atan2(down.y, down.x) + eighths * G_PI / 4;
      block(&around, (BscNodeOptions){cos(angle), sin(angle)});
    }
  }
  for (size_t i = 0; i < pose->pieces->structure->source.options.inputs.count; i++) {
    BscFrameArrow arrow;
    if (!bsc_frame_find_arrow(&rest, i, &arrow) || length_of(minus(arrow.at, point)) > near)
      continue;
    block(&around, arrow.reach);
    block(&around, minus((BscNodeOptions){0}, arrow.reach));
  }
  return around;
}

/* The freest side comes first. Of equals, a name that goes `outwards` takes the one that leads up
 * and away from the frame's middle. The frame at rest decides, so that no name jumps. */
static void name_spot(BscChart *chart, const BscFramePose *pose, BscSpot spot, const char *text,
                      gboolean outwards, const BscStyle *style) {
  const BscFramePieces *pieces = pose->pieces;
  if (spot.member == BSC_NONE)
    return;
  const BscNodeOptions point = bsc_spot_point(pieces->frame, spot);
  const double right = 2 * point.x >= pieces->low.x + pieces->high.x ? 1 : -1;
  Surroundings around = survey(pose, point);
  double bearings[COMPASS];
  size_t count = 0;
  for (size_t i = 0; i < COMPASS; i++)
    around.clearance[i] +=
        (outwards ? .01 : -.01) * (2 * sin(bearing_of(i)) + right * cos(bearing_of(i)));
  for (; count < COMPASS; count++) {
    size_t best = 0;
    for (size_t i = 1; i < COMPASS; i++)
      best = around.clearance[i] > around.clearance[best] ? i : best;
    if (count > 0 && around.clearance[best] < G_PI / COMPASS)
      break;
    bearings[count] = bearing_of(best);
    around.clearance[best] = -1;
  }
  const BscNodeOptions at = bsc_frame_pieces_move(pieces, spot, pose->q, pose->magnification);
  bsc_chart_name(chart, at.x, at.y, text, bsc_values(bearings, count), style);
}

/* A force's stands at its point, where the chart's edge cannot cut it off. */
static void name_load(BscChart *chart, const BscFramePose *pose, size_t load) {
  const BscStructure *structure = pose->pieces->structure;
  const BscInputOptions *input = &structure->source.options.inputs.items[load];
  const BscStyle style = {.key = "/load", BSC_COLOR_ACCENT, .width = mark_reach};
  g_autofree char *symbol = bsc_signal_symbol(pose->scenario, structure->first_input + load);
  BscFrameArrow arrow;
  if (input->type != BSC_INPUT_GROUND)
    name_spot(chart, pose, bsc_spot_of_place(pose->pieces->frame, &input->at), symbol, FALSE,
              &style);
  else if (bsc_frame_find_arrow(pose, load, &arrow))
    bsc_chart_name(chart, arrow.at.x + arrow.reach.x, arrow.at.y - arrow.reach.y, symbol,
                   bsc_values((const double[]){0, G_PI / 4, -G_PI / 2}, 3), &style);
}

void bsc_frame_name_signals(BscChart *chart, const BscFramePose *pose) {
  const BscStructure *structure = pose->pieces->structure;
  const BscStructureOptions *options = &structure->source.options;
  for (size_t i = 0; options->outputs.count <= MOST_SIGNALS && i < options->outputs.count; i++) {
    g_autofree char *symbol = bsc_signal_symbol(pose->scenario, structure->first_output + i);
    name_spot(chart, pose, bsc_spot_of_output(&options->frame, &options->outputs.items[i]), symbol,
              TRUE, BSC_STYLE(.width = mark_reach));
  }
  for (size_t i = 0; options->inputs.count <= MOST_SIGNALS && i < options->inputs.count; i++)
    name_load(chart, pose, i);
}

static char *number_member(const BscStructureOptions *options, size_t number) {
  for (size_t i = 0; i < options->parts.count; i++)
    for (size_t k = 0; k < options->parts.items[i].members.count; k++)
      if (options->parts.items[i].members.items[k] == number)
        return g_strdup_printf("(%zu) %s", number, options->parts.items[i].name);
  return g_strdup_printf("(%zu)", number);
}

void bsc_frame_name_numbers(BscChart *chart, const BscFramePose *pose) {
  const BscFrameOptions *frame = pose->pieces->frame;
  for (size_t i = 0; frame->nodes.count <= MOST_NUMBERS && i < frame->nodes.count; i++)
    name_spot(chart, pose, bsc_spot_of_node(frame, i + 1, BSC_ALONG_X), BSC_KEY("%zu", i + 1),
              FALSE, BSC_STYLE(.color = BSC_COLOR_MUTED, .width = mark_reach));
  for (size_t i = 0; frame->members.count <= MOST_NUMBERS && i < frame->members.count; i++) {
    g_autofree char *text = number_member(&pose->pieces->structure->source.options, i + 1);
    name_spot(chart, pose, (BscSpot){i, .5}, text, FALSE,
              BSC_STYLE(.color = BSC_COLOR_MUTED, .width = mark_reach));
  }
}
