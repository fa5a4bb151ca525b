#pragma once

#include "chart/export.h"

#include <gtk/gtk.h>

/* Offers the figure as a PNG and as an SVG, whatever `options` has as its format. */
gboolean bsc_export_copy(GdkClipboard *clipboard, const BscFigure *figure, BscExport options,
                         GError **error);
