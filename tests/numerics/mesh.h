/* Structures whose frequencies are known, for the tests and the benchmark of the eigensolvers. */
#pragma once

#include "numerics/sparse.h"

typedef struct {
  BscSparse *stiffness, *mass;
} Mesh;

static inline Mesh mesh_finish(size_t size, GArray *stiffness, GArray *mass) {
  const Mesh mesh = {bsc_sparse_new(size, stiffness), bsc_sparse_new(size, mass)};
  g_array_unref(stiffness);
  g_array_unref(mass);
  return mesh;
}

static inline void mesh_clear(Mesh *mesh) {
  bsc_sparse_unref(mesh->stiffness);
  bsc_sparse_unref(mesh->mass);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Mesh, mesh_clear)

static inline void mesh_spring(GArray *triplets, size_t a, size_t b, double k) {
  bsc_triplets_add(triplets, a, a, k);
  bsc_triplets_add(triplets, b, b, k);
  bsc_triplets_add(triplets, a, b, -k);
  bsc_triplets_add(triplets, b, a, -k);
}

/* A beam with length, EI and mass 1, clamped at its start or free. Lumped mass has no inertia of
 * rotation. */
static inline Mesh mesh_beam(size_t elements, gboolean clamped, gboolean lumped) {
  static const double bending[4][4] = {
      {12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
  static const double inertia[4][4] = {
      {156, 22, 54, -13}, {22, 4, 13, -3}, {54, 13, 156, -22}, {-13, -3, -22, 4}};
  GArray *stiffness = bsc_triplets_new(), *mass = bsc_triplets_new();
  const double h = 1 / (double)elements;
  const size_t fixed = clamped ? 2 : 0;
  for (size_t e = 0; e < elements; e++)
    for (size_t i = e ? 0 : fixed; i < 4; i++)
      for (size_t j = e ? 0 : fixed; j < 4; j++) {
        const double arm = (i % 2 ? h : 1) * (j % 2 ? h : 1), half = i == j && i % 2 == 0 ? .5 : 0;
        const size_t row = 2 * e + i - fixed, column = 2 * e + j - fixed;
        bsc_triplets_add(stiffness, row, column, bending[i][j] * arm / (h * h * h));
        bsc_triplets_add(mass, row, column, h * (lumped ? half : inertia[i][j] * arm / 420));
      }
  return mesh_finish(2 * elements + 2 - fixed, stiffness, mass);
}

/* The integral over a unit cube of two trilinear shape functions, each differentiated along an axis
 * or, for 3, along none. */
static inline double mesh_integral(size_t a, size_t along_a, size_t b, size_t along_b) {
  double product = 1;
  for (size_t axis = 0; axis < 3; axis++) {
    const double sign_a = a >> axis & 1 ? 1 : -1, sign_b = b >> axis & 1 ? 1 : -1;
    if (axis == along_a || axis == along_b)
      product *= (axis == along_a ? sign_a : .5) * (axis == along_b ? sign_b : .5);
    else
      product *= sign_a == sign_b ? 1. / 3 : 1. / 6;
  }
  return product;
}

/* A free elastic block of eight-node bricks with consistent mass, by its nodes along each axis. */
static inline Mesh mesh_block(size_t nx, size_t ny, size_t nz) {
  const double lambda = 1.2e11, mu = 8.1e10, density = 7850;
  GArray *stiffness = bsc_triplets_new(), *mass = bsc_triplets_new();
  for (size_t node = 0; node < nx * ny * (nz - 1); node++) {
    if (node % nx == nx - 1 || node / nx % ny == ny - 1)
      continue;
    for (size_t row = 0; row < 24; row++)
      for (size_t column = 0; column < 24; column++) {
        const size_t a = row / 3, i = row % 3, b = column / 3, j = column % 3;
        const size_t to = 3 * (node + (a & 1) + nx * ((a >> 1 & 1) + ny * (a >> 2))) + i;
        const size_t from = 3 * (node + (b & 1) + nx * ((b >> 1 & 1) + ny * (b >> 2))) + j;
        double k = lambda * mesh_integral(a, i, b, j) + mu * mesh_integral(a, j, b, i);
        for (size_t axis = 0; i == j && axis < 3; axis++)
          k += mu * mesh_integral(a, axis, b, axis);
        bsc_triplets_add(stiffness, to, from, k);
        if (i == j)
          bsc_triplets_add(mass, to, from, density * mesh_integral(a, 3, b, 3));
      }
  }
  return mesh_finish(3 * nx * ny * nz, stiffness, mass);
}
