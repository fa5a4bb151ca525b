/* Lines, areas and dots as vertices for the shaders in resources/shaders/. */
#pragma once

#include "chart/painter.h"

typedef struct {
  float x, y;      /* in device pixels */
  float detail[2]; /* each fragment shader says what it makes of these */
  guint8 color[4]; /* premultiplied */
} BscVertex;

typedef struct {
  BscVertex *vertices;
  size_t count, capacity;
  double scale; /* device pixels to a unit */
  guint8 color[4];
} BscMesh;

/* These continue one triangle strip. */
void bsc_mesh_line(BscMesh *mesh, const BscPoint *points, size_t count, const BscPen *pen);
void bsc_mesh_area(BscMesh *mesh, const BscSlice *slices, size_t count, BscRgba color);

/* `detail` runs from (from, from) at the top left to (1, 1): 0 for an image, 1 for a plain fill. */
void bsc_mesh_rect(BscMesh *mesh, BscRect rect, BscRgba color, double from);

/* One point sprite each. */
void bsc_mesh_dots(BscMesh *mesh, const BscDot *dots, size_t count, BscRgba color);
