#include "chart/label.h"

enum { FIRST_MARK = 0xFDD0, SUBSCRIPT_ZERO = 0x2080 };

static gboolean is_subscript_digit(gunichar c) {
  return c >= SUBSCRIPT_ZERO && c <= SUBSCRIPT_ZERO + 9;
}

char *bsc_label_symbol(const char *name) {
  g_autofree char *valid = g_utf8_make_valid(name, -1);
  if (!g_unichar_isalpha(g_utf8_get_char(valid)))
    return g_steal_pointer(&valid);
  const char *rest = g_utf8_next_char(valid);
  while (g_unichar_ismark(g_utf8_get_char(rest)))
    rest = g_utf8_next_char(rest);
  gunichar next = g_utf8_get_char(rest);
  if (next && next != '_' && !g_unichar_isdigit(next) && !is_subscript_digit(next))
    return g_steal_pointer(&valid);

  g_autofree char *stem = g_strndup(valid, (size_t)(rest - valid));
  g_autoptr(GString) index = g_string_new(NULL);
  for (const char *p = rest + (next == '_'); *p; p = g_utf8_next_char(p)) {
    gunichar c = g_utf8_get_char(p);
    g_string_append_unichar(index, is_subscript_digit(c) ? '0' + c - SUBSCRIPT_ZERO : c);
  }
  return g_strdup_printf(BSC_ITALIC("%s") BSC_SUB("%s"), stem, index->str);
}

static void clear_run(gpointer run) {
  g_free(((BscRun *)run)->text);
}

GArray *bsc_label_runs(const char *label) {
  GArray *runs = g_array_new(FALSE, FALSE, sizeof(BscRun));
  g_array_set_clear_func(runs, clear_run);
  g_autofree char *valid = g_utf8_make_valid(label ? label : "", -1);
  g_autoptr(GString) text = g_string_new(NULL);
  BscRunKind kind = BSC_RUN_PLAIN;
  for (const char *p = valid;; p = g_utf8_next_char(p)) {
    gunichar c = g_utf8_get_char(p);
    if (c && (c < FIRST_MARK || c > FIRST_MARK + BSC_RUN_SUPER)) {
      /* XML has no way to write these. */
      gboolean unwritable = g_unichar_iscntrl(c) || c == 0xFFFE || c == 0xFFFF;
      g_string_append_unichar(text, unwritable ? ' ' : c);
      continue;
    }
    if (text->len) {
      BscRun run = {kind, g_strdup(text->str)};
      g_array_append_val(runs, run);
      g_string_truncate(text, 0);
    }
    if (!c)
      return runs;
    kind = (BscRunKind)(c - FIRST_MARK);
  }
}

double bsc_run_rise(BscRunKind kind) {
  return kind == BSC_RUN_SUB ? -0.2 : kind == BSC_RUN_SUPER ? 0.38 : 0;
}

char *bsc_label_plain(const char *label) {
  g_autoptr(GArray) runs = bsc_label_runs(label);
  GString *plain = g_string_new(NULL);
  for (guint i = 0; i < runs->len; i++) {
    const BscRun *run = &g_array_index(runs, BscRun, i);
    if (run->kind == BSC_RUN_SUPER)
      g_string_append_c(plain, '^');
    else if (run->kind == BSC_RUN_SUB && !g_ascii_isdigit(run->text[0]))
      g_string_append_c(plain, '_');
    g_string_append(plain, run->text);
  }
  return g_string_free(plain, FALSE);
}

char *bsc_label_markup(const char *label) {
  static const char *const tags[][2] = {
      [BSC_RUN_PLAIN] = {"", ""},
      [BSC_RUN_ITALIC] = {"<span face='" BSC_SYMBOL_FONT "' style='italic'>", "</span>"},
      /* Pango 1.50 loses track of <sub> and <sup> when it wraps or shortens a label, and warns. */
      [BSC_RUN_SUB] = {"<span size='75%' rise='-2pt'>", "</span>"},
      [BSC_RUN_SUPER] = {"<span size='75%' rise='4pt'>", "</span>"},
  };
  g_autoptr(GArray) runs = bsc_label_runs(label);
  GString *markup = g_string_new(NULL);
  for (guint i = 0; i < runs->len; i++) {
    const BscRun *run = &g_array_index(runs, BscRun, i);
    g_autofree char *text = g_markup_escape_text(run->text, -1);
    g_string_append_printf(markup, "%s%s%s", tags[run->kind][0], text, tags[run->kind][1]);
  }
  return g_string_free(markup, FALSE);
}
