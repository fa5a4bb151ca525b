/* A page of Markdown as widgets. */
#pragma once

#include <gtk/gtk.h>

/* A column whose texts are all GtkLabel. A heading's widget name is its anchor, as in
 * "the-results-folder". Pictures are looked for from `folder`. */
GtkWidget *bsc_help_page_new(const char *markdown, const char *folder);
