#include "models/declaration.h"

#include "base/error.h"
#include "models/equations-parser.h"

#include <string.h>

enum { LONGEST_NAME = 40, LONGEST_UNIT = 40 };

/* Whether a record or a table of results has, or could have, such a column for another purpose. */
static gboolean is_column_name(const char *name) {
  static const char *const columns[] = {"t",        "ess", "nis", "distinct", "log_likelihood",
                                        "q_factor", NULL};
  static const char *const endings[] = {"_sd",     "_map",        "_low",      "_high",
                                        "_smooth", "_innovation", "_matched_r"};
  for (size_t i = 0; i < G_N_ELEMENTS(endings); i++)
    if (g_str_has_suffix(name, endings[i]))
      return TRUE;
  return g_strv_contains(columns, name) || g_str_has_prefix(name, "true_") ||
         g_str_equal(name, "true");
}

gboolean bsc_declaration_check(const BscDeclaration *entry, const char *path, GHashTable *names,
                               GError **error) {
  const char *name = entry->name, *unit = entry->unit;
  if (!*name || bsc_expression_name_length(name) != strlen(name) || strlen(name) > LONGEST_NAME)
    return bsc_fail_at(error, BSC_KEY("%s.name", path),
                       _("must be a letter from a to z, then letters, digits or underscores, "
                         "%d at most"),
                       LONGEST_NAME);
  if (is_column_name(name))
    return bsc_fail_at(error, BSC_KEY("%s.name", path),
                       _("“%s” is kept for a column of the results"), name);
  if (!g_hash_table_add(names, (gpointer)name))
    return bsc_fail_at(error, BSC_KEY("%s.name", path), _("“%s” is already in use"), name);
  if (unit && g_utf8_strlen(unit, -1) > LONGEST_UNIT)
    return bsc_fail_at(error, BSC_KEY("%s.unit", path), _("must have at most %d characters"),
                       LONGEST_UNIT);
  return TRUE;
}

size_t bsc_declaration_add(BscModel *model, const BscDeclaration *entry, BscRole role,
                           const char *description, GHashTable *names) {
  const char *name = entry->name;
  size_t stem = strlen(name);
  while (g_ascii_isdigit(name[stem - 1]))
    stem--;
  g_autofree char *family = g_strndup(name, stem);
  guint64 number = 0;
  if (name[stem] != '0' && !g_hash_table_contains(names, family))
    g_ascii_string_to_unsigned(name + stem, 10, 1, G_MAXUINT16, &number, NULL);
  return bsc_model_add(model, (BscSignal){.family = number > 0 ? family : name,
                                          .number = number,
                                          .unit = entry->unit,
                                          .description = description,
                                          .role = role,
                                          .value = entry->value});
}
