/* Edits of the list of filters. */
#include "app/edits/edits-private.h"

#include <string.h>

static const char *name_of(BscValue filter) {
  return bsc_value_text(filter, bsc_value_is_set(filter, "name") ? "name" : "type");
}

static gboolean is_taken(BscValue filters, BscValue filter, const char *name) {
  g_autofree char *folded = g_utf8_casefold(name, -1);
  for (size_t i = 0; i < bsc_value_length(filters, ""); i++) {
    g_autofree char *other = g_utf8_casefold(name_of(bsc_value_item(filters, i)), -1);
    if (bsc_value_item(filters, i).node != filter.node && g_str_equal(other, folded))
      return TRUE;
  }
  return FALSE;
}

/* "pf" becomes "pf-2", and "pf-2" becomes "pf-3". */
static void name_apart(const BscChange *change, BscValue filter) {
  const BscValue filters = bsc_change_at(change, "filters");
  g_autofree char *stem = g_strdup(name_of(filter));
  char *dash = strrchr(stem, '-');
  if (dash && dash > stem && g_ascii_string_to_unsigned(dash + 1, 10, 2, 999, NULL, NULL))
    *dash = '\0';
  for (size_t number = 2; is_taken(filters, filter, name_of(filter)); number++) {
    g_autofree char *name = g_strdup_printf("%s-%zu", stem, number);
    bsc_json_set(filter.node, "name", bsc_json_text(name), NULL);
  }
}

static gboolean append(const BscChange *change, JsonNode *filter) {
  const size_t count = bsc_value_length(bsc_change_at(change, "filters"), "");
  bsc_change_put(change, filter, "filters.%zu", count);
  name_apart(change, bsc_value_item(bsc_change_at(change, "filters"), count));
  return TRUE;
}

gboolean bsc_edit_add_filter(const BscChange *change, G_GNUC_UNUSED GError **error) {
  JsonNode *filter = bsc_json_object();
  bsc_json_set(filter, "type", bsc_json_copy(change->value), NULL);
  return append(change, filter);
}

/* The copy goes last, so that the original keeps the colour of its type. */
gboolean bsc_edit_duplicate_filter(const BscChange *change, G_GNUC_UNUSED GError **error) {
  return append(change, bsc_json_copy(bsc_change_at(change, change->target).node));
}

gboolean bsc_edit_filter_type(const BscChange *change, GError **error) {
  g_autofree char *path = bsc_path_parent(change->target);
  if (!bsc_edit_set(change, error))
    return FALSE;
  name_apart(change, bsc_change_at(change, path));
  return TRUE;
}
