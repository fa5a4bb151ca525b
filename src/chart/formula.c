#include "chart/formula.h"

#include "chart/label.h"

#include <math.h>
#include <pango/pangocairo.h>
#include <string.h>

/* Deeper brackets are set as plain characters, so that no text can exhaust the stack. */
enum { MAX_DEPTH = 24, EM_SPACE = 0x2003 };

/* In units of the type's size. The axis is the height of a minus sign and of a fraction's bar. */
static const double axis = .31, rule = .055, script = .72;

typedef struct {
  PangoLayout *layout;
  double x, y; /* of its baseline's left end */
} Glyph;

typedef struct {
  double x0, y0, x1, y1, width;
} Stroke;

typedef struct {
  PangoContext *context;
  const char *next;
  double full_size;
  int depth;
} Reader;

static const struct {
  const char *name, *text;
} signs[] =
    {
        {"alpha", "α"},     {"beta", "β"},  {"gamma", "γ"},  {"delta", "δ"}, {"epsilon", "ε"},
        {"zeta", "ζ"},      {"eta", "η"},   {"theta", "θ"},  {"kappa", "κ"}, {"lambda", "λ"},
        {"mu", "μ"},        {"nu", "ν"},    {"xi", "ξ"},     {"pi", "π"},    {"rho", "ρ"},
        {"sigma", "σ"},     {"tau", "τ"},   {"phi", "φ"},    {"chi", "χ"},   {"psi", "ψ"},
        {"omega", "ω"},     {"Gamma", "Γ"}, {"Delta", "Δ"},  {"Theta", "Θ"}, {"Lambda", "Λ"},
        {"Sigma", "Σ"},     {"Phi", "Φ"},   {"Psi", "Ψ"},    {"Omega", "Ω"}, {"sum", "∑"},
        {"prod", "∏"},      {"int", "∫"},   {"cdot", "·"},   {"times", "×"}, {"pm", "±"},
        {"approx", "≈"},    {"sim", "∼"},   {"propto", "∝"}, {"le", "≤"},    {"ge", "≥"},
        {"ne", "≠"},        {"to", "→"},    {"infty", "∞"},  {"mid", "|"},   {"partial", "∂"},
        {"quad", "\u2003"},
},
  accents[] = {
      {"hat", "\u0302"}, {"tilde", "\u0303"}, {"bar", "\u0304"},
      {"dot", "\u0307"}, {"ddot", "\u0308"},
};

static void clear_glyph(gpointer glyph) {
  g_object_unref(((Glyph *)glyph)->layout);
}

static BscFormula *new_box(void) {
  BscFormula *box = g_new0(BscFormula, 1);
  box->glyphs = g_array_new(FALSE, FALSE, sizeof(Glyph));
  box->strokes = g_array_new(FALSE, FALSE, sizeof(Stroke));
  g_array_set_clear_func(box->glyphs, clear_glyph);
  return box;
}

void bsc_formula_free(BscFormula *formula) {
  g_array_unref(formula->glyphs);
  g_array_unref(formula->strokes);
  g_free(formula);
}

/* Takes the part, and puts its origin at (x, y). */
static void place(BscFormula *box, BscFormula *part, double x, double y) {
  for (guint i = 0; i < part->glyphs->len; i++) {
    const Glyph *old = &g_array_index(part->glyphs, Glyph, i);
    const Glyph glyph = {g_object_ref(old->layout), old->x + x, old->y + y};
    g_array_append_val(box->glyphs, glyph);
  }
  for (guint i = 0; i < part->strokes->len; i++) {
    const Stroke *old = &g_array_index(part->strokes, Stroke, i);
    const Stroke stroke = {old->x0 + x, old->y0 + y, old->x1 + x, old->y1 + y, old->width};
    g_array_append_val(box->strokes, stroke);
  }
  box->width = fmax(box->width, x + part->width);
  box->ascent = fmax(box->ascent, part->ascent - y);
  box->descent = fmax(box->descent, part->descent + y);
  bsc_formula_free(part);
}

static void add_stroke(BscFormula *box, Stroke stroke) {
  g_array_append_val(box->strokes, stroke);
  box->width = fmax(box->width, stroke.x1);
  box->ascent = fmax(box->ascent, stroke.width - fmin(stroke.y0, stroke.y1));
}

static BscFormula *set_text(const Reader *reader, const char *text, gboolean italic, double size) {
  g_autoptr(PangoFontDescription) font = pango_font_description_from_string(BSC_SYMBOL_FONT);
  pango_font_description_set_style(font, italic ? PANGO_STYLE_ITALIC : PANGO_STYLE_NORMAL);
  pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
  const Glyph glyph = {pango_layout_new(reader->context)};
  pango_layout_set_font_description(glyph.layout, font);
  pango_layout_set_single_paragraph_mode(glyph.layout, TRUE);
  pango_layout_set_text(glyph.layout, text, -1);
  PangoRectangle ink, logical;
  pango_layout_get_extents(glyph.layout, &ink, &logical);
  const int baseline = pango_layout_get_baseline(glyph.layout);
  BscFormula *box = new_box();
  g_array_append_val(box->glyphs, glyph);
  /* A slanted letter leans out of its own width. */
  box->width = pango_units_to_double(MAX(logical.width, ink.x + ink.width));
  box->ascent = ink.height ? pango_units_to_double(baseline - ink.y) : 0;
  box->descent = ink.height ? pango_units_to_double(ink.y + ink.height - baseline) : 0;
  return box;
}

static BscFormula *set_symbol(const Reader *reader, const char *text, double size) {
  const gunichar first = g_utf8_get_char(text);
  return set_text(reader, first == '-' ? "−" : text,
                  g_unichar_islower(first) || g_unichar_get_script(first) == G_UNICODE_SCRIPT_LATIN,
                  size);
}

/* One character with its accents. */
static char *read_character(Reader *reader) {
  const char *start = reader->next;
  if (*start)
    do
      reader->next = g_utf8_next_char(reader->next);
    while (g_unichar_ismark(g_utf8_get_char(reader->next)));
  return g_strndup(start, (size_t)(reader->next - start));
}

static gboolean accept(Reader *reader, char wanted) {
  const gboolean found = *reader->next == wanted;
  reader->next += found;
  return found;
}

static char *read_name(Reader *reader) {
  const char *start = reader->next;
  while (g_ascii_isalpha(*reader->next))
    reader->next++;
  return g_strndup(start, (size_t)(reader->next - start));
}

static const char *find_sign(const char *name) {
  for (size_t i = 0; i < G_N_ELEMENTS(signs); i++)
    if (g_str_equal(name, signs[i].name))
      return signs[i].text;
  return NULL;
}

static double smaller(const Reader *reader, double size, double factor) {
  return fmax(size * factor, .55 * reader->full_size);
}

static BscFormula *read_row(Reader *reader, double size, char closer);
static BscFormula *read_atom(Reader *reader, double size);

// NOLINTBEGIN(misc-no-recursion): formulas nest, no deeper than MAX_DEPTH

static BscFormula *read_fraction(Reader *reader, double size) {
  const double inner = smaller(reader, size, .92), gap = .17 * size, margin = .1 * size;
  BscFormula *top = read_atom(reader, inner), *bottom = read_atom(reader, inner), *box = new_box();
  const double width = fmax(top->width, bottom->width) + 4 * margin, bar = -axis * size;
  place(box, top, (width - top->width) / 2, bar - gap - fmax(top->descent, .1 * size));
  place(box, bottom, (width - bottom->width) / 2, bar + gap + fmax(bottom->ascent, .7 * inner));
  add_stroke(box, (Stroke){margin, bar, width - margin, bar, rule * size});
  box->width = width;
  return box;
}

static BscFormula *read_root(Reader *reader, double size) {
  BscFormula *inner = accept(reader, '(') ? read_row(reader, size, ')') : read_atom(reader, size);
  BscFormula *box = new_box();
  const double top = -fmax(inner->ascent, .7 * size) - .16 * size;
  const double bottom = fmax(inner->descent, .05 * size), hook = bottom - .45 * size;
  const double sign = .6 * size, pen = rule * size;
  add_stroke(box, (Stroke){.04 * size, hook + .07 * size, .15 * size, hook, pen});
  add_stroke(box, (Stroke){.15 * size, hook, .32 * size, bottom, 1.5 * pen});
  add_stroke(box, (Stroke){.32 * size, bottom, sign, top, pen});
  add_stroke(box, (Stroke){sign, top, sign + inner->width + .12 * size, top, pen});
  place(box, inner, sign + .06 * size, 0);
  return box;
}

static BscFormula *read_accented(Reader *reader, const char *accent, double size) {
  accept(reader, ' ');
  const gboolean braced = accept(reader, '{');
  g_autofree char *name = accept(reader, '\\') ? read_name(reader) : read_character(reader);
  g_autofree char *text = g_strconcat(find_sign(name) ? find_sign(name) : name, accent, NULL);
  BscFormula *box = set_symbol(reader, text, size);
  if (braced)
    place(box, read_row(reader, size, '}'), box->width, 0);
  return box;
}

static BscFormula *read_command(Reader *reader, double size) {
  g_autofree char *name = read_name(reader);
  if (!*name) {
    g_autofree char *kept = read_character(reader);
    return set_text(reader, kept, FALSE, size);
  }
  if (g_str_equal(name, "frac"))
    return read_fraction(reader, size);
  if (g_str_equal(name, "sqrt"))
    return read_root(reader, size);
  for (size_t i = 0; i < G_N_ELEMENTS(accents); i++)
    if (g_str_equal(name, accents[i].name))
      return read_accented(reader, accents[i].text, size);
  /* Any other name is a function's, such as \exp. */
  return find_sign(name) ? set_symbol(reader, find_sign(name), size)
                         : set_text(reader, name, FALSE, size);
}

/* Brackets grow around a fraction, but not around indices. */
static BscFormula *read_bracketed(Reader *reader, const char *opener, char closer, double size) {
  BscFormula *inner = read_row(reader, size, closer), *box = new_box();
  const gboolean closed = reader->next[-1] == closer;
  const double reach = fmax(inner->ascent - axis * size, inner->descent + axis * size);
  const double grown = inner->strokes->len > 0 ? fmax(size, 2 * reach) : size;
  const double drop = axis * (grown - size);
  place(box, set_text(reader, opener, FALSE, grown), 0, drop);
  place(box, inner, box->width, 0);
  if (closed)
    place(box, set_text(reader, (char[]){closer, 0}, FALSE, grown), box->width, drop);
  return box;
}

static BscFormula *read_quoted(Reader *reader, double size) {
  g_autofree char *word = g_strndup(reader->next, strcspn(reader->next, "\""));
  reader->next += strlen(word);
  accept(reader, '"');
  return set_text(reader, word, FALSE, size);
}

static BscFormula *read_nested(Reader *reader, const char *first, double size) {
  switch (*first) {
  case '{':
    return read_row(reader, size, '}');
  case '(':
    return read_bracketed(reader, "(", ')', size);
  case '[':
    return read_bracketed(reader, "[", ']', size);
  case '\\':
    return read_command(reader, size);
  case '"':
    return read_quoted(reader, size);
  default:
    return g_str_equal(first, "√") ? read_root(reader, size) : set_symbol(reader, first, size);
  }
}

static BscFormula *read_atom(Reader *reader, double size) {
  g_autofree char *first = read_character(reader);
  BscFormula *atom = reader->depth++ < MAX_DEPTH ? read_nested(reader, first, size)
                                                 : set_symbol(reader, first, size);
  reader->depth--;
  return atom;
}

/* Both indices start at the same place, and part as far as they must not to touch. */
static void read_indices(Reader *reader, BscFormula *base, double size) {
  BscFormula *lower = NULL, *upper = NULL;
  for (int i = 0; i < 2; i++)
    if (!lower && accept(reader, '_'))
      lower = read_atom(reader, smaller(reader, size, script));
    else if (!upper && accept(reader, '^'))
      upper = read_atom(reader, smaller(reader, size, script));
  const double x = base->width;
  double drop = fmax(.22 * size, base->descent - .05 * size);
  double rise = fmax(.42 * size, base->ascent - .45 * size);
  if (lower && upper) {
    const double lack = fmax(0, .12 * size - (rise - upper->descent) + (lower->ascent - drop));
    drop += lack / 2;
    rise += lack / 2;
  }
  if (lower)
    place(base, lower, x, drop);
  if (upper)
    place(base, upper, x + .03 * size, -rise);
  base->width += lower || upper ? .04 * size : 0;
}

static BscFormula *read_row(Reader *reader, double size, char closer) {
  BscFormula *row = new_box();
  /* A brace also ends the brackets that were left open within it. */
  while (*reader->next && !accept(reader, closer) && !(closer && *reader->next == '}')) {
    BscFormula *atom = read_atom(reader, size);
    read_indices(reader, atom, size);
    place(row, atom, row->width, 0);
  }
  return row;
}

// NOLINTEND(misc-no-recursion)

BscFormula *bsc_formula_new(PangoContext *context, const char *source, double size) {
  g_autofree char *valid = g_utf8_make_valid(source, -1);
  Reader reader = {context, valid, size};
  return read_row(&reader, size, 0);
}

void bsc_formula_paint(const BscFormula *formula, BscPainter *painter, BscPoint origin,
                       BscRgba color) {
  for (guint i = 0; i < formula->glyphs->len; i++) {
    const Glyph *glyph = &g_array_index(formula->glyphs, Glyph, i);
    const PangoFontDescription *font = pango_layout_get_font_description(glyph->layout);
    const double size = pango_units_to_double(pango_font_description_get_size(font));
    const gboolean italic = pango_font_description_get_style(font) == PANGO_STYLE_ITALIC;
    g_autofree char *label =
        g_strdup_printf(italic ? BSC_ITALIC("%s") : "%s", pango_layout_get_text(glyph->layout));
    const BscPoint at = {origin.x + glyph->x, origin.y + glyph->y - BSC_TEXT_DROP * size};
    painter->text(painter, &(BscText){label, at, 0, {size, .serif = TRUE}, color});
  }
  for (guint i = 0; i < formula->strokes->len; i++) {
    const Stroke *stroke = &g_array_index(formula->strokes, Stroke, i);
    const BscPoint ends[] = {{origin.x + stroke->x0, origin.y + stroke->y0},
                             {origin.x + stroke->x1, origin.y + stroke->y1}};
    painter->line(painter, ends, 2, &(BscPen){color, stroke->width, BSC_DASH_SOLID});
  }
}

void bsc_formula_draw(const BscFormula *formula, cairo_t *cr, double x, double y) {
  cairo_save(cr);
  cairo_translate(cr, x, y);
  for (guint i = 0; i < formula->glyphs->len; i++) {
    const Glyph *glyph = &g_array_index(formula->glyphs, Glyph, i);
    cairo_move_to(cr, glyph->x, glyph->y);
    pango_cairo_show_layout_line(cr, pango_layout_get_line_readonly(glyph->layout, 0));
  }
  cairo_new_path(cr);
  cairo_set_dash(cr, NULL, 0, 0);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  for (guint i = 0; i < formula->strokes->len; i++) {
    const Stroke *stroke = &g_array_index(formula->strokes, Stroke, i);
    cairo_set_line_width(cr, stroke->width);
    cairo_move_to(cr, stroke->x0, stroke->y0);
    cairo_line_to(cr, stroke->x1, stroke->y1);
    cairo_stroke(cr);
  }
  cairo_restore(cr);
}

static gboolean follows_sign(const char *start, const char *space) {
  const char *sign = g_utf8_find_prev_char(start, space);
  return sign && sign > start && sign[-1] == ' ' &&
         g_utf8_strchr("=≈∝∼<>≤≥+−-", -1, g_utf8_get_char(sign));
}

GStrv bsc_formula_split(const char *source) {
  g_autoptr(GStrvBuilder) pieces = g_strv_builder_new();
  g_autofree char *valid = g_utf8_make_valid(source, -1);
  const char *start = valid;
  int depth = 0;
  gboolean quoted = FALSE;
  for (const char *p = valid; *p; p = g_utf8_next_char(p)) {
    if (*p == '\\' && p[1])
      p++;
    else if (*p == '"')
      quoted = !quoted;
    else if (!quoted)
      depth = MAX(0, depth + (strchr("{([", *p) != NULL) - (strchr("})]", *p) != NULL));
    if (quoted || depth > 0 ||
        !(g_utf8_get_char(p) == EM_SPACE || (*p == ' ' && follows_sign(start, p))))
      continue;
    g_autofree char *piece = g_strndup(start, (size_t)(g_utf8_next_char(p) - start));
    g_strv_builder_add(pieces, piece);
    start = g_utf8_next_char(p);
  }
  if (*start)
    g_strv_builder_add(pieces, start);
  return g_strv_builder_end(pieces);
}
