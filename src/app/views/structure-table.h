/* The loads, sensors and modes of a structure that has no drawing. */
#pragma once

#include "scenario/scenario.h"

#include <gtk/gtk.h>

/* Replaces what the box holds. A model that is not prepared has no modes to list. */
void bsc_structure_table_fill(GtkWidget *box, const BscScenario *scenario);
