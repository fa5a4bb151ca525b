/* A planar frame cut into Euler-Bernoulli elements. Everything here counts from 0.
 *
 * The free degrees of freedom come first and the fixed ones after them. One that does not exist,
 * such as the rotation of a node where only pins meet, is BSC_NONE. */
#pragma once

#include "models/options.h"

typedef struct {
  double x, y;
  size_t dofs[BSC_N_DIRECTIONS];
} BscMeshPoint;

/* x, y and r at its first point, and then at its second. */
enum { BSC_ELEMENT_DOFS = 2 * BSC_N_DIRECTIONS };

typedef struct {
  size_t member;
  double from, to; /* positions along the member, from 0 to 1 */
  size_t points[2];
  size_t dofs[BSC_ELEMENT_DOFS]; /* a pinned end has a rotation of its own, and a bar has none */
  double length, cosine, sine;
} BscMeshElement;

typedef struct {
  const BscFrameOptions *frame; /* borrowed */
  BscMeshPoint *points;         /* the frame's nodes come first, in their order */
  BscMeshElement *elements;     /* member by member, each from its first node */
  size_t *first_element;        /* by member */
  size_t n_points, n_elements;
  size_t n_free, n_dofs;
} BscMesh;

/* An error's key is relative to the frame. */
BscMesh *bsc_mesh_new(const BscFrameOptions *frame, GError **error);
void bsc_mesh_free(BscMesh *mesh);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscMesh, bsc_mesh_free)

/* The free degrees of freedom that have mass, which is how many modes there are. */
size_t bsc_mesh_count_modes(const BscMesh *mesh);

/* Refuses the number of a member, counted from 1, that the frame lacks. */
gboolean bsc_mesh_check_member(const BscMesh *mesh, size_t number, const char *key, GError **error);

/* A quantity as a weighted sum of an element's degrees of freedom. */
typedef struct {
  const BscMeshElement *element;
  double weights[BSC_ELEMENT_DOFS];
} BscMeshRow;

/* Both are at a position from 0 to 1 along a member. Where two elements meet, the later one counts.
 * Strain is the axial strain less `fibre`, to the left of the member's direction, times the
 * curvature. */
BscMeshRow bsc_mesh_motion(const BscMesh *mesh, size_t member, double position,
                           BscDirection direction);
BscMeshRow bsc_mesh_strain(const BscMesh *mesh, size_t member, double position, double fibre);

/* The same at a fraction of the way along one element. */
BscMeshRow bsc_element_motion(const BscMeshElement *element, double s, BscDirection direction);
BscMeshRow bsc_element_strain(const BscMeshElement *element, double s, double fibre);
BscMeshRow bsc_element_curvature(const BscMeshElement *element, double s);

/* Its value, given the displacements of the free degrees of freedom. */
double bsc_mesh_row_apply(const BscMesh *mesh, const BscMeshRow *row, const double *displacements);
