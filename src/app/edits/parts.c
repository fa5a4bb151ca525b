#include "app/edits/parts.h"

#include "app/edits/edits-private.h"
#include "app/edits/structure.h"

#include <string.h>

/* Of a new part's factor: a fifth, which keeps its sigma points positive. */
static const double prior_variance = .04;

static size_t length_at(const BscChange *change, const char *path) {
  return bsc_value_length(bsc_change_at(change, path), "");
}

static BscValue members_of(const BscChange *change, size_t part) {
  return bsc_change_at(change, BSC_KEY("model.parts.%zu.members", part));
}

static size_t member_at(BscValue members, size_t index) {
  return (size_t)bsc_value_number(bsc_value_item(members, index), "");
}

/* For each member, its part or BSC_NONE. */
static size_t *find_owners(const BscChange *change) {
  const size_t count = length_at(change, "model.frame.members");
  size_t *owners = g_new0(size_t, count);
  for (size_t i = 0; i < count; i++)
    owners[i] = BSC_NONE;
  for (size_t part = 0; part < length_at(change, "model.parts"); part++) {
    const BscValue members = members_of(change, part);
    for (size_t i = 0; i < bsc_value_length(members, ""); i++)
      if (member_at(members, i) - 1 < count)
        owners[member_at(members, i) - 1] = part;
  }
  return owners;
}

static gboolean put_owners(const BscChange *change, const size_t *owners, GError **error) {
  const size_t count = length_at(change, "model.frame.members");
  for (size_t part = 0; part < length_at(change, "model.parts"); part++) {
    bsc_change_put(change, bsc_json_list(), "model.parts.%zu.members", part);
    JsonArray *members = json_node_get_array(members_of(change, part).node);
    for (size_t i = 0; i < count; i++)
      if (owners[i] == part)
        json_array_add_element(members, bsc_json_number((double)i + 1));
    if (json_array_get_length(members) == 0)
      return bsc_fail(
          error, _("that would leave the part “%s” with no member"),
          bsc_value_text(bsc_change_at(change, BSC_KEY("model.parts.%zu", part)), "name"));
  }
  return TRUE;
}

static gboolean find_members_for(const BscChange *change, size_t part, GError **error) {
  g_autofree size_t *owners = find_owners(change);
  size_t spare = 0, most = 0;
  gboolean found = FALSE;
  for (size_t i = 0; i < length_at(change, "model.frame.members"); i++) {
    if (owners[i] == BSC_NONE) {
      owners[i] = part;
      found = TRUE;
    } else if (bsc_value_length(members_of(change, owners[i]), "") >= most) {
      most = bsc_value_length(members_of(change, owners[i]), "");
      spare = i;
    }
  }
  if (!found)
    owners[spare] = part;
  return put_owners(change, owners, error);
}

gboolean bsc_edit_add_part(const BscChange *change, GError **error) {
  const size_t part = length_at(change, "model.parts");
  g_autofree char *name = bsc_edit_free_name(change->before, "part");
  bsc_change_append(change, "model.parts", bsc_json_object());
  bsc_change_put(change, bsc_json_text(name), "model.parts.%zu.name", part);
  JsonNode *stiffness = bsc_change_at(change, "model.K").node;
  if (bsc_change_at(change, "model.frame").node) {
    if (!find_members_for(change, part, error))
      return FALSE;
  } else if (part == 0 && stiffness) {
    bsc_change_put(change, bsc_json_copy(stiffness), "model.parts.0.K");
  } else {
    return TRUE; /* a draft, until it has its K */
  }
  bsc_change_list(change, "unknown", name, TRUE);
  bsc_change_put(change, bsc_json_number(prior_variance), "P0.%s", name);
  return TRUE;
}

/* "7" or "1-4", from 1 to `count`. */
static gboolean parse_range(const char *text, size_t count, guint64 *first, guint64 *last) {
  g_auto(GStrv) ends = g_strsplit(text, "-", 2);
  return ends[0] && g_ascii_string_to_unsigned(ends[0], 10, 1, count, first, NULL) &&
         g_ascii_string_to_unsigned(ends[1] ? ends[1] : ends[0], 10, *first, count, last, NULL);
}

gboolean bsc_edit_part_members(const BscChange *change, GError **error) {
  const size_t count = length_at(change, "model.frame.members");
  const size_t part = g_ascii_strtoull(change->target + strlen("model.parts."), NULL, 10);
  g_autofree size_t *owners = find_owners(change);
  for (size_t i = 0; i < count; i++)
    owners[i] = owners[i] == part ? BSC_NONE : owners[i];
  g_auto(GStrv) sides = g_regex_split_simple(
      "\\s*[-–]\\s*", change->value ? json_node_get_string(change->value) : "", 0, 0);
  g_autofree char *text = g_strjoinv("-", sides);
  g_auto(GStrv) ranges = g_strsplit_set(text, ",; ", -1);
  for (char **range = ranges; *range; range++) {
    guint64 first = 1, last = 0;
    if (**range && !parse_range(*range, count, &first, &last))
      return bsc_fail(error, _("“%s” names no members; they run from 1 to %zu"), *range, count);
    for (size_t member = first; member <= last; member++)
      owners[member - 1] = part;
  }
  return put_owners(change, owners, error);
}

char *bsc_part_members_text(BscValue members) {
  GString *text = g_string_new(NULL);
  const size_t count = bsc_value_length(members, "");
  for (size_t first = 0, last = 0; first < count; first = ++last) {
    while (last + 1 < count && member_at(members, last + 1) == member_at(members, last) + 1)
      last++;
    g_string_append_printf(text, "%s%zu", first ? ", " : "", member_at(members, first));
    if (last > first)
      g_string_append_printf(text, "–%zu", member_at(members, last));
  }
  return g_string_free(text, FALSE);
}
