/* Draws a laid-out figure through any painter. */
#pragma once

#include "chart/layout.h"

/* The caller has filled the page with the theme's ground. */
void bsc_draw_figure(const BscLayout *layout, BscPainter *painter);

/* The figure on its ground, through Cairo, at `resolution` pixels to a unit of the page. */
cairo_surface_t *bsc_draw_to_surface(const BscLayout *layout, BscTypesetter *typesetter,
                                     double resolution);
