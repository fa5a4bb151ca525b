/* A frame's rows in the System panel. */
#pragma once

#include "app/panels/rows.h"

/* Its nodes, members, supports and masses. */
void bsc_rows_frame(BscForm *form);

/* A group for any list of a structure, with the row that adds to it. */
typedef void BscEntryRows(BscForm *form, const char *path, size_t index);
void bsc_rows_structure_list(BscForm *form, const char *path, BscEntryRows *entry_rows);
