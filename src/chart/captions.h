/* The words that stand around a figure in print: a title and a heading above it, and an equation
 * and a caption below. Each wraps. */
#pragma once

#include "chart/description.h"
#include "chart/painter.h"

typedef struct {
  double above, below;
} BscCaptionRoom;

BscCaptionRoom bsc_captions_measure(const BscFigure *figure, BscTypesetter *typesetter, double em,
                                    double page_width);

void bsc_captions_draw(const BscFigure *figure, BscPainter *painter, const BscTheme *theme,
                       double page_width, double page_height);
