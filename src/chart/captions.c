#include "chart/captions.h"

#include "chart/formula.h"

#include <math.h>

/* Goes down the page. Without a painter it only measures. */
typedef struct {
  BscTypesetter *typesetter;
  BscPainter *painter;
  BscRgba ink;
  double em, width, y;
} Pen;

static double margin_of(const Pen *pen) {
  return .5 * pen->em;
}

static void put_text(Pen *pen, const char *text, BscFont font) {
  if (!text)
    return;
  const double room = pen->width - 2 * margin_of(pen), leading = 1.35 * font.size;
  g_autoptr(GPtrArray) lines = bsc_typeset_wrap(pen->typesetter, text, font, room);
  pen->y += .4 * pen->em;
  for (guint i = 0; i < lines->len; i++) {
    g_autofree char *line = bsc_typeset_fit(pen->typesetter, lines->pdata[i], font, room);
    if (pen->painter)
      pen->painter->text(
          pen->painter,
          &(BscText){line, {margin_of(pen), pen->y + leading / 2}, 0, font, pen->ink});
    pen->y += leading;
  }
}

static void put_line(Pen *pen, GPtrArray *pieces, double width) {
  double ascent = 0, descent = 0, x = (pen->width - width) / 2;
  for (guint i = 0; i < pieces->len; i++) {
    ascent = fmax(ascent, ((const BscFormula *)pieces->pdata[i])->ascent);
    descent = fmax(descent, ((const BscFormula *)pieces->pdata[i])->descent);
  }
  pen->y += .5 * pen->em + ascent;
  for (guint i = 0; pen->painter && i < pieces->len; i++) {
    bsc_formula_paint(pieces->pdata[i], pen->painter, (BscPoint){x, pen->y}, pen->ink);
    x += ((const BscFormula *)pieces->pdata[i])->width;
  }
  pen->y += descent;
  g_ptr_array_set_size(pieces, 0);
}

static void put_equation(Pen *pen, const char *source) {
  if (!source)
    return;
  g_auto(GStrv) parts = bsc_formula_split(source);
  g_autoptr(GPtrArray) pieces = g_ptr_array_new_with_free_func((GDestroyNotify)bsc_formula_free);
  double width = 0;
  for (char **part = parts; *part; part++) {
    BscFormula *piece =
        bsc_formula_new(bsc_typesetter_context(pen->typesetter), *part, 1.15 * pen->em);
    if (width > 0 && width + piece->width > pen->width - 2 * margin_of(pen)) {
      put_line(pen, pieces, width);
      width = 0;
    }
    width += piece->width;
    g_ptr_array_add(pieces, piece);
  }
  put_line(pen, pieces, width);
}

static void put_above(Pen *pen, const BscFigure *figure) {
  put_text(pen, figure->captions.title, (BscFont){1.25 * pen->em, TRUE});
  put_text(pen, figure->captions.heading, (BscFont){pen->em, TRUE});
}

static void put_below(Pen *pen, const BscFigure *figure) {
  const double start = pen->y;
  put_equation(pen, figure->captions.equation);
  put_text(pen, figure->captions.caption, (BscFont){pen->em});
  pen->y += pen->y > start ? margin_of(pen) : 0;
}

BscCaptionRoom bsc_captions_measure(const BscFigure *figure, BscTypesetter *typesetter, double em,
                                    double page_width) {
  Pen above = {typesetter, .em = em, .width = page_width}, below = above;
  put_above(&above, figure);
  put_below(&below, figure);
  return (BscCaptionRoom){above.y, below.y};
}

void bsc_captions_draw(const BscFigure *figure, BscPainter *painter, const BscTheme *theme,
                       double page_width, double page_height) {
  Pen pen = {painter->typesetter, painter, bsc_theme_color(theme, BSC_COLOR_INK, 1),
             bsc_theme_em(theme), page_width};
  put_above(&pen, figure);
  pen.y = page_height - bsc_captions_measure(figure, pen.typesetter, pen.em, page_width).below;
  put_below(&pen, figure);
}
