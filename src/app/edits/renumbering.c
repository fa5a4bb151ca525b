/* Taking a node or a member out of a frame, whose other entries go by number. */
#include "app/edits/edits-private.h"
#include "app/edits/structure.h"

#include <string.h>

typedef struct {
  gboolean is_node;
  size_t number;
} Gone;

/* Each of these returns whether what it was given stays. */

static gboolean renumber(JsonNode *node, size_t gone) {
  const double number = json_node_get_double(node);
  if (number > (double)gone)
    json_node_set_double(node, number - 1);
  return number != (double)gone;
}

/* "y3" */
static char *rename_dof(const char *dof, size_t gone) {
  const guint64 number = *dof ? g_ascii_strtoull(dof + 1, NULL, 10) : 0;
  if (number == gone)
    return NULL;
  return number > gone ? g_strdup_printf("%c%zu", *dof, (size_t)number - 1) : g_strdup(dof);
}

static gboolean renumber_dof(JsonNode *node, size_t gone) {
  g_autofree char *dof = rename_dof(json_node_get_string(node), gone);
  if (dof)
    json_node_set_string(node, dof);
  return dof != NULL;
}

static gboolean renumber_weights(JsonNode *node, size_t gone) {
  g_autoptr(JsonObject) renamed = json_object_new();
  g_autoptr(GList) keys = json_object_get_members(json_node_get_object(node));
  for (const GList *key = keys; key; key = key->next) {
    g_autofree char *dof = rename_dof(key->data, gone);
    if (!dof)
      return FALSE;
    json_object_set_member(renamed, dof,
                           json_object_dup_member(json_node_get_object(node), key->data));
  }
  json_node_set_object(node, renamed);
  return TRUE;
}

static gboolean renumber_place(BscValue place, Gone gone) {
  const BscValue dof = bsc_value_at(place, "dof"), weights = bsc_value_at(place, "weights");
  const BscValue member = bsc_value_at(place, "member");
  if (!gone.is_node)
    return !member.node || renumber(member.node, gone.number);
  return (!dof.node || renumber_dof(dof.node, gone.number)) &&
         (!weights.node || renumber_weights(weights.node, gone.number));
}

static gboolean renumber_list(BscValue list, size_t gone) {
  for (size_t i = bsc_value_length(list, ""); i-- > 0;)
    if (!renumber(bsc_value_item(list, i).node, gone))
      json_array_remove_element(json_node_get_array(list.node), (guint)i);
  return bsc_value_length(list, "") > 0;
}

static gboolean renumber_entry(BscValue entry, Gone gone) {
  const BscValue own = bsc_value_member(entry, gone.is_node ? "node" : "member");
  const BscValue members = bsc_value_member(entry, "members");
  const BscValue at = bsc_value_member(entry, "at"), to = bsc_value_member(entry, "to");
  return (!own.node || renumber(own.node, gone.number)) &&
         (!members.node || gone.is_node || renumber_list(members, gone.number)) &&
         (!at.node || renumber_place(at, gone)) && (!to.node || renumber_place(to, gone));
}

static void take_out(const BscChange *change, Gone gone) {
  static const char *const lists[] = {"model.frame.supports", "model.frame.masses", "model.inputs",
                                      "model.outputs",        "model.links",        "model.parts"};
  bsc_change_put(change, NULL, "model.frame.%s.%zu", gone.is_node ? "nodes" : "members",
                 gone.number - 1);
  for (size_t l = 0; l < G_N_ELEMENTS(lists); l++) {
    const BscValue list = bsc_change_at(change, lists[l]);
    for (size_t i = bsc_value_length(list, ""); i-- > 0;)
      if (!renumber_entry(bsc_value_item(list, i), gone))
        json_array_remove_element(json_node_get_array(list.node), (guint)i);
  }
}

static size_t number_of(const BscChange *change) {
  return g_ascii_strtoull(strrchr(change->target, '.') + 1, NULL, 10) + 1;
}

gboolean bsc_edit_remove_member(const BscChange *change, G_GNUC_UNUSED GError **error) {
  take_out(change, (Gone){FALSE, number_of(change)});
  return TRUE;
}

gboolean bsc_edit_remove_node(const BscChange *change, G_GNUC_UNUSED GError **error) {
  const size_t node = number_of(change);
  const BscValue members = bsc_change_at(change, "model.frame.members");
  for (size_t i = bsc_value_length(members, ""); i-- > 0;) {
    const BscValue ends = bsc_value_at(bsc_value_item(members, i), "nodes");
    if (!renumber(bsc_value_at(ends, "0").node, node) ||
        !renumber(bsc_value_at(ends, "1").node, node))
      take_out(change, (Gone){FALSE, i + 1});
  }
  take_out(change, (Gone){TRUE, node});
  return TRUE;
}
