/* A prepared structure at given values of its signals: its matrices, its modes, and the substeps
 * that it needs. `signals` has a value for each. */
#pragma once

#include "models/structure/state.h"

/* K and C of the linear part, n × n. Returns whether either couples two coordinates. */
gboolean bsc_structure_matrices(const BscStructure *structure, const double *signals,
                                double *stiffness, double *damping);

/* The model's `find_modes`. It prepares the model, and adds none if that fails. */
void bsc_structure_find_modes(const BscModel *model, const double *signals, BscEigenmodes *out);

/* One, for a linear structure whose parameters are known: it is stepped exactly. `varies` says that
 * some are not. */
size_t bsc_structure_substeps(const BscStructure *structure, const double *signals, double dt,
                              gboolean varies);

/* The fewest with which the links' forces can be solved for at all. */
size_t bsc_structure_fewest_substeps(const BscStructure *structure, const double *signals,
                                     double dt);
