#include "homework/roster.h"

#include "base/error.h"
#include "base/file.h"
#include "base/text.h"

#include <string.h>

enum { MOST_BYTES = 1000000 };

GStrv bsc_roster_numbered(size_t count) {
  GStrv names = g_new0(char *, count + 1);
  const int digits = count < 100 ? 2 : count < 1000 ? 3 : 4;
  for (size_t i = 0; i < count; i++)
    names[i] = g_strdup_printf("student-%0*zu", digits, i + 1);
  return names;
}

char *bsc_roster_fold(const char *text) {
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autofree char *small = g_utf8_casefold(valid, -1);
  g_autofree char *normal = g_utf8_normalize(small, -1, G_NORMALIZE_ALL_COMPOSE);
  GString *folded = g_string_new(" ");
  for (const char *c = normal; *c; c = g_utf8_next_char(c)) {
    const gunichar letter = g_utf8_get_char(c);
    if (g_unichar_isalnum(letter) || g_unichar_ismark(letter))
      g_string_append_unichar(folded, letter);
    else if (folded->str[folded->len - 1] != ' ')
      g_string_append_c(folded, ' ');
  }
  if (folded->str[folded->len - 1] != ' ')
    g_string_append_c(folded, ' ');
  return g_string_free(folded, FALSE);
}

static char *clean_name(char *line) {
  g_strstrip(g_strdelimit(line, "\t\v\f", ' '));
  const size_t length = strlen(line);
  const gboolean quoted = length >= 2 && line[0] == '"' && line[length - 1] == '"';
  GString *name = quoted ? g_string_new_len(line + 1, (gssize)length - 2) : g_string_new(line);
  if (quoted)
    g_string_replace(name, "\"\"", "\"", 0);
  return g_strstrip(g_string_free(name, FALSE));
}

static gboolean check_name(const char *name, GHashTable *earlier, GError **error) {
  g_autofree char *folded = bsc_roster_fold(name);
  const char *twin = g_hash_table_lookup(earlier, folded);
  if (g_utf8_strlen(name, -1) > BSC_LONGEST_STUDENT_NAME)
    return bsc_fail(error, _("a name may have up to %d characters"), BSC_LONGEST_STUDENT_NAME);
  if (g_str_equal(folded, " "))
    return bsc_fail(error, _("“%s” has no letter or digit"), name);
  if (twin)
    return bsc_fail(error, _("“%s” cannot be told from “%s”; add a number to one"), name, twin);
  if (g_hash_table_size(earlier) == BSC_MAX_STUDENTS)
    return bsc_fail(error, _("a class may have up to %d students"), BSC_MAX_STUDENTS);
  return g_hash_table_insert(earlier, g_steal_pointer(&folded), g_strdup(name));
}

GStrv bsc_roster_parse(const char *text, GError **error) {
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_auto(GStrv) lines = g_regex_split_simple("\r\n|\r|\n", valid, 0, 0);
  g_autoptr(GHashTable) earlier = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  for (size_t i = 0; lines[i]; i++) {
    g_autofree char *name = clean_name(lines[i]);
    if (!*name)
      continue;
    if (!check_name(name, earlier, error)) {
      g_prefix_error(error, _("line %zu: "), i + 1);
      return NULL;
    }
    g_strv_builder_add(names, name);
  }
  if (g_hash_table_size(earlier) > 0)
    return g_strv_builder_end(names);
  bsc_fail(error, _("the list has no names"));
  return NULL;
}

GStrv bsc_roster_read(const char *path, GError **error) {
  g_autoptr(GBytes) bytes = bsc_file_read(path, MOST_BYTES, error);
  g_autofree char *text = bytes ? bsc_text_decode(bytes, error) : NULL;
  GStrv names = text ? bsc_roster_parse(text, error) : NULL;
  g_autofree char *shown = g_filename_display_name(path);
  if (bytes && !names)
    g_prefix_error(error, "%s: ", shown);
  return names;
}
