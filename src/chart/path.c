#include "chart/path.h"

#include <math.h>

/* How far a dropped point may lie from what is drawn, in columns of the painter's resolution. */
static const double line_tolerance = 0.3, area_tolerance = 0.45;

#define OPEN_FAN ((BscFan){-INFINITY, INFINITY})

/* Whether a stretch may end at (along, across); if so, narrows the fan to keep near that point. */
static gboolean narrow(BscFan *fan, double along, double across, double tolerance) {
  if (along <= 0 || across < fan->least * along || across > fan->most * along)
    return FALSE;
  double least = (across - tolerance) / along, most = (across + tolerance) / along;
  *fan = (BscFan){MAX(fan->least, least), MIN(fan->most, most)};
  return TRUE;
}

BscPath bsc_path_begin(BscPainter *painter, BscRect box, BscPen pen) {
  return (BscPath){.painter = painter,
                   .box = bsc_rect_grow(box, 2 * pen.width),
                   .pen = pen,
                   .points = g_array_sized_new(FALSE, FALSE, sizeof(BscPoint), 1024),
                   .previous = {NAN, NAN}};
}

static void flush_line(BscPath *path) {
  const BscPoint *points = &g_array_index(path->points, BscPoint, 0);
  guint count = path->points->len;
  if (count == 1 || (count == 2 && path->reach < path->pen.width / 2)) {
    BscDot dot = {points->x, points->y, 0.75 * path->pen.width};
    path->painter->dots(path->painter, &dot, 1, path->pen.color);
  } else if (count) {
    path->painter->line(path->painter, points, count, &path->pen);
  }
  g_array_set_size(path->points, 0);
}

static void extend_line(BscPath *path, BscPoint point) {
  double tolerance = line_tolerance / path->painter->resolution;
  guint count = path->points->len;
  BscPoint *points = &g_array_index(path->points, BscPoint, 0);
  if (count >= 2) {
    double dx = point.x - points[count - 2].x, dy = point.y - points[count - 2].y;
    double along = dx * path->heading.x + dy * path->heading.y;
    double across = dy * path->heading.x - dx * path->heading.y;
    if (along >= path->reach && narrow(&path->fan, along, across, tolerance)) {
      points[count - 1] = point;
      path->reach = along;
      return;
    }
  }
  if (count >= 1) {
    double dx = point.x - points[count - 1].x, dy = point.y - points[count - 1].y;
    double length = sqrt(dx * dx + dy * dy);
    if (length < tolerance)
      return;
    path->heading = (BscPoint){dx / length, dy / length};
    path->reach = length;
    path->fan = (BscFan){-tolerance / length, tolerance / length};
  }
  g_array_append_val(path->points, point);
}

/* Liang and Barsky: narrows [enter, leave] to where start + t·step lies within [low, high]. */
static void cut(double start, double step, double low, double high, double *enter, double *leave) {
  if (step != 0) {
    *enter = fmax(*enter, ((step > 0 ? low : high) - start) / step);
    *leave = fmin(*leave, ((step > 0 ? high : low) - start) / step);
  } else if (start < low || start > high) {
    *enter = INFINITY;
  }
}

void bsc_path_add(BscPath *path, double x, double y) {
  if (isnan(x) || isnan(y)) {
    bsc_path_break(path);
    return;
  }
  BscPoint from = path->previous, to = path->previous = (BscPoint){x, y};
  BscRect box = path->box;
  gboolean inside = bsc_rect_contains(box, to);
  if (isnan(from.x) || (inside && bsc_rect_contains(box, from))) {
    if (inside)
      extend_line(path, to);
    return;
  }
  double enter = 0, leave = 1, dx = to.x - from.x, dy = to.y - from.y;
  cut(from.x, dx, box.x, box.x + box.width, &enter, &leave);
  cut(from.y, dy, box.y, box.y + box.height, &enter, &leave);
  if (enter > leave)
    return;
  if (!path->points->len)
    extend_line(path, (BscPoint){from.x + enter * dx, from.y + enter * dy});
  extend_line(path, inside ? to : (BscPoint){from.x + leave * dx, from.y + leave * dy});
  if (!inside)
    flush_line(path);
}

void bsc_path_break(BscPath *path) {
  flush_line(path);
  path->previous = (BscPoint){NAN, NAN};
}

void bsc_path_end(BscPath *path) {
  flush_line(path);
  g_clear_pointer(&path->points, g_array_unref);
}

BscArea bsc_area_begin(BscPainter *painter, BscRect box, BscRgba color) {
  return (BscArea){.painter = painter,
                   .box = bsc_rect_grow(box, 2),
                   .color = color,
                   .slices = g_array_sized_new(FALSE, FALSE, sizeof(BscSlice), 1024),
                   .previous = {NAN, NAN, NAN}};
}

/* The tolerance counts across the edge, so a steep one may stray further vertically. */
static gboolean narrow_edge(BscFan *fan, double along, double rise, double tolerance) {
  return along > 0 && narrow(fan, along, rise, tolerance * MAX(1, fabs(rise) / along));
}

static gboolean narrow_area(BscArea *area, BscSlice anchor, BscSlice slice) {
  double tolerance = area_tolerance / area->painter->resolution, along = slice.x - anchor.x;
  return narrow_edge(&area->top, along, slice.top - anchor.top, tolerance) &&
         narrow_edge(&area->bottom, along, slice.bottom - anchor.bottom, tolerance);
}

static void extend_area(BscArea *area, BscSlice slice) {
  /* Far enough outside that the clamp bends no visible edge by much. */
  double top = area->box.y - 8 * area->box.height, bottom = area->box.y + 9 * area->box.height;
  slice.top = CLAMP(slice.top, top, bottom);
  slice.bottom = CLAMP(slice.bottom, top, bottom);
  guint count = area->slices->len;
  BscSlice *slices = &g_array_index(area->slices, BscSlice, 0);
  if (count >= 2 && narrow_area(area, slices[count - 2], slice)) {
    slices[count - 1] = slice;
    return;
  }
  area->top = area->bottom = OPEN_FAN;
  if (count >= 1 && !narrow_area(area, slices[count - 1], slice))
    area->top = (BscFan){INFINITY, -INFINITY};
  g_array_append_val(area->slices, slice);
}

static BscSlice slice_between(BscSlice a, BscSlice b, double x) {
  double t = (x - a.x) / (b.x - a.x);
  return (BscSlice){x, a.top + t * (b.top - a.top), a.bottom + t * (b.bottom - a.bottom)};
}

void bsc_area_add(BscArea *area, double x, double y1, double y2) {
  if (isnan(x) || isnan(y1) || isnan(y2)) {
    bsc_area_break(area);
    return;
  }
  BscSlice from = area->previous, to = area->previous = (BscSlice){x, MIN(y1, y2), MAX(y1, y2)};
  double left = area->box.x, right = left + area->box.width;
  if (from.x < left && x > left)
    extend_area(area, slice_between(from, to, left));
  if (x >= left && x <= right)
    extend_area(area, to);
  else if (from.x < right && x > right)
    extend_area(area, slice_between(from, to, right));
}

void bsc_area_break(BscArea *area) {
  const BscSlice *slices = &g_array_index(area->slices, BscSlice, 0);
  double least = 1 / area->painter->resolution;
  if (area->slices->len == 1) {
    BscRect bar = {slices->x - least / 2, slices->top, least, slices->bottom - slices->top};
    area->painter->rect(area->painter, bar, area->color);
  } else if (area->slices->len) {
    area->painter->area(area->painter, slices, area->slices->len, area->color);
  }
  g_array_set_size(area->slices, 0);
  area->previous.x = NAN;
}

void bsc_area_end(BscArea *area) {
  bsc_area_break(area);
  g_clear_pointer(&area->slices, g_array_unref);
}
