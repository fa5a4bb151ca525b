/* How a text travels inside each format. bsc_figure_read_metadata() is the way back. */
#pragma once

#include <glib.h>

/* Appends a <metadata> element. */
void bsc_metadata_add_to_svg(GString *svg, const char *text);

/* Adds the text, unless it is NULL, and the size of a pixel to a PNG that Cairo wrote. */
void bsc_metadata_add_to_png(GByteArray *png, const char *text, double dpi);

/* The text that the figure at `path` carries. Errors name the file. */
char *bsc_metadata_load(const char *path, GError **error);
