/* A dataset as a table: the record as the filters get it. */
#pragma once

#include "dataset/dataset.h"
#include "records/table.h"

/* The BscTableColumn of time, the recorded signals, their stated deviations, and any truth as
 * "true_u1". They borrow the dataset's arrays. */
GArray *bsc_dataset_columns(const BscDataset *dataset, const BscScenario *scenario);

/* Writes those of the columns' first `rows` values that stand for rows of the record's own. */
gboolean bsc_columns_write_present(const GArray *columns, const BscRowNumbers *numbers, size_t rows,
                                   BscTableFormat format, const char *path, GError **error);
