/* The manual in a window of its own, so that it needs neither a browser nor a network. */
#pragma once

#include <adwaita.h>

#define BSC_TYPE_HELP_WINDOW (bsc_help_window_get_type())
G_DECLARE_FINAL_TYPE(BscHelpWindow, bsc_help_window, BSC, HELP_WINDOW, AdwWindow)

/* Brings up the parent's help window, or a new one. If the manual is missing, a dialog says so. */
void bsc_help_show(GtkWindow *parent);
