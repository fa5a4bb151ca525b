#pragma once

#include <gtk/gtk.h>

/* A GtkDropDown on a GtkStringList of the items, which may be NULL. */
GtkWidget *bsc_drop_down_new(const char *const *items);
