/* Square sparse matrices, such as a structure's mass and stiffness. Indices count from 0, and
 * messages from 1. A matrix never changes once it is shared, and is counted atomically. */
#pragma once

#include <glib.h>
#include <stdint.h>

typedef struct {
  uint32_t row, column;
  double value;
} BscTriplet;

/* Compressed rows, with both triangles and no stored zeros. Columns ascend within a row. */
typedef struct {
  size_t size;
  size_t *starts; /* size + 1 of them */
  uint32_t *columns;
  double *values;
  GStrv
      labels; /* a file's name for each degree of freedom, as "12.3" for a node's third, or NULL */
  gboolean open_ended; /* its file states no size, so rows of zeros may be missing at the end */
} BscSparse;

enum { BSC_SPARSE_MAX_SIZE = 10000000 };

/* A list to assemble in. */
static inline GArray *bsc_triplets_new(void) {
  return g_array_new(FALSE, FALSE, sizeof(BscTriplet));
}

static inline void bsc_triplets_add(GArray *triplets, size_t row, size_t column, double value) {
  const BscTriplet triplet = {(uint32_t)row, (uint32_t)column, value};
  g_array_append_val(triplets, triplet);
}

/* Triplets at one place are added. Each must lie within the size. */
BscSparse *bsc_sparse_new(size_t size, const GArray *triplets);

/* From size × size values, row by row. */
BscSparse *bsc_sparse_new_dense(size_t size, const double *values);

/* a + factor × b, of one size, with the labels of a. */
BscSparse *bsc_sparse_add(const BscSparse *a, double factor, const BscSparse *b);

BscSparse *bsc_sparse_ref(BscSparse *matrix);
void bsc_sparse_unref(BscSparse *matrix);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscSparse, bsc_sparse_unref)

static inline size_t bsc_sparse_count(const BscSparse *matrix) {
  return matrix->starts[matrix->size];
}

double bsc_sparse_get(const BscSparse *matrix, size_t row, size_t column);

/* out = A x. They must not overlap. */
void bsc_sparse_multiply(const BscSparse *matrix, const double *x, double *out);

/* x' A y, summed in extended precision: the energy of a smooth shape is a small difference. */
double bsc_sparse_form(const BscSparse *matrix, const double *x, const double *y);

/* out[i * count + j] = v_i' A v_j, for `count` vectors that follow each other. */
void bsc_sparse_project(const BscSparse *matrix, const double *vectors, size_t count, double *out);

/* The relative error of an entry: that of a double, or more if all were printed to few digits. */
double bsc_sparse_precision(const BscSparse *matrix);

/* A degree of freedom for a message: "7", or "7 (12.3)" where it has a label. */
char *bsc_sparse_name_dof(const BscSparse *matrix, size_t dof);

/* Names the first entry that is not finite, or the pair that differs most, beyond what printing
 * explains. `name` is the matrix's in the message, such as "K". */
gboolean bsc_sparse_check_symmetric(const BscSparse *matrix, const char *name, GError **error);
