/* The grid, frame, numbers and titles of one chart. */
#include "chart/canvas.h"

enum { RAMP_STEPS = 128 };

static BscPen thin_pen(const BscCanvas *canvas, BscColor color) {
  return (BscPen){bsc_theme_color(canvas->theme, color, 1), canvas->pen, BSC_DASH_SOLID};
}

/* Lines at the ticks, reaching `length` in from the axis, and half of that for minor ones. */
static void draw_ticks(const BscCanvas *canvas, BscAxisId axis, double length, BscColor color) {
  const BscTicks *ticks = &canvas->frame->ticks[axis];
  for (size_t i = 0; i < ticks->count; i++) {
    const BscTick *tick = &ticks->ticks[i];
    if (color == BSC_COLOR_GRID && (tick->minor || tick->category))
      continue;
    double at = bsc_scale_map(&canvas->frame->scales[axis], tick->value);
    double reach = tick->minor ? length / 2 : length;
    BscPoint from = {canvas->x->start, canvas->y->start}, to = {from.x + reach, from.y - reach};
    if (axis == BSC_AXIS_X)
      from.x = to.x = at;
    else
      from.y = to.y = at;
    bsc_canvas_hairline(canvas, from, to, thin_pen(canvas, color));
  }
}

void bsc_draw_grid(const BscCanvas *canvas) {
  draw_ticks(canvas, BSC_AXIS_X, canvas->frame->plot.height, BSC_COLOR_GRID);
  draw_ticks(canvas, BSC_AXIS_Y, canvas->frame->plot.width, BSC_COLOR_GRID);
}

static void draw_outline(const BscCanvas *canvas, BscRect rect) {
  BscPen pen = thin_pen(canvas, BSC_COLOR_FRAME);
  double half = pen.width / 2;
  rect = bsc_rect_grow(rect, half);
  for (int side = 0; side < 2; side++) {
    double x = rect.x + side * rect.width, y = rect.y + side * rect.height;
    bsc_canvas_hairline(canvas, (BscPoint){x, rect.y}, (BscPoint){x, rect.y + rect.height}, pen);
    bsc_canvas_hairline(canvas, (BscPoint){rect.x - half, y},
                        (BscPoint){rect.x + rect.width + half, y}, pen);
  }
}

static BscText number_text(const BscCanvas *canvas, const BscTick *tick) {
  return (BscText){
      .label = bsc_tick_label(tick),
      .font = bsc_font_number(canvas->em),
      .color = bsc_theme_color(canvas->theme, tick->category ? BSC_COLOR_INK : BSC_COLOR_MUTED, 1)};
}

static void draw_x_numbers(const BscCanvas *canvas) {
  const BscChartFrame *frame = canvas->frame;
  const BscTicks *ticks = &frame->ticks[BSC_AXIS_X];
  double free_from = -INFINITY, gap = 0.3 * canvas->em;
  for (size_t i = 0; i < ticks->count; i++) {
    BscText text = number_text(canvas, &ticks->ticks[i]);
    double room = ticks->ticks[i].category ? fmax(canvas->x->gain - 1.1 * gap, 2.5 * canvas->em)
                                           : frame->cell.width;
    double half =
        fmin(bsc_typeset(canvas->painter->typesetter, text.label, text.font)->width, room) / 2;
    double x = bsc_scale_map(canvas->x, ticks->ticks[i].value);
    x = fmin(x, frame->cell.x + frame->cell.width - half - 1);
    if (!*text.label || x - half < free_from)
      continue;
    free_from = x + half + gap;
    text.at = (BscPoint){x, canvas->y->start + 0.95 * canvas->em};
    text.align = 0.5;
    bsc_canvas_text(canvas, text, room);
  }
}

static void draw_y_numbers(const BscCanvas *canvas, BscAxisId axis, double x, double room) {
  const BscTicks *ticks = &canvas->frame->ticks[axis];
  double previous = INFINITY;
  for (size_t i = 0; i < ticks->count; i++) {
    BscText text = number_text(canvas, &ticks->ticks[i]);
    text.at = (BscPoint){x, bsc_scale_map(&canvas->frame->scales[axis], ticks->ticks[i].value)};
    text.align = axis == BSC_AXIS_Y;
    if (!*text.label || previous - text.at.y < text.font.size)
      continue;
    previous = text.at.y;
    bsc_canvas_text(canvas, text, room);
  }
}

static void draw_axis_title(const BscCanvas *canvas, BscAxisId axis, BscPoint at, double room) {
  BscAxis description = canvas->frame->chart->axes[axis];
  BscTypesetter *typesetter = canvas->painter->typesetter;
  int exponent = canvas->frame->ticks[axis].exponent;
  g_autofree char *title = bsc_axis_title(&description, exponent);
  BscFont font = bsc_font_label(canvas->em);
  if (bsc_typeset(typesetter, title, font)->width > room)
    font = bsc_font_number(canvas->em);
  /* The name gives way, never the unit, without which the numbers would mislead. */
  double excess = bsc_typeset(typesetter, title, font)->width - room;
  if (excess > 0 && description.label) {
    double width = bsc_typeset(typesetter, description.label, font)->width - excess;
    g_autofree char *name = bsc_typeset_fit(typesetter, description.label, font, width);
    description.label = name;
    g_free(title);
    title = bsc_axis_title(&description, exponent);
  }
  BscRgba ink = bsc_theme_color(canvas->theme, BSC_COLOR_INK, 1);
  bsc_canvas_text(canvas, (BscText){title, at, 0.5, font, ink, axis != BSC_AXIS_X}, INFINITY);
}

static void draw_color_bar(const BscCanvas *canvas) {
  BscRect plot = canvas->frame->plot, cell = canvas->frame->cell;
  double em = canvas->em, right = plot.x + plot.width + round(BSC_COLOR_BAR * em);
  BscRect bar = {right - round(em), plot.y, round(em), plot.height};
  const BscLayer *map = bsc_chart_find_colored(canvas->frame->chart);
  guint32 ramp[RAMP_STEPS];
  for (int i = 0; i < RAMP_STEPS; i++)
    ramp[i] = bsc_canvas_shade(canvas, map, 1 - (i + 0.5) / RAMP_STEPS);
  if (canvas->painter->image)
    canvas->painter->image(canvas->painter, bar, &(BscImage){ramp, 1, RAMP_STEPS});
  draw_outline(canvas, bar);
  draw_y_numbers(canvas, BSC_AXIS_COLOR, right + BSC_TICK_GAP * em, cell.width);
  draw_axis_title(canvas, BSC_AXIS_COLOR,
                  (BscPoint){cell.x + cell.width - 1.2 * em, plot.y + plot.height / 2},
                  plot.height + 0.7 * em);
}

static void draw_titles(const BscCanvas *canvas) {
  const BscChartFrame *frame = canvas->frame;
  BscRect plot = frame->plot;
  double em = canvas->em;
  if (frame->has_x_title)
    draw_axis_title(canvas, BSC_AXIS_X,
                    (BscPoint){plot.x + plot.width / 2, plot.y + plot.height + 2.25 * em},
                    plot.width + 2 * em);
  if (frame->has_y_labels)
    draw_axis_title(canvas, BSC_AXIS_Y,
                    (BscPoint){frame->cell.x + 1.2 * em, plot.y + plot.height / 2},
                    plot.height + 0.7 * em);
  BscText title = {frame->chart->title,
                   {plot.x, plot.y - 0.85 * em},
                   0,
                   {0.95 * em, TRUE},
                   bsc_theme_color(canvas->theme, BSC_COLOR_INK, 1)};
  /* A long one reaches over the axis' numbers, and then gets smaller, before it is cut. */
  const double left = frame->cell.x + 1.8 * em, right = frame->cell.x + frame->cell.width - .3 * em;
  const double width =
      title.label ? bsc_typeset(canvas->painter->typesetter, title.label, title.font)->width : 0;
  if (width > right - left)
    title.font.size *= fmax(.97 * (right - left) / width, .75);
  title.at.x = fmin(plot.x, fmax(right - width, left));
  bsc_canvas_text(canvas, title, right - title.at.x);
}

void bsc_draw_blank_axes(const BscCanvas *canvas) {
  draw_outline(canvas, canvas->frame->plot);
  draw_titles(canvas);
  /* The charts above may depend on these numbers. */
  if (canvas->frame->chart->timed && canvas->frame->has_x_numbers)
    draw_x_numbers(canvas);
}

void bsc_draw_axes(const BscCanvas *canvas) {
  const BscChartFrame *frame = canvas->frame;
  double em = canvas->em, numbers = frame->plot.x - BSC_TICK_GAP * em;
  draw_outline(canvas, frame->plot);
  for (BscAxisId axis = BSC_AXIS_X; axis <= BSC_AXIS_Y; axis++)
    if (canvas->theme->kind == BSC_THEME_PRINT || frame->scales[axis].log)
      draw_ticks(canvas, axis, 0.4 * em, BSC_COLOR_FRAME);
  if (frame->has_x_numbers)
    draw_x_numbers(canvas);
  if (frame->has_y_labels)
    draw_y_numbers(canvas, BSC_AXIS_Y, numbers,
                   numbers - frame->cell.x - (frame->chart->axes[BSC_AXIS_Y].label ? 1.8 * em : 0));
  if (frame->has_color_bar)
    draw_color_bar(canvas);
  draw_titles(canvas);
}

void bsc_draw_inset_source(const BscCanvas *canvas, const BscChartFrame *inset) {
  const BscInsetPlace *place = &inset->chart->inset;
  const double left = bsc_scale_map(canvas->x, place->time.low);
  const double top = bsc_scale_map_edge(canvas->y, place->values.high);
  const BscRect source = bsc_rect_intersect(
      bsc_rect_grow((BscRect){left, top, bsc_scale_map(canvas->x, place->time.high) - left,
                              bsc_scale_map_edge(canvas->y, place->values.low) - top},
                    .2 * canvas->em),
      canvas->frame->plot);
  draw_outline(canvas, source);
  const BscRect target = inset->plot;
  const double middle = source.x + source.width / 2;
  const BscPoint to = {CLAMP(middle, target.x, target.x + target.width),
                       CLAMP(source.y, target.y, target.y + target.height)};
  const BscPoint from = {CLAMP(to.x, source.x, source.x + source.width),
                         CLAMP(to.y, source.y, source.y + source.height)};
  canvas->painter->line(canvas->painter, (const BscPoint[]){from, to}, 2,
                        &(BscPen){bsc_theme_color(canvas->theme, BSC_COLOR_MEASUREMENT, 1),
                                  .8 * canvas->pen, BSC_DASH_SOLID});
}

void bsc_draw_inset_axes(const BscCanvas *canvas) {
  const BscChartFrame *frame = canvas->frame;
  draw_outline(canvas, frame->plot);
  for (BscAxisId axis = BSC_AXIS_X; axis <= BSC_AXIS_Y; axis++)
    draw_ticks(canvas, axis, 0.3 * canvas->em, BSC_COLOR_FRAME);
  draw_x_numbers(canvas);
  draw_y_numbers(canvas, BSC_AXIS_Y, frame->plot.x - BSC_TICK_GAP * canvas->em, frame->cell.width);
}
