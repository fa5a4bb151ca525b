#include "app/plot/text-node.h"

#include <math.h>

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
