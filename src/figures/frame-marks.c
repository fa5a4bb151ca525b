#include "figures/frame-marks.h"

#include "base/error.h"

#include <math.h>

/* As shares of the frame's size. */
static const double support_size = .028, arrow_length = .11;

static BscNodeOptions place(const BscFramePose *pose, BscSpot spot) {
  return bsc_frame_pieces_move(pose->pieces, spot, pose->q, pose->magnification);
}

/* Axes at a support: `down` leads into the ground, and has the support's size. */
typedef struct {
  BscNodeOptions origin, down;
  GArray *ends; /* x and y of each stroke's two */
} Pen;

static void stroke(const Pen *pen, double across, double down, double to_across, double to_down) {
  const BscNodeOptions o = pen->origin, d = pen->down;
  const double ends[] = {o.x + down * d.x - across * d.y, o.y + down * d.y + across * d.x,
                         o.x + to_down * d.x - to_across * d.y,
                         o.y + to_down * d.y + to_across * d.x};
  g_array_append_vals(pen->ends, ends, G_N_ELEMENTS(ends));
}

static void draw_ground(const Pen *pen, double depth) {
  stroke(pen, -1, depth, 1, depth);
  for (int i = 0; i < 5; i++)
    stroke(pen, -.6 + .4 * i, depth, -1 + .4 * i, depth + .45);
}

static gboolean fixes(const BscSupportOptions *support, BscDirection direction) {
  for (size_t i = 0; i < support->fixed.count; i++)
    if (support->fixed.items[i] == direction)
      return TRUE;
  return FALSE;
}

static gboolean slides(const BscSupportOptions *support) {
  return !fixes(support, BSC_ALONG_X) || !fixes(support, BSC_ALONG_Y);
}

static gboolean is_clamp(const BscSupportOptions *support) {
  return fixes(support, BSC_ROTATION) && !slides(support);
}

BscNodeOptions bsc_frame_find_ground(const BscFramePieces *pieces,
                                     const BscSupportOptions *support) {
  const BscNodeOptions node = pieces->frame->nodes.items[support->node - 1];
  const BscSpot spot = bsc_spot_of_node(pieces->frame, support->node, BSC_ALONG_X);
  if (is_clamp(support) && spot.member != BSC_NONE) {
    const BscNodeOptions far =
        bsc_spot_point(pieces->frame, (BscSpot){spot.member, 1 - spot.position});
    const double length = bsc_member_length(pieces->frame, spot.member);
    return (BscNodeOptions){(node.x - far.x) / length, (node.y - far.y) / length};
  }
  if (fixes(support, BSC_ALONG_X) && slides(support))
    return (BscNodeOptions){2 * node.x > pieces->low.x + pieces->high.x ? 1 : -1, 0};
  return (BscNodeOptions){0, -1};
}

/* A clamp stands across its member. A pin is a triangle, and a roller has a gap below that. */
static void draw_support(const BscFramePose *pose, const BscSupportOptions *support, GArray *ends) {
  const BscSpot spot = bsc_spot_of_node(pose->pieces->frame, support->node, BSC_ALONG_X);
  if (spot.member == BSC_NONE || support->fixed.count == 0)
    return;
  const double size = (is_clamp(support) ? 1.6 : 1) * support_size * pose->pieces->size;
  const BscNodeOptions down = bsc_frame_find_ground(pose->pieces, support);
  const Pen pen = {place(pose, spot), {size * down.x, size * down.y}, ends};
  if (is_clamp(support)) {
    draw_ground(&pen, 0);
    return;
  }
  const double top = fixes(support, BSC_ROTATION) ? .6 : 0;
  stroke(&pen, -top, 0, -.6, 1);
  stroke(&pen, top, 0, .6, 1);
  stroke(&pen, -.6, 1, .6, 1);
  draw_ground(&pen, slides(support) ? 1.35 : 1);
}

static void mark(BscChart *chart, const BscFramePose *pose, BscSpot spot, const BscStyle *style) {
  if (spot.member == BSC_NONE)
    return;
  const BscNodeOptions at = place(pose, spot);
  bsc_chart_markers(chart, BSC_VALUE(at.x), BSC_VALUE(at.y), style);
}

void bsc_frame_mark_supports(BscChart *chart, const BscFramePose *pose) {
  const BscFrameOptions *frame = pose->pieces->frame;
  g_autoptr(GArray) ends = g_array_new(FALSE, FALSE, sizeof(double));
  for (size_t i = 0; i < frame->supports.count; i++)
    draw_support(pose, &frame->supports.items[i], ends);
  BscSeries series[4];
  for (size_t i = 0; ends->len > 0 && i < G_N_ELEMENTS(series); i++)
    series[i] = (BscSeries){&g_array_index(ends, double, i), 4, ends->len / 4};
  if (ends->len > 0)
    bsc_chart_segments(chart, series[0], series[1], series[2], series[3], BSC_STYLE(.width = 1.2));
}

void bsc_frame_mark_attachments(BscChart *chart, const BscFramePose *pose) {
  const BscFrameOptions *frame = pose->pieces->frame;
  const BscStructureOptions *options = &pose->pieces->structure->source.options;
  for (size_t i = 0; i < frame->masses.count; i++)
    mark(chart, pose, bsc_spot_of_node(frame, frame->masses.items[i].node, BSC_ALONG_X),
         BSC_STYLE(.label = _("Point mass"), .key = "/mass", .color = BSC_COLOR_MUTED, .width = 8,
                   .opacity = .6));
  for (size_t i = 0; i < options->links.count; i++)
    mark(chart, pose, bsc_spot_of_place(frame, &options->links.items[i].at),
         BSC_STYLE(.label = _("Link"), .key = "/link", .color = BSC_COLOR_WARNING,
                   .marker = BSC_MARKER_CROSS, .width = 6));
}

static BscStyle sensor_style(const BscScenario *scenario, size_t signal) {
  if (bsc_scenario_lists(scenario, BSC_LIST_MEASURED, signal))
    return (BscStyle){_("Sensor"), "/sensor", BSC_COLOR_INK, .width = 4.5};
  if (bsc_scenario_lists(scenario, BSC_LIST_HELD_OUT, signal))
    return (BscStyle){_("Held-out sensor"), "/held-out sensor", BSC_COLOR_HELD_OUT,
                      .marker = BSC_MARKER_RING, .width = 5.5};
  return (BscStyle){_("Virtual sensor"), "/virtual sensor", BSC_COLOR_INK,
                    .marker = BSC_MARKER_DIAMOND, .width = 5.5};
}

void bsc_frame_mark_sensors(BscChart *chart, const BscFramePose *pose) {
  const BscStructure *structure = pose->pieces->structure;
  for (size_t i = 0; i < structure->source.options.outputs.count; i++) {
    const BscStyle style = sensor_style(pose->scenario, structure->first_output + i);
    mark(chart, pose,
         bsc_spot_of_output(pose->pieces->frame, &structure->source.options.outputs.items[i]),
         &style);
  }
}

gboolean bsc_frame_find_arrow(const BscFramePose *pose, size_t load, BscFrameArrow *arrow) {
  const BscFramePieces *pieces = pose->pieces;
  const BscInputOptions *input = &pieces->structure->source.options.inputs.items[load];
  const BscSpot spot = bsc_spot_of_place(pieces->frame, &input->at);
  const gboolean ground = input->type == BSC_INPUT_GROUND;
  if (!ground && spot.member == BSC_NONE)
    return FALSE;
  const BscDirection direction = !ground                            ? spot.direction
                                 : input->direction == BSC_GROUND_X ? BSC_ALONG_X
                                                                    : BSC_ALONG_Y;
  const double length = (ground && direction == BSC_ALONG_Y ? .5 : 1) * arrow_length * pieces->size;
  *arrow = (BscFrameArrow){
      ground ? (BscNodeOptions){(pieces->low.x + pieces->high.x) / 2,
                                pieces->low.y - .06 * pieces->size}
             : place(pose, spot),
      {direction == BSC_ALONG_X ? length : 0, direction == BSC_ALONG_Y ? length : 0}};
  return TRUE;
}

static void put_along(BscChart *chart, BscFrameArrow arrow, double from, double to,
                      const BscStyle *style) {
  bsc_chart_segments(chart, BSC_VALUE(arrow.at.x + from * arrow.reach.x),
                     BSC_VALUE(arrow.at.y + from * arrow.reach.y),
                     BSC_VALUE(arrow.at.x + to * arrow.reach.x),
                     BSC_VALUE(arrow.at.y + to * arrow.reach.y), style);
}

/* While it moves, an arrow runs on a faint line, which shows the load even as it passes zero. */
void bsc_frame_mark_loads(BscChart *chart, const BscFramePose *pose) {
  const BscStyle style = {_("Load"),    "/load",      BSC_COLOR_ACCENT, BSC_DASH_SOLID,
                          .width = 2.2, .opacity = 1, .arrow = TRUE};
  for (size_t i = 0; i < pose->pieces->structure->source.options.inputs.count; i++) {
    BscFrameArrow arrow;
    if (!bsc_frame_find_arrow(pose, i, &arrow))
      continue;
    if (arrow.reach.x == 0 && arrow.reach.y == 0) {
      bsc_chart_markers(
          chart, BSC_VALUE(arrow.at.x), BSC_VALUE(arrow.at.y),
          BSC_STYLE(_("Moment"), "/moment", style.color, .marker = BSC_MARKER_RING, .width = 10));
      continue;
    }
    put_along(chart, arrow, 0, pose->loads ? pose->loads[i] : -1, &style);
    if (pose->loads)
      put_along(chart, arrow, -1, 1,
                BSC_STYLE(.key = style.key, style.color, style.dash, .width = style.width,
                          .opacity = .25));
  }
}
