/* The picture of a figure, kept between frames and patched where it has gone stale. */
#pragma once

#include "chart/layout.h"

#include <gtk/gtk.h>

typedef struct BscPicture BscPicture;

/* Draws with OpenGL in the context of a realised area; with Cairo if that is NULL or unfit. */
BscPicture *bsc_picture_new(GtkGLArea *area, int scale);
void bsc_picture_free(BscPicture *picture);

gboolean bsc_picture_uses_opengl(const BscPicture *picture);

void bsc_picture_update(BscPicture *picture, const BscLayout *layout, BscTypesetter *typesetter);

/* Appends the picture. The area must be a child of `parent`. */
void bsc_picture_snapshot(BscPicture *picture, GtkWidget *parent, GtkSnapshot *snapshot);

/* A copy as an RGB24 image; from OpenGL's framebuffer, and so without text, if that is in use. */
cairo_surface_t *bsc_picture_read(BscPicture *picture);
