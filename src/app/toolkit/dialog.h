/* What every dialog with a button to accept it shares. */
#pragma once

#include <gtk/gtk.h>

/* Enter then presses the default widget, from a field, a list, a switch or a drop-down too. A plain
 * button that has the focus keeps the key, and so does an open menu. The default widget has the
 * focus at first; with NULL it is the button that is styled as the suggested action. */
void bsc_dialog_take_enter(GtkWindow *dialog, GtkWidget *default_widget);
