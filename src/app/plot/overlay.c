/* What follows the pointer or the clock. It lies over the charts, which need not be redrawn. */
#include "app/plot/plot-private.h"

#include "app/plot/text-node.h"
#include "chart/readout.h"

typedef struct {
  BscPlot *plot;
  GtkSnapshot *snapshot;
  const BscLayout *layout;
  double em;
} Overlay;

static BscRgba color_of(const Overlay *overlay, BscColor color, double opacity) {
  return bsc_theme_color(&overlay->layout->page.theme, color, opacity);
}

static void fill(const Overlay *overlay, BscRect rect, double radius, BscRgba color) {
  GdkRGBA rgba = bsc_to_gdk_rgba(color);
  graphene_rect_t bounds = bsc_to_graphene_rect(rect);
  GskRoundedRect outline;
  if (radius > 0)
    gtk_snapshot_push_rounded_clip(
        overlay->snapshot, gsk_rounded_rect_init_from_rect(&outline, &bounds, (float)radius));
  gtk_snapshot_append_color(overlay->snapshot, &rgba, &bounds);
  if (radius > 0)
    gtk_snapshot_pop(overlay->snapshot);
}

static void outline(const Overlay *overlay, BscRect rect, double radius, float width,
                    BscRgba color) {
  GdkRGBA rgba = bsc_to_gdk_rgba(color);
  graphene_rect_t bounds = bsc_to_graphene_rect(rect);
  GskRoundedRect shape;
  gtk_snapshot_append_border(
      overlay->snapshot, gsk_rounded_rect_init_from_rect(&shape, &bounds, (float)radius),
      (const float[]){width, width, width, width}, (const GdkRGBA[]){rgba, rgba, rgba, rgba});
}

static void disc(const Overlay *overlay, BscPoint at, double radius, BscRgba color) {
  fill(overlay, bsc_rect_grow((BscRect){at.x, at.y, 0, 0}, radius), radius, color);
}

/* Returns where the line went, or NaN if x is out of view. */
static double upright(const Overlay *overlay, const BscChartFrame *frame, double x, double width,
                      BscRgba color) {
  BscRect plot = frame->plot;
  double position = bsc_scale_map(&frame->scales[BSC_AXIS_X], x);
  if (!(position >= plot.x && position <= plot.x + plot.width + 0.01))
    return NAN;
  width = fmax(round(width * overlay->plot->scale), 1);
  fill(overlay, (BscRect){round(position - width / 2), plot.y, width, plot.height}, 0, color);
  return position;
}

static void draw_cursors(const Overlay *overlay, const BscChartFrame *frame) {
  BscPlot *plot = overlay->plot;
  if (frame->chart->timed)
    upright(overlay, frame, plot->time, 2, color_of(overlay, BSC_COLOR_ACCENT, 0.75));
  const BscAxisState *state = bsc_view_state_axis(plot->state, frame->chart, BSC_AXIS_X);
  for (size_t i = 0; i < state->cursor_count; i++) {
    BscRgba ink = color_of(overlay, BSC_COLOR_MUTED, 1);
    BscPoint tag = {upright(overlay, frame, state->cursors[i], 1, ink),
                    frame->plot.y + 0.65 * overlay->em};
    if (isnan(tag.x))
      continue;
    disc(overlay, tag, 0.62 * overlay->em, ink);
    bsc_snapshot_text(overlay->snapshot, plot->typesetter,
                      &(BscText){i ? "B" : "A",
                                 tag,
                                 0.5,
                                 {0.8 * overlay->em, TRUE},
                                 color_of(overlay, BSC_COLOR_GROUND, 1)});
  }
}

/* A table beside the stretch [left, right], on whichever side has room, starting near `top`. */
static void draw_table(const Overlay *overlay, const GArray *rows, double left, double right,
                       double top) {
  BscTypesetter *typesetter = overlay->plot->typesetter;
  double em = overlay->em, line = round(1.35 * em), pad = round(0.6 * em), indent = em;
  double ends[BSC_READOUT_CELLS], width = pad + indent;
  BscFont font = {0.92 * em, FALSE};
  for (size_t c = 0; c < BSC_READOUT_CELLS; c++) {
    double widest = 0;
    for (guint i = 0; i < rows->len; i++) {
      const char *cell = g_array_index(rows, BscReadoutRow, i).cells[c];
      widest = fmax(widest, cell ? bsc_typeset(typesetter, cell, font)->width + (c ? em : 0) : 0);
    }
    ends[c] = width += widest;
  }
  BscRect body = overlay->layout->body;
  BscRect box = {right + em, top, ceil(width + pad), rows->len * line + pad};
  if (box.x + box.width > body.width - 2)
    box.x = fmax(left - em - box.width, 2);
  box.x = round(box.x);
  box.y = round(fmax(fmin(box.y, body.y + body.height - box.height - 2), body.y));
  fill(overlay, box, pad, color_of(overlay, BSC_COLOR_GROUND, 0.95));
  outline(overlay, box, pad, 1, color_of(overlay, BSC_COLOR_FRAME, 1));

  for (guint i = 0; i < rows->len; i++) {
    const BscReadoutRow *row = &g_array_index(rows, BscReadoutRow, i);
    double y = box.y + pad / 2 + (i + 0.5) * line;
    if (row->layer)
      disc(overlay, (BscPoint){box.x + pad + 0.3 * em, y}, 0.3 * em,
           color_of(overlay, row->layer->style.color, row->layer->style.opacity));
    for (size_t c = 0; c < BSC_READOUT_CELLS; c++)
      if (row->cells[c])
        bsc_snapshot_text(overlay->snapshot, typesetter,
                          &(BscText){row->cells[c],
                                     {box.x + (c ? ends[c] : pad + indent), y},
                                     c > 0,
                                     font,
                                     color_of(overlay, c ? BSC_COLOR_INK : BSC_COLOR_MUTED, 1)});
  }
}

static void draw_crosshair(const Overlay *overlay, const BscChartFrame *frame,
                           gboolean with_table) {
  BscPlot *plot = overlay->plot;
  BscPoint at = plot->pointer;
  BscRgba hair = color_of(overlay, BSC_COLOR_INK, 0.35);
  double x = bsc_readout_snap(plot->figure, frame->chart,
                              bsc_scale_value(&frame->scales[BSC_AXIS_X], at.x));
  for (size_t i = 0; i < overlay->layout->frames->len; i++) {
    const BscChartFrame *other = bsc_layout_frame(overlay->layout, i);
    if (other == frame || (other->chart->timed && frame->chart->timed))
      upright(overlay, other, x, 1, hair);
  }
  if (!frame->chart->timed)
    fill(overlay, (BscRect){frame->plot.x, floor(at.y), frame->plot.width, 1}, 0, hair);
  g_autoptr(GArray) rows = bsc_readout_at(plot->figure, frame, at);
  for (guint i = 0; i < rows->len; i++) {
    const BscReadoutRow *row = &g_array_index(rows, BscReadoutRow, i);
    if (!bsc_rect_contains(frame->plot, row->at))
      continue;
    disc(overlay, row->at, 4.5 * plot->scale, color_of(overlay, BSC_COLOR_GROUND, 1));
    disc(overlay, row->at, 3.2 * plot->scale, color_of(overlay, row->layer->style.color, 1));
  }
  if (with_table)
    draw_table(overlay, rows, at.x, at.x, at.y + overlay->em);
}

/* Returns whether there are two cursors to compare. */
static gboolean draw_differences(const Overlay *overlay, const BscChartFrame *frame) {
  BscPlot *plot = overlay->plot;
  const BscAxisState *state = bsc_view_state_axis(plot->state, frame->chart, BSC_AXIS_X);
  if (state->cursor_count < 2)
    return FALSE;
  const BscScale *x = &frame->scales[BSC_AXIS_X];
  double a = bsc_scale_map_edge(x, state->cursors[0]), b = bsc_scale_map_edge(x, state->cursors[1]);
  g_autoptr(GArray) rows =
      bsc_readout_between(plot->figure, frame, state->cursors[0], state->cursors[1]);
  draw_table(overlay, rows, CLAMP(fmin(a, b), x->start, x->end),
             CLAMP(fmax(a, b), x->start, x->end), frame->plot.y + 0.3 * overlay->em);
  return TRUE;
}

static void draw_zoom_box(const Overlay *overlay, const BscChartFrame *frame) {
  const BscDrag *drag = &overlay->plot->drag;
  BscRect box = frame->plot;
  if (!drag->axes[BSC_AXIS_X] && !drag->axes[BSC_AXIS_Y])
    return;
  if (drag->axes[BSC_AXIS_X]) {
    box.x = round(fmin(drag->from.x, drag->to.x));
    box.width = round(fabs(drag->to.x - drag->from.x));
  }
  if (drag->axes[BSC_AXIS_Y]) {
    box.y = round(fmin(drag->from.y, drag->to.y));
    box.height = round(fabs(drag->to.y - drag->from.y));
  }
  fill(overlay, box, 0, color_of(overlay, BSC_COLOR_ACCENT, 0.15));
  outline(overlay, box, 0, 1, color_of(overlay, BSC_COLOR_ACCENT, 1));
}

/* Knobs like a slider's, with arrows that say which way they go. */
static void draw_handles(const Overlay *overlay, const BscChartFrame *frame) {
  BscPlot *plot = overlay->plot;
  size_t pointed = G_MAXSIZE;
  bsc_plot_find_handle(plot, frame, plot->pointer, &pointed);
  for (size_t i = 0; i < plot->handles->len; i++) {
    const BscPoint at = bsc_plot_place_handle(plot, frame, i);
    const gboolean is_edge = g_array_index(plot->handles, BscHandle, i).is_edge;
    const gboolean chosen = i == plot->chosen_handle;
    const double radius = (is_edge ? .6 : .72) * overlay->em,
                 corner = is_edge ? radius / 3 : radius;
    const BscRect knob = bsc_rect_grow((BscRect){round(at.x), round(at.y), 0, 0}, round(radius));
    const BscRgba accent = color_of(overlay, BSC_COLOR_ACCENT, 1);
    const BscRgba ground = color_of(overlay, BSC_COLOR_GROUND, 1);
    if (!bsc_rect_contains(bsc_rect_grow(frame->plot, 1), at))
      continue;
    if (i == pointed && !plot->drag.moved)
      fill(overlay, bsc_rect_grow(knob, 4), corner + 4, color_of(overlay, BSC_COLOR_ACCENT, .25));
    fill(overlay, knob, corner, chosen ? accent : ground);
    outline(overlay, knob, corner, 2, accent);
    bsc_snapshot_text(overlay->snapshot, plot->typesetter,
                      &(BscText){is_edge ? "σ" : "↔",
                                 {round(at.x), round(at.y) - .08 * overlay->em},
                                 .5,
                                 {.95 * overlay->em, TRUE},
                                 chosen ? ground : accent});
  }
}

static void draw_current(const Overlay *overlay, const BscChartFrame *frame) {
  BscPlot *plot = overlay->plot;
  if (gtk_widget_has_visible_focus(GTK_WIDGET(plot)))
    outline(overlay, bsc_rect_grow(frame->plot, 2), 3, 2, color_of(overlay, BSC_COLOR_ACCENT, 0.6));
  if (plot->drag.moved && plot->drag.kind == BSC_DRAG_BOX)
    draw_zoom_box(overlay, frame);
  gboolean pointed =
      !plot->drag.moved && !bsc_plot_has_handles(plot, frame) &&
      !bsc_chart_shows_message(frame->chart) &&
      !(plot->popover && gtk_widget_get_visible(plot->popover)) &&
      bsc_rect_contains(bsc_layout_visible(overlay->layout, frame->plot), plot->pointer);
  gboolean compared = draw_differences(overlay, frame);
  if (pointed)
    draw_crosshair(overlay, frame, !compared);
}

void bsc_plot_snapshot_overlay(BscPlot *plot, GtkSnapshot *snapshot) {
  const BscLayout *layout = bsc_plot_get_layout(plot);
  Overlay overlay = {plot, snapshot, layout, layout->em};
  const BscLegendEntry *entry = bsc_layout_legend_at(layout, plot->pointer);
  if (entry)
    fill(&overlay, entry->rect, 0.4 * layout->em, color_of(&overlay, BSC_COLOR_INK, 0.07));

  graphene_rect_t body = bsc_to_graphene_rect(layout->body);
  gtk_snapshot_push_clip(snapshot, &body);
  for (size_t i = 0; i < layout->frames->len; i++)
    if (!bsc_chart_shows_message(bsc_layout_frame(layout, i)->chart))
      draw_cursors(&overlay, bsc_layout_frame(layout, i));
  for (size_t i = 0; i < layout->frames->len; i++)
    if (bsc_plot_has_handles(plot, bsc_layout_frame(layout, i)))
      draw_handles(&overlay, bsc_layout_frame(layout, i));
  const BscChartFrame *frame = bsc_plot_current_frame(plot);
  if (frame)
    draw_current(&overlay, frame);
  gtk_snapshot_pop(snapshot);
}
