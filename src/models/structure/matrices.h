/* The matrices or the modes that a scenario gives, in its text or in files. Errors' keys are
 * relative to the model. */
#pragma once

#include "base/stop.h"
#include "models/options.h"
#include "numerics/sparse.h"
#include "records/mode-file.h"

/* The places of a structure's matrices in a list. */
enum { BSC_MASS, BSC_STIFFNESS, BSC_DAMPING, BSC_FIRST_PART };

/* What can be told without opening a file: that each matrix is given in one way, and that those in
 * the text are square, symmetric and of one size. Sets `size` to theirs if no file is named. */
gboolean bsc_matrices_check(const BscStructureOptions *options, size_t *size, GError **error);
gboolean bsc_shapes_check(const BscShapesOptions *shapes, size_t *size, GError **error);

/* Fills a list of NULLs, with all on the same degrees of freedom. C may stay NULL. `stop` is
 * asked between the files. */
gboolean bsc_matrices_read(const BscStructureOptions *options, const char *folder, BscSparse **out,
                           const BscStop *stop, GError **error);
BscModeSet *bsc_shapes_read(const BscShapesOptions *shapes, const char *folder, GError **error);
