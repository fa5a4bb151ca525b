/* Labels and plain shapes as GTK render nodes. */
#pragma once

#include "chart/layout.h"

#include <gtk/gtk.h>

static inline GdkRGBA bsc_to_gdk_rgba(BscRgba color) {
  return (GdkRGBA){color.red, color.green, color.blue, color.alpha};
}

static inline graphene_rect_t bsc_to_graphene_rect(BscRect rect) {
  return GRAPHENE_RECT_INIT((float)rect.x, (float)rect.y, (float)rect.width, (float)rect.height);
}

/* Starts the text on a whole pixel, to keep it sharp. */
void bsc_snapshot_text(GtkSnapshot *snapshot, BscTypesetter *typesetter, const BscText *text);

/* All of a figure's text, or NULL if it has none. */
GskRenderNode *bsc_labels_node_new(const BscLayout *layout, BscTypesetter *typesetter);
