/* A chain's masses, springs and dampers as one table, with a tick for each that is unknown. */
#pragma once

#include "app/panels/rows.h"

void bsc_rows_mass_table(BscForm *form);

/* Calls `rows` for each mass. Past the first ten they come in groups of ten, whose keys start with
 * `key`. */
void bsc_rows_by_tens(BscForm *form, const char *key, void (*rows)(BscForm *form, size_t mass));
