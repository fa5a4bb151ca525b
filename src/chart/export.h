/* Figures as files for a paper or a slide: on white, as zoomed, with hidden series left out. */
#pragma once

#include "chart/figure.h"

#include <cairo.h>

typedef enum { BSC_FIGURE_SVG, BSC_FIGURE_PDF, BSC_FIGURE_PNG } BscFigureFormat;

typedef enum { BSC_PRESET_ONE_COLUMN, BSC_PRESET_TWO_COLUMNS, BSC_PRESET_SLIDE } BscPreset;

typedef struct {
  BscFigureFormat format;
  double width, height; /* in millimetres */
  double scale;         /* of type and lines; 0 or 1 gives labels of 7.5 pt */
  double dpi;           /* of a PNG; 0 gives 300 */
  const char *chart;    /* the id of the one chart to export, or NULL for all */
  const char *metadata; /* any UTF-8 text to carry along, or NULL */
} BscExport;

/* A preset's width and scale, with a height that suits the figure or its one `chart`. */
BscExport bsc_export_preset(const BscFigure *figure, const char *chart, BscPreset preset,
                            BscFigureFormat format);

/* By the name's extension, in any letter case. */
gboolean bsc_figure_format_from_path(const char *path, BscFigureFormat *format, GError **error);

/* Whether an export would be refused because its charts do not fit. */
gboolean bsc_figure_overflows(const BscFigure *figure, const BscExport *options);

GBytes *bsc_figure_export(const BscFigure *figure, const BscExport *options, GError **error);
gboolean bsc_figure_export_file(const BscFigure *figure, const BscExport *options, const char *path,
                                GError **error);

/* At the origin of a larger page that is measured in points, with half the detail of a file. */
void bsc_figure_paint(const BscFigure *figure, cairo_t *cr, double width, double height,
                      double scale);

/* The metadata of an exported SVG or PNG, byte for byte. */
char *bsc_figure_read_metadata(GBytes *file, GError **error);
