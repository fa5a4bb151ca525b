#include "models/structure/places.h"

#include "base/error.h"

#include <math.h>
#include <string.h>

/* A finite-element program numbers a node's directions in this order, from 1. */
enum { N_AXES = 6, FIRST_TURN = 3 };

/* "y3" is axis 1 of node 3. In a plane, "r" is "rz". */
static gboolean parse_name(const char *name, size_t *axis, guint64 *node) {
  static const char *const prefixes[] = {"x", "y", "z", "rx", "ry", "rz", "r"};
  for (size_t i = 0; i < G_N_ELEMENTS(prefixes); i++)
    if (g_ascii_strncasecmp(name, prefixes[i], strlen(prefixes[i])) == 0 &&
        g_ascii_string_to_unsigned(name + strlen(prefixes[i]), 10, 0, G_MAXUINT32, node, NULL)) {
      *axis = MIN(i, N_AXES - 1);
      return TRUE;
    }
  return FALSE;
}

static gboolean find_in_frame(const BscMesh *mesh, const char *name, BscWeight *out,
                              GError **error) {
  size_t axis = 0;
  guint64 node = 0;
  if (!parse_name(name, &axis, &node) || (axis > 1 && axis < N_AXES - 1))
    return bsc_fail(error, _("“%s” is no place on a frame; give x, y or r and a node, as in “y3”"),
                    name);
  if (node < 1 || node > mesh->frame->nodes.count)
    return bsc_fail(error, _("there is no node %zu; the frame has %zu"), (size_t)node,
                    mesh->frame->nodes.count);
  out->direction = (BscDirection)MIN(axis, BSC_ROTATION);
  out->dof = mesh->points[node - 1].dofs[out->direction];
  if (out->dof != BSC_NONE)
    return TRUE;
  if (mesh->points[node - 1].dofs[BSC_ALONG_X] == BSC_NONE)
    return bsc_fail(error, _("node %zu has no member and no mass"), (size_t)node);
  return bsc_fail(
      error, _("node %zu has no rotation, as only pins meet there; name a member’s end instead"),
      (size_t)node);
}

static size_t find_label(const BscDofs *dofs, const char *label) {
  for (size_t i = 0; dofs->labels && i < dofs->size; i++)
    if (g_str_equal(dofs->labels[i], label))
      return i;
  return BSC_NONE;
}

static gboolean find_in_rows(const BscDofs *dofs, const char *name, BscWeight *out,
                             GError **error) {
  size_t axis = 0;
  guint64 number = 0;
  if (g_ascii_string_to_unsigned(name, 10, 0, G_MAXUINT32, &number, NULL)) {
    out->dof = (size_t)number - 1;
    return out->dof < dofs->size ||
           bsc_fail(error, _("there is no degree of freedom %zu; the structure has %zu"),
                    (size_t)number, dofs->size);
  }
  if (!dofs->labels)
    return bsc_fail(error, _("there is no degree of freedom “%s”; give a number from 1 to %zu"),
                    name, dofs->size);
  out->dof = find_label(dofs, name);
  if (out->dof == BSC_NONE && parse_name(name, &axis, &number))
    out->dof = find_label(dofs, BSC_KEY("%zu.%zu", (size_t)number, axis + 1));
  return out->dof != BSC_NONE ||
         bsc_fail(error, _("there is no degree of freedom “%s”; the file’s run from “%s” to “%s”"),
                  name, dofs->labels[0], dofs->labels[dofs->size - 1]);
}

static gboolean add_named(const BscDofs *dofs, const char *name, double weight, GArray *pattern,
                          GError **error) {
  BscWeight entry = {.weight = weight};
  if (dofs->mesh ? !find_in_frame(dofs->mesh, name, &entry, error)
                 : !find_in_rows(dofs, name, &entry, error))
    return FALSE;
  g_array_append_val(pattern, entry);
  return TRUE;
}

static void add_row(BscMeshRow row, double factor, GArray *pattern) {
  for (size_t i = 0; i < BSC_ELEMENT_DOFS; i++) {
    const BscWeight entry = {row.element->dofs[i], factor * row.weights[i],
                             (BscDirection)(i % BSC_N_DIRECTIONS)};
    if (entry.dof != BSC_NONE && entry.weight != 0)
      g_array_append_val(pattern, entry);
  }
}

gboolean bsc_place_check(const BscPlaceOptions *place, const BscMesh *mesh, const char *key,
                         GError **error) {
  const int ways = (place->number > 0) + (place->dof != NULL) + (place->weights.keys.count > 0) +
                   (place->member > 0);
  if (ways != 1 || (place->member == 0 && (place->has_position || place->has_direction)))
    return bsc_fail_at(error, key,
                       _("must be one degree of freedom, a map of them to weights, or a member "
                         "with a position and a direction"));
  if (place->member == 0)
    return TRUE;
  if (!mesh)
    return bsc_fail_at(error, BSC_KEY("%s.member", key), _("only a frame has members"));
  return bsc_mesh_check_member(mesh, place->member, BSC_KEY("%s.member", key), error);
}

static gboolean add_place(const BscDofs *dofs, const BscPlaceOptions *place, double sign,
                          const char *key, GArray *pattern, GError **error) {
  if (place->member > 0)
    add_row(bsc_mesh_motion(dofs->mesh, place->member - 1, place->position, place->direction), sign,
            pattern);
  gboolean found = TRUE;
  if (place->number > 0 || place->dof)
    found = add_named(dofs, place->dof ? place->dof : BSC_KEY("%zu", place->number), sign, pattern,
                      error);
  for (size_t i = 0; found && i < place->weights.keys.count; i++)
    found = add_named(dofs, place->weights.keys.names[i], sign * place->weights.items[i], pattern,
                      error);
  return found || bsc_error_blame(error, key);
}

static gboolean can_move(const BscDofs *dofs, const GArray *pattern) {
  const BscWeight *weights = (const BscWeight *)pattern->data;
  for (guint i = 0; i < pattern->len; i++) {
    double sum = 0;
    for (guint j = 0; weights[i].dof < dofs->size && j < pattern->len; j++)
      sum += weights[j].dof == weights[i].dof ? weights[j].weight : 0;
    if (sum != 0)
      return TRUE;
  }
  return FALSE;
}

/* `to` may be NULL. */
static GArray *pattern_between(const BscDofs *dofs, const BscPlaceOptions *at,
                               const BscPlaceOptions *to, GError **error) {
  g_autoptr(GArray) pattern = g_array_new(FALSE, FALSE, sizeof(BscWeight));
  if (!add_place(dofs, at, 1, "at", pattern, error) ||
      (to && !add_place(dofs, to, -1, "to", pattern, error)))
    return NULL;
  if (can_move(dofs, pattern))
    return g_steal_pointer(&pattern);
  bsc_fail_at(error, "at", _("this cannot move: a support fixes it, or its weights add up to 0"));
  return NULL;
}

/* What moves with the ground under matrices: all, or what their labels put along that axis. */
static GArray *ground_pattern(const BscDofs *dofs, const BscInputOptions *input, GError **error) {
  const char ending[] = {'.', (char)('1' + input->direction), '\0'};
  g_autoptr(GArray) pattern = g_array_new(FALSE, FALSE, sizeof(BscWeight));
  for (size_t i = 0; i < dofs->size; i++)
    if (dofs->labels ? g_str_has_suffix(dofs->labels[i], ending) : !input->has_direction)
      g_array_append_val(pattern, ((BscWeight){i, 1}));
  if (pattern->len > 0)
    return g_steal_pointer(&pattern);
  bsc_fail_at(error, "direction",
              _("no degree of freedom is known to lie along it; list in “at” those that do"));
  return NULL;
}

GArray *bsc_input_pattern(const BscDofs *dofs, const BscInputOptions *input, GError **error) {
  if (input->has_at)
    return pattern_between(dofs, &input->at, NULL, error);
  return dofs->mesh ? g_array_new(FALSE, FALSE, sizeof(BscWeight))
                    : ground_pattern(dofs, input, error);
}

double bsc_output_fibre(const BscMesh *mesh, const BscOutputOptions *output) {
  return output->has_fibre ? output->fibre
                           : mesh->frame->members.items[output->member - 1].depth / 2;
}

GArray *bsc_output_pattern(const BscDofs *dofs, const BscOutputOptions *output, GError **error) {
  if (!bsc_output_is_strain(output))
    return pattern_between(dofs, &output->at, NULL, error);
  const BscMesh *mesh = dofs->mesh;
  const size_t member = output->member - 1;
  GArray *pattern = g_array_new(FALSE, FALSE, sizeof(BscWeight));
  add_row(bsc_mesh_strain(mesh, member, output->position, bsc_output_fibre(mesh, output)),
          output->type == BSC_OUTPUT_STRESS ? mesh->frame->members.items[member].modulus : 1,
          pattern);
  return pattern;
}

GArray *bsc_link_pattern(const BscDofs *dofs, const BscLinkOptions *link, GError **error) {
  return pattern_between(dofs, &link->at, link->has_to ? &link->to : NULL, error);
}

double bsc_pattern_apply(const GArray *pattern, const double *displacements, size_t size) {
  double sum = 0;
  for (guint i = 0; i < pattern->len; i++) {
    const BscWeight entry = g_array_index(pattern, BscWeight, i);
    sum += entry.dof < size ? entry.weight * displacements[entry.dof] : 0;
  }
  return sum;
}

double *bsc_pattern_expand(const GArray *pattern, size_t size) {
  double *vector = g_new0(double, size);
  for (guint i = 0; i < pattern->len; i++) {
    const BscWeight entry = g_array_index(pattern, BscWeight, i);
    if (entry.dof < size)
      vector[entry.dof] += entry.weight;
  }
  return vector;
}

/* Only a name with a direction tells, as "y3" and "12.5" do. A row's number or "roof" does not. */
static BscMotionKind kind_of(const char *name) {
  size_t axis = 0;
  guint64 node = 0;
  if (!parse_name(name, &axis, &node)) {
    const char *rest = name + strspn(name, "0123456789");
    if (rest == name || rest[0] != '.' || rest[1] < '1' || rest[1] > '0' + N_AXES || rest[2])
      return BSC_MOTION_UNKNOWN;
    axis = (size_t)(rest[1] - '1');
  }
  return axis < FIRST_TURN ? BSC_MOTION_LENGTH : BSC_MOTION_ANGLE;
}

gboolean bsc_place_is_scaled(const BscPlaceOptions *place) {
  gboolean plain = TRUE, positive = TRUE;
  double sum = 0;
  for (size_t i = 0; i < place->weights.keys.count; i++) {
    plain = plain && fabs(place->weights.items[i]) == 1;
    positive = positive && place->weights.items[i] >= 0;
    sum += place->weights.items[i];
  }
  return !plain && !(positive && fabs(sum - 1) < 2e-3);
}

BscMotionKind bsc_place_kind(const BscPlaceOptions *place) {
  if (place->member > 0)
    return place->direction == BSC_ROTATION ? BSC_MOTION_ANGLE : BSC_MOTION_LENGTH;
  const BscKeys *keys = &place->weights.keys;
  const BscMotionKind first = kind_of(keys->count > 0 ? keys->names[0]
                                      : place->dof    ? place->dof
                                                      : "");
  for (size_t i = 0; i < keys->count; i++)
    if (kind_of(keys->names[i]) != first)
      return BSC_MOTION_UNKNOWN;
  return bsc_place_is_scaled(place) ? BSC_MOTION_UNKNOWN : first;
}

BscMotionKind bsc_link_kind(const BscLinkOptions *link) {
  const BscMotionKind kind = bsc_place_kind(&link->at);
  return !link->has_to || bsc_place_kind(&link->to) == kind ? kind : BSC_MOTION_UNKNOWN;
}
