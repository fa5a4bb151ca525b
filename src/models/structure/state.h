/* A structure as a model: q'' + C q' + K q = B p - A r, in the coordinates of its basis, where r is
 * what the links' forces add to those of their springs and dampers. */
#pragma once

#include "models/link.h"
#include "models/structure/reduction.h"

#include <stdatomic.h>

/* A parameter that adds (its value - nominal) times a matrix to K or C. */
typedef struct {
  size_t signal;
  double nominal;
  gboolean damps;
  const double *matrix; /* a part's; or */
  const double *row;    /* a link's, for the matrix row' row; or */
  size_t first, end;    /* a damping ratio's coordinates, for 2ω on their diagonal */
} BscLinearTerm;

/* q is signals 0 to n - 1, and dq the next n. Inputs and outputs are in the order of their keys. */
typedef struct {
  BscModel model;
  BscStructureSource source;
  size_t n, n_modes; /* coordinates, of which the first are modes */
  size_t first_input, first_output;
  BscLink *links;
  BscLinearTerm *terms;
  size_t n_terms;
  /* Multiplies all stiffness. It is 1, except in a model that a diagnosis has to itself. */
  double stiffening;
  /* NULL until bsc_model_prepare has succeeded. The terms' matrices come with it. */
  BscReduction *_Atomic reduction;
  /* private */
  GPtrArray *storage;
  pthread_mutex_t settling;
  GError *_Atomic fault;
} BscStructure;

BSC_DECLARE_KERNELS(BscModelKernels, bsc_structure_kernels);

/* NULL for a model of another type. */
const BscStructure *bsc_model_structure(const BscModel *model);

static inline const double *bsc_structure_link_row(const BscStructure *structure, size_t link) {
  return structure->reduction->links + link * structure->n;
}
