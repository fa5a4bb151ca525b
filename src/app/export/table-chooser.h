/* Asks where a CSV file goes, and with which decimal mark. */
#pragma once

#include "app/toolkit/chooser.h"
#include "records/table.h"

void bsc_table_chooser_show(GtkWidget *owner, const char *title, const char *name, BscChosen chosen,
                            gpointer receiver);

/* For `chosen`. */
BscTableFormat bsc_table_chooser_format(GtkFileChooser *chooser);
