#include "app/plot/mesh.h"

#include <math.h>
#include <string.h>

static void set_color(BscMesh *mesh, BscRgba color) {
  const float channels[] = {color.red, color.green, color.blue, 1};
  for (size_t i = 0; i < 4; i++)
    mesh->color[i] = (guint8)lroundf(255 * channels[i] * color.alpha);
}

static BscVertex *next_vertex(BscMesh *mesh) {
  if (mesh->count == mesh->capacity) {
    mesh->capacity = MAX(2 * mesh->capacity, 4096);
    mesh->vertices = g_renew(BscVertex, mesh->vertices, mesh->capacity);
  }
  return &mesh->vertices[mesh->count++];
}

static void put(BscMesh *mesh, double x, double y, double first, double second) {
  BscVertex *vertex = next_vertex(mesh);
  *vertex = (BscVertex){(float)x, (float)y, {(float)first, (float)second}};
  memcpy(vertex->color, mesh->color, sizeof mesh->color);
}

/* A doubled vertex at either end joins two pieces by triangles of no area. */
static void repeat(BscMesh *mesh) {
  BscVertex last = mesh->vertices[mesh->count - 1];
  *next_vertex(mesh) = last;
}

typedef enum { RIB_FIRST, RIB_INNER, RIB_LAST } Rib;

/* The two vertices at `point` ± half · `normal`. */
static void put_rib(BscMesh *mesh, BscPoint point, BscPoint normal, double half, Rib rib) {
  double x = point.x * mesh->scale, y = point.y * mesh->scale;
  put(mesh, x + half * normal.x, y + half * normal.y, 0, 2 * half);
  if (rib == RIB_FIRST)
    repeat(mesh);
  put(mesh, x - half * normal.x, y - half * normal.y, 2 * half, 0);
  if (rib == RIB_LAST)
    repeat(mesh);
}

static void add_solid(BscMesh *mesh, const BscPoint *points, size_t count, double width) {
  double half = width * mesh->scale / 2 + 0.5;
  BscPoint before = {0, 0};
  gboolean started = FALSE;
  for (size_t i = 0; i + 1 < count; i++) {
    BscPoint at = points[i];
    double dx = points[i + 1].x - at.x, dy = points[i + 1].y - at.y;
    double length = sqrt(dx * dx + dy * dy);
    if (length < 1e-9)
      continue;
    BscPoint normal = {-dy / length, dx / length};
    double cosine = before.x * normal.x + before.y * normal.y;
    if (!started) {
      put_rib(mesh, at, normal, half, RIB_FIRST);
    } else if (cosine > -0.1) {
      BscPoint mitre = {(before.x + normal.x) / (1 + cosine), (before.y + normal.y) / (1 + cosine)};
      put_rib(mesh, at, mitre, half, RIB_INNER);
    } else {
      /* A mitre would overshoot this corner; a short cap stands in for a round join. */
      double cap = 0.4 * width;
      put_rib(mesh, (BscPoint){at.x + cap * before.y, at.y - cap * before.x}, before, half,
              RIB_LAST);
      put_rib(mesh, at, normal, half, RIB_FIRST);
    }
    before = normal;
    started = TRUE;
  }
  if (started)
    put_rib(mesh, points[count - 1], before, half, RIB_LAST);
}

static void add_dashed(BscMesh *mesh, const BscPoint *points, size_t count, double width,
                       const double *steps, size_t step_count) {
  g_autoptr(GArray) dash = g_array_new(FALSE, FALSE, sizeof(BscPoint));
  size_t step = 0;
  double left = steps[0];
  for (size_t i = 0; i + 1 < count; i++) {
    g_array_append_vals(dash, &points[i], 1);
    double dx = points[i + 1].x - points[i].x, dy = points[i + 1].y - points[i].y;
    double length = hypot(dx, dy);
    while (left < length) {
      BscPoint cut = {points[i].x + dx * left / length, points[i].y + dy * left / length};
      g_array_append_val(dash, cut);
      if (step % 2 == 0)
        add_solid(mesh, &g_array_index(dash, BscPoint, 0), dash->len, width);
      g_array_remove_range(dash, 0, dash->len - 1);
      step = (step + 1) % step_count;
      left += steps[step];
    }
    left -= length;
  }
  g_array_append_vals(dash, &points[count - 1], 1);
  if (step % 2 == 0)
    add_solid(mesh, &g_array_index(dash, BscPoint, 0), dash->len, width);
}

void bsc_mesh_line(BscMesh *mesh, const BscPoint *points, size_t count, const BscPen *pen) {
  set_color(mesh, pen->color);
  double steps[BSC_DASH_STEPS];
  size_t step_count = bsc_dash_pattern(pen->dash, pen->width, steps);
  if (step_count)
    add_dashed(mesh, points, count, pen->width, steps, step_count);
  else
    add_solid(mesh, points, count, pen->width);
}

/* The height over which an edge fades: one pixel across it, which is more where it is steep. */
static double feather(double rise_before, double run_before, double rise_after, double run_after) {
  if (run_before <= 0 || run_after <= 0 || rise_before * rise_after <= 0)
    return 1;
  double slope = MIN(fabs(rise_before) / run_before, fabs(rise_after) / run_after);
  return sqrt(1 + MIN(slope * slope, 36));
}

void bsc_mesh_area(BscMesh *mesh, const BscSlice *slices, size_t count, BscRgba color) {
  set_color(mesh, color);
  for (size_t i = 0; i < count; i++) {
    BscSlice a = slices[i - (i > 0)], b = slices[i], c = slices[i + (i + 1 < count)];
    double above = feather(b.top - a.top, b.x - a.x, c.top - b.top, c.x - b.x);
    double below = feather(b.bottom - a.bottom, b.x - a.x, c.bottom - b.bottom, c.x - b.x);
    double top = b.top * mesh->scale - above / 2, bottom = b.bottom * mesh->scale + below / 2;
    put(mesh, b.x * mesh->scale, top, 0, (bottom - top) / below);
    if (i == 0)
      repeat(mesh);
    put(mesh, b.x * mesh->scale, bottom, (bottom - top) / above, 0);
  }
  repeat(mesh);
}

void bsc_mesh_rect(BscMesh *mesh, BscRect rect, BscRgba color, double from) {
  set_color(mesh, color);
  for (int corner = 0; corner < 4; corner++) {
    int right = corner / 2, bottom = corner % 2;
    put(mesh, (rect.x + right * rect.width) * mesh->scale,
        (rect.y + bottom * rect.height) * mesh->scale, right ? 1 : from, bottom ? 1 : from);
    if (corner == 0 || corner == 3)
      repeat(mesh);
  }
}

void bsc_mesh_dots(BscMesh *mesh, const BscDot *dots, size_t count, BscRgba color) {
  set_color(mesh, color);
  for (size_t i = 0; i < count; i++) {
    double radius = dots[i].radius * mesh->scale;
    put(mesh, dots[i].x * mesh->scale, dots[i].y * mesh->scale, radius, 2 * radius + 1);
  }
}
