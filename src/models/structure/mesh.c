#include "models/structure/mesh.h"

#include "base/error.h"

#include <math.h>

enum { MOST_ELEMENTS = 200000 };

/* What a node's degree of freedom is, before it has a number. */
typedef enum { ABSENT, FREE, FIXED } Freedom;
typedef Freedom NodeFreedom[BSC_N_DIRECTIONS];

static gboolean check_node(const BscFrameOptions *frame, size_t number, const char *key,
                           GError **error) {
  return number <= frame->nodes.count ||
         bsc_fail_at(error, key, _("there is no node %zu; the frame has %zu"), number,
                     frame->nodes.count);
}

gboolean bsc_mesh_check_member(const BscMesh *mesh, size_t number, const char *key,
                               GError **error) {
  return number <= mesh->frame->members.count ||
         bsc_fail_at(error, key, _("there is no member %zu; the frame has %zu"), number,
                     mesh->frame->members.count);
}

static gboolean check_member(const BscFrameOptions *frame, size_t index, GError **error) {
  const BscMemberOptions *member = &frame->members.items[index];
  if (!check_node(frame, member->nodes.start, "nodes.0", error) ||
      !check_node(frame, member->nodes.end, "nodes.1", error))
    return FALSE;
  const BscNodeOptions a = frame->nodes.items[member->nodes.start - 1],
                       b = frame->nodes.items[member->nodes.end - 1];
  if (hypot(b.x - a.x, b.y - a.y) <= 1e-12 * hypot(a.x, a.y))
    return bsc_fail_at(error, "nodes", _("nodes %zu and %zu are at the same place"),
                       member->nodes.start, member->nodes.end);
  if (member->inertia == 0 && member->pinned != BSC_PINNED_BOTH)
    return bsc_fail_at(error, "I", _("is needed, unless the member is pinned at both ends"));
  if (member->inertia == 0 && member->elements > 1)
    return bsc_fail_at(error, "elements", _("a bar without “I” is one element"));
  return TRUE;
}

static gboolean check_frame(const BscFrameOptions *frame, GError **error) {
  for (size_t i = 0; i < frame->members.count; i++)
    if (!check_member(frame, i, error))
      return bsc_error_nest(error, BSC_KEY("members.%zu", i));
  for (size_t i = 0; i < frame->supports.count; i++)
    if (!check_node(frame, frame->supports.items[i].node, "node", error))
      return bsc_error_nest(error, BSC_KEY("supports.%zu", i));
  for (size_t i = 0; i < frame->masses.count; i++)
    if (!check_node(frame, frame->masses.items[i].node, "node", error))
      return bsc_error_nest(error, BSC_KEY("masses.%zu", i));
  return TRUE;
}

static gboolean is_pinned(const BscMemberOptions *member, size_t end) {
  return member->pinned == BSC_PINNED_BOTH ||
         member->pinned == (end == 0 ? BSC_PINNED_START : BSC_PINNED_END);
}

static void attach(NodeFreedom node, gboolean turns) {
  node[BSC_ALONG_X] = node[BSC_ALONG_Y] = FREE;
  if (turns)
    node[BSC_ROTATION] = FREE;
}

/* A node moves only if something is on it. */
static NodeFreedom *find_freedoms(const BscFrameOptions *frame) {
  NodeFreedom *nodes = g_new0(NodeFreedom, frame->nodes.count);
  for (size_t i = 0; i < frame->members.count; i++) {
    const BscMemberOptions *member = &frame->members.items[i];
    attach(nodes[member->nodes.start - 1], !is_pinned(member, 0));
    attach(nodes[member->nodes.end - 1], !is_pinned(member, 1));
  }
  for (size_t i = 0; i < frame->masses.count; i++)
    attach(nodes[frame->masses.items[i].node - 1], frame->masses.items[i].inertia > 0);
  for (size_t i = 0; i < frame->supports.count; i++)
    for (size_t j = 0; j < frame->supports.items[i].fixed.count; j++)
      nodes[frame->supports.items[i].node - 1][frame->supports.items[i].fixed.items[j]] = FIXED;
  return nodes;
}

static void number_nodes(BscMesh *mesh) {
  const BscFrameOptions *frame = mesh->frame;
  g_autofree NodeFreedom *freedoms = find_freedoms(frame);
  for (size_t i = 0; i < frame->members.count; i++) {
    const BscMemberOptions *member = &frame->members.items[i];
    mesh->n_free += BSC_N_DIRECTIONS * (member->elements - 1);
    for (size_t end = 0; end < 2; end++)
      mesh->n_free += member->inertia > 0 && is_pinned(member, end);
  }
  /* The members' own come first, as they are cut. */
  size_t next_free = mesh->n_free;
  for (size_t i = 0; i < frame->nodes.count; i++)
    for (size_t d = 0; d < BSC_N_DIRECTIONS; d++)
      mesh->n_free += freedoms[i][d] == FREE;
  mesh->n_dofs = mesh->n_free;
  for (size_t i = 0; i < frame->nodes.count; i++) {
    BscMeshPoint *point = &mesh->points[mesh->n_points++];
    *point = (BscMeshPoint){frame->nodes.items[i].x, frame->nodes.items[i].y};
    for (size_t d = 0; d < BSC_N_DIRECTIONS; d++)
      point->dofs[d] = freedoms[i][d] == FREE    ? next_free++
                       : freedoms[i][d] == FIXED ? mesh->n_dofs++
                                                 : BSC_NONE;
  }
}

static void cut_member(BscMesh *mesh, size_t index, size_t *next_dof) {
  const BscMemberOptions *member = &mesh->frame->members.items[index];
  const BscMeshPoint a = mesh->points[member->nodes.start - 1],
                     b = mesh->points[member->nodes.end - 1];
  const double dx = b.x - a.x, dy = b.y - a.y, length = hypot(dx, dy),
               count = (double)member->elements;
  mesh->first_element[index] = mesh->n_elements;
  for (size_t i = 0, previous = member->nodes.start - 1; i < member->elements; i++) {
    const gboolean outer[] = {i == 0, i + 1 == member->elements};
    const double to = (double)(i + 1) / count;
    const size_t next = outer[1] ? member->nodes.end - 1 : mesh->n_points++;
    if (!outer[1]) {
      mesh->points[next] =
          (BscMeshPoint){a.x + to * dx, a.y + to * dy, {*next_dof, *next_dof + 1, *next_dof + 2}};
      *next_dof += BSC_N_DIRECTIONS;
    }
    BscMeshElement *element = &mesh->elements[mesh->n_elements++];
    *element = (BscMeshElement){.member = index,
                                .from = (double)i / count,
                                .to = to,
                                .points = {previous, next},
                                .length = length / count,
                                .cosine = dx / length,
                                .sine = dy / length};
    for (size_t end = 0; end < 2; end++) {
      size_t *dofs = element->dofs + end * BSC_N_DIRECTIONS;
      for (size_t d = 0; d < BSC_N_DIRECTIONS; d++)
        dofs[d] = mesh->points[element->points[end]].dofs[d];
      if (outer[end] && is_pinned(member, end))
        dofs[BSC_ROTATION] = member->inertia > 0 ? (*next_dof)++ : BSC_NONE;
    }
    previous = next;
  }
}

BscMesh *bsc_mesh_new(const BscFrameOptions *frame, GError **error) {
  if (!check_frame(frame, error))
    return NULL;
  size_t elements = 0, next_dof = 0;
  for (size_t i = 0; i < frame->members.count; i++)
    elements += frame->members.items[i].elements;
  if (elements > MOST_ELEMENTS) {
    bsc_fail_at(error, "members", _("they have %zu elements in all; the limit is %d"), elements,
                MOST_ELEMENTS);
    return NULL;
  }
  BscMesh *mesh = g_new(BscMesh, 1);
  *mesh = (BscMesh){frame, g_new0(BscMeshPoint, frame->nodes.count + elements),
                    g_new(BscMeshElement, elements), g_new(size_t, frame->members.count)};
  number_nodes(mesh);
  for (size_t i = 0; i < frame->members.count; i++)
    cut_member(mesh, i, &next_dof);
  return mesh;
}

void bsc_mesh_free(BscMesh *mesh) {
  g_free(mesh->points);
  g_free(mesh->elements);
  g_free(mesh->first_element);
  g_free(mesh);
}

size_t bsc_mesh_count_modes(const BscMesh *mesh) {
  g_autofree guint8 *massive = g_new0(guint8, mesh->n_dofs);
  for (const BscMeshElement *e = mesh->elements; e < mesh->elements + mesh->n_elements; e++)
    for (size_t i = 0; i < BSC_ELEMENT_DOFS; i++)
      if (e->dofs[i] != BSC_NONE && mesh->frame->members.items[e->member].density > 0)
        massive[e->dofs[i]] = TRUE;
  for (size_t i = 0; i < mesh->frame->masses.count; i++) {
    const BscPointMassOptions *mass = &mesh->frame->masses.items[i];
    for (size_t d = 0; d < BSC_N_DIRECTIONS; d++)
      if ((d == BSC_ROTATION ? mass->inertia : mass->m) > 0)
        massive[mesh->points[mass->node - 1].dofs[d]] = TRUE;
  }
  size_t count = 0;
  for (size_t i = 0; i < mesh->n_free; i++)
    count += massive[i];
  return count;
}

/* The weights of the deflection and the rotation at each end, for the deflection across the
 * element (order 0), its slope (1) and its curvature (2). A bar stays straight. */
static void bend(const BscMeshElement *element, double s, size_t order, double out[4]) {
  const double l = element->length, t = 1 - s;
  const double cubic[3][4] = {
      {t * t * (1 + 2 * s), l * s * t * t, s * s * (1 + 2 * t), -l * s * s * t},
      {-6 * s * t / l, t * (1 - 3 * s), 6 * s * t / l, s * (1 - 3 * t)},
      {6 * (s - t) / (l * l), (6 * s - 4) / l, 6 * (t - s) / (l * l), (6 * s - 2) / l}};
  const double straight[3][4] = {{t, 0, s, 0}, {-1 / l, 0, 1 / l, 0}, {0}};
  for (size_t i = 0; i < 4; i++)
    out[i] = element->dofs[BSC_ROTATION] == BSC_NONE ? straight[order][i] : cubic[order][i];
}

/* From weights in the element's own axes: of the two axial displacements, and `across` times those
 * of bend(). */
static BscMeshRow turn(const BscMeshElement *element, const double along[2], double across,
                       const double bending[4]) {
  BscMeshRow row = {element};
  for (size_t end = 0; end < 2; end++) {
    double *weights = row.weights + end * BSC_N_DIRECTIONS;
    const double sideways = across * bending[2 * end];
    weights[BSC_ALONG_X] = element->cosine * along[end] - element->sine * sideways;
    weights[BSC_ALONG_Y] = element->sine * along[end] + element->cosine * sideways;
    weights[BSC_ROTATION] = across * bending[2 * end + 1];
  }
  return row;
}

BscMeshRow bsc_element_motion(const BscMeshElement *element, double s, BscDirection direction) {
  const double along = (double[]){element->cosine, element->sine, 0}[direction],
               across = (double[]){-element->sine, element->cosine, 1}[direction];
  double bending[4];
  bend(element, s, direction == BSC_ROTATION, bending);
  return turn(element, (double[]){along * (1 - s), along * s}, across, bending);
}

BscMeshRow bsc_element_strain(const BscMeshElement *element, double s, double fibre) {
  double bending[4];
  bend(element, s, 2, bending);
  return turn(element, (double[]){-1 / element->length, 1 / element->length}, -fibre, bending);
}

BscMeshRow bsc_element_curvature(const BscMeshElement *element, double s) {
  double bending[4];
  bend(element, s, 2, bending);
  return turn(element, (double[]){0, 0}, 1, bending);
}

/* Turns a position along the member into a fraction of the element that is returned. */
static const BscMeshElement *locate(const BscMesh *mesh, size_t member, double *position) {
  const double count = (double)mesh->frame->members.items[member].elements;
  const double index = CLAMP(floor(*position * count), 0, count - 1);
  *position = *position * count - index;
  return &mesh->elements[mesh->first_element[member] + (size_t)index];
}

BscMeshRow bsc_mesh_motion(const BscMesh *mesh, size_t member, double position,
                           BscDirection direction) {
  const BscMeshElement *element = locate(mesh, member, &position);
  return bsc_element_motion(element, position, direction);
}

BscMeshRow bsc_mesh_strain(const BscMesh *mesh, size_t member, double position, double fibre) {
  const BscMeshElement *element = locate(mesh, member, &position);
  return bsc_element_strain(element, position, fibre);
}

double bsc_mesh_row_apply(const BscMesh *mesh, const BscMeshRow *row, const double *displacements) {
  double sum = 0;
  for (size_t i = 0; i < BSC_ELEMENT_DOFS; i++)
    if (row->element->dofs[i] < mesh->n_free)
      sum += row->weights[i] * displacements[row->element->dofs[i]];
  return sum;
}
