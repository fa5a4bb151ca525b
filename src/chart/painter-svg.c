/* Cairo's SVG surface turns text into outlines; this painter keeps labels editable. */
#include "chart/painter.h"

#include "chart/label.h"

#include <math.h>

static GString *output(BscPainter *painter) {
  return ((BscSvgPainter *)painter)->out;
}

static void put_number(GString *out, const char *before, double value) {
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  g_string_append(out, before);
  g_string_append(out, g_ascii_formatd(text, sizeof text, "%.9g", round(value * 100) / 100));
}

static void put_attribute(GString *out, const char *name, double value) {
  g_string_append_printf(out, " %s", name);
  put_number(out, "=\"", value);
  g_string_append_c(out, '"');
}

static void put_point(GString *out, gboolean first, double x, double y) {
  put_number(out, first ? "" : " ", x);
  put_number(out, ",", y);
}

static void put_color(GString *out, const char *name, BscRgba color) {
  g_string_append_printf(out, " %s=\"#%02lx%02lx%02lx\"", name, lroundf(color.red * 255),
                         lroundf(color.green * 255), lroundf(color.blue * 255));
  if (color.alpha < 1) {
    g_autofree char *opacity = g_strconcat(name, "-opacity", NULL);
    put_attribute(out, opacity, color.alpha);
  }
}

static void open_box(GString *out, const char *element, BscRect rect) {
  g_string_append_printf(out, "<%s", element);
  put_attribute(out, "x", rect.x);
  put_attribute(out, "y", rect.y);
  put_attribute(out, "width", rect.width);
  put_attribute(out, "height", rect.height);
}

void bsc_svg_painter_finish(BscSvgPainter *svg) {
  if (svg->clips)
    g_string_append(svg->out, "</g>\n");
}

static void set_clip(BscPainter *painter, BscRect rect) {
  BscSvgPainter *svg = (BscSvgPainter *)painter;
  bsc_svg_painter_finish(svg);
  g_string_append_printf(svg->out, "<clipPath id=\"clip%u\">", ++svg->clips);
  open_box(svg->out, "rect", rect);
  g_string_append_printf(svg->out, "/></clipPath>\n<g clip-path=\"url(#clip%u)\">\n", svg->clips);
}

static void draw_rect(BscPainter *painter, BscRect rect, BscRgba color) {
  GString *out = output(painter);
  open_box(out, "rect", rect);
  put_color(out, "fill", color);
  g_string_append(out, "/>\n");
}

static void clear(BscPainter *painter, BscRgba color) {
  GString *out = g_string_append(output(painter), "<rect width=\"100%\" height=\"100%\"");
  put_color(out, "fill", color);
  g_string_append(out, "/>\n");
}

static void draw_line(BscPainter *painter, const BscPoint *points, size_t count,
                      const BscPen *pen) {
  GString *out = output(painter);
  g_string_append(out, "<polyline fill=\"none\" stroke-linejoin=\"round\"");
  put_color(out, "stroke", pen->color);
  put_attribute(out, "stroke-width", pen->width);
  double steps[BSC_DASH_STEPS];
  size_t step_count = bsc_dash_pattern(pen->dash, pen->width, steps);
  for (size_t i = 0; i < step_count; i++)
    put_number(out, i ? " " : " stroke-dasharray=\"", steps[i]);
  g_string_append(out, step_count ? "\" points=\"" : " points=\"");
  for (size_t i = 0; i < count; i++)
    put_point(out, i == 0, points[i].x, points[i].y);
  g_string_append(out, "\"/>\n");
}

static void draw_area(BscPainter *painter, const BscSlice *slices, size_t count, BscRgba color) {
  GString *out = g_string_append(output(painter), "<polygon");
  put_color(out, "fill", color);
  g_string_append(out, " points=\"");
  for (size_t i = 0; i < count; i++)
    put_point(out, i == 0, slices[i].x, slices[i].top);
  for (size_t i = count; i-- > 0;)
    put_point(out, FALSE, slices[i].x, slices[i].bottom);
  g_string_append(out, "\"/>\n");
}

static void draw_dots(BscPainter *painter, const BscDot *dots, size_t count, BscRgba color) {
  GString *out = g_string_append(output(painter), "<g");
  put_color(out, "fill", color);
  g_string_append(out, ">\n");
  for (size_t i = 0; i < count; i++) {
    g_string_append(out, "<circle");
    put_attribute(out, "cx", dots[i].x);
    put_attribute(out, "cy", dots[i].y);
    put_attribute(out, "r", dots[i].radius);
    g_string_append(out, "/>\n");
  }
  g_string_append(out, "</g>\n");
}

static void draw_image(BscPainter *painter, BscRect rect, const BscImage *image) {
  /* Some viewers smooth whatever they are told, so make each cell many pixels. */
  int across = MAX(1, 1024 / image->width), down = MAX(1, 1024 / image->height);
  BscImage large = {NULL, image->width * across, image->height * down};
  g_autofree guint32 *pixels = g_new(guint32, (size_t)large.width * (size_t)large.height);
  large.pixels = pixels;
  for (int y = 0; y < large.height; y++)
    for (int x = 0; x < large.width; x++)
      pixels[y * large.width + x] = image->pixels[y / down * image->width + x / across];
  cairo_surface_t *surface = bsc_image_surface(&large);
  g_autoptr(GByteArray) png = bsc_png_encode(surface);
  cairo_surface_destroy(surface);
  g_return_if_fail(png);

  g_autofree char *encoded = g_base64_encode(png->data, png->len);
  open_box(output(painter), "image", rect);
  g_string_append_printf(
      output(painter), " preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,%s\"/>\n",
      encoded);
}

static void put_runs(GString *out, const BscText *text) {
  g_autoptr(GArray) runs = bsc_label_runs(text->label);
  double risen = 0;
  for (guint i = 0; i < runs->len; i++) {
    const BscRun *run = &g_array_index(runs, BscRun, i);
    double rise = bsc_run_rise(run->kind) * text->font.size;
    g_string_append(out, "<tspan");
    if (rise != risen)
      put_attribute(out, "dy", risen - rise);
    if (rise != 0)
      put_attribute(out, "font-size", BSC_SCRIPT_SIZE * text->font.size);
    if (run->kind == BSC_RUN_ITALIC)
      g_string_append(out, " font-family=\"" BSC_SYMBOL_FONT ", serif\" font-style=\"italic\"");
    g_autofree char *escaped = g_markup_escape_text(run->text, -1);
    g_string_append_printf(out, ">%s</tspan>", escaped);
    risen = rise;
  }
}

static void draw_text(BscPainter *painter, const BscText *text) {
  GString *out = output(painter);
  put_number(out, "<text xml:space=\"preserve\" transform=\"translate(", text->at.x);
  put_number(out, ",", text->at.y);
  g_string_append(out, text->upwards ? ") rotate(-90)\"" : ")\"");
  put_attribute(out, "y", BSC_TEXT_DROP * text->font.size);
  put_attribute(out, "font-size", text->font.size);
  put_color(out, "fill", text->color);
  if (text->font.serif)
    g_string_append(out, " font-family=\"" BSC_SYMBOL_FONT ", serif\"");
  if (text->align > 0)
    g_string_append_printf(out, " text-anchor=\"%s\"", text->align < 1 ? "middle" : "end");
  g_string_append(out, text->font.bold ? " font-weight=\"bold\">" : ">");
  put_runs(out, text);
  g_string_append(out, "</text>\n");
}

BscSvgPainter bsc_svg_painter(GString *out, BscTypesetter *typesetter, double resolution) {
  return (BscSvgPainter){{set_clip, clear, draw_rect, draw_line, draw_area, draw_dots, draw_image,
                          draw_text, typesetter, resolution, FALSE},
                         out,
                         0};
}
