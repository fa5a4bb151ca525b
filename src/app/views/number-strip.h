/* Shows the small matrices and tables of figures/stage-numbers.h side by side. */
#pragma once

#include "figures/stage-numbers.h"

#include <gtk/gtk.h>

/* `strip` is a horizontal GtkBox that holds nothing else. */
void bsc_number_strip_show(GtkWidget *strip, const BscNumbers *numbers);
