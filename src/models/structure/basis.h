/* The shapes whose amplitudes q are a structure's states: its lowest modes, and then what parts and
 * links add to them. In these, the mass matrix is I and the stiffness is diagonal. */
#pragma once

#include "models/structure/body.h"
#include "numerics/arena.h"

/* Shared through the cache. Its matrices are count × count. */
typedef struct {
  size_t size; /* degrees of freedom */
  size_t count, n_modes;
  size_t n_rigid;    /* the first so many have ω = 0 */
  size_t n_inertial; /* the others have next to no mass, so they have been given a little */
  double *omega;     /* in rad/s */
  double next_omega; /* of the lowest mode that is left out; infinite if none is */
  double *shapes;    /* shape j starts at j * size */
  double *damping;   /* of C, or of a file's ratios */
  gboolean damping_couples;
  double *parts;       /* the stiffness of each at a value of 1, one matrix after another */
  GStrv labels, notes; /* a file's; either may be NULL */
  BscArena *arena;
} BscBasis;

/* How many shapes are added to so many modes of so many degrees of freedom. */
size_t bsc_basis_count_added(const BscStructureOptions *options, size_t modes, size_t size);

/* `digest` is the body's. Errors' keys are relative to the model. */
BscBasis *bsc_basis_get(const BscStructureSource *source, GChecksum *digest, const BscStop *stop,
                        GError **error);
void bsc_basis_unref(BscBasis *basis);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscBasis, bsc_basis_unref)

static inline const double *bsc_basis_shape(const BscBasis *basis, size_t index) {
  return basis->shapes + index * basis->size;
}

/* What a pattern reads in each shape. Where a rigid mode cancels in it, as in a shaft's twist, that
 * is exactly 0, since the mode's coordinate may grow without bound. */
void bsc_basis_project(const BscBasis *basis, const GArray *pattern, double *row);
