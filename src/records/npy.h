/* NumPy's NPY, for readers of other things than records. */
#pragma once

#include "records/format.h"

/* An array of plain numbers, row by row. A vector has one column. With `fold`, an array of more
 * dimensions has a row for each index of its first. */
double *bsc_npy_read_plain(const BscSource *source, gboolean fold, size_t shape[2], GError **error);
