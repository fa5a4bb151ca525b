/* The loads, sensors and modes of a structure that has no drawing. */
#pragma once

#include "scenario/scenario.h"

#include <gtk/gtk.h>

/* Replaces what the box holds. The scenario's model must have been prepared. */
void bsc_structure_table_fill(GtkWidget *box, const BscScenario *scenario);
