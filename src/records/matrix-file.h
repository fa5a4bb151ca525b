/* Mass, stiffness and damping matrices as finite-element programs write them. The format is told
 * from the content. Errors name the file, the line and the cause. */
#pragma once

#include "numerics/sparse.h"

/* The matrix called `name`, or for NULL the file's only one. A stored triangle is mirrored. */
BscSparse *bsc_matrix_file_read(const char *path, const char *name, GError **error);

typedef struct {
  char *name;         /* "" where the format has no names */
  const char *format; /* such as "Matrix Market" */
  BscSparse *matrix;
} BscNamedMatrix;

/* Every square matrix of a file, as BscNamedMatrix in the file's order; at least one. */
GPtrArray *bsc_matrix_file_list(const char *path, GError **error);

/* Puts the matrices of one model, M and K first, on the same degrees of freedom, replacing those
 * that change; NULL ones are passed over. Labelled ones get the union of their labels, by node and
 * then direction. One whose file states no size grows to that of the others. Sizes that still
 * differ are an error, whose key is that of `names` at fault. */
gboolean bsc_matrices_align(BscSparse **matrices, const char *const *names, size_t count,
                            GError **error);
