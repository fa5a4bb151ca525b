/* The variables of a MATLAB file, through libmatio, for the readers of records and of matrices. */
#pragma once

#include "records/variables.h"

#include <matio.h>

typedef struct {
  GPtrArray *outlines; /* matvar_t, with sizes but no data */
  size_t bytes;        /* the most that its variables can hold */
  gboolean is_suspect; /* libmatio complained while it listed them */
  mat_t *file;
  matvar_t *loaded;
} BscMatFile;

/* A variable, or a field of a struct. */
typedef struct {
  BscArray array;
  matvar_t *variable;
} BscMatLeaf;

gboolean bsc_mat_recognise(const BscSource *source);

/* One file is open at a time; other threads wait. */
BscMatFile *bsc_mat_open(const BscSource *source, GError **error);
void bsc_mat_close(BscMatFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscMatFile, bsc_mat_close)

/* The BscMatLeaf in a variable. */
GArray *bsc_mat_leaves(matvar_t *root);

/* The same with their data, which lasts until the next call. */
GArray *bsc_mat_load(BscMatFile *file, const matvar_t *outline, GError **error);

/* Of its elements; G_MAXSIZE if that overflows. */
size_t bsc_mat_count(const matvar_t *variable);

gboolean bsc_mat_fail_damaged(GError **error);
