#include "app/plot/text-node.h"

#include "chart/draw.h"

void bsc_snapshot_text(GtkSnapshot *snapshot, BscTypesetter *typesetter, const BscText *text) {
  const BscTypeset *typeset = bsc_typeset(typesetter, text->label, text->font);
  double along = -text->align * typeset->width, drop = BSC_TEXT_DROP * text->font.size;
  double x =
      text->upwards ? round(text->at.x + drop) - typeset->baseline : round(text->at.x + along);
  double y =
      text->upwards ? round(text->at.y - along) : round(text->at.y + drop) - typeset->baseline;
  GdkRGBA color = bsc_to_gdk_rgba(text->color);
  gtk_snapshot_save(snapshot);
  gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT((float)x, (float)y));
  if (text->upwards)
    gtk_snapshot_rotate(snapshot, -90);
  gtk_snapshot_append_layout(snapshot, typeset->layout, &color);
  gtk_snapshot_restore(snapshot);
}

typedef struct {
  BscPainter painter;
  GtkSnapshot *snapshot;
} LabelPainter;

static void set_clip(BscPainter *painter, BscRect rect) {
  GtkSnapshot *snapshot = ((LabelPainter *)painter)->snapshot;
  graphene_rect_t bounds = bsc_to_graphene_rect(rect);
  gtk_snapshot_pop(snapshot);
  gtk_snapshot_push_clip(snapshot, &bounds);
}

static void draw_text(BscPainter *painter, const BscText *text) {
  bsc_snapshot_text(((LabelPainter *)painter)->snapshot, painter->typesetter, text);
}

GskRenderNode *bsc_labels_node_new(const BscLayout *layout, BscTypesetter *typesetter) {
  LabelPainter labels = {{.clip = set_clip, .text = draw_text, .typesetter = typesetter},
                         gtk_snapshot_new()};
  gtk_snapshot_push_clip(labels.snapshot, graphene_rect_zero());
  bsc_draw_figure(layout, &labels.painter);
  gtk_snapshot_pop(labels.snapshot);
  return gtk_snapshot_free_to_node(labels.snapshot);
}
