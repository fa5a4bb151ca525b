#include "chart/painter.h"

#include <pango/pangocairo.h>

static cairo_t *begin(BscPainter *painter, BscRgba color) {
  cairo_t *cr = ((BscCairoPainter *)painter)->cr;
  cairo_new_path(cr);
  cairo_set_source_rgba(cr, color.red, color.green, color.blue, color.alpha);
  return cr;
}

static void set_clip(BscPainter *painter, BscRect rect) {
  cairo_t *cr = begin(painter, (BscRgba){0});
  cairo_reset_clip(cr);
  cairo_rectangle(cr, rect.x, rect.y, rect.width, rect.height);
  cairo_clip(cr);
}

static void clear(BscPainter *painter, BscRgba color) {
  cairo_paint(begin(painter, color));
}

static void draw_rect(BscPainter *painter, BscRect rect, BscRgba color) {
  cairo_t *cr = begin(painter, color);
  cairo_rectangle(cr, rect.x, rect.y, rect.width, rect.height);
  cairo_fill(cr);
}

static void draw_line(BscPainter *painter, const BscPoint *points, size_t count,
                      const BscPen *pen) {
  cairo_t *cr = begin(painter, pen->color);
  double steps[BSC_DASH_STEPS];
  cairo_set_dash(cr, steps, (int)bsc_dash_pattern(pen->dash, pen->width, steps), 0);
  cairo_set_line_width(cr, pen->width);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
  for (size_t i = 0; i < count; i++)
    cairo_line_to(cr, points[i].x, points[i].y);
  cairo_stroke(cr);
}

static void draw_area(BscPainter *painter, const BscSlice *slices, size_t count, BscRgba color) {
  cairo_t *cr = begin(painter, color);
  for (size_t i = 0; i < count; i++)
    cairo_line_to(cr, slices[i].x, slices[i].top);
  for (size_t i = count; i-- > 0;)
    cairo_line_to(cr, slices[i].x, slices[i].bottom);
  cairo_fill(cr);
}

static void draw_dots(BscPainter *painter, const BscDot *dots, size_t count, BscRgba color) {
  cairo_t *cr = begin(painter, color);
  /* One fill each, so that translucent dots darken where they overlap. */
  for (size_t i = 0; i < count; i++) {
    cairo_arc(cr, dots[i].x, dots[i].y, dots[i].radius, 0, 2 * G_PI);
    cairo_fill(cr);
  }
}

cairo_surface_t *bsc_image_surface(const BscImage *image) {
  return cairo_image_surface_create_for_data((unsigned char *)image->pixels, CAIRO_FORMAT_ARGB32,
                                             image->width, image->height, 4 * image->width);
}

static void draw_image(BscPainter *painter, BscRect rect, const BscImage *image) {
  cairo_t *cr = begin(painter, (BscRgba){0});
  cairo_surface_t *surface = bsc_image_surface(image);
  cairo_save(cr);
  cairo_translate(cr, rect.x, rect.y);
  cairo_scale(cr, rect.width / image->width, rect.height / image->height);
  cairo_set_source_surface(cr, surface, 0, 0);
  cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_NEAREST);
  cairo_paint(cr);
  cairo_restore(cr);
  /* Makes a PDF surface take its own copy of the pixels. */
  cairo_surface_finish(surface);
  cairo_surface_destroy(surface);
}

static void draw_text(BscPainter *painter, const BscText *text) {
  cairo_t *cr = begin(painter, text->color);
  const BscTypeset *typeset = bsc_typeset(painter->typesetter, text->label, text->font);
  cairo_save(cr);
  cairo_translate(cr, text->at.x, text->at.y);
  if (text->upwards)
    cairo_transform(cr, &(cairo_matrix_t){0, -1, 1, 0, 0, 0});
  cairo_move_to(cr, -text->align * typeset->width,
                BSC_TEXT_DROP * text->font.size - typeset->baseline);
  pango_cairo_show_layout(cr, typeset->layout);
  cairo_restore(cr);
}

BscCairoPainter bsc_cairo_painter(cairo_t *cr, BscTypesetter *typesetter, double resolution,
                                  gboolean raster) {
  return (BscCairoPainter){{set_clip, clear, draw_rect, draw_line, draw_area, draw_dots, draw_image,
                            draw_text, typesetter, resolution, raster},
                           cr};
}

cairo_status_t bsc_cairo_append(void *array, const unsigned char *data, unsigned length) {
  g_byte_array_append(array, data, length);
  return CAIRO_STATUS_SUCCESS;
}

GByteArray *bsc_png_encode(cairo_surface_t *surface) {
  g_autoptr(GByteArray) png = g_byte_array_new();
  if (cairo_surface_write_to_png_stream(surface, bsc_cairo_append, png) != CAIRO_STATUS_SUCCESS)
    return NULL;
  return g_steal_pointer(&png);
}
