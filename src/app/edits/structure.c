/* The edits behind a structure's rows in the System panel. */
#include "app/edits/structure.h"

#include "app/edits/edits-private.h"
#include "app/edits/parts.h"
#include "base/number.h"
#include "scenario/cross-sections.h"
#include "scenario/templates.h"

#include <string.h>

static JsonNode *parse(const char *text) {
  return bsc_json_parse(text, NULL);
}

static const BscStructureOptions *structure_of(const BscChange *change) {
  return &bsc_scenario_options(change->before)->model.structure;
}

gboolean bsc_edit_structure_source(const BscChange *change, GError **error) {
  const char *source = json_node_get_string(change->value);
  JsonNode *model =
      parse(g_str_equal(source, "M") ? "{\"type\": \"structure\", \"M\": [[1]], \"K\": [[1000]]}"
                                     : "{\"type\": \"structure\", \"shapes\": [{\"frequency\": 5, "
                                       "\"shape\": [1]}]}");
  bsc_change_put(change, model, "model");
  if (!g_str_equal(source, "frame"))
    return TRUE;
  const BscTemplateOptions options = bsc_template_defaults(bsc_templates);
  g_autoptr(BscScenario) beam = bsc_template_scenario(&options, error);
  if (!beam)
    return FALSE;
  bsc_json_set(model, "shapes", NULL, NULL);
  bsc_json_set(model, "frame",
               bsc_json_copy(bsc_value_at(bsc_scenario_root(beam), "model.frame").node), NULL);
  return bsc_json_set(model, "modes", bsc_json_number(3), error);
}

gboolean bsc_edit_only_file(const BscChange *change, GError **error) {
  g_autofree char *parent = bsc_path_parent(change->target);
  bsc_change_put(change, bsc_json_object(), "%s", parent);
  return bsc_edit_set(change, error);
}

/* Sets a key of the member that the target lies in, or of each if that is their list. */
static void put_in_members(const BscChange *change, const char *key, double value) {
  g_autofree char *parent = bsc_path_parent(change->target);
  const BscValue owner = bsc_change_at(change, parent);
  const gboolean all = owner.setting->kind == BSC_SETTING_LIST;
  for (size_t i = 0; i < (all ? bsc_value_length(owner, "") : 1); i++) {
    const BscValue member = all ? bsc_value_item(owner, i) : owner;
    const gboolean is_bar = !bsc_value_is_set(member, "I");
    if (!is_bar || !(g_str_equal(key, "I") || g_str_equal(key, "depth")))
      bsc_json_set(member.node, key, bsc_json_number(value), NULL);
  }
}

static gboolean put_section(const BscChange *change, const char *text, GError **error) {
  BscCrossSection section;
  if (!bsc_cross_section_parse(text, &section, error))
    return FALSE;
  put_in_members(change, "A", section.area);
  put_in_members(change, "I", section.inertia);
  put_in_members(change, "depth", section.depth);
  return TRUE;
}

gboolean bsc_edit_section(const BscChange *change, GError **error) {
  return put_section(change, json_node_get_string(change->value), error);
}

gboolean bsc_edit_section_size(const BscChange *change, GError **error) {
  g_autofree char *text = g_strjoin(" ", strrchr(change->target, '.') + 1,
                                    change->value ? json_node_get_string(change->value) : "", NULL);
  return put_section(change, text, error);
}

gboolean bsc_edit_material(const BscChange *change, GError **error) {
  const BscMaterial *material = bsc_material_find(json_node_get_string(change->value), error);
  if (!material)
    return FALSE;
  put_in_members(change, "E", material->modulus);
  put_in_members(change, "density", material->density);
  return TRUE;
}

gboolean bsc_edit_support(const BscChange *change, G_GNUC_UNUSED GError **error) {
  g_autofree char *list = bsc_path_parent(change->target);
  const char *letters = json_node_get_string(change->value);
  bsc_change_put(change, bsc_json_list(), "%s", list);
  for (size_t i = 0; letters[i]; i++)
    bsc_change_put(change, bsc_json_text((const char[]){letters[i], '\0'}), "%s.%zu", list, i);
  return TRUE;
}

/* The middle of the first member, or the first degree of freedom. */
static JsonNode *first_place(const BscStructureOptions *structure) {
  if (!structure->has_frame)
    return bsc_json_number(1);
  const gboolean bends = structure->frame.members.items[0].inertia > 0;
  return bsc_spot_json(&structure->frame, bsc_spot_across(&structure->frame, 0, bends ? .5 : 1));
}

gboolean bsc_edit_place_form(const BscChange *change, G_GNUC_UNUSED GError **error) {
  g_autofree char *path = bsc_path_parent(change->target);
  const char *form = json_node_get_string(change->value);
  const BscStructureOptions *structure = structure_of(change);
  const BscValue was = bsc_change_at(change, path);
  g_autofree char *dof =
      bsc_value_is_set(was, "dof")      ? g_strdup(bsc_value_text(was, "dof"))
      : bsc_value_is_set(was, "number") ? g_strdup_printf("%.0f", bsc_value_number(was, "number"))
      : structure->has_frame            ? g_strdup_printf("y%zu", structure->frame.nodes.count)
                                        : g_strdup("1");
  JsonNode *place = *form ? bsc_json_object() : NULL;
  if (g_str_equal(form, "member")) {
    bsc_json_set(place, "member", bsc_json_number(1), NULL);
    bsc_json_set(place, "position", bsc_json_number(.5), NULL);
    bsc_json_set(place, "direction", bsc_json_text("y"), NULL);
  } else if (g_str_equal(form, "weights")) {
    JsonNode *weights = bsc_json_object();
    json_object_set_member(json_node_get_object(weights), dof, bsc_json_number(1));
    bsc_json_set(place, "weights", weights, NULL);
  } else if (place) {
    bsc_json_set(place, form, g_str_equal(form, "dof") ? bsc_json_text(dof) : bsc_json_number(1),
                 NULL);
  }
  bsc_change_put(change, place, "%s", path);
  return TRUE;
}

gboolean bsc_edit_weights(const BscChange *change, GError **error) {
  /* A comma parts two terms only if a name and its colon follow, and is otherwise a decimal mark.
   */
  g_auto(GStrv) terms = g_regex_split_simple(
      ";|,(?=[^,;:]*:)", change->value ? json_node_get_string(change->value) : "", 0, 0);
  g_autoptr(JsonNode) weights = bsc_json_object();
  gboolean sound = terms[0] != NULL;
  for (char **term = terms; sound && *term; term++) {
    char *colon = strrchr(*term, ':');
    double weight = 0;
    sound = colon && bsc_number_parse_typed(g_strstrip(colon + 1), &weight);
    if (!sound)
      break;
    *colon = '\0';
    if (json_object_has_member(json_node_get_object(weights), g_strstrip(*term)))
      return bsc_fail(error, _("“%s” has two weights"), *term);
    json_object_set_member(json_node_get_object(weights), *term, bsc_json_number(weight));
  }
  if (!sound)
    return bsc_fail(error, _("give each degree of freedom a colon and its weight"));
  bsc_change_put(change, g_steal_pointer(&weights), "%s", change->target);
  return TRUE;
}

char *bsc_weights_text(BscValue weights) {
  GString *text = g_string_new(NULL);
  g_autoptr(GList) keys = bsc_value_keys(weights, "");
  for (const GList *key = keys; key; key = key->next) {
    char number[BSC_NUMBER_SIZE];
    bsc_number_format(bsc_value_number(bsc_value_member(weights, key->data), ""), number);
    g_string_append_printf(text, "%s%s: %s", key->prev ? ", " : "", (const char *)key->data,
                           number);
  }
  return g_string_free(text, FALSE);
}

/* Like the last one. */
static void add_member(const BscChange *change, size_t start, size_t end) {
  const BscValue members = bsc_change_at(change, "model.frame.members");
  JsonNode *member = bsc_json_copy(bsc_value_item(members, bsc_value_length(members, "") - 1).node);
  bsc_json_set(member, "nodes", parse(BSC_KEY("[%zu, %zu]", start, end)), NULL);
  bsc_change_append(change, "model.frame.members", member);
}

/* In line with the last two, and joined to the last, since a loose node is refused. */
static void add_node(const BscChange *change) {
  const BscValue nodes = bsc_change_at(change, "model.frame.nodes");
  const size_t count = bsc_value_length(nodes, "");
  JsonNode *node = bsc_json_list();
  for (const char *const *axis = (const char *const[]){"0", "1", NULL}; *axis; axis++)
    bsc_json_set(node, *axis,
                 bsc_json_number(2 * bsc_value_number(bsc_value_item(nodes, count - 1), *axis) -
                                 bsc_value_number(bsc_value_item(nodes, count - 2), *axis)),
                 NULL);
  bsc_change_append(change, "model.frame.nodes", node);
  add_member(change, count, count + 1);
}

static JsonNode *named(const BscChange *change, const char *stem) {
  g_autofree char *name = bsc_edit_free_name(change->before, stem);
  JsonNode *item = bsc_json_object();
  bsc_json_set(item, "name", bsc_json_text(name), NULL);
  return item;
}

static JsonNode *first_entry(const BscChange *change, const char *key) {
  const BscStructureOptions *structure = structure_of(change);
  const size_t last_node = structure->frame.nodes.count;
  if (g_str_equal(key, "supports"))
    return parse(BSC_KEY("{\"node\": %zu, \"fixed\": [\"y\"]}", last_node));
  if (g_str_equal(key, "masses"))
    return parse(BSC_KEY("{\"node\": %zu, \"m\": 1}", last_node));
  JsonNode *item = g_str_equal(key, "links") ? bsc_json_object() : named(change, "sensor");
  bsc_json_set(item, "at", first_place(structure), NULL);
  return item;
}

gboolean bsc_edit_add_to_structure(const BscChange *change, GError **error) {
  const char *key = strrchr(change->target, '.') + 1;
  if (g_str_equal(key, "parts"))
    return bsc_edit_add_part(change, error);
  if (g_str_equal(key, "nodes")) {
    add_node(change);
  } else if (g_str_equal(key, "members")) {
    add_member(change, 1, bsc_value_length(bsc_change_at(change, "model.frame.nodes"), ""));
  } else if (g_str_equal(key, "inputs")) {
    g_autofree char *name = bsc_edit_free_name(change->before, "force");
    bsc_change_add_load(change, name, first_place(structure_of(change)));
  } else {
    JsonNode *entry = first_entry(change, key);
    bsc_change_append(change, change->target, entry);
    if (g_str_equal(key, "outputs"))
      bsc_change_append(change, "report",
                        bsc_json_copy(json_object_get_member(json_node_get_object(entry), "name")));
  }
  return TRUE;
}

static double weigh(const BscFrameOptions *frame) {
  double mass = 0;
  for (size_t i = 0; i < frame->members.count; i++)
    mass += frame->members.items[i].density * frame->members.items[i].area *
            bsc_member_length(frame, i);
  for (size_t i = 0; i < frame->masses.count; i++)
    mass += frame->masses.items[i].m;
  return mass;
}

static void scale(const BscChange *change, const char *path, double factor) {
  const BscValue value = bsc_change_at(change, path);
  if (value.setting && (value.node || value.setting->fallback != 0))
    bsc_change_put(change, bsc_json_rounded(factor * bsc_value_number(value, "")), "%s", path);
}

static void scale_load(const BscChange *change, const char *name, double factor) {
  const BscValue loads = bsc_change_at(change, "data.simulate.excitation");
  for (size_t i = 0; i < bsc_value_length(loads, ""); i++)
    if (g_strcmp0(bsc_value_text(bsc_value_item(loads, i), "input"), name) == 0) {
      scale(change, BSC_KEY("data.simulate.excitation.%zu.rms", i), factor);
      scale(change, BSC_KEY("data.simulate.excitation.%zu.amplitude", i), factor);
    }
  scale(change, BSC_KEY("P0.%s", name), factor * factor);
  scale(change, BSC_KEY("Q.%s", name), factor * factor);
}

/* The entry that the target lies in, which a draft may have and the scenario lack. */
static size_t index_of(const char *entry) {
  return g_ascii_strtoull(strrchr(entry, '.') + 1, NULL, 10);
}

gboolean bsc_edit_load_type(const BscChange *change, GError **error) {
  const BscStructureOptions *structure = structure_of(change);
  g_autofree char *entry = bsc_path_parent(change->target);
  const gboolean to_ground = g_str_equal(json_node_get_string(change->value), "ground"),
                 from_ground = g_str_equal(
                     bsc_value_text(bsc_change_at(change, change->target), ""), "ground");
  if (to_ground == from_ground)
    return TRUE;
  if (!bsc_edit_set(change, error))
    return FALSE;
  bsc_change_put(change, NULL, "%s.unit", entry);
  bsc_change_put(change, to_ground ? NULL : first_place(structure), "%s.at", entry);
  if (!structure->has_frame || index_of(entry) >= structure->inputs.count)
    return TRUE;
  const BscInputOptions *was = &structure->inputs.items[index_of(entry)];
  if (to_ground && bsc_spot_of_place(&structure->frame, &was->at).direction == BSC_ALONG_Y)
    bsc_change_put(change, bsc_json_text("y"), "%s.direction", entry);
  const double mass = weigh(&structure->frame);
  if (mass > 0)
    scale_load(change, was->name, to_ground ? 1 / mass : mass);
  return TRUE;
}

gboolean bsc_edit_gauge_type(const BscChange *change, GError **error) {
  const BscStructureOptions *structure = structure_of(change);
  g_autofree char *entry = bsc_path_parent(change->target);
  const gboolean had_place = bsc_value_is_set(bsc_change_at(change, entry), "at");
  if (!bsc_edit_set(change, error))
    return FALSE;
  bsc_change_put(change, NULL, "%s.unit", entry);
  const gboolean has_place = bsc_value_member(bsc_change_at(change, entry), "at").setting != NULL;
  if (!structure->has_frame || has_place == had_place ||
      index_of(entry) >= structure->outputs.count)
    return TRUE;
  const BscSpot spot =
      bsc_spot_of_output(&structure->frame, &structure->outputs.items[index_of(entry)]);
  if (spot.member == BSC_NONE)
    return TRUE;
  JsonNode *gauge = bsc_spot_output_json(&structure->frame, spot,
                                         has_place ? BSC_GAUGE_DISPLACEMENT : BSC_GAUGE_STRAIN,
                                         structure->outputs.items[index_of(entry)].name);
  bsc_json_set(gauge, "type", bsc_json_copy(change->value), NULL);
  bsc_change_put(change, gauge, "%s", entry);
  return TRUE;
}
