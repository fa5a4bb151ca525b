/* For views of one filter at a time. */
#pragma once

#include "app/views/view.h"

/* As bsc_view_offer, with the scene's filters. The drop-down is hidden if there is only one. */
size_t bsc_view_offer_filters(GtkDropDown *choice, const BscScene *scene);
