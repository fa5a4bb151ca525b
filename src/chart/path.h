/* Lines and areas on their way to a painter: broken at NaN, cut to a box, and rid of the points
 * that make no visible difference. Painters so get only finite, nearby coordinates. */
#pragma once

#include "chart/painter.h"

/* The slopes that a straight stretch may still have and pass near all of its points. */
typedef struct {
  double least, most;
} BscFan;

typedef struct {
  BscPainter *painter;
  BscRect box;
  BscPen pen;
  GArray *points;
  BscPoint previous, heading;
  double reach;
  BscFan fan;
} BscPath;

BscPath bsc_path_begin(BscPainter *painter, BscRect box, BscPen pen);

/* A point with a NaN is a gap. A point between two gaps is drawn as a dot. */
void bsc_path_add(BscPath *path, double x, double y);
void bsc_path_break(BscPath *path);
void bsc_path_end(BscPath *path);

typedef struct {
  BscPainter *painter;
  BscRect box;
  BscRgba color;
  GArray *slices;
  BscSlice previous;
  BscFan top, bottom;
} BscArea;

BscArea bsc_area_begin(BscPainter *painter, BscRect box, BscRgba color);

/* In order of x. A NaN is a gap. */
void bsc_area_add(BscArea *area, double x, double y1, double y2);
void bsc_area_break(BscArea *area);
void bsc_area_end(BscArea *area);
