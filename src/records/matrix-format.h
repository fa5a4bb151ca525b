/* What the reader of one format of matrices works with. Only records/ includes this. */
#pragma once

#include "records/cells.h"
#include "records/format.h"
#include "records/matrix-file.h"

typedef struct {
  const char *wanted; /* a reader may pass over matrices of other names; or NULL */
  const char *format;
  GPtrArray *matrices; /* of BscNamedMatrix */
} BscMatrixShelf;

static inline gboolean bsc_shelf_wants(const BscMatrixShelf *shelf, const char *name) {
  return !shelf->wanted || g_ascii_strcasecmp(shelf->wanted, name) == 0;
}

typedef struct {
  gboolean is_text;
  gboolean (*recognise)(const BscSource *source);
  gboolean (*read)(const BscSource *source, BscMatrixShelf *shelf, GError **error);
} BscMatrixFormat;

extern const BscMatrixFormat bsc_matrix_format_dmig, bsc_matrix_format_harwell,
    bsc_matrix_format_market, bsc_matrix_format_mat, bsc_matrix_format_npy, bsc_matrix_format_npz,
    bsc_matrix_format_octave, bsc_matrix_format_table;

typedef enum {
  BSC_STORED_WHOLE,
  BSC_STORED_SYMMETRIC, /* an entry also stands for its mirror image, unless that is stored too */
  BSC_STORED_UNSTATED,  /* symmetric if no entry has its mirror image stored */
} BscStorage;

/* Call before taking the memory for a matrix. Both figures are as a file claims them. */
gboolean bsc_matrix_check_size(double size, double entries, GError **error);
gboolean bsc_matrix_check_square(double rows, double columns, GError **error);

/* Always fails. `kind` is the file's own word; a pattern has the places of entries and no values.
 */
gboolean bsc_matrix_refuse_kind(const char *kind, gboolean is_pattern, GError **error);

/* Each adds a matrix to the shelf, and returns it. The first may add to the triplets. */
BscSparse *bsc_shelf_add(BscMatrixShelf *shelf, const char *name, size_t size, GArray *triplets,
                         BscStorage storage);
BscSparse *bsc_shelf_take(BscMatrixShelf *shelf, const char *name, BscSparse *matrix);

/* Adds an entry whose row and column count from `base`, if they are whole and within the size. */
gboolean bsc_triplets_add_checked(GArray *triplets, const double entry[3], double base, size_t size,
                                  GError **error);

/* Reads all of a field, in which Fortran or Nastran may have left out the E: "1.5-3". */
gboolean bsc_matrix_number(const char *text, size_t length, double *value);

/* Puts "line 12: " before an error, and returns FALSE. */
gboolean bsc_error_at_line(GError **error, size_t line);
