/* A class table in a GtkColumnView, whose columns can be sorted. */
#pragma once

#include "homework/class-table.h"

#include <gtk/gtk.h>

/* Borrows the table until the next call. NULL empties the view. */
void bsc_class_list_show(GtkColumnView *view, const BscClassTable *table);
