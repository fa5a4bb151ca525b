/* Draws a laid-out figure through any painter. */
#pragma once

#include "chart/damage.h"

/* The whole page, ground included. */
void bsc_draw_figure(const BscLayout *layout, BscPainter *painter);

/* Only an array of BscPatch. */
void bsc_draw_patches(const BscLayout *layout, BscPainter *painter, const GArray *patches);

/* An RGB24 surface for the page, at `resolution` pixels to a unit. */
cairo_surface_t *bsc_page_surface_new(const BscPage *page, double resolution);

/* Draws the patches on such a surface through Cairo; with NULL, the whole page. */
void bsc_draw_to_surface(const BscLayout *layout, BscTypesetter *typesetter, double resolution,
                         const GArray *patches, cairo_surface_t *surface);
