/* The numbers behind what a chart shows, for records/table.h to write. */
#pragma once

#include "chart/figure.h"
#include "records/table.h"

typedef struct {
  BscTable table;
  GArray *columns; /* owns what the table borrows */
} BscVisibleTable;

/* Every row within the visible range of x, undecimated and in the data's own units, without the
 * hidden series. Layers over the same x share its column; short columns end in NaN. */
BscVisibleTable *bsc_visible_table_new(const BscFigure *figure, const BscChart *chart);
void bsc_visible_table_free(BscVisibleTable *visible);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BscVisibleTable, bsc_visible_table_free)
