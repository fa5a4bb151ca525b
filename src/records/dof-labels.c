#include "records/dof-labels.h"

#include "base/error.h"

#include <math.h>
#include <stdlib.h>

enum { DIRECTION_BITS = 8, NODE_BITS = 40 };
#define INTERNAL ((BscDofKey)1 << (DIRECTION_BITS + NODE_BITS))

static BscDofKey key_of(gint64 node, gint64 direction) {
  return (node < 0 ? INTERNAL : 0) | (BscDofKey)ABS(node) << DIRECTION_BITS | (BscDofKey)direction;
}

gboolean bsc_dof_key(double node, double direction, BscDofKey *key, GError **error) {
  if (!(fabs(node) < 1e12 && node == floor(node) && direction >= 0 && direction < 100 &&
        direction == floor(direction) && (node != 0 || direction != 0)))
    return bsc_fail(error, _("node %g, direction %g is no degree of freedom"), node, direction);
  *key = key_of((gint64)node, (gint64)direction);
  return TRUE;
}

BscDofKey bsc_dof_key_of(const char *label) {
  char *point = NULL;
  const gint64 node = g_ascii_strtoll(label, &point, 10);
  return key_of(node, g_ascii_strtoll(point + (*point == '.'), NULL, 10));
}

static int by_key(gconstpointer a, gconstpointer b) {
  const BscDofKey first = *(const BscDofKey *)a, second = *(const BscDofKey *)b;
  return (first > second) - (first < second);
}

void bsc_dof_keys_settle(GArray *keys) {
  g_array_sort(keys, by_key);
  guint kept = 0;
  for (guint i = 0; i < keys->len; i++)
    if (!kept || g_array_index(keys, BscDofKey, i) != g_array_index(keys, BscDofKey, kept - 1))
      g_array_index(keys, BscDofKey, kept++) = g_array_index(keys, BscDofKey, i);
  g_array_set_size(keys, kept);
}

size_t bsc_dof_keys_find(const GArray *keys, BscDofKey key) {
  const BscDofKey *found = bsearch(&key, keys->data, keys->len, sizeof key, by_key);
  return (size_t)(found - (const BscDofKey *)keys->data);
}

GStrv bsc_dof_keys_name(const GArray *keys) {
  GStrv labels = g_new0(char *, keys->len + 1);
  for (guint i = 0; i < keys->len; i++) {
    const BscDofKey key = g_array_index(keys, BscDofKey, i);
    labels[i] = g_strdup_printf("%s%" G_GUINT64_FORMAT ".%u", key & INTERNAL ? "-" : "",
                                (guint64)(key % INTERNAL >> DIRECTION_BITS),
                                (unsigned)(key % (1U << DIRECTION_BITS)));
  }
  return labels;
}

GStrv bsc_dof_number(const GArray *entries, GArray *triplets) {
  g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(BscDofKey));
  for (guint i = 0; i < entries->len; i++) {
    const BscKeyedEntry *entry = &g_array_index(entries, BscKeyedEntry, i);
    if (i == 0 || entry->row != entry[-1].row)
      g_array_append_val(keys, entry->row);
    if (i == 0 || entry->column != entry[-1].column)
      g_array_append_val(keys, entry->column);
  }
  bsc_dof_keys_settle(keys);
  for (guint i = 0; i < entries->len; i++) {
    const BscKeyedEntry *entry = &g_array_index(entries, BscKeyedEntry, i);
    bsc_triplets_add(triplets, bsc_dof_keys_find(keys, entry->row),
                     bsc_dof_keys_find(keys, entry->column), entry->value);
  }
  return bsc_dof_keys_name(keys);
}
