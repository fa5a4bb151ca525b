/* The lowest modes of K x = λ M x, and static deflections from the same factorisation. */
#pragma once

#include "base/stop.h"
#include "numerics/sparse.h"

typedef struct BscPencil BscPencil;

typedef struct {
  size_t size;      /* degrees of freedom */
  size_t count;     /* modes */
  size_t rigid;     /* the first so many have no stiffness, and a value of exactly 0 */
  double *values;   /* λ = ω², ascending */
  double *rounding; /* how far the rounding of K's entries could move each value, at worst */
  double *shapes;   /* mode j starts at j * size. x' M x = 1, and its largest entry is positive */
  BscPencil *pencil;
} BscEigenpairs;

/* Above this many degrees of freedom with mass, only the lowest third of the modes can be had, and
 * at most BSC_EIGEN_MAX_MODES. */
enum { BSC_EIGEN_MAX_DENSE = 1200, BSC_EIGEN_MAX_MODES = 400 };

/* The lowest `count` modes, or all for 0. There are fewer if M has a lower rank. Repeated values
 * come as often as they occur, and the same matrices give the same bytes.
 *
 * Checks all that it needs, and names the place: equal sizes, symmetry, definiteness, and no motion
 * with neither mass nor stiffness. Such an error has "K" or "M" as its key (bsc_error_key), and one
 * of too many modes has "modes". Any thread may call this. `stop` may be NULL. It is not asked
 * within a factorisation, or within the dense method's eigenproblem. */
BscEigenpairs *bsc_eigenpairs_new(const BscSparse *stiffness, const BscSparse *mass, size_t count,
                                  const BscStop *stop, GError **error);
void bsc_eigenpairs_free(BscEigenpairs *pairs);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscEigenpairs, bsc_eigenpairs_free)

/* The static deflection inv(K) load. A free structure is held by its own inertia: the load less
 * what accelerates it as a rigid body deflects it, and the result is M-orthogonal to the rigid
 * modes. One thread at a time; `out` may be `load`. */
void bsc_eigenpairs_deflect(BscEigenpairs *pairs, const double *load, double *out);

/* The part of that deflection which the `count` modes miss, without forming the difference. It is
 * M-orthogonal to them. */
void bsc_eigenpairs_residual(BscEigenpairs *pairs, const double *load, double *out);
