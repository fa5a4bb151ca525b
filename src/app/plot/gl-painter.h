/* The painter that draws with OpenGL. Every call needs its context to be current. */
#pragma once

#include "chart/layout.h"

#include <gtk/gtk.h>

typedef struct BscGlPainter BscGlPainter;

BscGlPainter *bsc_gl_painter_new(GdkGLContext *context, GError **error);
void bsc_gl_painter_free(BscGlPainter *gl);

/* Draws the figure into the bound framebuffer, and returns its text as a node to lay over that,
 * or NULL if there is none. */
GskRenderNode *bsc_gl_painter_draw(BscGlPainter *gl, const BscLayout *layout,
                                   BscTypesetter *typesetter, int scale);

/* What was last drawn, from the bound framebuffer. */
cairo_surface_t *bsc_gl_painter_read(const BscGlPainter *gl);
