/* Made-up figures that the tests and the benchmark draw, and a way to compare their pictures. */
#pragma once

#include "chart/figure.h"
#include "chart/painter.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(cairo_surface_t, cairo_surface_destroy)

/* Displacement and velocity of each mass over 10 s: truth, dots, and each filter's mean and band.
 * The filters' rows are shown through `*progress`, which the caller unrefs. */
BscFigure *sample_states(size_t masses, size_t filters, size_t rows, BscFeed **progress);

/* Every kind of layer. */
BscFigure *sample_gallery(void);

/* The share of pixels in a rectangle of the page that clearly differ between two images. */
double image_mismatch(cairo_surface_t *a, cairo_surface_t *b, BscRect rect, int scale);
