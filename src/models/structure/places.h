/* From what a scenario's "at" says to degrees of freedom. Errors' keys are relative to the entry.
 */
#pragma once

#include "models/link.h"
#include "models/structure/mesh.h"

/* A structure's degrees of freedom: a mesh's free ones, or the rows of its matrices or shapes. */
typedef struct {
  size_t size;
  const BscMesh *mesh; /* or NULL */
  char *const *labels; /* a file's, or NULL */
} BscDofs;

/* A pattern is a GArray of these. In a frame it may include fixed degrees of freedom. */
typedef struct {
  size_t dof;
  double weight;
  BscDirection direction; /* in a frame */
} BscWeight;

/* What can be told of a place without the matrices. `mesh` may be NULL. */
gboolean bsc_place_check(const BscPlaceOptions *place, const BscMesh *mesh, const char *key,
                         GError **error);

/* Each refuses a degree of freedom that does not exist, and a pattern that cannot move. */
GArray *bsc_input_pattern(const BscDofs *dofs, const BscInputOptions *input, GError **error);
GArray *bsc_output_pattern(const BscDofs *dofs, const BscOutputOptions *output, GError **error);
GArray *bsc_link_pattern(const BscDofs *dofs, const BscLinkOptions *link, GError **error);

/* The sum of weight × displacement, over the free ones. */
double bsc_pattern_apply(const GArray *pattern, const double *displacements, size_t size);

/* The pattern as a vector of that size, to be freed. */
double *bsc_pattern_expand(const GArray *pattern, size_t size);

/* Whether its weights may carry a unit, as a shaft's stiffness or a gauge's length does. Those of a
 * plain sum, a difference or a mean do not. */
gboolean bsc_place_is_scaled(const BscPlaceOptions *place);

/* What a place or a link's drift measures, as far as its keys tell. */
BscMotionKind bsc_place_kind(const BscPlaceOptions *place);
BscMotionKind bsc_link_kind(const BscLinkOptions *link);

/* Where a gauge of strain or stress lies, to the left of its member's axis. */
double bsc_output_fibre(const BscMesh *mesh, const BscOutputOptions *output);

static inline gboolean bsc_output_is_strain(const BscOutputOptions *output) {
  return output->type == BSC_OUTPUT_STRAIN || output->type == BSC_OUTPUT_STRESS;
}
