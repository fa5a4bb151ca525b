#include "chart/typesetter.h"

#include "chart/label.h"

#include <math.h>
#include <pango/pangocairo.h>

enum { CACHE_LIMIT = 2048 };

struct BscTypesetter {
  PangoContext *context;
  GHashTable *cache; /* font and label → BscTypeset */
  GString *key;
};

static void free_typeset(gpointer data) {
  BscTypeset *typeset = data;
  g_object_unref(typeset->layout);
  g_free(typeset);
}

PangoContext *bsc_print_context_new(const char *family) {
  PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
  cairo_font_options_t *options = cairo_font_options_create();
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  pango_cairo_context_set_font_options(context, options);
  cairo_font_options_destroy(options);
  pango_context_set_round_glyph_positions(context, FALSE);
  g_autoptr(PangoFontDescription) font = pango_font_description_from_string(family);
  pango_context_set_font_description(context, font);
  return context;
}

BscTypesetter *bsc_typesetter_new(PangoContext *context) {
  BscTypesetter *typesetter = g_new(BscTypesetter, 1);
  typesetter->context = context ? g_object_ref(context) : bsc_print_context_new(BSC_PRINT_FONT);
  typesetter->cache = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_typeset);
  typesetter->key = g_string_new(NULL);
  return typesetter;
}

void bsc_typesetter_free(BscTypesetter *typesetter) {
  g_hash_table_unref(typesetter->cache);
  g_string_free(typesetter->key, TRUE);
  g_object_unref(typesetter->context);
  g_free(typesetter);
}

static void apply(PangoAttrList *list, PangoAttribute *attribute, size_t start, size_t end) {
  attribute->start_index = (guint)start;
  attribute->end_index = (guint)end;
  pango_attr_list_insert(list, attribute);
}

static gboolean has_combining_mark(const char *text) {
  for (const char *p = text; *p; p = g_utf8_next_char(p))
    if (g_unichar_ismark(g_utf8_get_char(p)))
      return TRUE;
  return FALSE;
}

static gboolean is_dejavu(PangoContext *context) {
  const char *family =
      pango_font_description_get_family(pango_context_get_font_description(context));
  return family && g_str_has_prefix(family, "DejaVu");
}

PangoLayout *bsc_label_layout(PangoContext *context, const char *label, double size) {
  g_autoptr(GArray) runs = bsc_label_runs(label);
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(PangoAttrList) list = pango_attr_list_new();
  for (guint i = 0; i < runs->len; i++) {
    const BscRun *run = &g_array_index(runs, BscRun, i);
    size_t start = text->len, end = g_string_append(text, run->text)->len;
    double rise = bsc_run_rise(run->kind), own = size * (rise != 0 ? BSC_SCRIPT_SIZE : 1);
    apply(list, pango_attr_size_new_absolute(pango_units_from_double(own)), start, end);
    apply(list, pango_attr_rise_new(pango_units_from_double(rise * size)), start, end);
    if (run->kind == BSC_RUN_ITALIC) {
      apply(list, pango_attr_family_new(BSC_SYMBOL_FONT), start, end);
      apply(list, pango_attr_style_new(PANGO_STYLE_ITALIC), start, end);
    } else if (has_combining_mark(run->text) && !is_dejavu(context)) {
      apply(list, pango_attr_family_new(BSC_PRINT_FONT), start, end);
    }
  }
  apply(list, pango_attr_font_features_new("tnum"), 0, text->len);
  PangoLayout *layout = pango_layout_new(context);
  pango_layout_set_text(layout, text->str, -1);
  pango_layout_set_attributes(layout, list);
  return layout;
}

const BscTypeset *bsc_typeset(BscTypesetter *typesetter, const char *label, BscFont font) {
  g_string_printf(typesetter->key, "%ld%c%c%s", lround(font.size * 16), font.bold ? 'b' : 'r',
                  font.serif ? 's' : 'n', label);
  BscTypeset *typeset = g_hash_table_lookup(typesetter->cache, typesetter->key->str);
  if (typeset)
    return typeset;
  if (g_hash_table_size(typesetter->cache) >= CACHE_LIMIT)
    g_hash_table_remove_all(typesetter->cache);

  typeset = g_new(BscTypeset, 1);
  typeset->layout = bsc_label_layout(typesetter->context, label, font.size);
  pango_attr_list_insert(
      pango_layout_get_attributes(typeset->layout),
      pango_attr_weight_new(font.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL));
  if (font.serif)
    pango_attr_list_insert(pango_layout_get_attributes(typeset->layout),
                           pango_attr_family_new(BSC_SYMBOL_FONT));
  int width;
  pango_layout_get_size(typeset->layout, &width, NULL);
  typeset->width = pango_units_to_double(width);
  typeset->baseline = pango_units_to_double(pango_layout_get_baseline(typeset->layout));
  g_hash_table_insert(typesetter->cache, g_strdup(typesetter->key->str), typeset);
  return typeset;
}

char *bsc_typeset_fit(BscTypesetter *typesetter, const char *label, BscFont font, double width) {
  g_autofree char *valid = g_utf8_make_valid(label, -1);
  char *fitted = g_strdup(valid);
  glong length = g_utf8_strlen(valid, -1);
  while (length > 0) {
    double measured = bsc_typeset(typesetter, fitted, font)->width;
    if (measured <= fmax(width, 0) + 0.01)
      break;
    length = MIN(length - 1, (glong)((double)length * fmax(width, 0) / measured));
    g_free(fitted);
    int bytes = (int)(g_utf8_offset_to_pointer(valid, length) - valid);
    fitted = g_strdup_printf("%.*s…", bytes, valid);
  }
  return fitted;
}

GPtrArray *bsc_typeset_wrap(BscTypesetter *typesetter, const char *label, BscFont font,
                            double width) {
  g_autoptr(GString) text = g_string_new(label);
  g_string_replace(text, " %", "\u00a0%", 0);
  g_auto(GStrv) words = g_strsplit_set(text->str, " \n", -1);
  GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
  for (char **word = words; *word; word++) {
    g_autofree char *longer =
        lines->len ? g_strconcat(lines->pdata[lines->len - 1], " ", *word, NULL) : NULL;
    const gboolean fits = longer && bsc_typeset(typesetter, longer, font)->width <= width;
    if (fits)
      g_ptr_array_remove_index(lines, lines->len - 1);
    g_ptr_array_add(lines, g_strdup(fits ? longer : *word));
  }
  return lines;
}

PangoContext *bsc_typesetter_context(const BscTypesetter *typesetter) {
  return typesetter->context;
}
