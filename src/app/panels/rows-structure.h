/* A structure's rows in the System panel. */
#pragma once

#include "app/panels/rows.h"

/* What it is made of, and what stands on it. Returns the keys of the model that it has shown. */
const char *bsc_rows_structure(BscForm *form);
