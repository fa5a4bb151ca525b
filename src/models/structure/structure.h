/* Beams, frames and finite-element models, reduced to their lowest modes.
 *
 * Its signals and its mesh are there at once. All else needs bsc_model_prepare. Members and degrees
 * of freedom count from 0 here. */
#pragma once

#include "models/structure/state.h"

BscModel *bsc_structure_model_new(const BscModelOptions *options, GError **error);

/* NULL unless it is a frame. */
static inline const BscMesh *bsc_structure_mesh(const BscStructure *structure) {
  return structure->source.mesh;
}

/* The keys of a signal, or NULL if it is not one of the structure's inputs, or of its outputs. */
const BscInputOptions *bsc_structure_input(const BscStructure *structure, size_t signal);
const BscOutputOptions *bsc_structure_output(const BscStructure *structure, size_t signal);

/* Young's modulus where an output reads a strain, in Pa; 0 for any other signal. */
double bsc_structure_modulus(const BscStructure *structure, size_t signal);

/* The shapes and their frequencies; NULL if it is not prepared. It never waits. */
const BscBasis *bsc_structure_basis(const BscStructure *structure);

/* How many of the modes are rigid; 0 for a model of another type, or one that is not prepared. */
static inline size_t bsc_structure_count_rigid(const BscModel *model) {
  const BscStructure *structure = bsc_model_structure(model);
  return structure && bsc_structure_basis(structure) ? bsc_structure_basis(structure)->n_rigid : 0;
}

/* The row over the coordinates that gives a quantity of the mesh. */
void bsc_structure_row(const BscStructure *structure, const BscMeshRow *quantity, double *row);
