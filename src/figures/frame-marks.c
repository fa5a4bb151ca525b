#include "figures/frame-marks.h"

#include "base/error.h"
#include "figures/symbol.h"

#include <math.h>

/* As shares of the frame's size. */
static const double support_size = .028, arrow_length = .11, name_reach = .09;

/* More names than these would hide the frame. */
enum { MOST_NAMES = 12 };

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

/* A clamp stands across its member. A pin is a triangle, and a roller has a gap below that. */
static void draw_support(const BscFramePose *pose, const BscSupportOptions *support, GArray *ends) {
  const BscFrameOptions *frame = pose->pieces->frame;
  const BscSpot spot = bsc_spot_of_node(frame, support->node, BSC_ALONG_X);
  gboolean fixed[BSC_N_DIRECTIONS] = {0};
  for (size_t i = 0; i < support->fixed.count; i++)
    fixed[support->fixed.items[i]] = TRUE;
  if (spot.member == BSC_NONE || support->fixed.count == 0)
    return;
  const double size = support_size * pose->pieces->size;
  const gboolean slides = !fixed[BSC_ALONG_X] || !fixed[BSC_ALONG_Y];
  Pen pen = {place(pose, spot), {0, -size}, ends};
  if (fixed[BSC_ROTATION] && !slides) {
    const BscNodeOptions far = bsc_spot_point(frame, (BscSpot){spot.member, 1 - spot.position});
    const double reach = 1.6 * size / bsc_member_length(frame, spot.member);
    pen.down = (BscNodeOptions){reach * (pen.origin.x - far.x), reach * (pen.origin.y - far.y)};
    draw_ground(&pen, 0);
    return;
  }
  if (fixed[BSC_ALONG_X] && slides)
    pen.down = (BscNodeOptions){
        2 * pen.origin.x > pose->pieces->low.x + pose->pieces->high.x ? size : -size, 0};
  const double top = fixed[BSC_ROTATION] ? .6 : 0;
  stroke(&pen, -top, 0, -.6, 1);
  stroke(&pen, top, 0, .6, 1);
  stroke(&pen, -.6, 1, .6, 1);
  draw_ground(&pen, slides ? 1.35 : 1);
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

typedef struct {
  BscSpot spot;
  GString *text;
} Name;

/* Sensors that stand close together share one label. */
static void add_name(const BscFramePose *pose, BscSpot spot, size_t signal, Name *names,
                     size_t *count) {
  const BscNodeOptions at = bsc_spot_point(pose->pieces->frame, spot);
  g_autofree char *symbol = bsc_signal_symbol(pose->scenario, signal);
  for (size_t i = 0; i < *count; i++) {
    const BscNodeOptions there = bsc_spot_point(pose->pieces->frame, names[i].spot);
    if (hypot(there.x - at.x, 2 * (there.y - at.y)) < name_reach * pose->pieces->size) {
      g_string_append_printf(names[i].text, ", %s", symbol);
      return;
    }
  }
  names[(*count)++] = (Name){spot, g_string_new(symbol)};
}

void bsc_frame_mark_sensors(BscChart *chart, const BscFramePose *pose) {
  const BscStructure *structure = pose->pieces->structure;
  const size_t count = structure->source.options.outputs.count;
  Name names[MOST_NAMES];
  size_t n_names = 0;
  for (size_t signal = structure->first_output; signal < structure->first_output + count;
       signal++) {
    const BscSpot spot =
        bsc_spot_of_output(pose->pieces->frame, bsc_structure_output(structure, signal));
    const BscStyle style = sensor_style(pose->scenario, signal);
    mark(chart, pose, spot, &style);
    if (spot.member != BSC_NONE && count <= MOST_NAMES)
      add_name(pose, spot, signal, names, &n_names);
  }
  for (size_t i = 0; i < n_names; i++) {
    const BscNodeOptions at = place(pose, names[i].spot);
    bsc_chart_text(chart, at.x, at.y, names[i].text->str, NULL);
    g_string_free(names[i].text, TRUE);
  }
}

/* A force is an arrow away from its point, and the ground's one below the frame. */
void bsc_frame_mark_loads(BscChart *chart, const BscFramePose *pose) {
  const BscFramePieces *pieces = pose->pieces;
  const size_t count = pieces->structure->source.options.inputs.count;
  const BscStyle style = {_("Load"),      "/load",      BSC_COLOR_ACCENT,
                          BSC_DASH_SOLID, .width = 2.2, .arrow = TRUE};
  for (size_t i = 0; i < count; i++) {
    const BscInputOptions *input = &pieces->structure->source.options.inputs.items[i];
    const BscSpot spot = bsc_spot_of_place(pieces->frame, &input->at);
    const gboolean ground = input->type == BSC_INPUT_GROUND;
    if (!ground && spot.member == BSC_NONE)
      continue;
    const BscNodeOptions from = ground ? (BscNodeOptions){(pieces->low.x + pieces->high.x) / 2,
                                                          pieces->low.y - .07 * pieces->size}
                                       : place(pose, spot);
    const gboolean sideways =
        ground ? input->direction == BSC_GROUND_X : spot.direction == BSC_ALONG_X;
    const double length = arrow_length * pieces->size * (pose->loads ? pose->loads[i] : -1);
    const BscNodeOptions to = {from.x + (sideways ? length : 0), from.y + (sideways ? 0 : length)};
    if (!ground && spot.direction == BSC_ROTATION)
      mark(chart, pose, spot,
           BSC_STYLE(_("Moment"), "/moment", style.color, .marker = BSC_MARKER_RING, .width = 10));
    else
      bsc_chart_segments(chart, BSC_VALUE(from.x), BSC_VALUE(from.y), BSC_VALUE(to.x),
                         BSC_VALUE(to.y), &style);
  }
}
