#include "app/plot/picture.h"

#include "app/plot/gl-painter.h"
#include "app/plot/text-node.h"
#include "chart/draw.h"

/* In units of the page. GTK repaints only the tiles that were replaced. At a fractional scale
 * a tile's edge falls inside a pixel and is translucent, so each reaches on under the next. */
enum { TILE_WIDTH = 64, TILE_OVERLAP = 2 };

struct BscPicture {
  GtkGLArea *area;
  BscGlPainter *gl;
  int scale;
  BscPage page;
  BscDamageTracker *damage;
  GskRenderNode *labels; /* over OpenGL's graphics */

  /* GTK's Cairo renderer would download and convert a whole OpenGL texture for every repaint of
   * the window. For it, the patches are read back once, into the tiles that Cairo also uses. */
  gboolean tiled;
  cairo_surface_t *pixels;
  GPtrArray *tiles; /* of GskRenderNode; NULL where stale */
};

static gboolean render_area(BscPicture *picture) {
  bsc_gl_painter_present(picture->gl);
  return TRUE;
}

static void drop_tile(gpointer tile) {
  if (tile)
    gsk_render_node_unref(tile);
}

BscPicture *bsc_picture_new(GtkGLArea *area, int scale) {
  BscPicture *picture = g_new(BscPicture, 1);
  *picture = (BscPicture){.area = area,
                          .scale = scale,
                          .damage = bsc_damage_new(),
                          .tiled = TRUE,
                          .tiles = g_ptr_array_new_with_free_func(drop_tile)};
  if (!area || gtk_gl_area_get_error(area))
    return picture;
  gtk_gl_area_make_current(area);
  g_autoptr(GError) error = NULL;
  picture->gl =
      bsc_gl_painter_new(gdk_gl_context_get_use_es(gtk_gl_area_get_context(area)), &error);
  if (!picture->gl) {
    g_message("Drawing charts with Cairo: %s", error->message);
    return picture;
  }
  picture->tiled =
      GSK_IS_CAIRO_RENDERER(gtk_native_get_renderer(gtk_widget_get_native(GTK_WIDGET(area))));
  g_signal_connect_swapped(area, "render", G_CALLBACK(render_area), picture);
  return picture;
}

void bsc_picture_free(BscPicture *picture) {
  if (picture->gl) {
    g_signal_handlers_disconnect_by_data(picture->area, picture);
    gtk_gl_area_make_current(picture->area);
    bsc_gl_painter_free(picture->gl);
  }
  bsc_damage_free(picture->damage);
  g_clear_pointer(&picture->labels, gsk_render_node_unref);
  g_clear_pointer(&picture->pixels, cairo_surface_destroy);
  g_ptr_array_unref(picture->tiles);
  g_free(picture);
}

gboolean bsc_picture_uses_opengl(const BscPicture *picture) {
  return picture->gl != NULL;
}

static void resize_tiles(BscPicture *picture, const BscPage *page) {
  g_clear_pointer(&picture->pixels, cairo_surface_destroy);
  picture->pixels = bsc_page_surface_new(page, picture->scale);
  g_ptr_array_set_size(picture->tiles, (int)ceil(page->width / TILE_WIDTH));
}

void bsc_picture_update(BscPicture *picture, const BscLayout *layout, BscTypesetter *typesetter) {
  const BscPage *page = &layout->page;
  g_autoptr(GArray) patches = bsc_damage_update(picture->damage, layout);
  if (!patches->len)
    return;
  if (picture->tiled &&
      (page->width != picture->page.width || page->height != picture->page.height))
    resize_tiles(picture, page);
  picture->page = *page;
  if (picture->gl) {
    gtk_gl_area_make_current(picture->area);
    bsc_gl_painter_draw(picture->gl, layout, typesetter, picture->scale, patches);
  } else {
    bsc_draw_to_surface(layout, typesetter, picture->scale, patches, picture->pixels);
  }

  gboolean text_changed = FALSE;
  for (guint i = 0; i < patches->len; i++) {
    const BscPatch *patch = &g_array_index(patches, BscPatch, i);
    text_changed |= !patch->frame || patch->rect.x < patch->frame->plot.x;
  }
  if (picture->gl && text_changed) {
    g_clear_pointer(&picture->labels, gsk_render_node_unref);
    picture->labels = bsc_labels_node_new(layout, typesetter);
  }
  for (guint i = 0; picture->tiled && i < patches->len; i++) {
    BscRect rect = g_array_index(patches, BscPatch, i).rect;
    if (picture->gl)
      bsc_gl_painter_read(picture->gl, rect, picture->pixels);
    for (guint tile = 0; tile < picture->tiles->len; tile++)
      if (tile * TILE_WIDTH < rect.x + rect.width &&
          (tile + 1) * TILE_WIDTH + TILE_OVERLAP > rect.x)
        g_clear_pointer(&picture->tiles->pdata[tile], drop_tile);
  }
}

/* A Cairo node, because GTK's Cairo renderer converts every texture anew for each repaint. */
static GskRenderNode *new_tile(const BscPicture *picture, BscRect rect) {
  int scale = picture->scale, stride = cairo_image_surface_get_stride(picture->pixels);
  cairo_surface_t *part = cairo_image_surface_create_for_data(
      cairo_image_surface_get_data(picture->pixels) + 4 * (int)rect.x * scale, CAIRO_FORMAT_RGB24,
      (int)rect.width * scale, (int)rect.height * scale, stride);
  cairo_surface_set_device_scale(part, scale, scale);
  graphene_rect_t bounds = bsc_to_graphene_rect(rect);
  GskRenderNode *tile = gsk_cairo_node_new(&bounds);
  cairo_t *cr = gsk_cairo_node_get_draw_context(tile);
  cairo_set_source_surface(cr, part, rect.x, 0);
  cairo_paint(cr);
  cairo_destroy(cr);
  /* Makes the node take its own copy of the pixels. */
  cairo_surface_finish(part);
  cairo_surface_destroy(part);
  return tile;
}

void bsc_picture_snapshot(BscPicture *picture, GtkWidget *parent, GtkSnapshot *snapshot) {
  if (!picture->tiled)
    gtk_widget_snapshot_child(parent, GTK_WIDGET(picture->area), snapshot);
  for (guint i = 0; i < picture->tiles->len; i++) {
    BscRect rect = {i * TILE_WIDTH, 0,
                    fmin(TILE_WIDTH + TILE_OVERLAP, picture->page.width - i * TILE_WIDTH),
                    picture->page.height};
    if (!picture->tiles->pdata[i])
      picture->tiles->pdata[i] = new_tile(picture, rect);
    gtk_snapshot_append_node(snapshot, picture->tiles->pdata[i]);
  }
  if (picture->labels)
    gtk_snapshot_append_node(snapshot, picture->labels);
}

cairo_surface_t *bsc_picture_read(BscPicture *picture) {
  cairo_surface_t *copy = bsc_page_surface_new(&picture->page, picture->scale);
  if (picture->gl) {
    gtk_gl_area_make_current(picture->area);
    bsc_gl_painter_read(picture->gl, (BscRect){0, 0, picture->page.width, picture->page.height},
                        copy);
    return copy;
  }
  cairo_t *cr = cairo_create(copy);
  cairo_set_source_surface(cr, picture->pixels, 0, 0);
  cairo_paint(cr);
  cairo_destroy(cr);
  return copy;
}
