/* A drop-down with a caption, for a view's row of controls. Its items come and go with the scene,
 * and it remembers by its text the one that the user chose.
 *
 * Property: "label", the caption
 * Signal: "chosen", when the user has picked an item */
#pragma once

#include "figures/scene.h"

#include <gtk/gtk.h>

#define BSC_TYPE_VIEW_CHOICE (bsc_view_choice_get_type())
G_DECLARE_FINAL_TYPE(BscViewChoice, bsc_view_choice, BSC, VIEW_CHOICE, GtkBox)

/* For a view's `build`. The items are NULL-terminated and may carry the marks of chart/label.h.
 * Returns the item that the user last chose if it is among them, or `fallback`. */
size_t bsc_view_choice_offer(BscViewChoice *self, const char *const *items, size_t fallback);

/* The same with the scene's filters. The choice is hidden if there is only one. */
size_t bsc_view_choice_offer_filters(BscViewChoice *self, const BscScene *scene);

/* The next offer goes as if the user had chosen this item; NULL forgets the choice. */
void bsc_view_choice_prefer(BscViewChoice *self, const char *item);

/* The same for the item with this plain text or, as in another language, at this place from 0. */
void bsc_view_choice_request(BscViewChoice *self, const char *plain, size_t place);

GtkDropDown *bsc_view_choice_get_drop_down(BscViewChoice *self);
