/* Projector mode: full screen, large type, thick lines and no panels. This is its bar, which
 * stands in for the header, and holds the event buttons.
 *
 * Adds the stateful actions "projector" and "event-buttons"; the second shows the bar in the
 * ordinary window too. */
#pragma once

#include "app/teaching/lesson-player.h"
#include "app/window/window.h"

#define BSC_TYPE_PROJECTOR (bsc_projector_get_type())
G_DECLARE_FINAL_TYPE(BscProjector, bsc_projector, BSC, PROJECTOR, GtkBox)

GtkWidget *bsc_projector_new(BscWindow *window, GMenuModel *lessons);

/* The bar's own menu button, or NULL while the mode is off. */
GtkWidget *bsc_projector_get_lessons_button(BscProjector *self);
