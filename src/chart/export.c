#include "chart/export.h"

#include "base/error.h"
#include "base/file.h"
#include "base/memory.h"
#include "chart/captions.h"
#include "chart/draw.h"
#include "chart/metadata.h"

#include <cairo-pdf.h>
#include <string.h>

#define POINTS_PER_MM (72 / 25.4)

/* Vector formats keep the detail of a 600 dpi print. */
static const double vector_resolution = 600.0 / 72;
static const double least_size = 20, greatest_size = 5000, most_pixels = 1e8, longest_side = 32767;

static const char *family_of(const BscFigure *figure) {
  return figure->serif ? BSC_SYMBOL_FONT : BSC_PRINT_FONT;
}

static BscTypesetter *new_typesetter(const BscFigure *figure) {
  PangoContext *context = bsc_print_context_new(family_of(figure));
  BscTypesetter *typesetter = bsc_typesetter_new(context);
  g_object_unref(context);
  return typesetter;
}

/* The font libraries start threads, and crash where they cannot allocate. */
static gboolean check_memory(double pixels, GError **error) {
  const double fonts = 80e6;
  return bsc_memory_check_room(fonts + 4 * pixels, NULL, _("drawing this figure"), error);
}

static double captions_height(const BscFigure *figure, double width) {
  if (!check_memory(0, NULL))
    return 0;
  g_autoptr(BscTypesetter) typesetter = new_typesetter(figure);
  const BscCaptionRoom room = bsc_captions_measure(
      figure, typesetter, bsc_theme_em(&(BscTheme){BSC_THEME_PRINT, 1}), width * POINTS_PER_MM);
  return (room.above + room.below) / POINTS_PER_MM;
}

BscExport bsc_export_preset(const BscFigure *figure, const char *chart, BscPreset preset,
                            BscFigureFormat format) {
  size_t rows = 1, columns = 1;
  gboolean panelled = FALSE, paired = FALSE;
  for (size_t i = 0; !chart && i < bsc_figure_count(figure); i++) {
    const BscChart *each = bsc_figure_chart(figure, i);
    panelled |= each->subordinate;
    paired |= each->axes[BSC_AXIS_Y].link != NULL;
    rows = MAX(rows, each->row + each->rows);
    columns = MAX(columns, each->column + each->columns);
  }
  /* A panel is lower than a row, and must still hold the name of its axis. */
  const double least_row = panelled ? 32 : 22, least_slide_row = panelled ? 48 : 24;
  const double height = (double)rows + (chart ? 0 : figure->added_rows);
  BscExport options = {.format = format, .scale = 1, .chart = chart};
  if (preset == BSC_PRESET_SLIDE) {
    options.width = 254;
    options.height = fmax(142.875, least_slide_row * height);
    options.scale = 1.6;
  } else {
    options.width = preset == BSC_PRESET_ONE_COLUMN ? 90 : 190;
    double row = options.width / (double)columns * (rows > 1 ? 0.33 : 0.55);
    /* Where rows and columns are of the same quantities, the charts are nearly square. */
    row = paired ? fmin(.8 * options.width / (double)columns, 60)
                 : CLAMP(row, least_row, rows > 1 ? 40 : 80);
    options.height = round(18 + captions_height(figure, options.width) + height * row);
  }
  options.height = fmin(options.height, greatest_size);
  return options;
}

gboolean bsc_figure_format_from_path(const char *path, BscFigureFormat *format, GError **error) {
  static const char *const extensions[] = {
      [BSC_FIGURE_SVG] = ".svg", [BSC_FIGURE_PDF] = ".pdf", [BSC_FIGURE_PNG] = ".png"};
  const char *extension = strrchr(path, '.');
  for (size_t i = 0; extension && i < G_N_ELEMENTS(extensions); i++) {
    if (g_ascii_strcasecmp(extension, extensions[i]) == 0) {
      *format = (BscFigureFormat)i;
      return TRUE;
    }
  }
  g_autofree char *name = g_filename_display_name(path);
  return bsc_fail(error, _("%s: a figure’s name must end in .svg, .pdf or .png."), name);
}

static GBytes *export_svg(const BscLayout *layout, BscTypesetter *typesetter,
                          const BscExport *options) {
  char numbers[4][G_ASCII_DTOSTR_BUF_SIZE];
  const double sizes[] = {options->width, options->height, layout->page.width, layout->page.height};
  for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++)
    g_ascii_formatd(numbers[i], sizeof numbers[i], "%.7g", sizes[i]);
  GString *out = g_string_new("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
  g_string_append_printf(out,
                         "<svg xmlns=\"http://www.w3.org/2000/svg\" "
                         "xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"%smm\" "
                         "height=\"%smm\" viewBox=\"0 0 %s %s\" "
                         "font-family=\"%s, %s\">\n",
                         numbers[0], numbers[1], numbers[2], numbers[3], family_of(layout->figure),
                         layout->figure->serif ? "serif" : "sans-serif");
  if (options->metadata)
    bsc_metadata_add_to_svg(out, options->metadata);
  BscSvgPainter svg = bsc_svg_painter(out, typesetter, vector_resolution);
  bsc_draw_figure(layout, &svg.painter);
  bsc_svg_painter_finish(&svg);
  return g_string_free_to_bytes(g_string_append(out, "</svg>\n"));
}

static GBytes *export_pdf(const BscLayout *layout, BscTypesetter *typesetter,
                          const BscExport *options) {
  g_autoptr(GByteArray) pdf = g_byte_array_new();
  cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(
      bsc_cairo_append, pdf, layout->page.width, layout->page.height);
  cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "Bayescope " BSC_VERSION);
  if (options->metadata)
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_SUBJECT, options->metadata);
  cairo_t *cr = cairo_create(surface);
  BscCairoPainter cairo = bsc_cairo_painter(cr, typesetter, vector_resolution, FALSE);
  bsc_draw_figure(layout, &cairo.painter);
  gboolean drawn = cairo_status(cr) == CAIRO_STATUS_SUCCESS;
  cairo_destroy(cr);
  cairo_surface_finish(surface);
  drawn &= cairo_surface_status(surface) == CAIRO_STATUS_SUCCESS;
  cairo_surface_destroy(surface);
  return drawn ? g_byte_array_free_to_bytes(g_steal_pointer(&pdf)) : NULL;
}

static double dpi_of(const BscExport *options) {
  return options->dpi != 0 ? options->dpi : 300;
}

static GBytes *export_png(const BscLayout *layout, BscTypesetter *typesetter,
                          const BscExport *options) {
  cairo_surface_t *surface = bsc_page_surface_new(&layout->page, dpi_of(options) / 72);
  bsc_draw_to_surface(layout, typesetter, dpi_of(options) / 72, NULL, surface);
  GByteArray *png = bsc_png_encode(surface);
  cairo_surface_destroy(surface);
  if (!png)
    return NULL;
  bsc_metadata_add_to_png(png, options->metadata, dpi_of(options));
  return g_byte_array_free_to_bytes(png);
}

static gboolean check(const BscFigure *figure, const BscExport *options, GError **error) {
  if (!(options->width >= least_size && options->width <= greatest_size &&
        options->height >= least_size && options->height <= greatest_size))
    return bsc_fail(error, _("A figure’s width and height must be from %g to %g mm."), least_size,
                    greatest_size);
  if (options->scale != 0 && !(options->scale >= 0.25 && options->scale <= 10))
    return bsc_fail(error, _("The scale of type and lines must be from %g to %g."), 0.25, 10.0);
  if (options->chart && !bsc_figure_find(figure, options->chart))
    return bsc_fail(error, _("The figure has no chart “%s”."), options->chart);
  if (options->metadata && !g_utf8_validate(options->metadata, -1, NULL))
    return bsc_fail(error, _("The text to embed in the figure is not valid UTF-8."));
  if (options->format != BSC_FIGURE_PNG)
    return TRUE;
  double dpi = dpi_of(options);
  double width = options->width / 25.4 * dpi, height = options->height / 25.4 * dpi;
  if (!(dpi >= 10))
    return bsc_fail(error, _("A PNG needs at least 10 dots per inch."));
  if (width * height > most_pixels || fmax(width, height) > longest_side)
    return bsc_fail(error,
                    _("A PNG of %.0f × %.0f pixels is too large. Lower its size or resolution."),
                    width, height);
  return TRUE;
}

static BscPage page_of(const BscExport *options) {
  return (BscPage){.width = options->width * POINTS_PER_MM,
                   .height = options->height * POINTS_PER_MM,
                   .theme = {BSC_THEME_PRINT, options->scale != 0 ? options->scale : 1},
                   .only = options->chart};
}

static gboolean overflows(const BscLayout *layout) {
  return layout->grid_height > layout->body.height + 1;
}

gboolean bsc_figure_overflows(const BscFigure *figure, const BscExport *options) {
  if (!check(figure, options, NULL) || !check_memory(0, NULL))
    return FALSE;
  const BscPage page = page_of(options);
  g_autoptr(BscTypesetter) typesetter = new_typesetter(figure);
  g_autoptr(BscLayout) layout = bsc_layout_new(figure, &page, typesetter);
  return overflows(layout);
}

GBytes *bsc_figure_export(const BscFigure *figure, const BscExport *options, GError **error) {
  if (!check(figure, options, error))
    return NULL;
  const BscPage page = page_of(options);
  const double per_mm = options->format == BSC_FIGURE_PNG ? dpi_of(options) / 25.4 : 0;
  if (!check_memory(options->width * options->height * per_mm * per_mm, error))
    return NULL;
  g_autoptr(BscTypesetter) typesetter = new_typesetter(figure);
  g_autoptr(BscLayout) layout = bsc_layout_new(figure, &page, typesetter);
  if (overflows(layout)) {
    bsc_fail(error, _("The figure’s charts do not fit in a height of %g mm."), options->height);
    return NULL;
  }
  GBytes *bytes = options->format == BSC_FIGURE_SVG   ? export_svg(layout, typesetter, options)
                  : options->format == BSC_FIGURE_PDF ? export_pdf(layout, typesetter, options)
                                                      : export_png(layout, typesetter, options);
  if (!bytes)
    g_set_error_literal(error, BSC_ERROR, BSC_ERROR_LIMIT, _("The figure could not be drawn."));
  return bytes;
}

void bsc_figure_paint(const BscFigure *figure, cairo_t *cr, double width, double height,
                      double scale) {
  const BscPage page = {width, height, {BSC_THEME_PRINT, scale}};
  g_autoptr(BscTypesetter) typesetter = new_typesetter(figure);
  g_autoptr(BscLayout) layout = bsc_layout_new(figure, &page, typesetter);
  BscCairoPainter cairo = bsc_cairo_painter(cr, typesetter, vector_resolution / 2, FALSE);
  bsc_draw_figure(layout, &cairo.painter);
}

gboolean bsc_figure_export_file(const BscFigure *figure, const BscExport *options, const char *path,
                                GError **error) {
  g_autoptr(GBytes) bytes = bsc_figure_export(figure, options, error);
  return bytes &&
         bsc_file_write(path, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), error);
}
