/* The painter that draws with OpenGL, into a framebuffer of its own that lasts between frames.
 * It leaves text to GTK. Every call needs its context to be current. */
#pragma once

#include "chart/layout.h"

typedef struct BscGlPainter BscGlPainter;

BscGlPainter *bsc_gl_painter_new(gboolean is_es, GError **error);
void bsc_gl_painter_free(BscGlPainter *gl);

/* `patches` is an array of BscPatch. */
void bsc_gl_painter_draw(BscGlPainter *gl, const BscLayout *layout, BscTypesetter *typesetter,
                         int scale, const GArray *patches);

/* Copies the picture to the framebuffer that is bound. */
void bsc_gl_painter_present(const BscGlPainter *gl);

/* Copies a part of the page to the same place on a surface of the page's size. */
void bsc_gl_painter_read(const BscGlPainter *gl, BscRect rect, cairo_surface_t *surface);
