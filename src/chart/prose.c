#include "chart/prose.h"

#include "chart/formula.h"
#include "chart/label.h"

#include <math.h>
#include <string.h>

/* The layout holds a letter for each piece of a formula, so that punctuation clings to it. */
#define STAND_IN "x"
#define MAY_BREAK "\u200b"
#define GAP "\u2003"

/* The symbols' family looks larger than the window's at the same size. */
static const double formula_size = .96;

typedef struct {
  BscFormula *formula;
  guint index;      /* of its stand-in, in the layout's text */
  gboolean joined;  /* to the next piece, unless their line is too short */
  double shrinkage; /* for the present width */
} Piece;

struct BscProse {
  PangoLayout *layout;
  PangoAttrList *marks;
  GArray *pieces;
  double size;
};

static const char *find_closer(const char *opener) {
  if (*opener != '$' || !opener[1] || opener[1] == '$' || g_ascii_isspace(opener[1]))
    return NULL;
  const char *closer = strchr(opener + 1, '$');
  return closer && !g_ascii_isspace(closer[-1]) && !g_ascii_isdigit(closer[1]) ? closer : NULL;
}

gboolean bsc_prose_is_formula(const char *text) {
  const char *closer = find_closer(text);
  return closer && !closer[1];
}

static void apply(PangoAttrList *list, PangoAttribute *attribute, size_t start, size_t end) {
  attribute->start_index = (guint)start;
  attribute->end_index = (guint)end;
  pango_attr_list_insert(list, attribute);
}

static void add_words(BscProse *self, GString *text, const char *start, const char *end) {
  g_autofree char *words = g_strndup(start, (size_t)(end - start));
  g_auto(GStrv) lines = g_strsplit(words, "\n", -1);
  for (char **line = lines; *line; line++) {
    g_autofree char *markup = bsc_label_markup(*line), *plain = NULL;
    g_autoptr(PangoAttrList) marks = NULL;
    if (!pango_parse_markup(markup, -1, 0, &marks, &plain, NULL, NULL))
      continue;
    pango_attr_list_splice(self->marks, marks, (int)text->len, (int)strlen(plain));
    g_string_append_printf(text, "%s%s", plain, line[1] ? "\n" : "");
  }
}

static void add_formula(BscProse *self, GString *text, const char *start, const char *end) {
  g_autofree char *source = g_strndup(start, (size_t)(end - start));
  g_auto(GStrv) parts = bsc_formula_split(source);
  for (char **part = parts; *part; part++) {
    const gboolean gap = g_str_has_suffix(*part, GAP);
    if (gap)
      (*part)[strlen(*part) - strlen(GAP)] = '\0';
    const Piece piece = {
        bsc_formula_new(pango_layout_get_context(self->layout), *part, formula_size * self->size),
        (guint)text->len, !gap && part[1], 1};
    g_array_append_val(self->pieces, piece);
    g_string_append(text, gap ? STAND_IN GAP : part[1] ? STAND_IN MAY_BREAK : STAND_IN);
  }
}

static void clear_piece(gpointer piece) {
  bsc_formula_free(((Piece *)piece)->formula);
}

static double font_size(PangoContext *context) {
  const PangoFontDescription *font = pango_context_get_font_description(context);
  const double size = pango_units_to_double(pango_font_description_get_size(font));
  return pango_font_description_get_size_is_absolute(font) ? size : size * 96 / 72;
}

BscProse *bsc_prose_new(PangoContext *context, const char *text) {
  BscProse *self = g_new(BscProse, 1);
  *self = (BscProse){pango_layout_new(context), pango_attr_list_new(),
                     g_array_new(FALSE, FALSE, sizeof(Piece)), font_size(context)};
  g_array_set_clear_func(self->pieces, clear_piece);
  g_autoptr(GString) laid = g_string_new(NULL);
  const char *start = text;
  for (const char *p = text; *p; p++) {
    const char *closer = find_closer(p);
    if (!closer)
      continue;
    add_words(self, laid, start, p);
    add_formula(self, laid, p + 1, closer);
    p = closer;
    start = closer + 1;
  }
  add_words(self, laid, start, start + strlen(start));
  pango_layout_set_text(self->layout, laid->str, -1);
  pango_layout_set_wrap(self->layout, PANGO_WRAP_WORD_CHAR);
  return self;
}

void bsc_prose_free(BscProse *prose) {
  g_object_unref(prose->layout);
  pango_attr_list_unref(prose->marks);
  g_array_unref(prose->pieces);
  g_free(prose);
}

static void leave_gap(const BscProse *self, PangoAttrList *list, Piece *piece, double width) {
  const BscFormula *formula = piece->formula;
  piece->shrinkage = width > 1 ? fmin(1, (width - 1) / fmax(formula->width, 1)) : 1;
  const double air = .08 * self->size, scale = piece->shrinkage * PANGO_SCALE;
  const PangoRectangle gap = {0, (int)(-(formula->ascent + air) * scale),
                              (int)(formula->width * scale),
                              (int)((formula->ascent + formula->descent + 2 * air) * scale)};
  apply(list, pango_attr_shape_new(&gap, &gap), piece->index, piece->index + 1);
}

PangoLayout *bsc_prose_wrap(BscProse *prose, double width, PangoAlignment alignment) {
  g_autoptr(PangoAttrList) list = pango_attr_list_copy(prose->marks);
  double joined_width = 0;
  for (guint i = 0, first = 0; i < prose->pieces->len; i++) {
    Piece *piece = &g_array_index(prose->pieces, Piece, i);
    leave_gap(prose, list, piece, width);
    joined_width += piece->formula->width;
    if (piece->joined)
      continue;
    if (first < i && joined_width + prose->size < width)
      apply(list, pango_attr_allow_breaks_new(FALSE),
            g_array_index(prose->pieces, Piece, first).index, piece->index + 1);
    first = i + 1;
    joined_width = 0;
  }
  if (prose->pieces->len > 0)
    pango_attr_list_insert(list, pango_attr_insert_hyphens_new(FALSE));
  pango_layout_set_attributes(prose->layout, list);
  pango_layout_set_alignment(prose->layout, alignment);
  pango_layout_set_width(prose->layout, width < 0 ? -1 : pango_units_from_double(width));
  return prose->layout;
}

static double baseline_at(PangoLayout *layout, guint index) {
  g_autoptr(PangoLayoutIter) iter = pango_layout_get_iter(layout);
  for (const PangoLayoutLine *line = pango_layout_iter_get_line_readonly(iter);
       line->start_index + line->length <= (int)index && pango_layout_iter_next_line(iter);)
    line = pango_layout_iter_get_line_readonly(iter);
  return pango_units_to_double(pango_layout_iter_get_baseline(iter));
}

void bsc_prose_draw_formulas(const BscProse *prose, cairo_t *cr) {
  for (guint i = 0; i < prose->pieces->len; i++) {
    const Piece *piece = &g_array_index(prose->pieces, Piece, i);
    PangoRectangle gap;
    pango_layout_index_to_pos(prose->layout, (int)piece->index, &gap);
    cairo_save(cr);
    cairo_translate(cr, pango_units_to_double(gap.x), baseline_at(prose->layout, piece->index));
    cairo_scale(cr, piece->shrinkage, piece->shrinkage);
    bsc_formula_draw(piece->formula, cr, 0, 0);
    cairo_restore(cr);
  }
}

gboolean bsc_prose_has_formulas(const BscProse *prose) {
  return prose->pieces->len > 0;
}
