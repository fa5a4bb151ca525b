/* A frame's matrices, over its free degrees of freedom. */
#pragma once

#include "models/structure/mesh.h"
#include "numerics/sparse.h"

/* Consistent, with the point masses. */
BscSparse *bsc_frame_mass(const BscMesh *mesh);

/* Of one part's members, or with NULL of all. */
BscSparse *bsc_frame_stiffness(const BscMesh *mesh, const BscPartOptions *part);

/* The forces that accelerate the whole frame, supports included, by 1 m/s² along x or y. */
void bsc_frame_inertia(const BscMesh *mesh, BscDirection direction, double *out);

/* For a motion that strains no member: the node at which members turn most against each other, or
 * BSC_NONE if they move as rigid bodies. */
size_t bsc_frame_find_fold(const BscMesh *mesh, const double *motion);
