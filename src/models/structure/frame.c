/* The element matrices are the integrals of the mesh's own interpolation, by a Gauss rule that is
 * exact for them. */
#include "models/structure/frame.h"

#include "base/error.h"
#include "models/structure/settings.h"
#include "numerics/simd.h"

#include <math.h>

static const struct {
  double s, weight;
} gauss[] = {{.06943184420297371239, .17392742256872692869},
             {.33000947820757186760, .32607257743127307131},
             {.66999052179242813240, .32607257743127307131},
             {.93056815579702628761, .17392742256872692869}};

typedef struct {
  long double at[BSC_ELEMENT_DOFS][BSC_ELEMENT_DOFS];
} ElementMatrix;

static void add_square(ElementMatrix *matrix, double factor, BscMeshRow row) {
  for (size_t i = 0; i < BSC_ELEMENT_DOFS; i++)
    for (size_t j = 0; j < BSC_ELEMENT_DOFS; j++)
      matrix->at[i][j] += (long double)row.weights[i] * row.weights[j] * factor;
}

static void scatter(const BscMesh *mesh, const BscMeshElement *element, const ElementMatrix *matrix,
                    GArray *triplets) {
  for (size_t i = 0; i < BSC_ELEMENT_DOFS; i++)
    for (size_t j = 0; j < BSC_ELEMENT_DOFS; j++)
      if (element->dofs[i] < mesh->n_free && element->dofs[j] < mesh->n_free)
        bsc_triplets_add(triplets, element->dofs[i], element->dofs[j], (double)matrix->at[i][j]);
}

static double mass_of(const BscMesh *mesh, const BscMeshElement *element) {
  const BscMemberOptions *member = &mesh->frame->members.items[element->member];
  return member->density * member->area * element->length;
}

/* So that a message about a degree of freedom says where it is. */
static BscSparse *label(const BscMesh *mesh, BscSparse *matrix) {
  matrix->labels = g_new0(char *, mesh->n_free + 1);
  for (size_t i = 0; i < mesh->frame->nodes.count; i++)
    for (size_t d = 0; d < BSC_N_DIRECTIONS; d++)
      if (mesh->points[i].dofs[d] < mesh->n_free)
        matrix->labels[mesh->points[i].dofs[d]] =
            g_strdup_printf("%s%zu", bsc_directions[d].id, i + 1);
  for (const BscMeshElement *e = mesh->elements; e < mesh->elements + mesh->n_elements; e++)
    for (size_t i = 0; i < BSC_ELEMENT_DOFS; i++)
      if (e->dofs[i] < mesh->n_free && !matrix->labels[e->dofs[i]])
        matrix->labels[e->dofs[i]] = g_strdup_printf(
            _("%s in member %zu"), bsc_directions[i % BSC_N_DIRECTIONS].id, e->member + 1);
  return matrix;
}

BscSparse *bsc_frame_mass(const BscMesh *mesh) {
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (const BscMeshElement *e = mesh->elements; e < mesh->elements + mesh->n_elements; e++) {
    ElementMatrix matrix = {0};
    for (size_t g = 0; g < G_N_ELEMENTS(gauss); g++)
      for (BscDirection d = BSC_ALONG_X; d <= BSC_ALONG_Y; d++)
        add_square(&matrix, mass_of(mesh, e) * gauss[g].weight,
                   bsc_element_motion(e, gauss[g].s, d));
    scatter(mesh, e, &matrix, triplets);
  }
  for (size_t i = 0; i < mesh->frame->masses.count; i++) {
    const BscPointMassOptions *mass = &mesh->frame->masses.items[i];
    const size_t *dofs = mesh->points[mass->node - 1].dofs;
    for (size_t d = 0; d < BSC_N_DIRECTIONS; d++)
      if (dofs[d] < mesh->n_free)
        bsc_triplets_add(triplets, dofs[d], dofs[d], d == BSC_ROTATION ? mass->inertia : mass->m);
  }
  return label(mesh, bsc_sparse_new(mesh->n_free, triplets));
}

static void add_member(const BscMesh *mesh, size_t index, GArray *triplets) {
  const BscMemberOptions *member = &mesh->frame->members.items[index];
  const BscMeshElement *first = &mesh->elements[mesh->first_element[index]];
  const double stiffness = member->modulus * first->length;
  ElementMatrix matrix = {0};
  add_square(&matrix, stiffness * member->area, bsc_element_strain(first, 0, 0));
  for (size_t g = 0; g < G_N_ELEMENTS(gauss); g++)
    add_square(&matrix, stiffness * member->inertia * gauss[g].weight,
               bsc_element_curvature(first, gauss[g].s));
  for (size_t i = 0; i < member->elements; i++)
    scatter(mesh, first + i, &matrix, triplets);
}

BscSparse *bsc_frame_stiffness(const BscMesh *mesh, const BscPartOptions *part) {
  g_autoptr(GArray) triplets = bsc_triplets_new();
  for (size_t i = 0; i < (part ? part->members.count : mesh->frame->members.count); i++)
    add_member(mesh, part ? part->members.items[i] - 1 : i, triplets);
  BscSparse *matrix = bsc_sparse_new(mesh->n_free, triplets);
  return part ? matrix : label(mesh, matrix);
}

void bsc_frame_inertia(const BscMesh *mesh, BscDirection direction, double *out) {
  bsc_fill(out, mesh->n_free, 0);
  for (const BscMeshElement *e = mesh->elements; e < mesh->elements + mesh->n_elements; e++)
    for (size_t g = 0; g < G_N_ELEMENTS(gauss); g++) {
      const BscMeshRow row = bsc_element_motion(e, gauss[g].s, direction);
      for (size_t i = 0; i < BSC_ELEMENT_DOFS; i++)
        if (e->dofs[i] < mesh->n_free)
          out[e->dofs[i]] += mass_of(mesh, e) * gauss[g].weight * row.weights[i];
    }
  for (size_t i = 0; i < mesh->frame->masses.count; i++) {
    const BscPointMassOptions *mass = &mesh->frame->masses.items[i];
    const size_t dof = mesh->points[mass->node - 1].dofs[direction];
    if (dof < mesh->n_free)
      out[dof] += mass->m;
  }
}

size_t bsc_frame_find_fold(const BscMesh *mesh, const double *motion) {
  g_autofree double *turns = g_new(double, mesh->frame->nodes.count);
  bsc_fill(turns, mesh->frame->nodes.count, NAN);
  double largest = 0, worst = 0;
  size_t fold = BSC_NONE;
  for (size_t i = 0; i < mesh->n_free; i++)
    largest = fmax(largest, fabs(motion[i]));
  for (size_t i = 0; i < mesh->frame->members.count; i++) {
    const BscMemberOptions *member = &mesh->frame->members.items[i];
    const BscMeshRow row = bsc_mesh_motion(mesh, i, 0, BSC_ROTATION);
    const double turn = bsc_mesh_row_apply(mesh, &row, motion),
                 length = row.element->length * (double)member->elements;
    for (size_t end = 0; end < 2; end++) {
      const size_t node = (end == 0 ? member->nodes.start : member->nodes.end) - 1;
      if (isnan(turns[node]))
        turns[node] = turn;
      const double apart = fabs(turn - turns[node]) * fmax(length, 1);
      if (apart > worst && apart > 1e-3 * largest) {
        worst = apart;
        fold = node;
      }
    }
  }
  return fold;
}
