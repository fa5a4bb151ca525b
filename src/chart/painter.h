/* The few primitives through which OpenGL, Cairo and SVG draw every figure. y runs downwards. */
#pragma once

#include "chart/theme.h"
#include "chart/typesetter.h"

#include <cairo.h>

typedef struct {
  double x, y;
} BscPoint;

typedef struct {
  double x, y, width, height;
} BscRect;

static inline gboolean bsc_rect_contains(BscRect rect, BscPoint point) {
  return point.x >= rect.x && point.x < rect.x + rect.width && point.y >= rect.y &&
         point.y < rect.y + rect.height;
}

static inline BscRect bsc_rect_grow(BscRect rect, double margin) {
  return (BscRect){rect.x - margin, rect.y - margin, rect.width + 2 * margin,
                   rect.height + 2 * margin};
}

static inline BscRect bsc_rect_intersect(BscRect a, BscRect b) {
  double x = MAX(a.x, b.x), y = MAX(a.y, b.y);
  double right = MIN(a.x + a.width, b.x + b.width), bottom = MIN(a.y + a.height, b.y + b.height);
  return (BscRect){x, y, MAX(right - x, 0), MAX(bottom - y, 0)};
}

/* A vertical cut through an area. */
typedef struct {
  double x, top, bottom;
} BscSlice;

typedef struct {
  double x, y, radius;
} BscDot;

typedef struct {
  BscRgba color;
  double width;
  BscDash dash;
} BscPen;

typedef struct {
  const char *label;
  BscPoint at;  /* on the line through the middle of the digits */
  double align; /* 0 starts there, 0.5 is centred, 1 ends there */
  BscFont font;
  BscRgba color;
  gboolean upwards;
} BscText;

/* From the middle of the digits down to the baseline, in units of the font size. */
#define BSC_TEXT_DROP 0.36

/* Pixels as premultiplied 0xAARRGGBB, top row first. */
typedef struct {
  guint32 *pixels;
  int width, height;
} BscImage;

typedef struct BscPainter BscPainter;

/* A painter that wants only the labels sets `clip` and `text`, and leaves the rest NULL. */
struct BscPainter {
  /* Replaces the previous clip. */
  void (*clip)(BscPainter *painter, BscRect rect);
  /* Fills the clip with an opaque colour. */
  void (*clear)(BscPainter *painter, BscRgba color);
  void (*rect)(BscPainter *painter, BscRect rect, BscRgba color);
  void (*line)(BscPainter *painter, const BscPoint *points, size_t count, const BscPen *pen);
  /* The area through slices in order of x. */
  void (*area)(BscPainter *painter, const BscSlice *slices, size_t count, BscRgba color);
  void (*dots)(BscPainter *painter, const BscDot *dots, size_t count, BscRgba color);
  /* Stretched with no smoothing. */
  void (*image)(BscPainter *painter, BscRect rect, const BscImage *image);
  void (*text)(BscPainter *painter, const BscText *text);

  BscTypesetter *typesetter;
  double resolution; /* columns of detail in one unit of length */
  gboolean raster;   /* those columns are pixels, to which straight lines snap */
};

typedef struct {
  BscPainter painter;
  cairo_t *cr;
} BscCairoPainter;

BscCairoPainter bsc_cairo_painter(cairo_t *cr, BscTypesetter *typesetter, double resolution,
                                  gboolean raster);

/* A surface over the image's own pixels. */
cairo_surface_t *bsc_image_surface(const BscImage *image);

/* NULL if Cairo cannot encode the surface. */
GByteArray *bsc_png_encode(cairo_surface_t *surface);

/* A cairo_write_func_t that appends to a GByteArray. */
cairo_status_t bsc_cairo_append(void *array, const unsigned char *data, unsigned length);

typedef struct {
  BscPainter painter;
  GString *out;
  guint clips;
} BscSvgPainter;

/* Appends elements to `out`, inside an <svg> element that the caller writes. */
BscSvgPainter bsc_svg_painter(GString *out, BscTypesetter *typesetter, double resolution);
void bsc_svg_painter_finish(BscSvgPainter *svg);
